format: 1
id: mmtel/J.2.1.1-factor-0
title: SSAC with a factor of 0, for voice and video apart
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_MMTEL_Video and pc_SSAC
purposes:
  1: {text: The UE rejects every call of the kind that is barred., faults: [ignores-ssac, ssac-takes-voice-for-video]}
  2: {text: "A call of the other kind goes ahead, even during the back-off.", faults: [ssac-takes-video-for-voice, ssac-has-one-timer]}
cells: {1: serving}
values:
  short: {factor: 0, time: 4s}
  long: {factor: 0, time: 64s}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
steps:
  - for_each:
      - {barred: voice, open: video, first: {voice: $short}, then: {voice: $long}}
      - {barred: video, open: voice, first: {video: $short}, then: {video: $long}}
    steps:
      - {step: 1, modify_si: {1: {ssac: $first}}}
      - {step: 1A, wait: 1s, note: for the UE to read it}
      - {step: 2, attempts: $barred, count: 5, every: 6s, passing: none, tp: 1, verdict: P, note: each after the last back-off}
      - {step: 3, modify_si: {1: {ssac: $then}}}
      - {step: 3A, wait: 1s}
      - {step: 4, attempts: $barred, passing: none, tp: 1, verdict: P}
      - {step: 5, attempts: $open, count: 2, passing: all, tp: 2, verdict: P}
      - {step: 6, wait: 64s, note: for the back-off}
notes:
  - A video call also offers audio, but one that passes item 3 of the clause skips item 4.
