package report

import (
	"slices"
	"strings"

	"ltebench/results"
	"ltebench/results/journal"
)

// ledger sums up the attempts. It grows with the ways in which cases end, and
// not with the length of the run.
type ledger struct {
	tiles    []tile // in the order of verdicts
	groups   map[string]*group
	order    []*group
	findings []*finding
	found    map[findingKey]*finding
}

type findingKey struct {
	outcome
	remade bool
}

func newLedger() *ledger {
	l := &ledger{groups: map[string]*group{}, found: map[findingKey]*finding{}}
	for _, v := range verdicts {
		l.tiles = append(l.tiles, tile{Verdict: v})
	}
	return l
}

// add takes an attempt that is final. One that is remade was cut short, and made again after a resume.
func (l *ledger) add(c results.Case, remade bool) {
	g := l.groups[c.ID]
	if g == nil {
		g = &group{ID: c.ID, Title: c.Title, tally: map[journal.Verdict]int{}, urgency: len(verdicts)}
		l.groups[c.ID], l.order = g, append(l.order, g)
	}
	g.Attempts++
	g.tally[known(c.Verdict)]++
	if stands(c) && !remade {
		g.urgency = min(g.urgency, slices.Index(verdicts, known(c.Verdict)))
	}
	if !c.Retried && !remade {
		l.tile(c.Verdict).add(c)
	}
	if key := (findingKey{outcomeOf(c), remade}); l.found[key] != nil {
		l.found[key].Times++
	} else if wentWrong(c.Verdict) {
		l.found[key] = &finding{Case: c, Blame: blameFor(c), Times: 1, Group: g, remade: remade}
		l.findings = append(l.findings, l.found[key])
	}
}

func (l *ledger) tile(v journal.Verdict) *tile { return &l.tiles[slices.Index(verdicts, known(v))] }

// stands reports whether an attempt counts against the run.
func stands(c results.Case) bool { return wentWrong(c.Verdict) && !c.Retried && c.KnownFailure == "" }

// tile counts the attempts of one verdict that no later attempt has replaced.
type tile struct {
	Verdict               journal.Verdict
	Exact, Adapted, Known int
}

func (t *tile) add(c results.Case) {
	if c.Fidelity == results.Adapted {
		t.Adapted++
	} else {
		t.Exact++
	}
	if c.KnownFailure != "" {
		t.Known++
	}
}

func (t tile) Total() int { return t.Exact + t.Adapted }

// finding is the first of the attempts that went wrong in the same way.
type finding struct {
	results.Case
	Blame  blame
	Times  int
	Anchor int
	Group  *group
	remade bool
}

// rank is lowest for the worst.
func (f *finding) rank() int {
	if f.remade {
		return len(verdicts)
	}
	return slices.Index(verdicts, known(f.Verdict))
}

// Where is the step, unless the reason names it.
func (f *finding) Where() string {
	if name := stepName(f.Step); !strings.Contains(f.Reason, name) {
		return name
	}
	return ""
}

// group is all the attempts at one case.
type group struct {
	ID, Title string
	Attempts  int
	Details   []*detail
	Listed    bool // as a known failure on this firmware
	tally     map[journal.Verdict]int
	urgency   int // an index into verdicts
}

type share struct {
	Verdict journal.Verdict
	N       int
}

func (g *group) Tally() (shares []share) {
	for _, v := range verdicts {
		if g.tally[v] > 0 {
			shares = append(shares, share{v, g.tally[v]})
		}
	}
	return shares
}

func (g *group) Hidden() int { return g.Attempts - len(g.Details) }
func (g *group) Flaky() bool { return g.tally[journal.Pass] > 0 && g.tally[journal.Fail] > 0 }
func (g *group) Mended() bool {
	return g.Listed && g.tally[journal.Pass] > 0 && g.tally[journal.Fail] == 0
}
