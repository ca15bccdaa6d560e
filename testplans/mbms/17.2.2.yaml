format: 1
id: "17.2.2"
title: MBMS data on another MCH than the MCCH
source: TS 36.523-1 V12.7.0
pics: pc_eMBMS
purposes:
  1:
    text: The UE takes the MCCH out of one MAC PDU, and MTCH data out of another.
    faults: [reads-only-first-mch-subframe]
cells: {1: serving}
broadcast:
  1: {sib13: {area: 0}}
preamble:
  state: loopback
  test_mode: C
  steps:
    - {step: 1, interest: {service: 0}}
steps:
  - dispensable: that the UE follows a change of the MCCH first
    steps:
      - {step: 1-2, change_mcch: 1, mcch: {alloc_period: 16, sf_alloc_end: 3, scheduling_period: 32}}
  - {step: 3-4, send_mbms: 1, stop_mtch: 1, repeat: 15}
  - {step: 5, count_mbms: counter, tp: 1, verdict: P}
  - {step: 6, check: counter.packets > 0, tp: 1, verdict: P}
notes:
  - Note 1 and the title of the MCCH's table have steps 3 and 4 the wrong way round. The MCCH is in step 3, at the signalling MCS, and the packet in step 4, at the data MCS.
