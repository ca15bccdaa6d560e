package report

import (
	"slices"
	"strconv"
	"strings"

	"ltebench/results"
	"ltebench/results/journal"
)

// lastRows is how much of the ladder the evidence repeats.
const lastRows = 10

// attemptView is what attempt.html shows.
type attemptView struct {
	results.Case
	Evidence    *evidence
	Differences list[string]
	Steps       []stepView
	Plot        *plot
	Peers       string
	Messages    int
	Polls       int
	From, To    int // events of the journal
	Filter      string
}

type stepView struct {
	*step
	Skipped  int // steps left out before this one
	Start    string
	Took     results.Seconds
	Verdict  journal.Verdict // empty for a step that decides nothing
	Blamed   bool
	Open     bool
	Messages int
	Rows     []*row
}

type evidence struct {
	Blame    blame
	Step     *step
	Check    *journal.Check
	Restated bool // the reason says no more than the check
	Troubles list[results.Trouble]
	Readings map[string]string
	Rows     []*row
}

// blame says where to look first. It follows from the verdict alone, since the
// orchestrator gives a fail only once it has checked the bench.
type blame struct{ Who, Why string }

func blameFor(c results.Case) blame {
	switch {
	case c.Interrupted:
		return blame{"Bench", "The run was stopped during the case, so the device was not judged."}
	case c.Verdict == journal.Fail:
		return blame{"Handset", "The device did not do what the plan requires, and the bench had found no fault of its own."}
	case c.Verdict == journal.Inconclusive:
		return blame{"Undecided", "The conditions of the test did not hold. The cause may be the set-up or the device."}
	}
	return blame{"Bench", "A part of the bench failed, or could not work the device, so the device was not judged."}
}

func (t *trace) view(c results.Case) attemptView {
	t.flush(false)
	t.settle()
	v := attemptView{
		Case: c, Differences: listOf(c.Differences), Peers: strings.Join(t.peers, ", "), Polls: t.polls.hidden,
		From: t.firstSeq, To: t.lastSeq, Filter: "frame.comment contains " + strconv.Quote("case "+line(c.ID)+","),
	}
	blamed := t.blamed(c)
	for i, s := range t.all() {
		sv := stepView{
			step: s, Start: seconds(s.start), Took: results.Seconds(s.end - s.start), Blamed: s == blamed,
			Open:     s == blamed || s.Label != journal.Preamble && s.Label != journal.Postamble,
			Messages: s.ladder.messages, Rows: s.ladder.rows(),
		}
		if i == len(t.steps.head) {
			sv.Skipped = t.steps.dropped
		}
		if sv.Blamed {
			sv.Verdict = known(c.Verdict)
		} else if s.Check != nil {
			sv.Verdict = known(s.Check.Verdict)
		}
		if i > 0 || len(sv.Rows) > 0 {
			v.Steps, v.Messages = append(v.Steps, sv), v.Messages+sv.Messages
		}
	}
	v.Plot = t.chart.plot(t.now, v.Steps, t.probe)
	// Any other verdict may be what the probe itself found.
	if c.Verdict != journal.Fail {
		t.probe = nil
	}
	if wentWrong(c.Verdict) {
		v.Evidence = &evidence{Blame: blameFor(c), Step: blamed, Troubles: listOf(c.Troubles), Readings: t.readings, Rows: t.leadUp(v.Steps)}
		if i := slices.IndexFunc(c.Checks, func(k journal.Check) bool { return wentWrong(k.Verdict) }); i >= 0 {
			v.Evidence.Check = &c.Checks[i]
			v.Evidence.Restated = strings.HasSuffix(c.Reason, c.Checks[i].Expected+"; seen: "+c.Checks[i].Seen)
		}
		if t.probe != nil {
			v.Evidence.Readings = t.probe.readings
		}
	}
	return v
}

// blamed finds the run of a step in which the attempt went wrong. A label may
// be repeated, and a parallel table may use the same ones.
func (t *trace) blamed(c results.Case) (found *step) {
	if !wentWrong(c.Verdict) || c.Step == "" {
		return nil
	}
	for _, s := range t.all() {
		switch {
		case s.Label != c.Step:
		case s.Check != nil && s.Check.Verdict == c.Verdict:
			return s
		case !s.Parallel && (found == nil || s.seq <= t.verdict):
			found = s
		}
	}
	return found
}

// leadUp is the end of the ladder at the moment of the verdict.
func (t *trace) leadUp(steps []stepView) (rows []*row) {
	for _, s := range steps {
		for _, r := range s.Rows {
			switch {
			case s.seq > t.verdict || r.seq > t.verdict:
			case t.probe == nil || r.seq < t.probe.seq || r.seq == t.verdict:
				rows = append(rows, r)
			case r.seq == t.probe.seq:
				rows = append(rows, &row{at: r.at, Class: "note", Text: "The bench probes its own paths; see the whole ladder."})
			}
		}
	}
	return rows[max(len(rows)-lastRows, 0):]
}
