format: 1
id: mmtel/5.4-early-media
title: Early media
source: TS 24.173 clause 5.4
pics: pc_MMTEL
purposes:
  1:
    text: The UE says that it supports P-Early-Media.
    faults: [no-p-early-media]
  2:
    text: It takes media that the network has authorised before the answer.
    faults: [ignores-early-media]
cells: {1: serving}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
steps:
  - {step: 1, far_end: early-media}
  - {step: 2, call: voice}
  - {step: 3, expect: INVITE, with: {p_early_media: supported}, as: invite, tp: 1, verdict: P}
  - {step: 3A, check: invite.rtcp, otherwise: inconclusive, note: without RTCP the bench cannot tell what the UE receives}
  - {step: 4, expect: RTCP, where: hears_echo, tp: 2, verdict: P}
  - {step: 5, ims: answer}
  - {step: 6, calls: active}
notes:
  - Only RTCP shows what the UE receives. One that turns it off with b=RS:0 and b=RR:0 may conform, so the case checks the rest and ends inconclusive.
  - TS 24.173 only refers to TS 24.628, which was not at hand. The checks are of its basic procedure, and were not compared with its text.
  - The early media is the echo, authorised both ways. The UE's RTCP shows that it arrives, not that it is played.
