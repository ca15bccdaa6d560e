package mobilenode

// Fault is a firmware bug that the mobile node can be given.
type Fault string

const (
	haAPNWithoutOperator Fault = "ha-apn-without-operator"
	asksOnlyForA         Fault = "asks-only-for-a-record"
	noHomeNetworkID      Fault = "no-home-network-id"

	noRedirectSupport   Fault = "no-redirect-support"
	offersOneSuite      Fault = "offers-one-suite"
	noHomePrefixRequest Fault = "no-home-prefix-request"
	naiWithoutRealm     Fault = "nai-without-realm"
	wrongEAPRES         Fault = "wrong-eap-res"
	wrongEAPMAC         Fault = "wrong-eap-mac"
	authWithoutMSK      Fault = "auth-without-msk"
	ignoresRedirect     Fault = "ignores-redirect"
	childSAForICMP      Fault = "child-sa-without-mobility-header"
	childSAInTunnelMode Fault = "child-sa-in-tunnel-mode"

	ignoresNewPrefix       Fault = "ignores-new-prefix"
	unprotectedUpdate      Fault = "unprotected-binding-update"
	updateWithoutUDP       Fault = "binding-update-without-udp"
	noCareOfOption         Fault = "no-care-of-option"
	ignoresGrantedLifetime Fault = "ignores-granted-lifetime"
	staysRegisteredAtHome  Fault = "stays-registered-at-home"
	ignoresRevocation      Fault = "ignores-revocation"
	refusesRevocation      Fault = "refuses-revocation"
	keepsSAAfterRevocation Fault = "keeps-sa-after-revocation"

	// These must change no verdict.
	needsOtherFlag        Fault = "needs-o-flag"
	sendsMalformedPackets Fault = "sends-malformed-packets"
)

// Faults describes every fault.
func Faults() map[Fault]string {
	return map[Fault]string{
		haAPNWithoutOperator: "looks for its home agent by the HA-APN Network Identifier alone",
		asksOnlyForA:         "asks the DNS only for its home agent's IPv4 address",
		noHomeNetworkID:      "names no home network in its DHCPv6 request",

		noRedirectSupport:   "leaves REDIRECT_SUPPORTED out of IKE_SA_INIT",
		offersOneSuite:      "proposes only 3DES to its home agent",
		noHomePrefixRequest: "does not ask for MIP6_HOME_PREFIX",
		naiWithoutRealm:     "gives its home agent an identity with no realm",
		wrongEAPRES:         "computes a wrong AT_RES in EAP-AKA",
		wrongEAPMAC:         "derives its EAP-AKA response's AT_MAC from another identity",
		authWithoutMSK:      "makes its AUTH as if EAP had given no key",
		ignoresRedirect:     "goes back to the same home agent after a REDIRECT",
		childSAForICMP:      "asks for a child SA for ICMPv6 in place of the Mobility Header",
		childSAInTunnelMode: "leaves USE_TRANSPORT_MODE out of CREATE_CHILD_SA",

		ignoresNewPrefix:       "does not take a new prefix for a move to another link",
		unprotectedUpdate:      "sends Binding Updates without ESP",
		updateWithoutUDP:       "puts Binding Updates straight into IPv4, without UDP",
		noCareOfOption:         "leaves the care-of address option out of Binding Updates",
		ignoresGrantedLifetime: "renews its binding by the lifetime that it asked for",
		staysRegisteredAtHome:  "keeps its binding when it is back on its home link",
		ignoresRevocation:      "does not answer a Binding Revocation Indication",
		refusesRevocation:      "answers a Binding Revocation Indication with an error",
		keepsSAAfterRevocation: "does not delete its IKE SA after a revocation",

		needsOtherFlag:        "uses DHCPv6 only after a Router Advertisement with the O flag, as it rightly may",
		sendsMalformedPackets: "sends a damaged copy ahead of each DSMIPv6 packet, which must change no verdict",
	}
}
