package report

import (
	"bytes"
	"cmp"
	"compress/flate"
	"html/template"
	"io"
	"slices"
	"strings"

	"ltebench/results"
	"ltebench/results/journal"
)

const (
	// maxDetail is the room, in bytes, for all attempts' steps, plots and ladders.
	maxDetail = 10 << 20
	// How many attempts are shown of a case that ends the same way again and again.
	maxSamePasses   = 3
	maxSameFailures = 10
)

// outcome is what attempts that ended the same way have in common.
type outcome struct {
	id, step                    string
	verdict                     journal.Verdict
	retried, known, interrupted bool
}

func outcomeOf(c results.Case) outcome {
	return outcome{c.ID, c.Step, known(c.Verdict), c.Retried, c.KnownFailure != "", c.Interrupted}
}

// rank says which attempts keep their place when room runs out: the lowest.
type rank int

const (
	firstFailure rank = iota + 1
	firstPass
	laterFailure
	laterPass
)

// detail is an attempt that the page shows in full.
type detail struct {
	results.Case
	Anchor int // the number of its first event
	Open   bool
	rank   rank
	packed []byte // its body, which deflates to a small fraction
	size   int    // of that on the page
}

// Body is the attempt's evidence, plot, steps and ladder.
func (d *detail) Body() (template.HTML, error) {
	var body strings.Builder
	body.Grow(d.size)
	_, err := io.Copy(&body, flate.NewReader(bytes.NewReader(d.packed)))
	return template.HTML(body.String()), err // a template has escaped it
}

// shelf holds the rendered attempts that matter most, within a budget.
type shelf struct {
	budget  int
	details []*detail
	size    int
	seen    map[outcome]int
	closed  rank // from this one on there is no room; 0 while there is

	body, packed bytes.Buffer // used for each attempt in turn
	packer       *flate.Writer
}

func (s *shelf) offer(c results.Case, t *trace) error {
	if s.seen == nil {
		s.seen = map[outcome]int{}
	}
	s.seen[outcomeOf(c)]++
	d := &detail{Case: c, Anchor: t.firstSeq}
	switch nth, wrong := s.seen[outcomeOf(c)], wentWrong(c.Verdict); {
	case wrong && nth == 1:
		d.rank = firstFailure
	case nth == 1:
		d.rank = firstPass
	case wrong && nth <= maxSameFailures:
		d.rank = laterFailure
	case c.Verdict == journal.Pass && nth <= maxSamePasses:
		d.rank = laterPass
	default:
		return nil
	}
	if s.closed != 0 && d.rank >= s.closed {
		return nil
	}
	if err := s.render(d, t); err != nil {
		return err
	}
	s.details, s.size = append(s.details, d), s.size+d.size
	for s.size > s.budget {
		s.evict()
	}
	return nil
}

func (s *shelf) render(d *detail, t *trace) (err error) {
	s.body.Reset()
	if err := templates().ExecuteTemplate(&s.body, "attempt.html", t.view(d.Case)); err != nil {
		return err
	}
	if s.packer == nil {
		if s.packer, err = flate.NewWriter(nil, flate.BestSpeed); err != nil {
			return err
		}
	}
	s.packed.Reset()
	s.packer.Reset(&s.packed)
	_, err = s.packer.Write(s.body.Bytes())
	err = cmp.Or(err, s.packer.Close())
	d.packed, d.size = bytes.Clone(s.packed.Bytes()), s.body.Len()
	return err
}

// evict removes the latest attempt of the highest rank.
func (s *shelf) evict() {
	worst := 0
	for i, d := range s.details {
		if d.rank >= s.details[worst].rank {
			worst = i
		}
	}
	s.size, s.closed = s.size-s.details[worst].size, s.details[worst].rank
	s.details = slices.Delete(s.details, worst, worst+1)
}
