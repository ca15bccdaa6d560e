package results_test

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

// storedRun is never regenerated: every release must read it as it is.
const storedRun = "testdata/format1/20260301T120000.000Z-virtual"

func TestFormat1LoadsWhole(t *testing.T) {
	for dir, cases := range map[string]int{storedRun: 5, "testdata/format1-signalling/20261224T152305.287Z-virtual": 2} {
		run, err := results.Load(dir)
		assert.NoError(t, err)
		text, err := json.Marshal(run)
		assert.NoError(t, err)
		jsonContains(t, text, read(t, dir, results.RunFile))
		assert.Equal(t, len(run.Cases), cases)

		for line := range bytes.Lines(read(t, dir, results.JournalFile)) {
			var e journal.Event
			assert.NoError(t, json.Unmarshal(line, &e))
			again, err := json.Marshal(e)
			assert.NoError(t, err)
			jsonContains(t, again, line)
		}
	}
}

func TestTornJournal(t *testing.T) {
	t.Parallel()
	whole := string(read(t, storedRun, results.JournalFile))
	for cut := strings.Index(whole, "\n") + 1; cut < len(whole); cut += 29 {
		kept := whole[:strings.LastIndex(whole[:cut], "\n")]
		for _, tail := range []string{"", "\x00\x00\x00"} { // a power cut leaves zeros
			run, err := results.Load(folderWith(t, whole[:cut]+tail))
			assert.NoError(t, err)
			begun, ended := strings.Count(kept, `"case_start"`), strings.Count(kept, `"case_end"`)
			if run.Complete || run.Aborted == "" || len(run.Cases) != begun {
				t.Fatalf("cut at %d: got %+v, want an aborted run of %d cases", cut, run, begun)
			}
			if begun > ended {
				assert.Equal(t, run.Cases[ended].Verdict, journal.Error)
			}
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	const start = `{"seq":1,"run_start":{"format":1}}` + "\n"
	for text, want := range map[string]string{
		"":                 "holds no events",
		`{"seq":1}` + "\n": "not a run_start",
		start + "{\n":      "journal.jsonl:2: the journal is damaged",
		start + start:      "out of order",
		start + `{"seq":2,"run_start":{}}` + "\n":                    "a second run_start",
		start + `{"seq":2,"run_end":{}}` + "\n" + `{"seq":3}` + "\n": "follows run_end",
		start + strings.Repeat("[", 100_000) + "\n":                  "damaged",
		start + strings.Repeat(" ", 5<<20) + "\n":                    "over 4 MiB",
		`{"seq":"a","run_start":{"format":2}}` + "\n":                "use a newer bench",
	} {
		_, err := results.Load(folderWith(t, text))
		mentions(t, err, want)
	}
	_, err := results.Load(t.TempDir())
	mentions(t, err, "is not a run folder")

	_, err = results.Load(folderWith(t, start+`{"seq":2,"added_later":{"a":1}}`+"\n"))
	assert.NoError(t, err)
}

func FuzzLoad(f *testing.F) {
	f.Add(string(read(f, storedRun, results.JournalFile)))
	f.Add(`{"seq":1,"run_start":{"format":1},"case_end":{}}` + "\n" + `{"seq":2,"case_start":{},"check":{}}` + "\n")
	f.Fuzz(func(t *testing.T, text string) {
		dir := folderWith(t, text)
		if run, err := results.Load(dir); err == nil {
			_, err = json.Marshal(run)
			assert.NoError(t, err)
		}
		if folder, _, err := runfolder.Reopen(dir); err == nil {
			assert.NoError(t, folder.WriteJSON(io.Discard))
			assert.NoError(t, folder.Close())
		}
	})
}
