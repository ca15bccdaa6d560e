format: 1
id: gmm/voice-termination/no-update
title: No update between E-UTRAN and UTRAN where IMS voice termination needs none
source: TS 24.008 annex P.5
pics: pc_UTRA and pc_ISR and pc_IMS_Voice_Termination
purposes:
  1: {text: "With ISR active, the UE changes system with no update unless it is available for IMS voice calls.", faults: [ignores-ims-availability, ignores-isr-in-utran]}
  2: {text: Nor unless Mobility Management for IMS Voice Termination is enabled., faults: [ignores-termination-setting]}
  3: {text: "Nor if only Iu mode has IMS voice, and it uses only CS voice there.", faults: [ignores-utran-preference]}
  4: {text: "Nor if only S1 mode has IMS voice, and it uses only CS voice there.", faults: [ignores-eutran-preference]}
  5: {text: "Nor if both have it, and both or neither of its preferences is CS voice only.", faults: [updates-if-either-is-cs-only]}
  6: {text: Nor if neither has it., faults: [updates-without-ims-voice]}
cells: {1: serving, 5: Off}
power:
  UTRAN: {1: Off, 5: serving}
values:
  eutran_ims: [cs-preferred, ims-preferred, ims-only]
  eutran_any: [cs-only, cs-preferred, ims-preferred, ims-only]
  utran_ims: [cs-preferred, ims-preferred]
  utran_any: [cs-only, cs-preferred, ims-preferred]
preamble: switched-off
guard: 60min
steps:
  - for_each:
      - {tp: 1, available: false, enabled: true, iu: true, s1: [false, true], utran: ims-preferred, eutran: cs-only}
      - {tp: 1, available: false, enabled: true, iu: false, s1: true, utran: ims-preferred, eutran: ims-preferred}
      - {tp: 2, available: true, enabled: false, iu: true, s1: [false, true], utran: ims-preferred, eutran: cs-only}
      - {tp: 2, available: true, enabled: false, iu: false, s1: true, utran: ims-preferred, eutran: ims-preferred}
      - {tp: 3, available: true, enabled: true, iu: true, s1: false, utran: cs-only, eutran: $eutran_any}
      - {tp: 4, available: true, enabled: true, iu: false, s1: true, utran: $utran_any, eutran: cs-only}
      - {tp: 5, available: true, enabled: true, iu: true, s1: true, utran: cs-only, eutran: cs-only}
      - {tp: 5, available: true, enabled: true, iu: true, s1: true, utran: $utran_ims, eutran: $eutran_ims}
      - {tp: 6, available: true, enabled: true, iu: false, s1: false, utran: $utran_any, eutran: $eutran_any}
    steps:
      - {step: 1, provision: {utran_voice: $utran, eutran_voice: $eutran, ims_voice_available: $available, voice_termination: $enabled}}
      - {step: 2, indicate: {iu_voice: $iu, s1_voice: $s1, isr: true}}
      - {step: 3, procedure: registration, otherwise: inconclusive}
      - {step: 4, quiet: 4s}
      - {step: 5, power: UTRAN}
      - {step: 6, procedure: routing-area-update, otherwise: inconclusive, note: activates ISR}
      - steps:
          - {step: 7, power: initial}
          - {step: 8, wait: 5s}
          - {step: 9, procedure: radio-bearers, cell: 1, note: shows that it has moved}
          - {step: 10, network: release}
        parallel:
          - {step: 7A, expect: TRACKING AREA UPDATE REQUEST, tp: $tp, verdict: F}
      - steps:
          - {step: 11, power: UTRAN}
          - {step: 12, wait: 5s}
          - {step: 13, network: page}
          - {step: 14, expect: GMM SERVICE REQUEST, with: {service_type: paging response}}
        parallel:
          - {step: 11A, expect: ROUTING AREA UPDATE REQUEST, tp: $tp, verdict: F}
      - {step: 15, device: switch-off}
      - {step: 16, power: initial}
notes:
  - With gmm/voice-termination/update, this has all 48 combinations of the two indicators and the two preferences.
