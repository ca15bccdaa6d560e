format: 1
id: mmtel/J.3.1-registration
title: The network hears of PS data off, in the PCO and in the registration
source: TS 24.173 clause J.3.1.1.2 e); TS 24.301 clause 6.3.10
pics: pc_MMTEL and pc_PS_Data_Off and pc_PS_Data_Off_MO
purposes:
  1: {text: The UE gives its PS data off status when it asks for the IMS PDN connection., faults: [no-data-off-in-pdn-request]}
  2: {text: It reports each change of that status., faults: [keeps-data-off-to-itself]}
  3: {text: "With neither voice nor video exempt, it de-registers, or registers without the ICSI.", faults: [keeps-services-with-data-off, registers-again-with-data-off]}
  4: {text: It registers with the ICSI again when PS data off ends., faults: [stays-unregistered-after-data-off]}
  5: {text: "With voice exempt, it keeps the ICSI.", faults: [exempts-nothing]}
cells: {1: serving}
values:
  # With no expiry, the registrar chooses one (RFC 3261 clause 10.3).
  offers: contact_mmtel and (not has(expires) or expires != 0)
  withdraws: not contact_mmtel or (has(expires) and expires == 0)
preamble:
  state: switched-off
  steps:
    - {step: 1, provision: {data_off: false, mo: {exempt_at_home: none, exempt_roaming: none}}}
guard: 20min
steps:
  - steps:
      - {step: 1, procedure: ims-registration, otherwise: inconclusive}
    parallel:
      - {step: 1A, expect: PDN CONNECTIVITY REQUEST, within: 200s, as: attach}
      - {step: 1B, expect: ESM INFORMATION RESPONSE, optional: true, within: 10s, as: information}
      - {step: 1C, expect: ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST, within: 100s, as: bearer}
      - step: 1D
        if: bearer.qci == 5
        check: 'has(information.ps_data_off) ? not information.ps_data_off : not attach.ps_data_off'
        tp: 1
        verdict: P
      - {step: 1E, if: bearer.qci != 5, expect: PDN CONNECTIVITY REQUEST, where: apn matches "(?i)^ims", with: {ps_data_off: false}, within: 100s, tp: 1, verdict: P}
  - {step: 2, provision: {data_off: true}}
  - {step: 3, expect: BEARER RESOURCE MODIFICATION REQUEST, with: {ps_data_off: true}, tp: 2, verdict: P}
  - {step: 4, expect: REGISTER, where: $withdraws, tp: 3, verdict: P}
  - {step: 5, expect: REGISTER, where: $offers, for: 10s, tp: 3, verdict: F}
  - {step: 6, provision: {data_off: false}}
  - {step: 7, expect: BEARER RESOURCE MODIFICATION REQUEST, with: {ps_data_off: false}, tp: 2, verdict: P}
  - {step: 8, expect: REGISTER, where: $offers, tp: 4, verdict: P}
  - {step: 9, wait: 2s}
  - {step: 10, device: switch-off}
  - {step: 11, provision: {mo: {exempt_at_home: voice, exempt_roaming: voice}}}
  - {step: 12, procedure: ims-registration, otherwise: inconclusive}
  - {step: 13, provision: {data_off: true}}
  - {step: 14, expect: REGISTER, where: $withdraws, for: 15s, tp: 5, verdict: F}
notes:
  - The checks of the PCO follow TS 24.301, and were not compared with its text.
  - Step 1D is for a UE whose attach gives it the IMS PDN connection, with QCI 5. Its status may be in either of its two ESM messages. Step 1E is for one that asks afterwards.
