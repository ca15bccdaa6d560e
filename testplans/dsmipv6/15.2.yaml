format: 1
id: "15.2"
title: Discovery of the home agent by DHCPv6
source: TS 36.523-1 V12.7.0
pics: pc_DSMIPv6 and pc_IPv6
purposes:
  1:
    text: Set up to find its home agent by DHCPv6, the UE sends an Information-Request that names the HA-APN as its home network.
    faults: [no-home-network-id, ha-apn-without-operator]
cells: {1: serving}
preamble:
  state: idle
  steps:
    - {step: 1, dsmipv6: dhcp}
steps:
  - step: 1
    expect: DHCP Information-Request
    where: requests_home_network or home_network != ""
    with: {has_client_id: true, requests_home_network: true, asks_for: home agent}
    as: request
    tp: 1
    verdict: P
  - {step: 2, expect: DHCP Reply, with: {transaction_id: $request.transaction_id, client_id: $request.client_id, home_network: $request.home_network}}
notes:
  - >-
    The tables follow a draft and leave the option's code FFS. The draft became RFC 6610, which is used here:
    the request has the name as option 49, and asks for option 69. In the reply, option 69 holds option 49
    and each address as option 72, an IPv4 one under 64:ff9b::/96.
    It has no id-type and no sub-option codes.
  - The Router Advertisements have the O flag, which the tables leave unsaid, since a UE may wait for it before it uses DHCPv6.
  - A request that is not about a home network, such as one for DNS servers, is ignored.
