package orchestrator

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/task"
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
var voiceDomains = []voiceDomain{"cs-only", "cs-preferred", "ims-preferred", imsOnly}

const imsOnly voiceDomain = "ims-only"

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
	case keys.UTRANVoice == imsOnly:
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
