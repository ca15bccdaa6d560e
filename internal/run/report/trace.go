package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/results/journal"
)

const (
	stepsAtEachEnd = 100
	// maxLadder is the room, in bytes, for one attempt's ladder. Its earliest steps give way first.
	maxLadder = 400 << 10
)

// step is one run of a step of the plan.
type step struct {
	journal.StepStart
	seq        int
	start, end time.Duration // since the attempt began
	Check      *journal.Check
	ladder     rungs // empty for a parallel step, whose messages are among the main step's
}

// trace is the bounded record of one attempt.
type trace struct {
	began             time.Duration
	firstSeq, lastSeq int
	now               time.Duration // since it began

	steps      window[*step]
	main, side *step // the steps under way
	polls      polls
	chart      chart
	peers      []string // the layers that lanes does not know

	// What stood when the attempt went wrong, or else before its postamble.
	settled  bool
	verdict  int // the number of that event
	readings map[string]string
	probe    *probe // in the step under way
}

// probe is the moment at which the bench began to check its own paths. The
// evidence for a fail is what came before it.
type probe struct {
	seq      int
	at       time.Duration
	readings map[string]string
}

func newTrace(start journal.Event) *trace {
	t := &trace{began: start.Time, firstSeq: start.Seq, lastSeq: start.Seq, readings: map[string]string{}}
	t.main = &step{seq: start.Seq} // for what comes before the first step
	t.steps.add(t.main, stepsAtEachEnd)
	return t
}

func (t *trace) add(e journal.Event) {
	t.now, t.lastSeq = e.Time-t.began, e.Seq
	t.main.end = t.now
	switch {
	case e.StepStart != nil:
		t.startStep(e)
	case e.Message != nil:
		t.put(&row{message: e.Message})
		if layer := short(string(e.Message.Layer), 16); lanes[e.Message.Layer] == "" && len(t.peers) < maxLayers && !slices.Contains(t.peers, layer) {
			t.peers = append(t.peers, layer)
		}
	case e.Level != nil:
		l := e.Level
		if l.Row == journal.ProbeRow && t.probe == nil && !t.settled {
			t.probe = &probe{e.Seq, t.now, maps.Clone(t.readings)}
		}
		t.chart.level(t.now, l)
		t.remark("level", "", fmt.Sprintf("Row %s: Cell %s %s, attenuation %s", l.Row, l.Cell, l.Target, l.Attenuation))
		t.read("Cell "+line(l.Cell), fmt.Sprintf("%s (row %s)", l.Target, l.Row))
	case e.Sample != nil:
		t.sample(e.Sample)
	case e.Check != nil:
		t.check(e.Check)
	case e.Trouble != nil:
		t.remark("trouble", journal.Error, "Bench trouble: "+e.Trouble.Part+": "+e.Trouble.Reason)
		t.settle()
	case e.Note != nil:
		t.remark("note", "", "Note from "+e.Note.From+": "+e.Note.Text)
	case e.Prompt != nil && e.Prompt.Answer == nil:
		t.remark("prompt", "", "To the operator: "+e.Prompt.Question)
	case e.Prompt != nil:
		t.remark("prompt", "", "The operator: "+cmp.Or(*e.Prompt.Answer, "no answer"))
	}
}

func (t *trace) startStep(e journal.Event) {
	s := &step{StepStart: *e.StepStart, seq: e.Seq, start: t.now, end: t.now}
	if s.Parallel {
		t.side = s
		t.remark("step", "", "Parallel "+stepName(s.Label)+": "+s.Text)
	} else {
		t.flush(false)
		t.main = s
	}
	if s.Label == journal.Postamble {
		t.settle()
	} else if !s.Parallel && !t.settled {
		t.probe = nil
	}
	t.steps.add(s, stepsAtEachEnd)
	t.trim()
}

func (t *trace) all() []*step { return slices.Concat(t.steps.head, t.steps.tail) }

// trim spares the step under way and the one before it, where a failure would be.
func (t *trace) trim() {
	size, spared := 0, 0
	for _, s := range slices.Backward(t.all()) {
		if size += s.ladder.size; !s.Parallel {
			spared++
		}
		if size > maxLadder && spared > 2 {
			s.ladder.forget()
		}
	}
}

func (t *trace) check(k *journal.Check) {
	s := t.main
	if k.Parallel {
		s = t.side
	}
	if s != nil && s.Label == k.Step {
		s.Check = k
	}
	t.remark("check", known(k.Verdict), fmt.Sprintf("TP%d %s. Seen: %s", k.TP, k.Verdict, k.Seen))
	if wentWrong(k.Verdict) {
		t.settle()
	}
}

func (t *trace) sample(s *journal.Sample) {
	t.chart.sample(t.now, s)
	if s.Source == journal.FromDUT {
		t.flush(true)
	}
	var values []string
	for _, metric := range slices.Sorted(maps.Keys(s.Values)) {
		values = append(values, reading(metric, s.Values[metric]))
	}
	name := cmp.Or(sources[s.Source], line(string(s.Source)))
	if s.Cell != "" && s.Source != journal.FromDUT {
		name += ", Cell " + line(s.Cell)
	}
	t.read(name, cmp.Or(strings.Join(values, ", "), "nothing measured"))
}

var units = map[string]string{"dbm": "dBm", "db": "dB", "bps": "bit/s", "percent": "%", "ms": "ms"}

// reading turns rsrp_dbm into "RSRP -85 dBm".
func reading(metric journal.Metric, value float64) string {
	words, unit := strings.Split(string(metric), "_"), ""
	if last := len(words) - 1; units[words[last]] != "" {
		words, unit = words[:last], " "+units[words[last]]
	}
	for i, word := range words {
		if len(word) <= 4 && !slices.Contains([]string{"ping", "loss", "late"}, word) {
			words[i] = strings.ToUpper(word)
		}
	}
	return strings.Join(words, " ") + " " + strconv.FormatFloat(tenth(value), 'f', -1, 64) + unit
}

var sources = map[journal.Source]string{
	journal.FromDUT: "Device", journal.FromReport: "Measurement report", journal.FromENB: "eNB", journal.FromTraffic: "Traffic",
}

func (t *trace) read(name, value string) {
	if _, has := t.readings[name]; !t.settled && (has || len(t.readings) < maxItems) {
		t.readings[name] = line(value) + ", at " + seconds(t.now) + " s"
	}
}

func (t *trace) settle() {
	if !t.settled {
		t.settled, t.verdict = true, t.lastSeq
	}
}

func (t *trace) remark(kind string, v journal.Verdict, text string) {
	t.put(&row{Class: strings.TrimSpace(kind + " " + string(v)), Text: prose(text)})
}

func (t *trace) put(r *row) {
	r.seq, r.at = t.lastSeq, t.now
	if t.polls.pending = append(t.polls.pending, r); len(t.polls.pending) >= maxPending {
		t.flush(false)
	}
}

func (t *trace) flush(sampled bool) {
	for _, r := range t.polls.release(sampled) {
		t.main.ladder.add(r)
	}
}
