package coverage

import (
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/testplans"
)

//go:embed clauses.yaml
var clausesFile []byte

// document is a specification that states requirements, from which the plans are derived.
type document struct {
	Name    string   `yaml:"document,required"`
	Clauses []clause `yaml:"clauses,required"`
}

type clause struct {
	Number  string `yaml:"number,required"`
	Subject string `yaml:"subject,required"`
	Needs   string `yaml:"needs"`
	Moot    string `yaml:"moot"`
	plans   []string
}

var (
	documentName = regexp.MustCompile(`TS \d\d\.\d\d\d(-\d)?( V[\d.]+)?`)
	clauseNumber = regexp.MustCompile(`\b([A-Z]|\d+)(\.\d+[A-Z]?)*\b( to ([A-Z]|\d+)(\.\d+[A-Z]?)*\b)?`)
)

// cited is the clauses of one document in a source such as "TS 24.173 clauses 5.1 to 5.3 and annex L; TS 24.229".
func cited(source, name string) (numbers []string, named bool) {
	parts := documentName.Split(source, -1)
	for i, other := range documentName.FindAllString(source, -1) {
		if strings.HasPrefix(other, name) {
			own, _, _ := strings.Cut(parts[i+1], ";")
			numbers, named = append(numbers, clauseNumber.FindAllString(own, -1)...), true
		}
	}
	return numbers, named
}

// credit lists a plan under the clauses that it cites.
func (d document) credit(p *testplans.Plan) (credited bool, err error) {
	numbers, named := cited(p.Source, d.Name)
	if named && len(numbers) == 0 {
		return false, fmt.Errorf("%s cites %s, but no clause of it", p.ID, d.Name)
	}
	index := func(number string) int {
		return slices.IndexFunc(d.Clauses, func(c clause) bool { return c.Number == number })
	}
	for _, number := range numbers {
		from, to, _ := strings.Cut(number, " to ")
		first, last := index(from), index(cmp.Or(to, from))
		if first < 0 || last < first {
			return false, fmt.Errorf("%s cites %s clause %s, which is not in internal/testkit/coverage/clauses.yaml", p.ID, d.Name, number)
		}
		for i := first; i <= last; i++ {
			d.Clauses[i].plans = append(d.Clauses[i].plans, p.ID)
		}
	}
	return named, nil
}

// Clauses is the page's tables of requirements. It fails if a plan cites a
// clause that they lack, or is derived from them and cites none.
func Clauses(plans []*testplans.Plan) (string, error) {
	var documents []document
	root, err := yamlfile.Parse("internal/testkit/coverage/clauses.yaml", clausesFile)
	if err == nil {
		err = root.Decode(&documents)
	}
	if err != nil {
		return "", err
	}
	for _, p := range plans {
		uncited := strings.HasPrefix(p.ID, "mmtel/") || strings.HasPrefix(p.ID, "gmm/")
		for _, d := range documents {
			credited, err := d.credit(p)
			if err != nil {
				return "", err
			}
			uncited = uncited && !credited
		}
		if uncited {
			return "", fmt.Errorf("%s cites no clause: give it a source such as TS 24.173 clause 5.2", p.ID)
		}
	}
	var page strings.Builder
	for _, d := range documents {
		fmt.Fprintf(&page, "\n## Clauses of %s\n\n| Clause | Subject | Plans | Still needs |\n|---|---|---|---|\n", d.Name)
		for _, c := range d.Clauses {
			listed := strings.Join(slices.Compact(c.plans), ", ")
			if listed == "" && c.Moot != "" {
				listed = "none: " + c.Moot
			} else if listed == "" {
				c.Needs = cmp.Or(c.Needs, "a plan")
			}
			fmt.Fprintf(&page, "| %s | %s | %s | %s |\n", c.Number, c.Subject, listed, c.Needs)
		}
	}
	return page.String(), nil
}
