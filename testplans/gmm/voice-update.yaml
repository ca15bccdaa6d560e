format: 1
id: gmm/voice-termination/update
title: Updates for IMS voice termination between E-UTRAN and UTRAN
source: TS 24.008 annex P.5
pics: pc_UTRA and pc_ISR and pc_IMS_Voice_Termination
purposes:
  1: {text: "With ISR active and condition a, b or c met, the UE updates its tracking area on leaving UTRAN.", faults: [no-tau-for-voice]}
  2: {text: It then updates its routing area on leaving E-UTRAN., faults: [no-rau-for-voice]}
cells: {1: serving, 5: Off}
power:
  UTRAN: {1: Off, 5: serving}
values:
  eutran_ims: [cs-preferred, ims-preferred, ims-only]
  utran_ims: [cs-preferred, ims-preferred]
preamble: switched-off
guard: 30min
steps:
  - for_each:
      - {iu: true, s1: false, utran: $utran_ims, eutran: cs-only}  # a
      - {iu: true, s1: false, utran: $utran_ims, eutran: $eutran_ims}
      - {iu: false, s1: true, utran: cs-only, eutran: $eutran_ims}  # b
      - {iu: false, s1: true, utran: $utran_ims, eutran: $eutran_ims}
      - {iu: true, s1: true, utran: cs-only, eutran: $eutran_ims}  # c
      - {iu: true, s1: true, utran: $utran_ims, eutran: cs-only}
    steps:
      - {step: 1, provision: {utran_voice: $utran, eutran_voice: $eutran, ims_voice_available: true, voice_termination: true}}
      - {step: 2, indicate: {iu_voice: $iu, s1_voice: $s1, isr: true}}
      - {step: 3, procedure: registration, otherwise: inconclusive}
      - {step: 4, quiet: 4s}
      - {step: 5, power: UTRAN}
      - {step: 6, procedure: routing-area-update, otherwise: inconclusive, note: activates ISR}
      - {step: 7, power: initial}
      - {step: 8, procedure: tracking-area-update, tp: 1, verdict: P}
      - {step: 9, wait: 1s}
      - {step: 10, power: UTRAN}
      - {step: 11, procedure: routing-area-update, tp: 2, verdict: P}
      - {step: 12, device: switch-off}
      - {step: 13, power: initial}
notes:
  - Without ISR every change of system brings an update, so the annex shows only with it.
  - Conditions 1 and 2 of annex P.3 are that the UE is available for IMS voice calls, and has Mobility Management for IMS Voice Termination enabled.
