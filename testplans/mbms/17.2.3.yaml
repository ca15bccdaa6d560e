format: 1
id: "17.2.3"
title: MBMS data at the start of the scheduling period
source: TS 36.523-1 V12.7.0
pics: pc_eMBMS
purposes:
  1:
    text: The UE takes MTCH data out of the first MAC PDU of a scheduling period.
    faults: [drops-mtch-beside-msi]
cells: {1: serving}
broadcast:
  1: {sib13: {area: 0}}
preamble:
  state: loopback
  test_mode: C
  steps:
    - {step: 1, interest: {service: 0}}
steps:
  - {step: 1-2, change_mcch: 1, mcch: {alloc_period: 16, sf_alloc_end: 3, scheduling_period: 16}}
  - repeat: 8
    steps:
      - {step: 3, send_mbms: 1, stop_mtch: 0, note: in frame 17 of 32}
      - {step: 4, send_mbms: 1, stop_mtch: 0, note: beside the MCCH}
  - {step: 5, count_mbms: counter, tp: 1, verdict: P}
  - {step: 6, check: counter.packets > 0, tp: 1, verdict: P}
