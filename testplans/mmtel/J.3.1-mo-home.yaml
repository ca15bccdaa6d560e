format: 1
id: mmtel/J.3.1-mo-home
title: What the management object exempts from PS data off, at home
source: TS 24.173 clauses J.3.1.1.1 and J.3.1.1.2
pics: pc_MMTEL and pc_PS_Data_Off and pc_PS_Data_Off_MO
purposes:
  1: {text: "With PS data off, the UE makes no call of a kind that is not exempt, and makes one that is.", faults: [dials-with-data-off, exempts-nothing, exempts-video-with-voice, uses-roaming-list-at-home]}
cells: {1: serving}
broadcast:
  1: {plmn: home}
values:
  rows:
    - {start: {data_off: false}, mo: {}, voice: none, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: none, exempt_roaming: both}, voice: none, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: voice, exempt_roaming: video}, voice: all, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: video, exempt_roaming: voice}, voice: none, video: all}
    - {start: {data_off: false}, mo: {exempt_at_home: both, exempt_roaming: none}, voice: all, video: all}
preamble:
  state: switched-off
  steps:
    - {step: 1, far_end: busy}
guard: 60min
steps:
  - for_each: $rows
    steps:
      - {step: 1, provision: $start}
      - {step: 1A, if: pc_PS_Data_Off_MO, provision: {mo: $mo}}
      - {step: 2, procedure: ims-registration, otherwise: inconclusive}
      - {step: 3, attempts: voice, passing: all, otherwise: inconclusive, note: it can call with PS data on}
      - {step: 4, provision: {data_off: true}}
      - {step: 5, wait: 5s}
      - {step: 6, attempts: voice, passing: $voice, tp: 1, verdict: P}
      - {step: 7, if: pc_MMTEL_Video, attempts: video, passing: $video, tp: 1, verdict: P}
      - {step: 8, device: switch-off}
notes:
  - The clause leaves it to the UE whether it reads the USIM, the management object or both, so each has a PICS item.
