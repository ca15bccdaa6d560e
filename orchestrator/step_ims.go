package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/nas"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[imsStep]("ims", stimulus)
	define[farEndStep]("far_end", stimulus)
	define[congestionStep]("service_requests", stimulus)
}

type imsStep struct{ rigapi.IMSOrder }

func (i *imsStep) String() string {
	text := "ims: " + string(i.Command)
	for _, part := range []struct {
		due  bool
		text string
	}{
		{i.Video, " with video"}, {i.Number != "", " from " + string(i.Number)}, {i.Withheld, ", withheld"},
		{i.Transport != "", ", over " + string(i.Transport)},
		{i.Preconditions != nil && !*i.Preconditions, ", without preconditions"}, {i.ICSI != nil && !*i.ICSI, ", without the ICSI"},
		{i.Command == rigapi.IMSMessages, fmt.Sprintf(", %d waiting", i.Count)}, {i.Text != "", fmt.Sprintf(" %q", i.Text)},
	} {
		if part.due {
			text += part.text
		}
	}
	return text
}

func (i *imsStep) compile(_ *compiler, s *step) error {
	allowed := map[rigapi.IMSCommand][]string{
		rigapi.IMSCall: {"number", "video", "withheld", "transport", "preconditions", "icsi"}, rigapi.IMSEnd: {"number"},
		rigapi.IMSMessages: {"count"}, rigapi.IMSUSSDQuestion: {"text"}, rigapi.IMSUSSDEnd: {"text"},
	}[i.Command]
	if i.Command == rigapi.IMSCall {
		i.Number = cmp.Or(i.Number, rigapi.DefaultNumber)
	}
	for _, key := range []string{"count", "text"} { // which have no default
		if slices.Contains(allowed, key) && !s.Args.Get(key).Present() {
			return s.Args.Errorf("ims: %s needs %s: add it", i.Command, key)
		}
	}
	return onlyKeys(s, "ims", string(i.Command), allowed...)
}

func (i *imsStep) survey(s *survey) {
	s.useIMS()
	s.state = testplans.Connected
}

func (i *imsStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(testplans.Connected)
	return "", f.rig.IMS.Do(ctx, i.IMSOrder)
}

// farEndStep says what becomes of the device's calls from now on.
type farEndStep struct{ rigapi.FarEnd }

func (e *farEndStep) String() string {
	if e.Number != "" {
		return fmt.Sprintf("far end: %s, as %s", e.Treatment, e.Number)
	}
	return "far end: " + string(e.Treatment)
}

func (*farEndStep) compile(*compiler, *step) error { return nil }
func (*farEndStep) survey(s *survey)               { s.useIMS() }

func (e *farEndStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.IMS.SetFarEnd(ctx, e.FarEnd)
}

type serving string

const congested, unserved serving = "congested", "ignored"

func (s *serving) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(s, text, "served", congested, unserved)
}

// congestionStep says what becomes of service requests from now on.
type congestionStep struct {
	Serving serving       `yaml:"service_requests"`
	T3346   time.Duration `yaml:"t3346"`
}

func (c *congestionStep) String() string {
	if c.T3346 != 0 {
		return fmt.Sprintf("service requests: rejected with cause #22, and T3346 of %s", c.T3346)
	}
	return "service requests: " + string(c.Serving)
}

func (c *congestionStep) compile(_ *compiler, s *step) error {
	if (c.Serving == congested) != (c.T3346 != 0) {
		return s.Args.Errorf("service_requests: congested, and nothing else, takes t3346, such as 4s")
	}
	if _, err := nas.NewTimer(c.T3346); err != nil {
		return s.Args.Errorf("%w", err)
	}
	return nil
}

func (c *congestionStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.IMS.SetCongestion(ctx, c.T3346, c.Serving == unserved)
}

func isIMSLayer(l journal.Layer) bool {
	return l == journal.SIP || l == journal.RTP || l == journal.XCAP
}

func (s *survey) useIMS() {
	s.setup.IMS = true
	s.need(ability.HasIMSClient)
}

func (a *attempt) prepareIMS(ctx context.Context) error {
	if a.rig.IMS == nil {
		return nil
	}
	return a.rig.IMS.Prepare(ctx, a.setup.IMS)
}
