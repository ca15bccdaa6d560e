format: 1
id: gmm/acdc/exemptions
title: ACDC spares the answer to a page, and access classes 11 to 15
source: TS 24.008 annex Q
pics: pc_UTRA and pc_ACDC
purposes:
  1: {text: "With every category barred, an ordinary UE does not connect for data.", faults: [ignores-acdc]}
  2: {text: It answers a page., faults: [acdc-bars-paging-response]}
  3: {text: A UE with a special access class that is valid in the network connects for data., faults: [acdc-bars-special-classes]}
cells: {1: serving, 5: Off}
power:
  UTRAN: {1: Off, 5: serving}
broadcast:
  1: {plmn: home}
  5: {plmn: home, acdc: barred}
values:
  valid: [11, 12, 13, 14, 15]
  cards: [{}]
preamble:
  state: switched-off
  steps:
    - {step: 1, provision: {mo: {acdc: {maps: 1}}}}
steps:
  - for_each: {card: $cards}
    steps:
      - {step: 1, provision: {usim: $card}}
      - {step: 2, procedure: registration, otherwise: inconclusive}
      - {step: 3, quiet: 4s}
      - {step: 4, power: UTRAN}
      - {step: 5, procedure: routing-area-update, otherwise: inconclusive}
      - {step: 6, send_data: maps}
      - {step: 7, expect: RRC CONNECTION REQUEST, for: 10s, tp: 1, verdict: F}
      - {step: 8, network: page}
      - {step: 9, expect: GMM SERVICE REQUEST, with: {service_type: paging response}, tp: 2, verdict: P}
      - {step: 10, device: switch-off}
      - {step: 11, power: initial}
  - for_each: {class: $valid}
    steps:
      - {step: 12, provision: {usim: {access_class: $class}}}
      - {step: 13, procedure: registration, otherwise: inconclusive}
      - {step: 14, quiet: 4s}
      - {step: 15, power: UTRAN}
      - {step: 16, procedure: routing-area-update, otherwise: inconclusive}
      - {step: 17, send_data: maps}
      - {step: 18, expect: GMM SERVICE REQUEST, with: {service_type: data}, tp: 3, verdict: P}
      - {step: 19, device: switch-off}
      - {step: 20, power: initial}
