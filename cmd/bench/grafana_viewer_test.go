package main

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ltebench/internal/testkit/testenv"
)

// dashboardFile is what a dashboard asks of InfluxDB, and how it names the answers.
type dashboardFile struct {
	Templating struct {
		List []struct {
			Name, Type, Query, AllValue string
			Sort                        int
			Current                     struct{ Value string }
		}
	}
	Panels []dashboardPanel
}

type dashboardPanel struct {
	Title           string
	Targets         []struct{ Query, Alias, ResultFormat, Policy string }
	Transformations []struct {
		Options struct {
			IndexByName                       map[string]int
			RowField, ColumnField, ValueField string
		}
	}
	FieldConfig struct {
		Defaults struct {
			Mappings []struct {
				Options map[string]struct{ Text string }
			}
		}
	}
}

// viewer stands in for Grafana: it chooses variables, and fills them into queries, by Grafana's rules.
type viewer struct {
	t        *testing.T
	db       *testenv.Influx
	file     dashboardFile
	from, to string // in ms
	offered  map[string][]string
	values   map[string]string // as regular expressions
}

var (
	grafanaEscapes = regexp.MustCompile(`[\\^$*+?.()|[\]{}/]`)
	grafanaNames   = regexp.MustCompile(`\$\w+|\$\{[^}]*\}`)
)

// choose loads the dashboard with some variables chosen, and the others as Grafana leaves them.
func (v viewer) choose(chosen map[string][]string) viewer {
	v.t.Helper()
	v.offered, v.values = map[string][]string{}, map[string]string{}
	for _, variable := range v.file.Templating.List {
		if variable.Type != "query" {
			continue
		}
		var offered []string
		for _, row := range v.db.Query("bench", v.fill(variable.Query)) {
			offered = append(offered, row["value"])
		}
		slices.Sort(offered)
		const descending = 2
		if offered = slices.Compact(offered); variable.Sort == descending {
			slices.Reverse(offered)
		}
		v.offered[variable.Name] = offered
		values := chosen[variable.Name]
		if values == nil && variable.Current.Value == "$__all" {
			v.values[variable.Name] = variable.AllValue
			continue
		} else if values == nil {
			values = offered[:min(1, len(offered))]
		}
		var escaped []string
		for _, value := range values {
			if !slices.Contains(offered, value) {
				v.t.Fatalf("%s does not offer %q, but %q", variable.Name, value, offered)
			}
			escaped = append(escaped, grafanaEscapes.ReplaceAllString(value, `\$0`))
		}
		if v.values[variable.Name] = strings.Join(escaped, "|"); len(values) > 1 {
			v.values[variable.Name] = "(" + v.values[variable.Name] + ")"
		}
	}
	return v
}

func (v viewer) fill(query string) string {
	return grafanaNames.ReplaceAllStringFunc(query, func(name string) string {
		switch name {
		case "$timeFilter":
			return fmt.Sprintf("time >= %sms and time <= %sms", v.from, v.to)
		case "$__interval":
			return "1s"
		}
		value, known := v.values[strings.TrimSuffix(strings.TrimPrefix(name, "${"), ":regex}")]
		if !known {
			v.t.Fatalf("%s is not an earlier variable in regex format: %s", name, query)
		}
		return value
	})
}

// panel runs a panel's queries. A table gives a line for each row, with the
// columns asked for; a plot gives one for each series, with its values.
func (v viewer) panel(title string, columns ...string) (lines []string) {
	v.t.Helper()
	i := slices.IndexFunc(v.file.Panels, func(p dashboardPanel) bool { return p.Title == title+" ($rig)" })
	if i < 0 {
		v.t.Fatalf("there is no panel %q", title)
	}
	p := v.file.Panels[i]
	for _, target := range p.Targets {
		rows := v.db.Query("bench", v.fill(target.Query))
		if target.ResultFormat == "table" {
			lines = append(lines, v.table(p, rows, columns)...)
		} else {
			lines = append(lines, seriesOf(rows, target.Alias)...)
		}
	}
	slices.Sort(lines)
	return lines
}

func (v viewer) table(p dashboardPanel, rows []testenv.InfluxRow, columns []string) (lines []string) {
	v.t.Helper()
	shown := map[string]int{}
	for _, step := range p.Transformations {
		o := step.Options
		maps.Copy(shown, o.IndexByName)
		shown[o.RowField], shown[o.ColumnField], shown[strings.TrimSuffix(o.ValueField, " (max)")] = 0, 0, 0
	}
	for _, row := range rows {
		for name := range row {
			if _, ok := shown[name]; !ok && name != "time" {
				v.t.Errorf("%s does not lay out its column %s", p.Title, name)
			}
		}
		var cells []string
		for _, name := range columns {
			text := rounded(row[name])
			for _, m := range p.FieldConfig.Defaults.Mappings {
				if name == "severity" {
					text = m.Options[text].Text
				}
			}
			cells = append(cells, cmp.Or(text, "-"))
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return lines
}

// seriesOf leaves out a value that is the same as the one before.
func seriesOf(rows []testenv.InfluxRow, alias string) (lines []string) {
	series := map[string][]string{}
	for _, row := range rows {
		for column, value := range row {
			if column == "time" || strings.Contains(alias, "$tag_"+column) {
				continue
			}
			name := grafanaNames.ReplaceAllStringFunc(alias, func(name string) string {
				if name == "$col" {
					return column
				}
				return row[strings.TrimPrefix(name, "$tag_")]
			})
			series[name] = append(series[name], rounded(value))
		}
	}
	for name, values := range series {
		lines = append(lines, name+": "+strings.Join(slices.Compact(values), " "))
	}
	return lines
}

var longFraction = regexp.MustCompile(`^-?\d+\.\d{3,}$`)

func rounded(text string) string {
	if number, err := strconv.ParseFloat(text, 64); err == nil && longFraction.MatchString(text) {
		return strconv.FormatFloat(number, 'f', 2, 64)
	}
	return text
}
