format: 1
id: mmtel/J.2.1.4-t3325
title: T3325 while an INVITE is pending
source: TS 24.173 clause J.2.1.4
pics: pc_MMTEL and pc_T3325
purposes:
  1:
    text: When its service requests have started T3325, the UE cancels an INVITE that has had a provisional response.
    faults: [keeps-calling-in-t3325]
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: early-media}
steps:
  - otherwise: inconclusive
    note: a UE that gives the call up before T3325 starts shows nothing by its CANCEL
    steps:
      - {step: 1, call: voice}
      - {step: 2, expect: RTP}
      - {step: 3, service_requests: ignored}
      - {step: 4, network: release}
      - {step: 5, expect: SERVICE REQUEST, repeat: 4}
      - {step: 6, service_requests: served}
      - {step: 7, wait: 45s}
      - {step: 8, call: end}
      - {step: 9, expect: CANCEL}
      - {step: 10, calls: none}
  - otherwise: inconclusive
    steps:
      - {step: 11, call: voice}
      - {step: 12, expect: RTP}
      - {step: 13, service_requests: ignored}
      - {step: 14, network: release}
      - {step: 15, expect: SERVICE REQUEST, repeat: 5}
      - {step: 16, wait: 7s}
  - {step: 17, service_requests: served}
  - {step: 18, network: page}
  - {step: 19, expect: CANCEL, within: 25s, tp: 1, verdict: P}
  - {step: 20, calls: none, tp: 1, verdict: P}
notes:
  - Steps 1 to 10 are the same call with the fifth request served. It must last until its user ends it, longer than the second call has, so that only T3325 can explain the CANCEL.
  - Early media makes the UE ask for service until five requests have gone unanswered. T3325 lets it answer a page, and the CANCEL then follows.
  - There is no other radio access network, so the attempt there goes unchecked.
