format: 1
id: mmtel/K.2.1.2-acdc
title: ACDC spares calls, SMS over IP and emergencies
source: TS 24.173 clause K.2.1.2; TS 24.008 annex Q
pics: pc_MMTEL and pc_MMTEL_Video and pc_IMS_Emergency and pc_UTRA and pc_ACDC
purposes:
  1: {text: "With every category barred, the UE connects for a voice or video call.", faults: [no-voice-started, no-video-started]}
  2: {text: It is barred again once the call has ended., faults: [never-indicates-end]}
  3: {text: It connects for an SMS over IP., faults: [no-sms-started]}
  4: {text: It connects for an emergency call., faults: [acdc-bars-emergency]}
cells: {1: serving, 5: Off}
power:
  UTRAN: {1: Off, 5: serving}
broadcast:
  5: {acdc: barred}
preamble:
  state: switched-off
  steps:
    - {step: 1, provision: {mo: {acdc: {maps: 1}}}}
    - {step: 2, procedure: ims-registration}
    - {step: 3, quiet: 4s}
    - {step: 4, power: UTRAN}
    - {step: 5, procedure: routing-area-update}
    - {step: 6, far_end: busy}
steps:
  - for_each: {kind: [voice, video]}
    steps:
      - {step: 1, attempts: $kind, passing: all, tp: 1, verdict: P}
      - {step: 2, send_data: maps}
      - {step: 3, expect: RRC CONNECTION REQUEST, for: 10s, tp: 2, verdict: F}
  - {step: 4, sms: send}
  - {step: 5, expect: MESSAGE, tp: 3, verdict: P}
  - {step: 6, wait: 1s}
  - {step: 7, network: release}
  - {step: 8, call: emergency}
  - {step: 9, expect: RRC CONNECTION REQUEST, with: {establishment_cause: emergencyCall}, tp: 4, verdict: P}
notes:
  - The UTRAN cell has no session management, so a call gets no further than its INVITE, and an emergency call than its connection.
