format: 1
id: mmtel/J.3.1-calls
title: PS data off and the calls that are running or coming in
source: TS 24.173 clause J.3.1.1.2 c) and d)
pics: pc_MMTEL and pc_MMTEL_Video and pc_PS_Data_Off and pc_PS_Data_Off_MO
purposes:
  1: {text: "When PS data off is activated, the UE releases a call that is not exempt.", faults: [keeps-calls-with-data-off]}
  2: {text: It keeps one that is., faults: [releases-exempt-calls]}
  3: {text: It sends no SDP answer for an incoming call of a kind that is not exempt., faults: [keeps-services-with-data-off]}
cells: {1: serving}
preamble: switched-off
guard: 20min
steps:
  - for_each:
      - {exempt: voice, stopped: video, with_video: true, forbidden: has(video) and video != "none"}
      - {exempt: video, stopped: voice, with_video: false, forbidden: has(audio) and audio != "none"}
    steps:
      - {step: 1, provision: {data_off: false, mo: {exempt_at_home: $exempt, exempt_roaming: $exempt}}}
      - {step: 2, procedure: ims-registration, otherwise: inconclusive}
      - {step: 3, call: $stopped}
      - {step: 4, calls: active, otherwise: inconclusive}
      - {step: 5, provision: {data_off: true}}
      - {step: 6, expect: BYE, from: device, tp: 1, verdict: P}
      - {step: 7, wait: 5s}
      - {step: 8, provision: {data_off: false}}
      - {step: 9, wait: 5s}
      - {step: 10, call: $exempt}
      - {step: 11, calls: active, otherwise: inconclusive}
      - {step: 12, provision: {data_off: true}}
      - {step: 13, expect: BYE, for: 10s, tp: 2, verdict: F}
      - {step: 14, calls: active, tp: 2, verdict: P}
      - {step: 15, call: end}
      - {step: 16, wait: 2s}
      - steps:
          - steps:
              - {step: 17, ims: call, video: $with_video}
              - {step: 18, expect: 180 Ringing, optional: true, within: 10s, as: rings}
              - {step: 19, if: rings.seen, call: answer}
              - {step: 20, wait: 3s}
            parallel:
              - {step: 17A, expect: 183 Session Progress, from: device, where: $forbidden, tp: 3, verdict: F}
        parallel:
          - {step: 17B, expect: 200 OK, from: device, where: $forbidden, tp: 3, verdict: F}
      - {step: 20A, if: rings.seen, call: end}
      - {step: 21, provision: {data_off: false}}
      - {step: 22, wait: 2s}
      - {step: 23, device: switch-off}
notes:
  - The UE may refuse the incoming video call, or take it with audio alone.
