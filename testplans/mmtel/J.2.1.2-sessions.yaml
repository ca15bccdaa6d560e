format: 1
id: mmtel/J.2.1.2-sessions
title: Which sessions count for smart congestion mitigation
source: TS 24.173 clause J.2.1.2
pics: pc_MMTEL and pc_SCM
purposes:
  1: {text: The UE skips the barring until the last of its originating calls has ended., faults: [indicates-end-of-first-call]}
  2: {text: It does not skip it for an incoming call., faults: [indicates-incoming-calls]}
  3: {text: A call that may skip it is still subject to SSAC., faults: [skip-overrides-ssac]}
  4: {text: The UE does not skip it on account of a call that SSAC has rejected., faults: [indicates-rejected-call]}
cells: {1: serving}
broadcast:
  1: {ac_barring: {mo_data: {factor: 0, time: 512s}, skip: voice}}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, quiet: 4s}
    - {step: 3, procedure: outgoing-call}
    - {step: 4, call: hold}
    - {step: 5, calls: held}
    - {step: 6, far_end: busy}
    - {step: 7, call: voice, number: "+15555550102"}
    - {step: 8, expect: 486 Busy Here, from: network}
    - {step: 9, calls: held}
steps:
  - {step: 1, network: release}
  - {step: 2, call: end}
  - {step: 3, expect: BYE, tp: 1, verdict: P}
  - {step: 4, calls: none}
  - {step: 5, wait: 2s}
  - {step: 6, ims: call, preconditions: false}
  - {step: 7, calls: incoming}
  - {step: 8, wait: 2s}
  - {step: 9, network: release}
  - {step: 10, send_data: mail}
  - {step: 11, expect: RRCConnectionRequest, with: {establishment_cause: mo-Data}, for: 10s, tp: 2, verdict: F}
  - if: pc_SSAC
    steps:
      - {step: 12, device: switch-off}
      - {step: 13, modify_si: {1: {ssac: {voice: {factor: 0, time: 64s}}}}}
      - {step: 14, procedure: ims-registration, otherwise: inconclusive}
      - {step: 15, quiet: 4s}
      - {step: 16, attempts: voice, passing: none, tp: 3, verdict: P}
      - {step: 17, send_data: mail}
      - {step: 18, expect: RRCConnectionRequest, with: {establishment_cause: mo-Data}, for: 10s, tp: 4, verdict: F}
