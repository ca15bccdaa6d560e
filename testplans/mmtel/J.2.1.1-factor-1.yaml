format: 1
id: mmtel/J.2.1.1-factor-1
title: SSAC with a factor of 1 bars nothing
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_SSAC
purposes:
  1: {text: "Where SIB2 has no SSAC, every call goes ahead.", faults: [ssac-bars-without-ie]}
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
steps:
  - {step: 1, attempts: voice, count: 5, passing: all, tp: 1, verdict: P}
  - {step: 2, if: pc_MMTEL_Video, attempts: video, count: 5, passing: all, tp: 1, verdict: P}
notes:
  - RRC has no factor above 0.95. It gives the upper layers a factor of 1 when the IE is absent.
