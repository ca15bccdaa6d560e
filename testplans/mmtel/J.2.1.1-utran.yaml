format: 1
id: mmtel/J.2.1.1-utran
title: SSAC ends when the UE leaves E-UTRAN
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_MMTEL_Video and pc_SSAC and pc_UTRA
purposes:
  1: {text: SSAC is not active in UTRAN., faults: [ssac-in-utran]}
  2: {text: Both back-off timers stop when the UE moves there., faults: [keeps-ssac-timers]}
cells: {1: serving, 5: Off}
power:
  UTRAN: {1: Off, 5: serving}
broadcast:
  1: {ssac: {voice: {factor: 0, time: 512s}, video: {factor: 0, time: 512s}}}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
    - {step: 3, quiet: 4s}
    - {step: 4, attempts: voice, passing: none}
    - {step: 5, attempts: video, passing: none}
guard: 5min
steps:
  - {step: 1, power: UTRAN}
  - {step: 2, procedure: routing-area-update}
  - {step: 3, attempts: voice, passing: all, tp: 1, verdict: P}
  - {step: 4, attempts: video, passing: all, tp: 1, verdict: P}
  - {step: 5, modify_si: {1: {ssac: {}}}}
  - {step: 6, power: initial}
  - {step: 7, procedure: tracking-area-update}
  - {step: 8, wait: 1s}
  - {step: 9, attempts: voice, passing: all, tp: 2, verdict: P}
  - {step: 10, attempts: video, passing: all, tp: 2, verdict: P}
notes:
  - The guard timer ends the case before a back-off of 0.7 times 512 s could run out by itself.
