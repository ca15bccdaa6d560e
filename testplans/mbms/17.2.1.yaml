format: 1
id: "17.2.1"
title: MBMS data on the same MCH as the MCCH
source: TS 36.523-1 V12.7.0
pics: pc_eMBMS
purposes:
  1:
    text: The UE takes MTCH data out of a MAC PDU that also holds the MCCH.
    faults: [drops-mtch-beside-mcch]
cells: {1: serving}
broadcast:
  1: {sib13: {area: 0}}
preamble:
  state: loopback
  test_mode: C
  steps:
    - {step: 1, interest: {service: 0}}
steps:
  - {step: 1-2, change_mcch: 1, mcch: {alloc_period: 32, sf_alloc_end: 7, scheduling_period: 32}}
  - {step: 3, send_mbms: 1, stop_mtch: 0, repeat: 15}
  - {step: 4, count_mbms: counter, tp: 1, verdict: P}
  - {step: 5, check: counter.packets > 0, tp: 1, verdict: P}
