format: 1
id: mmtel/J.2.1.1-back-off
title: The back-off of SSAC lasts 0.7 to 1.3 times the barring time
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_MMTEL_Video and pc_SSAC
purposes:
  1: {text: "After a barred call, the UE rejects others for at least 0.7 times the barring time.", faults: [short-ssac-back-off]}
  2: {text: It does so for at most 1.3 times that., faults: [long-ssac-back-off]}
cells: {1: serving}
values:
  barring_time: 64s
  resolution: 1.5s
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
guard: 20min
steps:
  - for_each:
      - {kind: voice, round: [1, 2, 3], ssac: {voice: {factor: 0, time: $barring_time}, video: {factor: 0, time: 4s}}}
      - {kind: video, round: [1, 2, 3], ssac: {voice: {factor: 0, time: 4s}, video: {factor: 0, time: $barring_time}}}
    steps:
      - {step: 1, modify_si: {1: {ssac: $ssac}}}
      - {step: 1A, wait: 1s, note: for the UE to read it}
      - {step: 2, attempts: $kind, every: 2s, passing: none, as: barred}
      - {step: 3, modify_si: {1: {ssac: {}}}, note: now only the timer bars}
      - {step: 4, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again, tp: 2, verdict: P}
      - {step: 5, check: again.passed_at - barred.time >= 0.7 * barring_time, tp: 1, verdict: P}
      - {step: 6, check: again.passed_at - barred.time <= 1.3 * barring_time + resolution, tp: 2, verdict: P}
notes:
  - The end of the back-off is found by dialling each second. The resolution is that second, and the time to connect.
