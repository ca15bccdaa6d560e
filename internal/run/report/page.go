package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"ltebench/internal/run/runfolder"
	"ltebench/results"
	"ltebench/results/journal"
)

const (
	maxFindings = 200
	maxCases    = 1000
	// maxOpen is how many failures are unfolded when the page opens.
	maxOpen = 5
)

// page is what page.html shows.
type page struct {
	results.Run
	Live      bool
	Banner    banner
	Status    journal.Verdict // pass, fail, or inconclusive where the run gives no verdict
	Headline  string
	Tiles     []tile
	Retries   int // attempts that were replaced by a later one
	NotRun    int // attempts that were planned, and have no verdict that stands
	Broken    list[*finding]
	Excused   list[*finding] // known failures, and attempts that were made again
	Groups    list[*group]
	Unreached list[string]
	Hidden    int // attempts that have no detail

	Firmwares   []string
	Notes       list[journal.Note]
	Troubles    list[results.Trouble]
	Instruments list[journal.Instrument]
	Paths       list[path]
	Resumed     list[time.Time]
	Faults      list[string]
}

type banner struct{ Class, Name, Meaning string }

var banners = map[journal.Rig]banner{
	journal.Hardware: {"hardware", "Hardware rig", "A physical device, over real radio paths."},
	journal.SoftRF:   {"model", "Soft-RF rig", "srsenb and srsue over a software channel. No radio and no physical handset took part."},
	journal.Virtual:  {"model", "Virtual rig", "A software model of the handset, the eNB and the air. These results say nothing about a real device."},
}

type path struct {
	journal.PathLevel
	Age string // when the run started
}

func newPage(c *collector, live bool) *page {
	r, score := c.run.Run, c.run.Score()
	p := &page{
		Run: r, Live: live, Firmwares: c.firmwares, Notes: c.notes, Troubles: listOf(r.Troubles),
		Instruments: listOf(r.Instruments), Resumed: listOf(r.Resumed), Faults: listOf(r.Faults),
		Banner: cmp.Or(banners[r.Rig], banner{"model", "Unknown rig: " + line(string(r.Rig)), "This release cannot say what took part."}),
		Hidden: score.Attempts + len(r.Interrupted) - len(c.shelf.details),
		Status: c.run.Verdict(), Tiles: c.ledger.tiles, Retries: score.Retried, NotRun: max(c.run.Planned()-score.Settled(), 0),
	}
	for _, l := range r.Calibration {
		age := ""
		if l.Date != nil {
			age = p.age(*l.Date)
		}
		p.Paths.add(path{l, age}, maxItems)
	}
	p.listGroups(c.ledger, c.shelf.details)
	p.listFindings(c.ledger, c.shelf.details)
	p.Headline = p.headline(c.ledger, score)
	return p
}

// Calibrated sums up Paths for the top of the page.
func (p *page) Calibrated() string {
	var oldest *time.Time
	stated := 0
	for _, l := range p.Calibration {
		if l.Date == nil {
			stated++
		} else if oldest == nil || l.Date.Before(*oldest) {
			oldest = l.Date
		}
	}
	var parts []string
	if oldest != nil {
		parts = append(parts, count(len(p.Calibration)-stated, "level")+" measured, up to "+p.age(*oldest)+" before")
	}
	if stated > 0 {
		parts = append(parts, count(stated, "level")+" stated, not measured")
	}
	return strings.Join(parts, "; ")
}

func (p *page) age(date time.Time) string {
	return count(max(int(p.Started.Sub(date).Hours()/24), 0), "day")
}

// listGroups puts the cases that went wrong first.
func (p *page) listGroups(l *ledger, details []*detail) {
	for _, d := range details {
		l.groups[d.ID].Details = append(l.groups[d.ID].Details, d)
	}
	for _, g := range slices.SortedStableFunc(slices.Values(l.order), func(a, b *group) int { return a.urgency - b.urgency }) {
		g.Listed = slices.ContainsFunc(p.Request.Known, func(k journal.KnownFailure) bool { return k.Covers(g.ID, p.Device.Firmware) })
		p.Groups.add(g, maxCases)
	}
	for _, id := range p.Selected {
		if l.groups[id] == nil {
			p.Unreached.add(id, maxCases)
		}
	}
}

// listFindings puts the worst first, and links each to the attempt that it tells of.
func (p *page) listFindings(l *ledger, details []*detail) {
	first := map[outcome]*detail{}
	for _, d := range slices.Backward(details) {
		first[outcomeOf(d.Case)] = d
	}
	for _, f := range slices.SortedStableFunc(slices.Values(l.findings), func(a, b *finding) int { return a.rank() - b.rank() }) {
		d := first[outcomeOf(f.Case)]
		if d != nil {
			f.Anchor = d.Anchor
		}
		if f.remade || !stands(f.Case) {
			p.Excused.add(f, maxFindings)
			continue
		}
		if d != nil && len(p.Broken.Items) < maxOpen {
			d.Open = true
		}
		p.Broken.add(f, maxFindings)
	}
}

// headline puts the run's verdict into words.
func (p *page) headline(l *ledger, score runfolder.Score) string {
	var parts []string
	if score.Failed > 0 {
		parts = append(parts, count(score.Failed, "failure")+" of the handset")
	}
	if n := l.tile(journal.Error).Total(); n > 0 {
		parts = append(parts, count(n, "error")+" of the bench")
	}
	if n := l.tile(journal.Inconclusive).Total(); n > 0 {
		parts = append(parts, fmt.Sprint(n, " inconclusive"))
	}
	if score.OverBudget > 0 {
		parts = append(parts, count(score.OverBudget, "case")+" skipped for lack of time")
	}
	if p.Live {
		parts = append(parts, "the run is still going")
	} else if !p.Complete {
		parts = append(parts, "the run did not reach its end")
	}
	switch text := strings.Join(parts, "; "); {
	case p.Status == journal.Fail:
		return text
	case p.Status == journal.Inconclusive:
		return "No verdict: " + cmp.Or(text, "nothing could run")
	case score.Known > 0:
		return "Passed, but for " + count(score.Known, "known failure")
	case p.Request.Repeat > 1:
		return "Passed: no failure in " + count(score.Passed, "attempt")
	}
	return "Passed: no failure in " + count(score.Passed, "case")
}
