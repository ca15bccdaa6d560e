package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/rigapi/task"
	"ltebench/internal/yamlfile"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() { define[provisionStep]("provision", stimulus) }

func listed(contents map[string]string) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		parts = append(parts, name+" "+contents[name])
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing")
}

// voiceDomain is a voice domain preference of TS 24.167.
type voiceDomain string

// voiceDomains is in the order of their numbers, from 1. UTRAN lacks the last.
var voiceDomains = []voiceDomain{"cs-only", "cs-preferred", "ims-preferred", "ims-only"}

func (d *voiceDomain) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(d, text, voiceDomains...)
}

// setting is a command of TS 27.007 with its number, and the same in words.
type setting struct {
	command    string
	value      int
	name, text string
}

// provisionStep configures the device until the case ends.
type provisionStep struct {
	Provision struct {
		EUTRANVoice       voiceDomain           `yaml:"eutran_voice"`
		UTRANVoice        voiceDomain           `yaml:"utran_voice"`
		IMSVoiceAvailable *bool                 `yaml:"ims_voice_available"`
		VoiceTermination  *bool                 `yaml:"voice_termination"`
		DataOff           *bool                 `yaml:"data_off"`
		MO                *rigapi.Configuration `yaml:"mo"`
		USIM              *rigapi.Configuration `yaml:"usim"`
	} `yaml:"provision,required"`
	settings []setting
}

func (p *provisionStep) String() string {
	var parts []string
	if c := p.Provision.USIM; c != nil {
		parts = append(parts, "on the USIM "+listed(c.Files()))
	}
	if c := p.Provision.MO; c != nil {
		parts = append(parts, "in the management objects "+listed(c.Nodes()))
	}
	for _, s := range p.settings {
		parts = append(parts, s.name+" "+s.text)
	}
	return "provision " + strings.Join(parts, "; ")
}

func (p *provisionStep) compile(_ *compiler, s *step) error {
	keys := &p.Provision
	domain := func(command, name string, d voiceDomain) {
		if d != "" {
			p.settings = append(p.settings, setting{command, slices.Index(voiceDomains, d) + 1, name, string(d)})
		}
	}
	flag := func(command, name string, on *bool, off int) {
		if on != nil && *on {
			p.settings = append(p.settings, setting{command, off + 1, name, "enabled"})
		} else if on != nil {
			p.settings = append(p.settings, setting{command, off, name, "disabled"})
		}
	}
	domain("+CEVDP", "the voice domain preference for E-UTRAN", keys.EUTRANVoice)
	domain("+CVDP", "the voice domain preference for UTRAN", keys.UTRANVoice)
	flag("+CAVIMS", "availability for IMS voice calls", keys.IMSVoiceAvailable, 0)
	flag("+CMMIVT", "mobility management for IMS voice termination", keys.VoiceTermination, 1)
	flag("+CPSDO", "PS data off", keys.DataOff, 0)
	switch {
	case keys.UTRANVoice == voiceDomains[3]:
		return s.Args.Errorf("UTRAN has no preference ims-only: write cs-only, cs-preferred or ims-preferred")
	case p.settings == nil && keys.MO == nil && keys.USIM == nil:
		return s.Args.Errorf("provision needs a setting, such as {data_off: true}")
	}
	return cmp.Or(keys.MO.Check(false), keys.USIM.Check(true))
}

func (p *provisionStep) survey(s *survey) {
	s.need(ability.TakesProvisioning)
	if p.Provision.USIM != nil {
		if s.task(task.WritingUSIM); s.state != testplans.SwitchedOff && s.Skip == "" {
			s.Skip = "a device reads its USIM as it starts: switch it off before the step that provisions the USIM"
		}
	}
	if p.Provision.MO != nil {
		s.task(task.WritingMO)
	}
	if p.settings != nil {
		s.task(task.ChangingSettings)
	}
}

// provisioned is what a case has changed in the device.
type provisioned struct {
	usim     map[string]string
	mo       map[string]string
	settings []setting // as they were; with no command if the bench could not read one
	left     []string  // what the postamble has not put back
}

func (p *provisionStep) run(ctx context.Context, f *flow) (string, error) {
	if c := p.Provision.USIM; c != nil {
		if err := f.writeUSIM(ctx, *c); err != nil {
			return "", err
		}
	}
	if c := p.Provision.MO; c != nil {
		if err := f.writeMO(ctx, c.Nodes()); err != nil {
			return "", err
		}
	}
	for _, s := range p.settings {
		if err := f.changeSetting(ctx, s); err != nil {
			return "", err
		}
	}
	return "", nil
}

// changeSetting remembers what to put back even if it fails, as the device may have changed by then.
func (a *attempt) changeSetting(ctx context.Context, s setting) error {
	was := setting{name: s.name}
	err := a.act(ctx, task.ChangingSettings, fmt.Sprintf("Set %s to %s", s.name, s.text), func(ctx context.Context) error {
		old, err := a.rig.Provisioner.Set(ctx, s.command, s.value)
		if old != nil {
			was.command, was.value = s.command, *old
		}
		return err
	})
	known := slices.ContainsFunc(a.provisioned.settings, func(other setting) bool { return other.name == s.name })
	if !known && (was.command != "" || a.operatorMayHaveActed(task.ChangingSettings, err)) {
		a.provisioned.settings = append(a.provisioned.settings, was)
	}
	return err
}

// operatorMayHaveActed also holds of one who was asked, and had not answered when the case ended with err.
func (a *attempt) operatorMayHaveActed(t task.Task, err error) bool {
	o, isOutcome := errors.AsType[*outcome](err)
	return a.byOperator(t) && (!isOutcome || o.verdict != journal.Skipped)
}

// union has the names of both, for a change that may have got part of the way.
func union(before, after map[string]string) map[string]string {
	both := maps.Clone(after)
	maps.Copy(both, before)
	return both
}

// instruction asks for contents in place of before. undo is the verb for what they lack.
func instruction(where, undo string, before, contents map[string]string) string {
	var parts []string
	if len(contents) > 0 {
		parts = append(parts, "write "+listed(contents))
	}
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if contents[name] == "" {
			parts = append(parts, undo+" "+name)
		}
	}
	return where + ", " + strings.Join(parts, "; ")
}

func (a *attempt) writeUSIM(ctx context.Context, c rigapi.Configuration) error {
	before, files := a.provisioned.usim, c.Files()
	if maps.Equal(before, files) {
		return nil
	}
	// No file is removed: a USIM must have EF_ACC.
	err := a.act(ctx, task.WritingUSIM, instruction("On the USIM", "put back", before, files), func(ctx context.Context) error { return a.rig.Provisioner.WriteUSIM(ctx, c) })
	if err == nil {
		a.provisioned.usim = files
	} else if a.operatorMayHaveActed(task.WritingUSIM, err) {
		a.provisioned.usim = union(before, files)
	}
	return err
}

func (a *attempt) writeMO(ctx context.Context, nodes map[string]string) error {
	before := a.provisioned.mo
	if before == nil { // the device may have any node of its own
		before = map[string]string{}
		for node := range (rigapi.Configuration{Home: cellconfig.NoServices, Roaming: cellconfig.NoServices, ACDC: map[string]uint8{"": 0}}).Nodes() {
			before[node] = "unknown"
		}
	}
	if maps.Equal(before, nodes) {
		return nil
	}
	touched := union(before, nodes)
	err := a.act(ctx, task.WritingMO, instruction("In the management objects", "remove", before, nodes), func(ctx context.Context) error {
		a.provisioned.mo = touched // in case it fails part of the way
		for _, node := range slices.Sorted(maps.Keys(touched)) {
			if err := a.rig.Provisioner.WriteMO(ctx, node, nodes[node]); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		a.provisioned.mo = nodes
	} else if a.operatorMayHaveActed(task.WritingMO, err) {
		a.provisioned.mo = touched
	}
	return err
}

// unprovision puts back what it can, and leaves the rest to askToPutBack.
func (a *attempt) unprovision(ctx context.Context) {
	p := &a.provisioned
	undo := func(what string, byHand bool, do func() error) {
		if byHand {
			p.left = append(p.left, what)
		} else if err := do(); err != nil {
			a.note("%s could not be put back: %v", what, err)
			p.left = append(p.left, what)
		}
	}
	for _, s := range slices.Backward(p.settings) {
		undo(s.name, s.command == "", func() error {
			_, err := a.rig.Provisioner.Set(ctx, s.command, s.value)
			return err
		})
	}
	names := func(contents map[string]string) string { return strings.Join(slices.Sorted(maps.Keys(contents)), ", ") }
	if len(p.mo) > 0 {
		undo(names(p.mo), a.byOperator(task.WritingMO), func() error { return a.writeMO(ctx, map[string]string{}) })
	}
	if len(p.usim) > 0 {
		undo(names(p.usim), a.byOperator(task.WritingUSIM), func() error { return a.writeUSIM(ctx, rigapi.Configuration{}) })
	}
}

// askToPutBack comes once the air is silent, and keeps this case's settings from the next.
func (a *attempt) askToPutBack(ctx context.Context) {
	what := strings.Join(a.provisioned.left, "; ")
	if what != "" && a.proceed(ctx, task.ChangingSettings, "Put back "+what+", then press Enter") != nil {
		a.journal.Append(journal.Event{Note: &journal.Note{From: journal.ToOperator, Text: "still to be put back: " + what}})
	}
}
