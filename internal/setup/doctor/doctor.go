// Package doctor checks each link of a bench in turn, from the PC to InfluxDB,
// and gives the remedy for what it finds.
package doctor

import (
	"context"
	"fmt"
	"slices"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/results"
	"ltebench/results/journal"
)

// Finding is one line of the report.
type Finding struct {
	Link   string `json:"link"`
	Status Status `json:"status"`
	Fault  Fault  `json:"fault"` // empty if the status is OK or Skipped
	Text   string `json:"text"`
	Remedy string `json:"remedy"`
}

// Order says what to examine.
type Order struct {
	Host   rig.Host
	File   *benchfile.File // nil for the PC alone
	Influx *results.Influx // nil if no server is named
	// Transmit allows a trial of each radio, behind maximum attenuation.
	Transmit bool
	LogDir   string // takes srsenb's log
	Report   func(Finding)
}

type exam struct {
	Order
	link        string // under examination
	failed      []string
	instruments []journal.Instrument
}

// Examine reports each finding as it is made. It leaves the attenuators at maximum.
func Examine(ctx context.Context, order Order) {
	e := &exam{Order: order}
	links := []link{{"InfluxDB", e.influx}}
	switch {
	case e.File == nil:
		e.link = "bench file"
		e.found(NoBenchFile, "there is none, so only the PC is checked")
		links = slices.Concat(e.pcLinks(), []link{{linkENB, e.programs}}, links)
	case e.File.Rig == journal.SoftRF:
		links = slices.Concat([]link{{linkSCTP, e.sctp}, {linkKeys, e.keys}, {linkENB, e.enbs}}, links)
	case e.File.Rig == journal.Hardware:
		held, err := e.Host.Lock(ctx, e.File, "bench doctor")
		e.link = "lock"
		if err != nil {
			e.found(BenchInUse, "%v", err)
			links = slices.Concat(e.pcLinks(), links)
			break
		}
		defer func() { _ = held.Close() }()
		links = slices.Concat(e.pcLinks(), []link{
			{linkKeys, e.keys}, {linkSDR, e.sdrs}, {linkAttenuator, e.attenuators}, {linkENB, e.enbs},
			{"device", e.device}, {"traffic", e.traffic}, {"power", e.power},
		}, links)
	}
	for _, l := range links {
		e.link = l.name
		if ctx.Err() == nil {
			l.check(ctx)
		}
	}
}

type link struct {
	name  string
	check func(context.Context)
}

// The links that a trial of the radios rests on.
const (
	linkSCTP       = "S1"
	linkKeys       = "keys"
	linkSDR        = "SDR"
	linkAttenuator = "attenuator"
	linkENB        = "eNB"
)

func (e *exam) pcLinks() []link {
	return []link{{"permissions", e.permissions}, {"udev", e.rules}, {"ModemManager", e.modemManager}, {"PC", e.tuning}, {linkSCTP, e.sctp}}
}

func (e *exam) ok(format string, args ...any) {
	e.Report(Finding{Link: e.link, Status: OK, Text: fmt.Sprintf(format, args...)})
}

func (e *exam) skip(format string, args ...any) {
	e.Report(Finding{Link: e.link, Status: Skipped, Text: fmt.Sprintf(format, args...)})
}

func (e *exam) found(f Fault, format string, args ...any) {
	if faults[f].status == Failed {
		e.failed = append(e.failed, e.link)
	}
	e.Report(Finding{e.link, faults[f].status, f, fmt.Sprintf(format, args...), faults[f].remedy})
}

func (e *exam) keys(context.Context) {
	if _, err := e.File.Card(); err != nil {
		e.found(NoKeys, "%v", err)
	} else if e.File.DUT.USIM != nil {
		e.ok("the USIM's keys are set; only an attach shows that they are right")
	}
}

func (e *exam) influx(ctx context.Context) {
	if e.Influx == nil {
		e.skip("no server is named, so results stay in the run folders")
	} else if err := e.Influx.Check(ctx); err != nil {
		e.found(InfluxDB, "%v", err)
	} else {
		e.ok("%v takes points", e.Influx)
	}
}
