package benchfile

import (
	"fmt"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/setup/linkbudget"
)

// Path leads from a radio's port through one or two attenuators to the device, and back.
type Path struct {
	yamlfile.Pos
	Radio string `yaml:"radio,required"`
	Port  uint8  `yaml:"port"`
	Stage
	Series     *Stage  `yaml:"series"`
	EPREAt0dB  *rf.DBm `yaml:"epre_dbm_at_0db"` // a calibration overrides it
	UplinkLoss *rf.DB  `yaml:"uplink_loss_db"`
}

// Stage is one channel of an attenuator.
type Stage struct {
	Attenuator string `yaml:"attenuator,required"`
	Channel    uint8  `yaml:"channel,required"`
}

// Name is how messages refer to the path.
func (p Path) Name() string { return fmt.Sprintf("radio %s port %d", p.Radio, p.Port) }

// Stages lists its attenuators.
func (p Path) Stages() []Stage {
	if p.Series == nil {
		return []Stage{p.Stage}
	}
	return []Stage{p.Stage, *p.Series}
}

// Radio finds a radio by name. It is the zero value on a model rig.
func (f *File) Radio(name string) Radio {
	if i := slices.IndexFunc(f.Radios, func(r Radio) bool { return r.Name == name }); i >= 0 {
		return f.Radios[i]
	}
	return Radio{}
}

// Bands is band, and second_band if there is one.
func (n Network) Bands() []rf.Band {
	if n.SecondBand == 0 || n.SecondBand == n.Band {
		return []rf.Band{n.Band}
	}
	return []rf.Band{n.Band, n.SecondBand}
}

func (f *File) checkPaths(radios, attenuators []string) error {
	nextPort := map[string]uint8{}
	var used []Stage
	for _, p := range f.Paths {
		for _, s := range p.Stages() {
			switch {
			case !slices.Contains(attenuators, s.Attenuator):
				return p.Errorf("there is no attenuator %.64q: %s", s.Attenuator, yamlfile.Choices(s.Attenuator, attenuators))
			case s.Channel == 0:
				return p.Errorf("attenuator channels count from 1")
			case slices.Contains(used, s):
				return p.Errorf("channel %d of %s is already in another path: each cell needs its own", s.Channel, s.Attenuator)
			}
			used = append(used, s)
		}
		switch {
		case !slices.Contains(radios, p.Radio):
			return p.Errorf("there is no radio %.64q: %s", p.Radio, yamlfile.Choices(p.Radio, radios))
		case p.Port != nextPort[p.Radio]:
			return p.Errorf("list a radio's ports in order from 0: this one should be port %d", nextPort[p.Radio])
		case p.EPREAt0dB != nil && *p.EPREAt0dB >= 0:
			return p.Errorf("epre_dbm_at_0db is in dBm/15 kHz at the device, and lies well below 0: is the minus sign missing?")
		}
		if err := p.checkUplink(f.Radio(p.Radio).SDR); err != nil {
			return err
		}
		nextPort[p.Radio]++
	}
	return nil
}

func (p Path) checkUplink(s *SDR) error {
	switch loss := p.UplinkLoss; {
	case loss != nil && *loss < 0:
		return p.Errorf("uplink_loss_db is a loss: write it without a minus sign")
	case s == nil:
	case loss == nil && s.RxGain == 0:
		return p.Errorf("uplink_loss_db is missing: add up the fixed loss from the device to the SDR's receiver, from which the bench sets its gain")
	case loss != nil && *loss < linkbudget.LeastUplinkLoss(string(s.Driver)):
		return p.Errorf("with an uplink loss of %s, a device at full power can damage the SDR's receiver: fit fixed attenuators for at least %s", *loss, linkbudget.LeastUplinkLoss(string(s.Driver)))
	}
	return nil
}
