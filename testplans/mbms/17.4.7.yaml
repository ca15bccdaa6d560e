format: 1
id: "17.4.7"
title: The interest indication is repeated after a radio link failure
source: TS 36.523-1 V12.7.0
pics: pc_eMBMS_SC
purposes:
  1:
    text: If its link fails less than a second after its interest indication, the UE sends it again once it has re-established the connection.
    faults: [no-interest-repeat-after-link-failure]
cells: {1: serving, 2: non-suitable}
power:
  T0: {1: -85, 2: -115}
  T1: {1: Off, 2: -85}
broadcast:
  1: {sib13: {area: 0}, t310: 200ms}
  2: {sib13: {area: 0}}
preamble:
  state: idle
  steps:
    - {step: 1, interest: {service: 0, sai: 1}}
steps:
  - {step: 0A-0B, modify_si: {1: {sib15: {intra_freq: [1]}}, 2: {sib15: {intra_freq: [1]}}}}
  - {step: 0C, wait: 13s}
  - {step: 1-1J, procedure: radio-bearers, cell: 1}
  - {step: 1a, expect: MBMSInterestIndication, optional: true, within: 2s, with: {frequencies: 1, earfcn: $cell1.earfcn}, as: first}
  - {step: 3, power: T1, since: first, at_most: 500ms}
  - steps:
      - {step: 4, expect: RRCConnectionReestablishmentRequest, cell: 2}
      - {step: 5, expect: RRCConnectionReestablishment, cell: 2}
      - {step: 6, expect: RRCConnectionReestablishmentComplete, cell: 2}
      - {step: 9, expect: MBMSInterestIndication, cell: 2, with: {frequencies: 1, earfcn: $cell1.earfcn}, tp: 1, verdict: P}
    parallel:
      - {step: 1, expect: RRCConnectionReconfiguration, cell: 2}
      - {step: 2, expect: RRCConnectionReconfigurationComplete, cell: 2}
notes:
  - Step 1E would hold the bearers back for up to 2 s, until the UE has indicated. The bench sets them up at once, and then waits those 2 s in step 1a of the parallel table. That step looks back to the page, and so leaves out the indication of any connection that the UE made for its own data.
  - The purpose applies only if the link fails within a second of that indication. Step 3 must therefore come within 500 ms of it, which leaves 200 ms to notice the loss and 200 ms for T310, or the case is inconclusive.
  - The other parallel table starts with step 4, so that it cannot miss its first message.
  - The tables of SIB2 and SIB15 cite the steps of 17.4.1 and 17.4.2, and are read as this case's. No DRX is configured, as for a UE without pc_FeatrGrp_5.
