package rig

import (
	"cmp"
	"context"
	"crypto/rsa"
	"errors"
	"net/netip"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/network/homeagent"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/mip6"
	"ltebench/internal/proto/nas"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/results/journal"
)

// homeNetwork is the core with a home agent on its user plane.
type homeNetwork struct {
	network
	agent *homeagent.Agent
}

func (a *assembly) openHomeAgent() error {
	n := a.File.Network
	apn := cmp.Or(n.HomeAgent.APN, n.APN)
	credentials := homeagent.SelfSigned(apn, mip6.HAAPN(apn, n.PLMN))
	if n.HomeAgent.PrivateKey != nil {
		credentials = func() (homeagent.Credentials, error) {
			return homeagent.Credentials{Chain: n.HomeAgent.Chain, Key: n.HomeAgent.PrivateKey()}, nil
		}
	}
	agent, err := homeagent.New(homeagent.Config{
		Gateway: a.core.Gateway(), DNS: a.core.DNS(), Journal: a.journal, HSS: a.core,
		IMSI: a.card.IMSI, PLMN: n.PLMN, APN: apn, Credentials: credentials,
	})
	if err != nil {
		return err
	}
	a.onClose(call(agent.Reset))
	home := homeNetwork{network{a.core}, agent}
	a.homeAgent, a.rig.Network, a.rig.HomeNetwork = agent, home, home
	if m, hasPort := a.rig.Device.(*modem); hasPort {
		a.rig.MobileNode = m
	}
	return nil
}

// homeAgentKey is what the virtual handset is set up to trust.
func (a *assembly) homeAgentKey() (*rsa.PublicKey, error) {
	credentials, err := a.homeAgent.Credentials()
	if err != nil {
		return nil, err
	}
	return &credentials.Key.PublicKey, nil
}

func (h homeNetwork) Forget(ctx context.Context) error {
	defer h.agent.Reset()
	h.core.Gateway().AdvertiseDHCP(false)
	return h.network.Forget(ctx)
}

func (h homeNetwork) HAAPN() string { return h.agent.APN }

func (h homeNetwork) SetHomeAgent(_ context.Context, s rigapi.HomeAgentSettings) error {
	options := homeagent.Options{
		Suite: ikev2.Suite(s.Suite), Redirect: map[string]ikev2.Exchange{"IKE_SA_INIT": ikev2.IKESAInit, "IKE_AUTH": ikev2.IKEAuth}[s.Redirect],
	}
	if s.HomeLink {
		if options.HomePrefix = netip.PrefixFrom(h.core.State().IPv6, 64).Masked(); !options.HomePrefix.IsValid() {
			return deviceError{errors.New("the device has no IPv6 prefix")}
		}
	}
	h.agent.Set(options)
	return nil
}

func (h homeNetwork) Revoke(context.Context) error {
	return blame(h.agent.Revoke(), homeagent.ErrNoBinding)
}

func (h homeNetwork) Advertise(ctx context.Context, home bool) error {
	prefix := homeagent.ForeignPrefix()
	if home {
		prefix = h.agent.HomePrefix()
	}
	return blame(h.core.Renumber(ctx, prefix), core.ErrUEState)
}

func (h homeNetwork) OfferDHCP() { h.core.Gateway().AdvertiseDHCP(true) }

func (h homeNetwork) OfferOnly(ctx context.Context, ipv6 bool) error {
	if ipv6 {
		return h.core.OfferOnly(ctx, nas.IPv6)
	}
	return h.core.OfferOnly(ctx, nas.IPv4)
}

func (m *modem) SetDSMIPv6(ctx context.Context, on, dhcp bool) error {
	state, discovery := "0", "dns"
	if on {
		state = "1"
	}
	if dhcp {
		discovery = "dhcp"
	}
	return m.labCommand(ctx, "dsmipv6_command", string(m.File.DUT.DSMIPv6Command), "{on}", state, "{discovery}", discovery, "{apn}", m.homeAgent.APN)
}

// describeDSMIPv6 lets the virtual handset trust a certificate that is made for the run.
func describeDSMIPv6(f *benchfile.File, b *rigapi.Bench) {
	if f.Rig == journal.Virtual || f.Network.HomeAgent.PrivateKey != nil {
		b.Abilities = append(b.Abilities, ability.ProvesHomeAgent)
	}
	if f.DUT.DSMIPv6Command == "" {
		b.ByOperator = append(b.ByOperator, task.UsingDSMIPv6)
	}
}
