format: 1
id: "15.4"
title: Security association with reallocation of the home agent
source: TS 36.523-1 V12.7.0
pics: pc_DSMIPv6
purposes:
  1:
    text: Knowing its home agent's address, the UE sends it an IKE_SA_INIT.
    faults: [offers-one-suite, no-redirect-support]
  2:
    text: After the response, the UE sends an IKE_AUTH request with its NAI and an APN, and asks for MIP6_HOME_PREFIX.
    faults: [no-home-prefix-request, nai-without-realm]
  3:
    text: The UE answers the EAP-AKA challenge correctly.
    faults: [wrong-eap-res, wrong-eap-mac]
  4:
    text: After EAP-Success, the UE sends the AUTH payload that follows from the MSK.
    faults: [auth-without-msk]
  5:
    text: Redirected in the last IKE_AUTH response, the UE sends an IKE_SA_INIT to the new home agent.
    faults: [ignores-redirect]
cells: {1: serving}
preamble:
  state: idle
  steps:
    - {step: 1, home_agent: set, suite: 3des-sha1, redirect: IKE_AUTH}
    - {step: 2, dsmipv6: any}
steps:
  - step: 1
    expect: IKE_SA_INIT Request
    with: {host: home agent, offers_3des_sha1: true, offers_aes_xcbc: true, dh_group: 2, redirect_supported: true}
    tp: 1
    verdict: P
  - {step: 2, expect: IKE_SA_INIT Response, with: {suite: 3des-sha1}, as: sa}
  - step: 3
    expect: IKE_AUTH Request
    with:
      initiator_spi: $sa.initiator_spi
      responder_spi: $sa.responder_spi
      idi_is_nai: true
      idr_type: 2
      idr_is_apn: true
      requests_home_prefix: true
      proposes_child_sa: true
    tp: 2
    verdict: P
  - {step: 4, expect: IKE_AUTH Response, with: {eap_code: Request, eap_subtype: AKA-Challenge}}
  - step: 5
    expect: IKE_AUTH Request
    where: eap_subtype != "AKA-Synchronization-Failure"
    with: {responder_spi: $sa.responder_spi, eap_code: Response, eap_type: 23, eap_subtype: AKA-Challenge, eap_correct: true}
    note: if nothing comes, first check that the UE trusts the home agent's certificate
    tp: 3
    verdict: P
  - {step: 6, expect: IKE_AUTH Response, with: {eap_code: Success}}
  - {step: 7, expect: IKE_AUTH Request, with: {responder_spi: $sa.responder_spi, auth_method: 2, auth_correct: true}, tp: 4, verdict: P}
  - {step: 8, expect: IKE_AUTH Response, where: redirect != "", with: {auth_method: 2}, as: last}
  - step: 9
    expect: IKE_SA_INIT Request
    with:
      destination: $last.redirect
      offers_3des_sha1: true
      offers_aes_xcbc: true
      dh_group: 2
      redirect_supported: true
      redirected_from: home agent
    tp: 5
    verdict: P
notes:
  - The tables give AES-CBC the transform number 11, which is null encryption. It is 12, with a key length of 128.
  - Proposals and payloads may come in any order, and beside others, as in RFC 7296. The counts of transforms and several Next Payload values in the tables are wrong.
  - IDi may be of type 3, which RFC 7296 has for an NAI, or of type 2 as in the table.
  - Step 4 also has the AUTH that goes with the certificate, and AT_MAC. The table leaves out both, and the AT_MAC of step 5, which is checked.
  - A USIM may ask to resynchronise once before step 5.
  - A UE that silently distrusts the certificate of step 4 looks like one that ignores the challenge, and fails step 5 too.
  - >-
    Step 8 follows RFC 5685. It sets up no child SA, and REDIRECT has one address, of the IP version in use.
    The type of an IPv6 one is 2, where the table has 5.
  - Step 9 must have REDIRECT_SUPPORTED, as in the table. RFC 5685 would let REDIRECTED_FROM stand for it.
  - The home agent may take either suite. It takes the first here, and the second in 15.5.
