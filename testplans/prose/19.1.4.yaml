format: 1
id: "19.1.4"
title: Direct communication out of coverage, with the radio parameters of the UE's area
source: TS 36.523-1 V12.7.0
pics: pc_commSupportedBands and pc_UpdateUE_LocationInformation
purposes:
  1:
    text: Out of coverage and provisioned for several areas, the UE receives and transmits in the resources of the one that it is in.
    faults: [uses-last-area, no-sidelink-reception-out-of-coverage, transmits-in-every-area, no-sidelink-transmission-out-of-coverage]
cells: {1: serving}
power:
  T0: {1: -85}
  T1: {1: Off}
  T2: {1: -85}
  T3: {1: Off}
  T4: {1: -85}
values:
  north: {latitude: 35.753056, longitude: 139.689167}
  south: {latitude: 35.735278, longitude: 139.689167}
  sent: 10
preamble:
  state: switched-off
  test_mode: E
  steps:
    - step: 1
      provision_areas:
        - polygon: [$north, $south, {latitude: 35.744167, longitude: 139.669167}]
        - polygon: [$north, $south, {latitude: 35.744167, longitude: 139.709167}]
    - {step: 2, procedure: test-mode-registration}
    - {step: 3, procedure: radio-bearers}
steps:
  - {step: 1, update_location: {latitude: 35.744287, longitude: 139.680176}, altitude_m: 300}
  - {step: 2-3, test_loop: close}
  - {step: 4, power: T1}
  - {step: 4A, expect: out of service, within: 90s}
  - {step: 5, send_sidelink: $sent, area: 1}
  - {step: 6, power: T2}
  - {step: 6A, procedure: tracking-area-update}
  - {step: 7, procedure: radio-bearers}
  - {step: 8, count_sidelink: counter, tp: 1, verdict: P}
  - {step: 9, check: counter.stch == sent and counter.pscch == sent, tp: 1, verdict: P}
  - {step: 10-11, test_loop: open}
  - {step: 12-13, test_loop: close, transmit: true}
  - {step: 14, power: T3}
  - {step: 14A, expect: out of service, within: 90s}
  - {step: 15, expect: STCH PDCP SDU, with: {area: 2}, for: 10s, tp: 1, verdict: F}
  - {step: 16, expect: STCH PDCP SDU, with: {area: 1}, tp: 1, verdict: P}
  - {step: 17, power: T4}
  - {step: 17A, procedure: tracking-area-update}
notes:
  - The radio parameters are FFS. Both areas are on f2, in resource blocks of their own.
  - The UE loses its connection with the cell, so it updates its tracking area on return (TS 24.301 clause 5.5.3.2.2). Steps 6A and 17A wait for that, and steps 4A and 14A for state 5.
  - Step 9 wants counters that "comply" with step 5, which is read as equal. The number of packets and the 10 s of step 15 are the plan's.
  - The location's table cites the power table, and is read as that of the main behaviour.
  - The preamble reaches state 3A by its own steps, since the USIM is written first.
