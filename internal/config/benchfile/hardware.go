package benchfile

import (
	"cmp"
	"slices"
	"strings"

	"ltebench/hw/attenuator"
	"ltebench/internal/config/yamlfile"
)

func (f *File) checkHardware(root *yamlfile.Node) error {
	switch {
	case f.RF.Enclosure == "":
		return f.RF.Errorf("the bench transmits in licensed bands, so it must know that no signal gets out: state rf: {enclosure: shielded-box} or cabled, if that is true")
	case len(f.Paths) == 0:
		return f.Errorf("there are no paths: list one for each cell that can be on air at once")
	}
	if err := f.DUT.check(root.Get("dut")); err != nil {
		return err
	}
	radios, err := f.checkRadios()
	if err != nil {
		return err
	}
	attenuators, err := f.checkAttenuators()
	if err != nil {
		return err
	}
	return f.checkPaths(radios, attenuators)
}

func addName(names []string, at yamlfile.Pos, name string) ([]string, error) {
	if slices.Contains(names, name) {
		return nil, at.Errorf("the name %s is used twice: change one", name)
	}
	return append(names, name), checkName(at, "name", name)
}

func (f *File) checkRadios() (names []string, err error) {
	for i, r := range f.Radios {
		if names, err = addName(names, r.Pos, r.Name); err != nil {
			return nil, err
		}
		ports := len(slices.DeleteFunc(slices.Clone(f.Paths), func(p Path) bool { return p.Radio != r.Name }))
		switch external := r.ENB == External; {
		case ports == 0:
			return nil, r.Errorf("no path leads from radio %s, so nothing could silence it: add one, or delete the radio", r.Name)
		case external && (r.SDR != nil || r.Program != "" || len(f.Radios) > 1):
			return nil, r.Errorf("an external eNB must be the only radio, and takes no sdr or program")
		case external && (!f.Network.Address.IsValid() || f.Network.Address.IsUnspecified()):
			return nil, r.Errorf("an external eNB needs network.address: the one address of this PC that it connects to")
		case !external && r.SDR == nil:
			return nil, r.Errorf("srsenb needs an sdr, such as {driver: uhd, tx_gain: 60}")
		case !external && (r.WriteReplaceWarning || f.Network.Address.IsValid()):
			return nil, r.Errorf("write_replace_warning and network.address are for an external eNB: delete them")
		case !external:
			if err := r.SDR.check(ports, f.Radios[:i]); err != nil {
				return nil, err
			}
		}
	}
	return names, nil
}

func (s *SDR) check(ports int, earlier []Radio) error {
	for _, r := range earlier {
		if o := r.SDR; o.Driver == s.Driver && o.Args == s.Args && (o.Serial == "" || s.Serial == "" || strings.EqualFold(o.Serial, s.Serial)) {
			return s.Errorf("this may be the same SDR as radio %s: give each its own serial", r.Name)
		}
	}
	device := s.Device()
	device.RxGain = cmp.Or(device.RxGain, 1) // the bench will choose one that is valid
	if err := device.Check(ports); err != nil {
		return s.Errorf("%w", err)
	}
	return nil
}

func (f *File) checkAttenuators() (names []string, err error) {
	for i, a := range f.Attenuators {
		if names, err = addName(names, a.Pos, a.Name); err != nil {
			return nil, err
		}
		if err := attenuator.CheckURL(a.Device); err != nil {
			return nil, a.Errorf("%w", err)
		}
		if !validEnv.MatchString(a.PasswordEnv) {
			return nil, a.Errorf("password_env takes the name of an environment variable, such as BENCH_ATT_PASSWORD: put the password in that variable")
		}
		if slices.ContainsFunc(f.Attenuators[:i], func(b Attenuator) bool { return b.Device == a.Device }) {
			return nil, a.Errorf("this attenuator is listed twice: keep one, and choose its channels in paths")
		}
	}
	return names, nil
}
