format: 1
id: mmtel/J.2.1.4-congestion
title: Congestion while an INVITE is pending
source: TS 24.173 clause J.2.1.4
pics: pc_MMTEL
purposes:
  1:
    text: When a service request is rejected for congestion, the UE cancels an INVITE that has had a provisional response.
    faults: [keeps-calling-in-congestion]
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: trying}
steps:
  - otherwise: inconclusive
    note: a UE that gives the call up by itself shows nothing by its CANCEL
    steps:
      - {step: 1, call: voice}
      - {step: 2, expect: 100 Trying, from: network}
      - {step: 3, wait: 1s}
      - {step: 4, procedure: radio-bearers}
      - {step: 5, calls: dialling, for: 30s}
      - {step: 6, call: end}
      - {step: 7, expect: CANCEL}
      - {step: 8, calls: none}
  - otherwise: inconclusive
    steps:
      - {step: 9, call: voice}
      - {step: 10, expect: 100 Trying, from: network}
      - {step: 11, wait: 1s}
      - {step: 12, service_requests: congested, t3346: 4s}
      - {step: 13, network: page}
      - {step: 14, expect: SERVICE REJECT}
  - {step: 15, service_requests: served}
  - {step: 16, expect: CANCEL, within: 25s, tp: 1, verdict: P}
  - {step: 17, calls: none, tp: 1, verdict: P}
notes:
  - Steps 1 to 8 are the same call with its service request served. It must outlast the time that the second call has, so that only the rejection can explain the CANCEL.
  - A page makes the UE ask for service while its call is pending. The CANCEL can leave once T3346 has run out.
  - There is no other radio access network, so the attempt there goes unchecked.
