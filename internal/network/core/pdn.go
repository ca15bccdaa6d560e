package core

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"ltebench/internal/network/gateway"
	"ltebench/internal/proto/nas"
)

// The QCIs of default bearers.
const (
	qciIMSSignalling = 5
	qciBestEffort    = 9
)

// isIMS also takes the APN with an operator identifier after it.
func isIMS(apn string) bool {
	name, _, _ := strings.Cut(apn, ".")
	return strings.EqualFold(name, "ims")
}

// dispatchESM answers every request, since a phone that is ignored repeats its
// request and then detaches.
func (c *Core) dispatchESM(conn *connection, m nas.ESMMessage) {
	reply := nas.ESMHeader{PTI: m.Header().PTI}
	switch m := m.(type) {
	case *nas.PDNConnectivityRequest:
		c.connectPDN(conn, m)
	case *nas.PDNDisconnectRequest:
		switch b := c.ue.bearer(m.LinkedEBI); {
		case b == nil || !b.isDefault():
			c.sendNAS(conn, &nas.PDNDisconnectReject{ESMHeader: reply, Cause: nas.ESMInvalidBearerIdentity})
		case c.ue.isLastPDN(b):
			c.sendNAS(conn, &nas.PDNDisconnectReject{ESMHeader: reply, Cause: nas.ESMLastPDNDisconnection})
		default:
			c.deactivate(conn, b, m.PTI)
		}
	case *nas.BearerResourceAllocationRequest:
		c.sendNAS(conn, &nas.BearerResourceAllocationReject{ESMHeader: reply, Cause: nas.ESMServiceOptionNotSupported})
	case *nas.BearerResourceModificationRequest:
		if !c.noteDataOff(conn, m) {
			c.sendNAS(conn, &nas.BearerResourceModificationReject{ESMHeader: reply, Cause: nas.ESMServiceOptionNotSupported})
		}
	}
}

// connectPDN answers a request for an additional PDN connection.
func (c *Core) connectPDN(conn *connection, m *nas.PDNConnectivityRequest) {
	if slices.ContainsFunc(c.ue.all(), func(b *bearer) bool { return b.isDefault() && !b.accepted && b.pti == m.PTI }) {
		return // a repeat, whose answer is under way
	}
	var refusal nas.ESMCause
	switch {
	case isIMS(m.APN) && !c.grantsIMS():
		refusal = nas.ESMUnknownAPN
	case conn.context != contextReady:
		refusal = nas.ESMMessageTypeNotCompatible
	default:
		var b *bearer
		var request nas.Message
		if b, request, refusal = c.openPDN(conn, m); b != nil {
			c.activate(conn, b, request, new(nas.ActivateDefaultBearerAccept), new(nas.ActivateDefaultBearerReject))
			return
		}
	}
	c.sendNAS(conn, &nas.PDNConnectivityReject{ESMHeader: nas.ESMHeader{PTI: m.PTI}, Cause: refusal})
}

// negotiate returns the IP versions to grant, 0 for none, and why they are not
// those asked for. Without that cause a phone asks for the other one separately.
func negotiate(asked, offered nas.PDNType) (nas.PDNType, *nas.ESMCause) {
	granted := asked & offered // IPv4v6 is the bits of the other two
	switch {
	case !asked.HasIPv4() && !asked.HasIPv6():
		return 0, new(nas.ESMUnknownPDNType)
	case granted == asked:
		return granted, nil
	case offered == nas.IPv4:
		return granted, new(nas.ESMIPv4Only)
	}
	return granted, new(nas.ESMIPv6Only)
}

// openPDN makes the default bearer for m and the request that activates it, or
// returns a nil bearer and the cause. It takes any APN: during an attach even
// "ims" without GrantIMS, as a plain connection, since a refusal would keep the
// UE off the network.
func (c *Core) openPDN(conn *connection, m *nas.PDNConnectivityRequest) (*bearer, nas.Message, nas.ESMCause) {
	apn, id := cmp.Or(m.APN, c.config.APN), c.ue.freeBearerID(conn)
	emergency := m.RequestType == nas.EmergencyRequest
	if emergency {
		apn = emergencyAPN
	}
	granted, narrowed := negotiate(m.PDNType, cmp.Or(c.ue.offered, c.config.PDNType))
	switch {
	case m.PTI == 0 || m.PTI == 255:
		return nil, nil, nas.ESMInvalidPTI
	case emergency && (!c.ue.ims || !c.ue.registered):
		return nil, nil, nas.ESMServiceOptionNotSupported
	case granted == 0:
		return nil, nil, *narrowed
	case slices.ContainsFunc(c.ue.all(), func(b *bearer) bool { return strings.EqualFold(b.APN, apn) && b.pdnType&granted != 0 }):
		return nil, nil, nas.ESMMultiplePDNConnections
	case id == 0:
		return nil, nil, nas.ESMTooManyBearers
	}

	b := &bearer{Bearer: Bearer{ID: id, Linked: id, QCI: qciBestEffort, APN: apn}, pdnType: granted, pti: m.PTI}
	b.uplink = c.gateway.OpenPDN(id, granted.HasIPv4(), granted.HasIPv6())
	c.ue.bearers[id] = b

	var servers []netip.Addr
	var settings nas.Settings
	if granted.HasIPv4() {
		servers, settings.MTU = append(servers, gateway.IPv4()), gateway.MTU
	}
	if granted.HasIPv6() {
		servers = append(servers, gateway.IPv6())
	}
	settings.DNS = servers
	if isIMS(apn) && c.grantsIMS() || emergency {
		b.QCI, settings.PCSCF = qciIMSSignalling, servers
	}
	addresses := c.gateway.Addresses(id)
	return b, &nas.ActivateDefaultBearerRequest{
		ESMHeader: nas.ESMHeader{EBI: id, PTI: m.PTI}, QoS: nasQoS(b.QCI), APN: apn,
		Address: nas.PDNAddress{Type: granted, IPv4: addresses.IPv4, InterfaceID: addresses.InterfaceID},
		AMBR:    &nas.AMBR{Uplink: aggregateRate, Downlink: aggregateRate},
		Cause:   narrowed, PCO: m.PCO.Answer(settings),
	}, 0
}

// OfferOnly narrows the IP versions of new PDN connections, until Forget.
func (c *Core) OfferOnly(ctx context.Context, t nas.PDNType) error {
	return c.do(ctx, func() error {
		if t != nas.IPv4 && t != nas.IPv6 || c.config.PDNType&t == 0 {
			return fmt.Errorf("a network of PDN type %v cannot offer only %v", c.config.PDNType, t)
		}
		c.ue.offered = t
		return nil
	})
}

// Renumber advertises another prefix on the UE's first PDN connection. An idle UE is paged.
func (c *Core) Renumber(ctx context.Context, prefix netip.Prefix) error {
	return c.do(ctx, func() error {
		b := c.ue.primary()
		if !c.ue.registered || b == nil {
			return fmt.Errorf("%w: it is not registered", ErrUEState)
		}
		if err := c.gateway.Renumber(b.ID, prefix); err != nil {
			return fmt.Errorf("%w: %w", ErrUEState, err)
		}
		return nil
	})
}

// noteDataOff answers a request that only reports the UE's PS data off status
// (TS 24.301 clause 6.3.10), and says whether m was one. The gateway goes on
// sending, so that what stops is the UE's doing.
func (c *Core) noteDataOff(conn *connection, m *nas.BearerResourceModificationRequest) bool {
	b := c.ue.bearer(m.LinkedEBI)
	if b == nil || !b.accepted || m.PCO.DataOff() == nil || m.QoS != nil {
		return false
	}
	request := &nas.ModifyBearerRequest{ESMHeader: nas.ESMHeader{EBI: b.ID, PTI: m.PTI}, PCO: m.PCO.Answer(nas.Settings{})}
	c.sendNAS(conn, request)
	c.expectESM(conn, b.ID, &exchange{message: request, timing: bearerTimer(), answers: []nas.Message{new(nas.ModifyBearerAccept)}, then: func(nas.Message) {}})
	return true
}
