package rigapi

import "context"

// HomeAgentSettings are the choices that a case makes. What is empty is the default.
type HomeAgentSettings struct {
	Suite    string // the one to take: "3des-sha1" or "aes-xcbc"
	Redirect string // the exchange that ends in a REDIRECT: "IKE_SA_INIT" or "IKE_AUTH"
	HomeLink bool   // the home prefix is that of the device's present link
}

// HomeNetwork is the home agent and the device's link. They answer the device
// by themselves, and Network.Forget undoes all of these calls.
type HomeNetwork interface {
	// HAAPN is the HA-APN Network Identifier.
	HAAPN() string
	SetHomeAgent(ctx context.Context, s HomeAgentSettings) error
	// Revoke sends a Binding Revocation Indication.
	Revoke(ctx context.Context) error
	// Advertise replaces the link's prefix with the home prefix, or a foreign one.
	Advertise(ctx context.Context, home bool) error
	// OfferDHCP sets the O flag of later Router Advertisements.
	OfferDHCP()
	// OfferOnly gives the next PDN connections one IP version.
	OfferOnly(ctx context.Context, ipv6 bool) error
}

// MobileNode is the device's client of Dual-Stack Mobile IPv6.
type MobileNode interface {
	// SetDSMIPv6 starts or stops it. It finds its home agent by DNS, or else by DHCPv6.
	SetDSMIPv6(ctx context.Context, on, dhcp bool) error
}
