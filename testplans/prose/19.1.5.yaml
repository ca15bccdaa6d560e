format: 1
id: "19.1.5"
title: Direct communication with provisioned radio parameters, on moving into another area
source: TS 36.523-1 V12.7.0
pics: pc_commSupportedBands and pc_UpdateUE_LocationInformation
purposes:
  1:
    text: When it leaves an area, the UE stops transmitting and receiving in its resources, and takes those of the new one.
    faults: [keeps-first-area, stops-on-leaving-area, receives-in-every-area, no-reception-in-new-area]
cells: {1: serving}
values:
  north: {latitude: 35.753056, longitude: 139.689167}
  south: {latitude: 35.735278, longitude: 139.689167}
  in_area_1: {latitude: 35.744287, longitude: 139.698201}
  in_area_2: {latitude: 35.744287, longitude: 139.680176}
preamble:
  state: switched-off
  test_mode: E
  steps:
    - step: 1
      provision_areas:
        - polygon: [$north, $south, {latitude: 35.744167, longitude: 139.709167}]
        - polygon: [$north, $south, {latitude: 35.744167, longitude: 139.669167}]
    - {step: 2, procedure: test-mode-registration}
    - {step: 3, procedure: radio-bearers}
steps:
  - {step: 1, update_location: $in_area_1, altitude_m: 300}
  - {step: 2-3, test_loop: close, transmit: true}
  - {step: 4, expect: STCH PDCP SDU, with: {area: 1}, tp: 1, verdict: P}
  - {step: 5, update_location: $in_area_2, altitude_m: 300}
  - {step: 6, expect: STCH PDCP SDU, with: {area: 1}, for: 10s, tp: 1, verdict: F}
  - {step: 7, expect: STCH PDCP SDU, with: {area: 2}, tp: 1, verdict: P}
  - {step: 8-9, test_loop: open}
  - {step: 10, update_location: $in_area_1, altitude_m: 300}
  - {step: 11-12, test_loop: close}
  - {step: 13, send_sidelink: 10, area: 1}
  - {step: 14, update_location: $in_area_2, altitude_m: 300}
  - {step: 15, send_sidelink: 7, area: 1}
  - {step: 16, count_sidelink: first, tp: 1, verdict: P}
  - {step: 17, check: first.stch == 10 and first.pscch == 10, tp: 1, verdict: P}
  - {step: 18, send_sidelink: 5, area: 2}
  - {step: 19, count_sidelink: second, tp: 1, verdict: P}
  - {step: 20, check: second.stch == 15 and second.pscch == 15, tp: 1, verdict: P}
notes:
  - The radio parameters are FFS. Both areas are on f2, in resource blocks of their own, so Cell 1 is not on their carrier.
  - Step 20 adds the packets of "step 20", which is read as step 18.
  - A table gives CLOSE UE TEST LOOP for the preamble, whose state 3A has none. It is read as that of steps 2 and 11.
  - The numbers of packets are the plan's, and differ so that no wrong sum equals the right one. So are the 10 s of step 6.
  - The preamble reaches state 3A by its own steps, since the USIM is written first.
