format: 1
id: mmtel/5.3-no-icsi
title: An incoming call without the ICSI
source: TS 24.173 clause 5.3
pics: pc_MMTEL
purposes:
  1:
    text: A UE that rings for a call with no ICSI shows it, and completes it.
    faults: [hides-calls-without-icsi]
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
steps:
  - {step: 1, ims: call, icsi: false, preconditions: false}
  - {step: 2, expect: 180 Ringing, otherwise: inconclusive, note: the clause lets a UE refuse such a call}
  - {step: 3, calls: incoming, tp: 1, verdict: P}
  - {step: 4, call: answer}
  - {step: 5, expect: 200 OK, where: method == "INVITE", tp: 1, verdict: P}
  - {step: 6, calls: active, tp: 1, verdict: P}
notes:
  - The clause says only that such a request could invoke multimedia telephony. A UE that does not take the call leaves the case inconclusive.
  - The call is as from a plain SIP phone, so it has no Feature-Caps and no preconditions either.
