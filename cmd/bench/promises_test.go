package main

import (
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	protocol "github.com/influxdata/line-protocol"
	"github.com/urfave/cli/v2"

	"ltebench/internal/rig"
	"ltebench/orchestrator"
	"ltebench/testplans"
)

var promise = flag.Bool("promise", false, "add what is new to "+promisesFile)

const promisesFile = "testdata/promises.txt"

// promises is what users can rely on: for each subject, such as a command, its parts, such as flags.
type promises map[string][]string

func (p promises) add(subject string, parts ...string) {
	all := append(p[subject], parts...)
	slices.Sort(all)
	p[subject] = slices.Compact(all)
}

// beyond lists what p has and other lacks.
func (p promises) beyond(other promises) (extra []string) {
	for _, subject := range slices.Sorted(maps.Keys(p)) {
		parts, found := other[subject]
		if !found {
			extra = append(extra, subject)
			continue
		}
		for _, part := range p[subject] {
			if !slices.Contains(parts, part) {
				extra = append(extra, subject+": "+part)
			}
		}
	}
	return extra
}

func (p promises) String() string {
	var text strings.Builder
	for _, subject := range slices.Sorted(maps.Keys(p)) {
		text.WriteString(strings.Join(append([]string{subject}, p[subject]...), "\t") + "\n")
	}
	return text.String()
}

func parsePromises(text string) promises {
	p := promises{}
	for line := range strings.Lines(text) {
		parts := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		p.add(parts[0], parts[1:]...)
	}
	return p
}

// A release promises that programs and files which work with it will work with every later one.
func TestNothingPromisedIsTakenAway(t *testing.T) {
	t.Parallel()
	now := promises{}
	now.addCommands("bench", newApp(io.Discard, io.Discard).Flags, newApp(io.Discard, io.Discard).Commands)
	now.addPlanNames(t)
	now.addInfluxSchema(t)
	now.addGoAPI(t)
	now.addJSONKeys(t)
	for _, kind := range []string{"plan", "bench"} {
		now.addKeys(kind+" file ", decode[*keys](t, bench(t, exitPassed, "schema", kind).stdout))
	}
	given := parsePromises(read(t, promisesFile))
	if broken := given.beyond(now); len(broken) > 0 {
		t.Fatalf("a release has promised these, so put them back:\n%s", strings.Join(broken, "\n"))
	}
	if *promise {
		if err := os.WriteFile(promisesFile, []byte(now.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if added := now.beyond(given); len(added) > 0 {
		t.Errorf("if users may rely on these for good, run go test ./cmd/bench -run Promised -promise:\n%s", strings.Join(added, "\n"))
	}
}

func TestARenamedFlagIsABrokenPromise(t *testing.T) {
	before, after := promises{}, promises{}
	before.addCommands("bench", nil, []*cli.Command{{Name: "run", Flags: []cli.Flag{&cli.StringFlag{Name: "out"}}}, {Name: "list"}})
	after.addCommands("bench", nil, []*cli.Command{{Name: "run", Flags: []cli.Flag{&cli.StringFlag{Name: "to"}}}})
	if got, want := parsePromises(before.String()).beyond(after), []string{"command bench list", "command bench run: out VALUE"}; !slices.Equal(got, want) {
		t.Errorf("broken: %q, want %q", got, want)
	}
}

func (p promises) addCommands(name string, flags []cli.Flag, below []*cli.Command) {
	p.add("command " + name)
	for _, f := range flags {
		for _, alias := range f.Names() {
			if f.(cli.DocGenerationFlag).TakesValue() {
				alias += " VALUE"
			}
			p.add("command "+name, alias)
		}
	}
	for _, c := range below {
		for _, alias := range c.Names() {
			p.addCommands(name+" "+alias, c.Flags, c.Subcommands)
		}
	}
}

// addPlanNames adds the names that plans and command lines may use.
func (p promises) addPlanNames(t *testing.T) {
	for _, layer := range orchestrator.Layers() {
		for name, fields := range orchestrator.Messages(layer) {
			p.add(fmt.Sprint("message ", layer, " ", name), fields...)
		}
	}
	p.add("faults", slices.Collect(maps.Keys(rig.Faults()))...)
	catalogue, err := testplans.Open()
	if err != nil {
		t.Fatal(err)
	}
	plans, err := catalogue.Select()
	if err != nil {
		t.Fatal(err)
	}
	for _, plan := range plans {
		p.add("cases", plan.ID)
	}
}

// keys is as much of a JSON Schema as names keys and words.
type keys struct {
	Enum                    []any
	Examples                []string
	Properties, Definitions map[string]*keys
	AnyOf, AllOf            []*keys
	Items, Then, Else       *keys
	Others                  *keys `json:"additionalProperties"`
}

func (k *keys) UnmarshalJSON(text []byte) error {
	if string(text) == "false" {
		return nil
	}
	type plain keys
	return json.Unmarshal(text, (*plain)(k))
}

// addKeys adds each key of a file's schema, with the words that it takes.
func (p promises) addKeys(path string, s *keys) {
	if s == nil {
		return
	}
	subject := strings.TrimRight(path, ". ")
	for _, word := range s.Enum {
		p.add(subject, fmt.Sprint("= ", word))
	}
	if strings.HasSuffix(subject, ".procedure") {
		p.add(subject, s.Examples...)
	}
	for _, named := range []map[string]*keys{s.Properties, s.Definitions} {
		for key, below := range named {
			p.add(subject, key)
			p.addKeys(path+key+".", below)
		}
	}
	for _, same := range slices.Concat(s.AnyOf, s.AllOf, []*keys{s.Items, s.Others, s.Then, s.Else}) {
		p.addKeys(path, same)
	}
}

// addInfluxSchema adds the tags and fields that some runs send.
func (p promises) addInfluxSchema(t *testing.T) {
	var mu sync.Mutex
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		if err := p.addPoints(r); err != nil {
			t.Error(err)
		}
		w.WriteHeader(http.StatusNoContent)
	}))
	defer server.Close()
	to := []string{"--influx-url", server.URL, "--influx-bucket", "b", "--label", "build=1"}
	runJSON(t, exitPassed, append(to, "smoke")...)
	runJSON(t, exitFailed, append(to, "18.1.1", "--fault", "shows-duplicates")...)
}

func (p promises) addPoints(r *http.Request) (err error) {
	body := r.Body
	if r.Header.Get("Content-Encoding") == "gzip" {
		if body, err = gzip.NewReader(body); err != nil {
			return err
		}
	}
	lines, err := io.ReadAll(body)
	if err != nil {
		return err
	}
	points, err := protocol.NewParser(protocol.NewMetricHandler()).Parse(lines)
	for _, point := range points {
		for _, tag := range point.TagList() {
			p.add("influxdb "+point.Name(), "tag "+tag.Key)
		}
		for _, field := range point.FieldList() {
			p.add("influxdb "+point.Name(), fmt.Sprintf("field %s %T", field.Key, field.Value))
		}
	}
	return err
}
