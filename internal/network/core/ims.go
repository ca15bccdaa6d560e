package core

import (
	"context"
	"errors"
	"net/netip"
	"slices"
)

// emergencyAPN is what an emergency PDN connection is called. The UE names none.
const emergencyAPN = "sos"

// OfferIMS is GrantIMS until Forget, and also grants an attached UE an emergency PDN connection.
func (c *Core) OfferIMS(ctx context.Context) error {
	return c.do(ctx, func() error {
		c.ue.ims = true
		return nil
	})
}

func (c *Core) grantsIMS() bool { return c.config.GrantIMS || c.ue.ims }

// SetMediaBearer adds or removes a dedicated bearer on the PDN connection that has
// the UE's address, for UDP to and from a range of the gateway's ports. It is no
// error if the UE is in no state for that.
func (c *Core) SetMediaBearer(ctx context.Context, ue netip.Addr, qci uint8, first, last uint16, wanted bool) error {
	err := c.awaitReady(ctx, func(conn *connection) (*outcome, error) {
		for _, pdn := range c.ue.pdns() {
			if addresses := c.gateway.Addresses(pdn.ID); addresses.IPv4 != ue && !addresses.Prefix.Contains(ue) {
				continue
			}
			family := c.ue.family(pdn)
			switch i := slices.IndexFunc(family, func(b *bearer) bool { return b.QCI == qci }); {
			case i >= 0 && !wanted:
				return c.deactivate(conn, family[i], 0), nil
			case i < 0 && wanted:
				_, o, err := c.addDedicated(conn, pdn, qci, func(uint8) (uint16, uint16) { return first, last })
				return o, err
			}
		}
		return nil, nil
	})
	if errors.Is(err, ErrUEState) {
		if wanted {
			c.notef("the UE gets no bearer with QCI %d: %v", qci, err)
		}
		return nil
	}
	return err
}
