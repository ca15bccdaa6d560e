package results

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// This file gives each measurement its tags and fields, as docs/results.md lists them.

func (m *pointMaker) newPoint(measurement string, e journal.Event) *point {
	r := &m.run
	p := &point{measurement: measurement, tags: map[string]string{}, at: m.timeOf(e)}
	p.requiredTag("bench", r.Bench)
	p.requiredTag("rig", string(r.Rig))
	p.requiredTag("dut", r.DUT)
	p.requiredTag("run", r.ID)
	p.requiredTag("night", nightOf(r.Started))
	p.requiredTag("firmware", r.Device.Firmware)
	p.tag("fault", strings.Join(slices.Sorted(slices.Values(r.Faults)), ","))
	for key, value := range r.Labels {
		p.tag("label_"+tagText(key), value)
	}
	return p
}

// nightOf is the date of the last noon, in the time zone that the bench had.
func nightOf(started time.Time) string {
	if started.Hour() < 12 {
		started = started.AddDate(0, 0, -1)
	}
	return started.Format(time.DateOnly)
}

// severity ranks outcomes, so that a query's max finds the worst.
func severity(c *Case) int {
	rank := 0
	switch {
	case c.Verdict == journal.Pass:
		rank = 10
	case c.KnownFailure != "":
		rank = 20
	case c.Verdict == journal.Inconclusive:
		rank = 30
	case c.Verdict == journal.Error:
		rank = 40
	case c.Verdict == journal.Fail:
		rank = 50
	}
	if c.Fidelity == Adapted {
		rank++
	}
	return rank
}

func (m *pointMaker) casePoint(measurement string, e heldEvent, step string) *point {
	p := m.newPoint(measurement, e.Event)
	p.tag("step", step)
	if e.attempt == nil {
		p.tag("case", "none")
		return p
	}
	c := e.attempt
	p.requiredTag("case", c.ID)
	p.tag("attempt", strconv.Itoa(c.Attempt))
	p.tag("fidelity", string(c.Fidelity))
	return p
}

// eventPoint returns nil if there is nothing to store.
func (m *pointMaker) eventPoint(e heldEvent) *point {
	var p *point
	switch {
	case e.CaseEnd != nil:
		if e.attempt == nil {
			return nil
		}
		c := e.attempt
		p = m.casePoint("verdict", e, c.Step)
		p.verdict(c.Verdict)
		if c.Retried {
			p.tag("retried", "true")
			p.integer("retries", 1)
		} else {
			p.integer("retries", 0)
		}
		if !c.Retried && !c.Interrupted {
			p.integer("severity", int64(severity(c)))
		}
		if c.KnownFailure != "" {
			p.tag("known", "true")
			p.text("known_failure", c.KnownFailure)
		}
		p.number("duration_s", c.Duration.float())
		p.text("title", c.Title)
		p.text("reason", c.Reason)
		p.text("differences", strings.Join(c.Differences, "; "))
	case e.Check != nil:
		p = m.casePoint("check", e, e.Check.Step)
		p.verdict(e.Check.Verdict)
		p.tag("tp", strconv.Itoa(e.Check.TP))
		p.text("expect", string(e.Check.Expect))
		p.text("expected", e.Check.Expected)
		p.text("seen", e.Check.Seen)
	case e.Trouble != nil:
		p = m.casePoint("trouble", e, e.Step)
		p.requiredTag("part", e.Trouble.Part)
		p.text("reason", e.Trouble.Reason)
		p.boolean("fatal", e.Trouble.Fatal)
	case e.PathLevel != nil:
		p = m.casePoint("calibration", e, "")
		p.calibration(e.PathLevel, m.run.Started)
	case e.Level != nil:
		p = m.casePoint("rf", e, e.Step)
		p.tag("source", "attenuator")
		p.tag("cell", e.Level.Cell)
		p.tag("row", e.Level.Row)
		p.target(e.Level.Target)
		p.number("attenuation_db", float64(e.Level.Attenuation))
		p.boolean("off", e.Level.Target == rf.Level{})
	default:
		return m.samplePoint(e)
	}
	return p
}

// sampleSeries is all that the tags of a sample depend on, within one release.
type sampleSeries struct {
	attempt    *Case
	step, cell string
	source     journal.Source
}

func (m *pointMaker) samplePoint(e heldEvent) *point {
	series := sampleSeries{e.attempt, e.Step, e.Sample.Cell, e.Sample.Source}
	p := m.samples[series]
	if p == nil {
		p = m.casePoint("rf", e, series.step)
		p.requiredTag("source", string(series.source))
		p.tag("cell", series.cell)
		m.samples[series] = p
	}
	p.fields, p.at = p.fields[:0], m.timeOf(e.Event)
	m.metrics = slices.AppendSeq(m.metrics[:0], maps.Keys(e.Sample.Values))
	slices.Sort(m.metrics)
	for _, metric := range m.metrics {
		p.number(tagText(string(metric)), e.Sample.Values[metric])
	}
	if len(p.fields) == 0 {
		return nil
	}
	if e.Sample.Source == journal.FromDUT {
		target := m.targetOf(e.Sample.Cell)
		p.target(target)
		rsrp, measured := e.Sample.Values[journal.RSRP]
		if epre, on := target.EPRE(); on && measured {
			p.number("rsrp_offset_db", rsrp-float64(epre))
		}
	}
	return p
}

// targetOf takes a sample that names no cell to be of the only one on air.
func (m *pointMaker) targetOf(cell string) rf.Level {
	if cell != "" {
		return m.levels[cell]
	}
	var only, off rf.Level
	for _, level := range m.levels {
		if level == off {
			continue
		}
		if only != off {
			return off
		}
		only = level
	}
	return only
}

func (m *pointMaker) runPoint() *point {
	r := &m.run
	p := m.newPoint("run", journal.Event{})
	cases := 0
	for _, v := range []journal.Verdict{journal.Pass, journal.Fail, journal.Inconclusive, journal.Error, journal.Skipped} {
		p.integer("exact_"+string(v), int64(*r.Counts.Exact.counter(v)))
		p.integer("adapted_"+string(v), int64(*r.Counts.Adapted.counter(v)))
		cases += r.Counts.Of(v)
	}
	p.integer("cases", int64(cases))
	p.integer("selected", int64(len(r.Selected)))
	p.boolean("complete", r.Complete)
	p.boolean("virtual_time", r.VirtualTime)
	p.number("duration_s", r.Duration.float())
	p.integer("from_ms", p.at.UnixMilli())
	p.integer("to_ms", m.timeOf(m.ends[len(m.ends)-1]).UnixMilli()+1)
	p.text("aborted", r.Aborted)
	p.text("manufacturer", r.Device.Manufacturer)
	p.text("model", r.Device.Model)
	var instruments, levels []string
	for _, i := range r.Instruments {
		instruments = append(instruments, strings.Join(strings.Fields(fmt.Sprint(i.Kind, " ", i.Name, ": ", i.Model, " ", i.Serial, " ", i.Firmware)), " "))
	}
	for _, l := range r.Calibration {
		text := fmt.Sprintf("%s port %d band %d: %s, %s", l.Radio, l.Port, l.Band, l.EPREAt0dB, l.Method)
		if l.Date != nil && l.Uncertainty != nil {
			text += fmt.Sprintf(" %s, ±%s, %s", l.Reference, *l.Uncertainty, l.Date.UTC().Format(time.DateOnly))
		}
		levels = append(levels, text)
	}
	p.text("instruments", strings.Join(instruments, "; "))
	p.text("calibration", strings.Join(levels, "; "))
	return p
}

func (p *point) target(level rf.Level) {
	if epre, on := level.EPRE(); on {
		p.number("target_dbm", float64(epre))
	}
}

func (p *point) calibration(l *journal.PathLevel, now time.Time) {
	p.requiredTag("radio", l.Radio)
	p.tag("port", strconv.Itoa(l.Port))
	p.tag("band", strconv.Itoa(int(l.Band)))
	p.text("method", l.Method)
	p.text("reference", l.Reference)
	p.number("epre_dbm_at_0db", float64(l.EPREAt0dB))
	if l.Date != nil && l.Uncertainty != nil {
		p.number("age_days", now.Sub(*l.Date).Hours()/24)
		p.number("uncertainty_db", float64(*l.Uncertainty))
	}
}

// verdict sets passed only where the device was judged, so that its mean is
// the pass rate.
func (p *point) verdict(v journal.Verdict) {
	p.requiredTag("verdict", string(v))
	switch v {
	case journal.Pass:
		p.integer("passed", 1)
	case journal.Fail:
		p.integer("passed", 0)
	}
}
