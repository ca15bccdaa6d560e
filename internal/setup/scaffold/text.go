package scaffold

import (
	"bytes"
	_ "embed"
	"strconv"
	"text/template"

	"ltebench/internal/run/progress"
)

//go:embed bench.yaml.tmpl
var form string

// Text is the file. What came from a device is quoted, or kept to one line of a comment.
func (d *Draft) Text() ([]byte, error) {
	t, err := template.New("").Funcs(template.FuncMap{
		"quote": func(text string) string { return strconv.Quote(progress.Printable(text)) },
		"line":  progress.Printable,
		"name":  nameFrom,
	}).Parse(form)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, d)
	return text.Bytes(), err
}
