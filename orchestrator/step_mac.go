package orchestrator

import (
	"context"
	"fmt"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi/ability"
)

func init() { define[macStep]("mac", stimulus) }

type macCommand string

const (
	sendSDU     macCommand = "send-sdu"
	uplinkGrant macCommand = "grant"
)

func (m *macCommand) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(m, text, sendSDU, uplinkGrant)
}

type feedback string

func (f *feedback) UnmarshalText(text []byte) error { return yamlfile.OneOf(f, text, "ack", "nack") }

// macStep works the eNB's scheduler. The HARQ feedback goes with the grant,
// since each answer is due 4 ms after its transmission.
type macStep struct {
	Command  macCommand `yaml:"mac,required"`
	Subframe *int       `yaml:"subframe"`
	HARQ     []feedback `yaml:"harq"`
}

func (m *macStep) String() string {
	if m.Command == sendSDU {
		return "send a MAC PDU with one RLC SDU"
	}
	return fmt.Sprintf("give one uplink grant in subframe %d, and answer with %s", *m.Subframe, strings.ToUpper(strings.Trim(fmt.Sprint(m.HARQ), "[]")))
}

func (m *macStep) compile(_ *compiler, s *step) error {
	const maxHARQTx = 28
	grant := m.Subframe != nil && *m.Subframe >= 0 && *m.Subframe <= 9 && len(m.HARQ) > 0 && len(m.HARQ) <= maxHARQTx
	if m.Command == uplinkGrant && !grant || m.Command == sendSDU && (m.Subframe != nil || m.HARQ != nil) {
		return s.Args.Errorf("mac: grant, and nothing else, takes a subframe from 0 to 9 and harq, a list of up to %d times ack or nack", maxHARQTx)
	}
	return nil
}

func (m *macStep) survey(s *survey) { s.need(ability.ControlsMAC) }

func (m *macStep) run(ctx context.Context, f *flow) (string, error) {
	if err := f.needConnection(); err != nil {
		return "", err
	}
	if m.Command == sendSDU {
		return "", f.rig.Simulator.SendSDU(ctx)
	}
	var acks []bool
	for _, answer := range m.HARQ {
		acks = append(acks, answer == "ack")
	}
	return "", f.rig.Simulator.Grant(ctx, *m.Subframe, acks)
}
