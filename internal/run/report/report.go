// Package report renders a run folder as one HTML page that works offline.
//
// It reads the journal once. The page has no script, and its policy forbids
// everything but its own style sheet. Each list in it has a limit, and says what
// it left out.
package report

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"sync"
	"time"

	"ltebench/internal/run/runfile"
)

//go:embed *.html
var templateFiles embed.FS

//go:embed style.css
var style string

var templates = sync.OnceValue(func() *template.Template {
	hash := sha256.Sum256([]byte(style))
	policy := "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'; base-uri 'none'; form-action 'none'"
	return template.Must(template.New("").Funcs(template.FuncMap{
		"policy": func() string { return policy },
		"style":  func() template.CSS { return template.CSS(style) },
		"line":   line, "prose": prose, "count": count, "span": span, "verdict": known, "stepName": stepName,
		"date": func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") },
	}).ParseFS(templateFiles, "*.html"))
})

// Report is what the page shows of one run.
type Report struct {
	// Damage is why the journal could not be read to its end. The page shows the part before it.
	Damage error

	page *page
}

// Read takes a run folder in any state: complete, aborted, killed, resumed or still being written.
func Read(dir string) (*Report, error) { return read(dir, maxDetail) }

func read(dir string, budget int) (*Report, error) {
	j, err := runfile.Open(dir)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	r, c := &Report{}, &collector{ledger: newLedger(), shelf: shelf{budget: budget}}
	for e, err := range j.Events() {
		if r.Damage = err; err == nil {
			c.add(e)
		}
	}
	end := runfile.Abandonment(c.last.Time)
	end.Seq = c.last.Seq
	switch {
	case c.run.Format == 0:
		return nil, cmp.Or(r.Damage, runfile.NotStarted(dir))
	case r.Damage != nil:
		end.RunEnd.Aborted = fmt.Sprintf("the journal is damaged after event %d, and the rest is not shown", c.last.Seq)
		c.add(end)
	case !c.run.Ended() && !j.Live:
		c.add(end)
	}
	c.finish()
	r.page = newPage(c, !c.run.Ended())
	return r, c.err
}

// WriteHTML writes the page. The same journal always gives the same bytes.
func (r *Report) WriteHTML(w io.Writer) error {
	return templates().ExecuteTemplate(w, "page.html", r.page)
}
