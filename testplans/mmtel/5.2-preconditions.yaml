format: 1
id: mmtel/5.2-preconditions
title: Preconditions, the voice bearer and speech
source: TS 24.173 clause 5.2
pics: pc_MMTEL and pc_MMTEL_Preconditions
purposes:
  1:
    text: In an outgoing call, the UE confirms its resources once it has the voice bearer.
    faults: [misses-voice-bearer]
  2:
    text: It sends speech in the codec that was agreed.
    faults: [sends-no-rtp]
  3:
    text: It reports on the speech that it gets back.
    faults: [receives-no-rtp]
  4:
    text: In an incoming call, it does not alert before the caller has its resources.
    faults: [rings-before-preconditions]
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
steps:
  - {step: 1, call: voice}
  - {step: 2, expect: INVITE, with: {preconditions: true, reserved: false}, as: invite}
  - {step: 3, expect: ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST, with: {qci: 1}}
  - {step: 4, expect: ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT}
  - {step: 5, expect: 200 OK, from: network, where: method == "INVITE", tp: 1, verdict: P}
  - {step: 6, expect: RTP, with: {media: audio, negotiated: true}, tp: 2, verdict: P}
  - {step: 7, if: invite.rtcp, expect: RTCP, where: hears_echo, tp: 3, verdict: P}
  - {step: 8, call: end}
  - {step: 9, expect: DEACTIVATE EPS BEARER CONTEXT ACCEPT}
  - {step: 10, ims: call}
  - {step: 11, expect: UPDATE, from: network, with: {reserved: true}}
  - {step: 12, expect: 180 Ringing, tp: 4, verdict: P}
  - {step: 13, check: invite.rtcp, otherwise: inconclusive, note: without RTCP the bench cannot tell what the UE receives}
notes:
  - Only RTCP shows what the UE receives. One that turns it off with b=RS:0 and b=RR:0 may conform, so the case checks the rest and ends inconclusive.
  - The far end answers only once the UE has said that its resources are reserved, in PRACK or in UPDATE.
  - TS 24.173 only refers to TS 24.229, which was not at hand. The checks are of its basic procedure, and were not compared with its text.
