format: 1
id: mmtel/J.2.1.2-skip
title: A call skips access class barring from its start to its end
source: TS 24.173 clause J.2.1.2
pics: pc_MMTEL and pc_MMTEL_Video and pc_SCM
purposes:
  1: {text: The UE connects for a call of the kind that may skip the barring., faults: [no-voice-started, no-video-started]}
  2: {text: It is barred again once the call has failed or been released., faults: [never-indicates-end]}
  3: {text: A call of the other kind does not skip it., faults: [indicates-either-media]}
cells: {1: serving}
preamble: switched-off
guard: 10min
steps:
  - for_each:
      - {kind: voice, other: video, far_end: [busy, answers]}
      - {kind: video, other: voice, far_end: [busy, answers]}
    steps:
      - {step: 1, far_end: $far_end}
      - {step: 2, procedure: ims-registration, otherwise: inconclusive}
      - {step: 3, quiet: 4s}
      - {step: 4, modify_si: {1: {ac_barring: {mo_data: {factor: 0, time: 512s}, skip: $kind}}}}
      - {step: 4A, wait: 1s, note: for the UE to read it}
      - {step: 5, attempts: $kind, passing: all, tp: 1, verdict: P}
      - {step: 6, send_data: mail}
      - {step: 7, expect: RRCConnectionRequest, for: 10s, tp: 2, verdict: F}
      - {step: 8, attempts: $kind, passing: all, tp: 1, verdict: P, note: while T303 runs}
      - {step: 9, attempts: $other, passing: none, tp: 3, verdict: P}
      - {step: 10, device: switch-off}
      - {step: 11, modify_si: {1: {ac_barring: {}}}}
notes:
  - The indications stay inside the UE. They show in whether it skips ac-BarringForMO-Data, by TS 36.331 clause 5.3.3.2.
  - Step 9 counts INVITEs and not connections, as a UE whose video call is barred may go on with voice.
