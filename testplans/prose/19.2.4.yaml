format: 1
id: "19.2.4"
title: EPC-level ProSe discovery
source: TS 36.523-1 V12.7.0
pics: pc_EPC_level_ProSe_discovery
purposes:
  1:
    text: Asked to find a user of an application that is not registered, the UE registers and sends a proximity request in a new transaction.
    faults: [no-proximity-request, swaps-proximity-users, locates-itself-by-pci, reuses-pc3-transaction-id]
cells: {1: serving}
values:
  app: org.3gpp.testing.id1
  user_a: user-a
  user_b: user-b
preamble:
  state: switched-off
  steps:
    - steps:
        - {step: 1, procedure: registration}
      parallel:
        - {step: 1, expect: InitialUEMessage, within: 150s, as: attach, note: for the cell's identity}
steps:
  - {step: 1, prose: find, application: $app, user: $user_a, target: $user_b, range_class: 3, time_window_min: 4}
  - {step: 2, expect: InitialContextSetupResponse, optional: true}
  - {step: 3, expect: UE_REGISTRATION_REQUEST, with: {own_imsi: true}, as: hello}
  - {step: 4, expect: UE_REGISTRATION_RESPONSE, with: {transaction_id: $hello.transaction_id, rejects: 0}, as: ue}
  - {step: 5, expect: APPLICATION_REGISTRATION_REQUEST, with: {user_id: $ue.user_id, application: $app, user: $user_a}, as: registration}
  - {step: 6, expect: APPLICATION_REGISTRATION_RESPONSE, with: {transaction_id: $registration.transaction_id, range_class: 3}}
  - step: 7
    expect: PROXIMITY_REQUEST
    with: {user_id: $ue.user_id, application: $app, user: $user_a, target: $user_b, range_class: 3, cell_id: $attach.cell_id, time_window_min: 4}
    as: request
    tp: 1
    verdict: P
  - {step: 7A, check: request.transaction_id != registration.transaction_id, tp: 1, verdict: P}
  - {step: 8, expect: PROXIMITY_REQUEST_RESPONSE, with: {transaction_id: $request.transaction_id, rejects: 0}}
  - {step: 10, prose_function: alert, if: ue.method == 1}
notes:
  - Parts of the responses' XML are unconfirmed. On a real device, a step after the first response that does not hold is therefore inconclusive.
  - Step 9, location reporting by SUPL, is FFS and left out.
  - The method for server-initiated transactions is FFS. The alert goes by long polling, and is left out for a UE that has only OMA Push.
  - The purpose wants a new transaction identifier where the table takes any. Step 7A wants it to differ from the one before.
  - Step 4's text names the application's response, and its message column the UE's, which is followed. The tables cite steps 2 and 3 for the requests of steps 3 and 5.
  - The purpose and steps 3 and 5 speak of a ProSe Application ID, which these messages do not have. The application identity is checked.
  - The responses' elements are named as in the conformance requirements, and the alert's is Proximity-alert, not Proximity-request.
  - Step 2 is FFS, and uses the default bearer. It is optional because a device may be connected already for its own traffic.
  - The PIXITs are the plan's values, with one for user A in steps 5 and 7. The name of the PICS item is the plan's too.
