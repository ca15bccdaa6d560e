package benchfile

import (
	"regexp"
	"slices"
	"unicode/utf8"

	"ltebench/hw/rf"
	"ltebench/internal/config/yamlfile"
	"ltebench/results"
	"ltebench/results/journal"
)

var (
	validName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN ._+-]*$`) // a counted repeat would take megabytes to compile
	validAPN  = regexp.MustCompile(`^[A-Za-z0-9-]{1,30}(\.[A-Za-z0-9-]{1,30})*$`)
	validPICS = regexp.MustCompile(`^(?i)pc_\w+$`)
)

func checkName(at yamlfile.Pos, key, name string) error {
	if utf8.RuneCountInString(name) > 64 || !validName.MatchString(name) {
		return at.Errorf("%s is missing or not a name: use up to 64 letters, digits, spaces and . _ + -", key)
	}
	return nil
}

func (f *File) checkCommon(root *yamlfile.Node) error {
	if err := checkName(root.Get("name").Pos, "name", f.Name); err != nil {
		return err
	}
	if err := checkName(f.DUT.Pos, "dut.name", f.DUT.Name); err != nil {
		return err
	}
	for item := range f.DUT.PICS {
		if !validPICS.MatchString(item) {
			return root.Get("dut").Get("pics").Get(item).Errorf("%.60q is not a PICS item: they start with pc_, as in pc_CMAS_Message", item)
		}
	}
	if u := f.DUT.USIM; u != nil {
		if err := u.check(); err != nil {
			return err
		}
	}
	if db := f.InfluxDB; db.URL != "" {
		if err := (results.Influx{URL: db.URL, Bucket: "any"}).Validate(); err != nil {
			return db.Errorf("%w", err)
		}
	}
	if err := f.Network.HomeAgent.load(); err != nil {
		return err
	}
	return f.Network.check()
}

func (n Network) check() error {
	switch {
	case !n.PLMN.IsTest():
		return n.Errorf("plmn %s may be a public network's: use a test one, with MCC 001 or 999", n.PLMN)
	case n.Band == 0:
		return n.Errorf("network.band is missing: name a band that the device has")
	case !slices.Contains([]int{3, 5, 10, 15, 20}, n.BandwidthMHz):
		return n.Errorf("bandwidth_mhz must be 3, 5, 10, 15 or 20")
	case !validAPN.MatchString(n.APN) || len(n.APN) > 62:
		return n.Errorf("%.70q is not an APN: use letters, digits, dashes and dots", n.APN)
	case len(n.Ciphering) == 0 || len(n.Integrity) == 0:
		return n.Errorf("ciphering and integrity each need an algorithm: name one, or delete the key")
	}
	for _, band := range []rf.Band{n.Band, n.SecondBand} {
		if _, _, err := band.Channels(n.BandwidthMHz); band != 0 && err != nil {
			return n.Errorf("%w", err)
		}
	}
	return nil
}

// checkModel refuses hardware in a file for the virtual or the soft-rf rig,
// where it would be taken for part of the result.
func (f *File) checkModel(root *yamlfile.Node) error {
	dut := root.Get("dut")
	hardware := []*yamlfile.Node{root.Get("attenuators"), root.Get("paths"), root.Get("network").Get("address")}
	for _, key := range []string{"at_port", "profile", "data", "adb", "power", "ask_operator"} {
		hardware = append(hardware, dut.Get(key))
	}
	for _, key := range f.DUT.commands() {
		hardware = append(hardware, dut.Get(key.name))
	}
	for _, n := range hardware {
		if n != nil {
			return n.Errorf("the %s rig uses no hardware: delete this, or set rig: hardware", f.Rig)
		}
	}
	for i, r := range f.Radios {
		if i > 0 || r.ENB != Srsenb || r.SDR != nil || r.WriteReplaceWarning {
			return r.Errorf("the %s rig takes at most one radio, with enb: srsenb and no sdr", f.Rig)
		}
	}
	if f.Rig == journal.SoftRF && f.Network.BandwidthMHz != 5 {
		return f.Network.Errorf("the soft-rf channel is 5 MHz wide: set bandwidth_mhz: 5")
	}
	return nil
}
