package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[pingStep]("ping", measurement)
	define[throughputStep]("throughput", measurement)
}

const (
	pingGap = 200 * time.Millisecond
	// pingTimeout covers paging an idle device more than once.
	pingTimeout = 10 * time.Second
)

type ipVersion string

func (v *ipVersion) UnmarshalText(text []byte) error { return yamlfile.OneOf(v, text, "ipv4", "ipv6") }

// pingStep pings the device from the gateway.
type pingStep struct {
	Version ipVersion `yaml:"ping"`
	Count   uint16    `yaml:"count,required"`
	MaxLost uint16    `yaml:"max_lost"`
}

func (p *pingStep) String() string {
	return fmt.Sprintf("replies to at least %d of %d pings over %s", p.Count-p.MaxLost, p.Count, p.Version)
}

func (p *pingStep) compile(c *compiler, s *step) error {
	if p.MaxLost >= p.Count {
		return s.Args.Errorf("this ping cannot fail: make count larger than max_lost")
	}
	c.spent = time.Duration(p.Count) * pingGap
	return nil
}

func (p *pingStep) survey(s *survey) {
	s.state = testplans.Connected
	s.need(map[ipVersion]ability.Ability{"ipv4": ability.OffersIPv4, "ipv6": ability.OffersIPv6}[p.Version])
}

func (p *pingStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(testplans.Connected)
	var sent, lost uint16
	var total time.Duration
	var lastLoss error
	for ; sent < p.Count && lost <= p.MaxLost; sent++ {
		// The gap comes first, so that a device that has just attached has its address.
		if err := wait.For(ctx, pingGap); err != nil {
			return "", err
		}
		rtt, err := f.rig.Network.Ping(ctx, p.Version == "ipv6", pingTimeout)
		if errors.Is(err, rigapi.ErrDevice) {
			lost, lastLoss = lost+1, err
		} else if err != nil {
			return "", err
		}
		total += rtt
	}
	values := map[journal.Metric]float64{journal.PingLoss: 100 * float64(lost) / float64(sent)}
	seen := fmt.Sprintf("%d replies to %d", sent-lost, sent)
	if sent > lost {
		values[journal.RoundTrip] = total.Seconds() * 1000 / float64(sent-lost)
		seen += fmt.Sprintf(", in %.1f ms on average", values[journal.RoundTrip])
	}
	f.journal.Append(journal.Event{Sample: &journal.Sample{Source: journal.FromTraffic, Values: values}})
	if lost > p.MaxLost {
		return "", failf("%s (%v)", seen, lastLoss)
	}
	return seen, nil
}

type link string

func (l *link) UnmarshalText(text []byte) error { return yamlfile.OneOf(l, text, "downlink", "uplink") }

// throughputStep moves TCP data between the device and the gateway.
type throughputStep struct {
	Link    link          `yaml:"throughput"`
	For     time.Duration `yaml:"for,required"`
	MinMbps float64       `yaml:"min_mbps,required"`
}

func (t *throughputStep) String() string {
	return fmt.Sprintf("at least %g Mbit/s on the %s over %s", t.MinMbps, t.Link, t.For)
}

func (t *throughputStep) compile(c *compiler, s *step) error {
	if t.MinMbps <= 0 {
		return s.Args.Errorf("this step cannot fail: make min_mbps larger than 0")
	}
	c.spent = t.For
	return nil
}

func (t *throughputStep) survey(s *survey) {
	s.state = testplans.Connected
	s.need(ability.SendsTraffic)
}

func (t *throughputStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(testplans.Connected)
	way, metric := journal.Downlink, journal.DLThroughput
	if t.Link == "uplink" {
		way, metric = journal.Uplink, journal.ULThroughput
	}
	rate, err := f.rig.Traffic.Throughput(ctx, way, t.For)
	if err != nil {
		return "", err
	}
	f.journal.Append(journal.Event{Sample: &journal.Sample{Source: journal.FromTraffic, Values: map[journal.Metric]float64{metric: float64(rate)}}})
	seen := fmt.Sprintf("%.2f Mbit/s", rate/1e6)
	if rate < rigapi.BitRate(t.MinMbps*1e6) {
		return "", failf("%s", seen)
	}
	return seen, nil
}
