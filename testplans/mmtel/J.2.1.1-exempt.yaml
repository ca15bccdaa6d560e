format: 1
id: mmtel/J.2.1.1-exempt
title: SSAC spares emergency calls and special access classes
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_SSAC and pc_IMS_Emergency
purposes:
  1: {text: An access class from 11 to 15 is barred if the cell says so., faults: [ignores-ssac]}
  2: {text: "An emergency call goes ahead, even during the back-off.", faults: [ssac-bars-emergency]}
  3: {text: An access class that the cell spares is not barred., faults: [ssac-bars-special-classes]}
cells: {1: serving}
broadcast:
  1: {plmn: home, ssac: {voice: {factor: 0, time: 64s, special: [11, 13]}}}
preamble:
  state: switched-off
  steps:
    - {step: 1, far_end: busy}
steps:
  - for_each: {class: [11, 13]}
    steps:
      - {step: 1, provision: {usim: {access_class: $class}}}
      - {step: 2, procedure: ims-registration, otherwise: inconclusive}
      - {step: 3, attempts: voice, passing: none, tp: 1, verdict: P}
      - {step: 4, device: switch-off}
  - {step: 5, provision: {usim: {}}}
  - {step: 6, procedure: ims-registration, otherwise: inconclusive}
  - {step: 7, attempts: voice, passing: none, note: starts the back-off}
  - {step: 8, call: emergency}
  - {step: 9, expect: INVITE, where: request_uri startsWith "urn:service:sos", tp: 2, verdict: P}
  - {step: 10, device: switch-off}
  - for_each: {class: [12, 14, 15]}
    steps:
      - {step: 11, provision: {usim: {access_class: $class}}}
      - {step: 12, procedure: ims-registration, otherwise: inconclusive}
      - {step: 13, attempts: voice, passing: all, tp: 3, verdict: P}
      - {step: 14, device: switch-off}
