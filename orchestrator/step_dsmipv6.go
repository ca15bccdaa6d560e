package orchestrator

import (
	"context"
	"fmt"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
	"ltebench/testplans"
)

func init() {
	define[mobileNodeStep]("dsmipv6", stimulus)
	define[homeAgentStep]("home_agent", stimulus)
	define[advertiseStep]("advertise", stimulus)
	define[offerStep]("offer_only", stimulus)
}

type agentDiscovery string

const (
	byDNS    agentDiscovery = "dns"
	byDHCP   agentDiscovery = "dhcp"
	byEither agentDiscovery = "any"
)

func (d *agentDiscovery) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(d, text, byDNS, byDHCP, byEither)
}

// mobileNodeStep has the device start, and look for its home agent.
type mobileNodeStep struct {
	By agentDiscovery `yaml:"dsmipv6,required"`
}

func (m *mobileNodeStep) way() string {
	return "finding its home agent by " + map[agentDiscovery]string{byDNS: "DNS", byDHCP: "DHCPv6", byEither: "DNS or DHCPv6"}[m.By]
}

func (m *mobileNodeStep) String() string { return "start DSMIPv6 on the device, " + m.way() }

func (*mobileNodeStep) compile(*compiler, *step) error { return nil }

func (m *mobileNodeStep) survey(s *survey) {
	if s.task(task.UsingDSMIPv6); m.By == byDHCP {
		s.setup.DHCP = true
		s.need(ability.OffersIPv6)
	}
}

func (m *mobileNodeStep) run(ctx context.Context, f *flow) (string, error) {
	f.mobile.Store(true)
	instruction := fmt.Sprintf("Start DSMIPv6 on the device afresh, with the HA-APN Network Identifier %q and %s", f.rig.HomeNetwork.HAAPN(), m.way())
	return "", f.act(ctx, task.UsingDSMIPv6, instruction, func(ctx context.Context) error { return f.rig.MobileNode.SetDSMIPv6(ctx, true, m.By == byDHCP) })
}

// stopMobileNode keeps one case's signalling from the next.
func (a *attempt) stopMobileNode(ctx context.Context, undisturbed bool) {
	if !a.mobile.Load() || a.byOperator(task.UsingDSMIPv6) && (!undisturbed || a.rig.Operator == nil) {
		return
	}
	stop := func(ctx context.Context) error { return a.rig.MobileNode.SetDSMIPv6(ctx, false, false) }
	if err := a.act(ctx, task.UsingDSMIPv6, "Stop DSMIPv6 on the device", stop); err != nil {
		a.note("DSMIPv6 could not be stopped on the device: %v", err)
	}
}

type (
	agentCommand string
	ikeSuite     string
	ikeExchange  string
)

const (
	setAgent agentCommand = "set"
	revoke   agentCommand = "revoke"
)

func (c *agentCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(c, text, setAgent, revoke)
}
func (s *ikeSuite) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(s, text, "3des-sha1", "aes-xcbc")
}
func (e *ikeExchange) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(e, text, "IKE_SA_INIT", "IKE_AUTH")
}

// homeAgentStep makes the home agent's choices, or has it revoke the binding.
type homeAgentStep struct {
	Command  agentCommand `yaml:"home_agent,required"`
	Suite    ikeSuite     `yaml:"suite"`
	Redirect ikeExchange  `yaml:"redirect"`
	HomeLink bool         `yaml:"home_link"`
}

func (h *homeAgentStep) String() string {
	if h.Command == revoke {
		return "home agent: send a Binding Revocation Indication"
	}
	text := "home agent: give the prefix of another link"
	if h.HomeLink {
		text = "home agent: give the prefix of the device's link"
	}
	if h.Redirect != "" {
		text += ", after a redirect in " + string(h.Redirect)
	}
	if h.Suite != "" {
		text += ", and prefer " + string(h.Suite)
	}
	return text
}

func (h *homeAgentStep) compile(_ *compiler, s *step) error {
	if h.Command == revoke && *h != (homeAgentStep{Command: revoke}) {
		return s.Args.Errorf("suite, redirect and home_link go only with home_agent: set")
	}
	return nil
}

func (h *homeAgentStep) survey(s *survey) {
	if s.need(ability.ProvesHomeAgent); h.HomeLink {
		s.need(ability.OffersIPv6)
	}
}

func (h *homeAgentStep) run(ctx context.Context, f *flow) (string, error) {
	if h.Command == revoke {
		return "", f.rig.HomeNetwork.Revoke(ctx)
	}
	return "", f.rig.HomeNetwork.SetHomeAgent(ctx, rigapi.HomeAgentSettings{Suite: string(h.Suite), Redirect: string(h.Redirect), HomeLink: h.HomeLink})
}

type prefixName string

const homePrefix prefixName = "home-prefix"

func (p *prefixName) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(p, text, homePrefix, "foreign-prefix")
}

// advertiseStep puts the device on another link, by a Router Advertisement.
type advertiseStep struct {
	Prefix prefixName `yaml:"advertise,required"`
}

func (a *advertiseStep) String() string {
	if a.Prefix == homePrefix {
		return "send a Router Advertisement with the home prefix"
	}
	return "send a Router Advertisement with a foreign prefix"
}

func (*advertiseStep) compile(*compiler, *step) error { return nil }

func (a *advertiseStep) survey(s *survey) { s.need(ability.OffersIPv6) }

func (a *advertiseStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.HomeNetwork.Advertise(ctx, a.Prefix == homePrefix)
}

type onlyVersion string

const onlyIPv6 onlyVersion = "ipv6"

func (v *onlyVersion) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(v, text, "ipv4", onlyIPv6)
}

// offerStep makes the network one of a single IP version, for the device's next attach.
type offerStep struct {
	Version onlyVersion `yaml:"offer_only,required"`
}

func (o *offerStep) String() string { return "offer only " + string(o.Version) }

func (*offerStep) compile(*compiler, *step) error { return nil }

func (o *offerStep) survey(s *survey) {
	if o.Version == onlyIPv6 {
		s.need(ability.OffersIPv6)
	} else {
		s.need(ability.OffersIPv4)
	}
}

func (o *offerStep) run(ctx context.Context, f *flow) (string, error) {
	if f.rig.Network.State() != testplans.SwitchedOff {
		return "", inconclusivef("offer_only comes too late for a device that has attached: use it with a preamble of switched-off")
	}
	return "", f.rig.HomeNetwork.OfferOnly(ctx, o.Version == onlyIPv6)
}
