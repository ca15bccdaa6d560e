package benchfile

import (
	"fmt"
	"slices"
	"strings"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// Settings is all in the file that a path's level depends on.
func (f *File) Settings(p Path) string {
	parts := []string{string(f.Rig), fmt.Sprintf("%d MHz", f.Network.BandwidthMHz)}
	if s := f.Radio(p.Radio).SDR; s != nil {
		parts = append(parts, strings.Join(strings.Fields(string(s.Driver)+" "+s.Serial+" "+s.Args), " "), "tx_gain "+s.TxGain.String())
	}
	for _, s := range p.Stages() {
		parts = append(parts, fmt.Sprintf("%s channel %d", s.Attenuator, s.Channel))
	}
	return strings.Join(parts, "; ")
}

// Level is what is known of a path in one band.
type Level struct {
	EPREAt0dB   rf.DBm
	Calibration *Calibration // nil if the level is only stated
	// Doubt says why a stored calibration was passed over.
	Doubt string
}

// Level gives a path's calibrated level, or else the one that the file states.
func (f *File) Level(p Path, band rf.Band) (Level, error) {
	var level Level
	if i := slices.IndexFunc(f.Calibrations, Calibration{Radio: p.Radio, Port: p.Port, Band: band}.samePath); i >= 0 {
		c := &f.Calibrations[i]
		if c.Failed != "" {
			level.Doubt = fmt.Sprintf("%s failed its last calibration in band %d (%s)", p.Name(), band, c.Failed)
			return level, fmt.Errorf("%s: cure that, and run bench calibrate", level.Doubt)
		}
		if c.Settings == f.Settings(p) {
			return Level{EPREAt0dB: c.EPREAt0dB, Calibration: c}, nil
		}
		level.Doubt = fmt.Sprintf("%s was calibrated in band %d for %q, and now has %q", p.Name(), band, c.Settings, f.Settings(p))
	}
	switch {
	case p.EPREAt0dB != nil:
		level.EPREAt0dB = *p.EPREAt0dB
		return level, nil
	case level.Doubt != "":
		return level, fmt.Errorf("%s: run bench calibrate", level.Doubt)
	}
	return level, fmt.Errorf("the level of %s in band %d is not known: run bench calibrate, or state epre_dbm_at_0db", p.Name(), band)
}

// Record is the level as a run keeps it.
func (l Level) Record(p Path, band rf.Band) journal.PathLevel {
	r := journal.PathLevel{Radio: p.Radio, Port: int(p.Port), Band: band, EPREAt0dB: l.EPREAt0dB, Method: "stated"}
	if c := l.Calibration; c != nil {
		r.Method, r.Reference, r.Date, r.Uncertainty = string(c.Method), c.Reference, &c.Date, &c.Uncertainty
	}
	return r
}
