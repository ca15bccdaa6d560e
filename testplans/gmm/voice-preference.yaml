format: 1
id: gmm/voice-termination/from-utran
title: IMS voice termination for a UE that starts in UTRAN
source: TS 24.008 annex P.5
pics: pc_UTRA and pc_ISR and pc_IMS_Voice_Termination
purposes:
  1: {text: The UE gives its voice domain preference for E-UTRAN in GMM's attach and update., faults: [no-voice-preference-in-gmm]}
  2: {text: It goes by the indicators of the latest accepts., faults: [no-tau-for-voice]}
cells: {1: Off, 5: serving}
power:
  EUTRAN: {1: serving, 5: Off}
preamble: switched-off
steps:
  - for_each:
      - {eutran: cs-only, sent: "data centric, CS only"}
      - {eutran: cs-preferred, sent: "data centric, CS preferred"}
      - {eutran: ims-preferred, sent: "data centric, IMS preferred"}
      - {eutran: ims-only, sent: "data centric, IMS only"}
    steps:
      - {step: 1, provision: {utran_voice: ims-preferred, eutran_voice: $eutran, ims_voice_available: true, voice_termination: true}}
      - {step: 2, indicate: {iu_voice: false, s1_voice: false, isr: true}}
      - {step: 3, device: switch-on}
      - {step: 4, expect: GMM ATTACH REQUEST, with: {voice_preference: $sent}, tp: 1, verdict: P}
      - {step: 5, expect: GMM ATTACH COMPLETE}
      - {step: 6, wait: 1s}
      - {step: 7, power: EUTRAN}
      - {step: 8, procedure: authentication, otherwise: inconclusive, note: it attaches for want of a PDP context}
      - {step: 9, procedure: attach, otherwise: inconclusive}
      - {step: 10, quiet: 4s}
      - {step: 11, indicate: {iu_voice: true, s1_voice: false, isr: true}}
      - {step: 12, power: initial}
      - {step: 13, expect: ROUTING AREA UPDATE REQUEST, with: {voice_preference: $sent}, tp: 1, verdict: P}
      - {step: 14, expect: ROUTING AREA UPDATE COMPLETE}
      - {step: 15, wait: 1s}
      - {step: 16, power: EUTRAN}
      - {step: 17, procedure: tracking-area-update, tp: 2, verdict: P}
      - {step: 18, device: switch-off}
      - {step: 19, power: initial}
notes:
  - The usage setting is taken to be data centric, as a voice centric UE leaves E-UTRAN where it has no voice.
