format: 1
id: mmtel/J.2.1.2-no-skip
title: A call is barred like other data where the cell allows no skip
source: TS 24.173 clause J.2.1.2
pics: pc_MMTEL and pc_SCM
purposes:
  1: {text: A UE that is connected makes its call., faults: [ac-bars-connected-calls]}
  2: {text: An idle one does not connect for it., faults: [skips-barring-unasked, calls-with-high-priority]}
cells: {1: serving}
broadcast:
  1: {ac_barring: {mo_data: {factor: 0, time: 512s, special: [11, 12, 13, 14, 15]}}}
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
    - {step: 3, procedure: radio-bearers}
steps:
  - {step: 1, attempts: voice, passing: all, tp: 1, verdict: P}
  - {step: 2, call: voice}
  - step: 3
    expect: RRCConnectionRequest
    where: establishment_cause != "mo-Signalling" and establishment_cause != "mt-Access"
    for: 20s
    tp: 2
    verdict: F
notes:
  - The cell bars neither signalling nor the answer to a page. Any other cause is a way round the barring.
