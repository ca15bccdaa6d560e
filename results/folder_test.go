package results_test

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/run/eventlog"
	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

// contains fails unless got has all that want has. It may have more keys.
func contains(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if _, ok := object[key]; !ok {
				t.Errorf("%s.%s is missing", path, key)
			}
			contains(t, path+"."+key, object[key], value)
		}
	case []any:
		list, ok := got.([]any)
		if !ok || len(list) != len(want) {
			t.Fatalf("%s is %v, want %v", path, got, want)
		}
		for i := range want {
			contains(t, fmt.Sprintf("%s[%d]", path, i), list[i], want[i])
		}
	default:
		if got != want {
			t.Errorf("%s is %#v, want %#v", path, got, want)
		}
	}
}

func jsonContains(t *testing.T, got, want []byte) {
	t.Helper()
	var g, w any
	assert.NoError(t, json.Unmarshal(got, &g))
	assert.NoError(t, json.Unmarshal(want, &w))
	contains(t, "", g, w)
}

func TestRunJSON(t *testing.T) {
	r := wholeRun(t, t.TempDir(), journal.Virtual)
	jsonContains(t, read(t, r.Dir(), results.RunFile), []byte(`{
	  "format": 1, "run": "20260301T120000.000Z-virtual", "rig": "virtual", "complete": true, "duration_s": 601.5,
	  "device": {"firmware": "1.0"}, "faults": [],
	  "counts": {"exact": {"pass": 1, "fail": 0, "inconclusive": 1, "error": 1, "skipped": 1}, "adapted": {"pass": 0, "fail": 1}},
	  "cases": [
	    {"id": "14.1", "verdict": "pass", "reason": "", "step": "", "fidelity": "exact", "differences": [],
	     "checks": [{"step": "2", "tp": 1, "expect": "P", "verdict": "pass"}],
	     "power": [{"row": "T1", "cell": "1", "target_dbm": -79, "attenuation_db": 26.5}, {"cell": "11", "target_dbm": null}]},
	    {"verdict": "inconclusive", "step": "preamble", "checks": [], "power": []},
	    {"verdict": "fail", "attempt": 2, "step": "5", "duration_s": 600, "fidelity": "adapted",
	     "differences": ["the eNB restarts (unverified: paging)"], "unverified": ["paging"]},
	    {"verdict": "skipped", "reason": "PICS"},
	    {"verdict": "error", "step": "4", "troubles": [{"part": "eNB"}]}]}`))

	loaded, err := results.Load(r.Dir())
	assert.NoError(t, err)
	assert.Equal(t, loaded, summary(t, r.Dir()))
}

type junitOutcome struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
}

type junit struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Cases    []struct {
		Name    string        `xml:"name,attr"`
		Class   string        `xml:"classname,attr"`
		Failure *junitOutcome `xml:"failure"`
		Error   *junitOutcome `xml:"error"`
		Skipped *junitOutcome `xml:"skipped"`
	} `xml:"testsuite>testcase"`
}

func readJUnit(t *testing.T, dir string) (j junit) {
	t.Helper()
	assert.NoError(t, xml.Unmarshal(read(t, dir, results.JUnitFile), &j))
	return j
}

func TestJUnit(t *testing.T) {
	j := readJUnit(t, wholeRun(t, t.TempDir(), journal.SoftRF).Dir())
	assert.Equal(t, []int{j.Tests, j.Failures, j.Errors}, []int{5, 1, 2})
	var got []string
	for _, c := range j.Cases {
		got = append(got, fmt.Sprint(c.Class, " ", c.Name, c.Failure, c.Error, c.Skipped))
	}
	assert.Equal(t, got, []string{
		"bench.soft-rf 14.1 Title of 14.1<nil> <nil> <nil>",
		"bench.soft-rf 18.1.1 Title of 18.1.1<nil> &{no attach inconclusive} <nil>",
		"bench.soft-rf 18.1.1 Title of 18.1.1 [adapted] [attempt 2]&{shown twice fail} <nil> <nil>",
		"bench.soft-rf 18.1.2 Title of 18.1.2<nil> <nil> &{PICS }",
		"bench.soft-rf 18.1.2 Title of 18.1.2 [attempt 2]<nil> &{the eNB exited error} <nil>",
	})
}

func TestHostileTextStaysText(t *testing.T) {
	t.Parallel()
	r := record(t, t.TempDir(), runOn(journal.Virtual))
	for _, text := range hostile {
		r.hostileCase(text)
	}
	r.end(t)
	j := readJUnit(t, r.Dir())
	run, err := results.Load(r.Dir())
	assert.NoError(t, err)
	assert.Equal(t, []int{len(j.Cases), len(run.Cases)}, []int{len(hostile), len(hostile)})
	altered := map[string]string{
		"\r\t\x00\x1b[31m\x7f": "\r\t␀␛[31m␡", "\xff\xfe": "\uFFFD\uFFFD", "\uFFFE\uFFFF": "\uFFFD\uFFFD",
	}
	for i, text := range hostile {
		assert.Equal(t, run.Cases[i].Reason, string([]rune(text)))
		if shown, ok := altered[text]; ok {
			text = shown
		}
		assert.Equal(t, j.Cases[i].Failure.Message, text)
	}
	assert.Equal(t, len(testenv.DissectFile(t, filepath.Join(r.Dir(), results.CaptureFile))), len(hostile))
}

func TestCaptureOpensWhileTheRunGoes(t *testing.T) {
	t.Parallel()
	r := record(t, t.TempDir(), runOn(journal.Hardware))
	path := filepath.Join(r.Dir(), results.CaptureFile)
	assert.Equal(t, len(testenv.DissectFile(t, path)), 0)
	r.firstCase()
	var got []string
	for _, p := range testenv.DissectFile(t, path, "frame.time_epoch", "frame.comment", "exported_pdu.ipv4_src") {
		got = append(got, strings.Join([]string{p["frame.time_epoch"], p["exported_pdu.ipv4_src"], p["_ws.col.Info"], p["frame.comment"]}, "|"))
	}
	assert.Equal(t, got, []string{
		"1772366401.500000000|192.0.2.1|Security mode complete|case 14.1, step 2, cell 1, NAS shown deciphered",
		"1772366401.500000000|192.0.2.2|Detach accept|case 14.1, step 2",
	})
}

func TestNewFolderIsNotGreen(t *testing.T) {
	out := t.TempDir()
	var ids []string
	for range 2 {
		f, err := runfolder.Create(out, started, journal.Hardware)
		assert.NoError(t, err)
		ids = append(ids, f.ID())
		assert.Equal(t, readJUnit(t, f.Dir()).Errors, 1)
		jsonContains(t, read(t, f.Dir(), results.RunFile), []byte(`{"rig": "hardware", "complete": false, "cases": []}`))
		assert.NoError(t, f.Close())
	}
	assert.Equal(t, ids, []string{"20260301T120000.000Z-hardware", "20260301T120000.001Z-hardware"})

	_, err := runfolder.Create(out, started, "../x")
	mentions(t, err, "is not a rig")
	_, err = runfolder.Create(filepath.Join(out, ids[0], results.RunFile), started, journal.Virtual)
	mentions(t, err, "choose a folder that you can write to")
}

func TestCloseDuringACase(t *testing.T) {
	r := record(t, t.TempDir(), runOn(journal.Hardware)).firstCase().add(begin("18.1.1", 1), step("7"))
	live, err := results.Load(r.Dir())
	assert.NoError(t, err)
	assert.Equal(t, []string{live.Aborted, live.Current.ID}, []string{"", "18.1.1"})

	assert.NoError(t, r.Close())
	r.add(finish(journal.Pass, "too late"))
	jsonContains(t, read(t, r.Dir(), results.RunFile),
		[]byte(`{"complete": false, "finished": null, "cases": [{"verdict": "pass"}, {"verdict": "error", "step": "7"}]}`))
	loaded, err := results.Load(r.Dir())
	assert.NoError(t, err)
	assert.Equal(t, loaded, summary(t, r.Dir()))
}

func TestUnknownNumbersAreLeftOut(t *testing.T) {
	r := record(t, t.TempDir(), runOn(journal.Virtual)).add(
		sample(journal.FromENB, journal.ULSNR, math.NaN()),
		event{Message: &journal.Message{Fields: journal.Fields{"inf": journal.Number(math.Inf(1))}}}).end(t)
	text := string(read(t, r.Dir(), results.JournalFile))
	if strings.Count(text, "\n") != 4 || strings.Contains(text, "ul_snr") || strings.Contains(text, "inf") {
		t.Errorf("the journal is\n%s", text)
	}
}

func TestRecordsOnVirtualTime(t *testing.T) {
	f, err := runfolder.Create(t.TempDir(), started, journal.Virtual)
	assert.NoError(t, err)
	synctest.Test(t, func(*testing.T) {
		j := eventlog.New(f.Record)
		j.Append(event{RunStart: new(runOn(journal.Virtual))})
		j.Append(begin("14.1", 1))
		time.Sleep(time.Hour)
		j.Append(finish(journal.Pass, ""))
	})
	assert.NoError(t, f.Close())
	assert.Equal(t, summary(t, f.Dir()).Cases[0].Duration, results.Seconds(time.Hour))
}

// The test runs itself as a bench that writes without pause until it is killed.
func TestReadableAtAnyMomentAndAfterAKill(t *testing.T) {
	const variable = "RESULTS_TEST_WRITE_TO"
	if out := os.Getenv(variable); out != "" {
		r := record(t, out, runOn(journal.Virtual)).firstCase()
		fmt.Println(r.Dir())
		go func() {
			for range 1000 { // many more would make each look at the folder slower than the last
				r.firstCase()
			}
		}()
		_, _ = io.Copy(io.Discard, os.Stdin) // do not outlive the test
		os.Exit(1)
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), variable+"="+t.TempDir())
	stdout, err := cmd.StdoutPipe()
	assert.NoError(t, err)
	_, err = cmd.StdinPipe()
	assert.NoError(t, err)
	assert.NoError(t, cmd.Start())
	dir, err := bufio.NewReader(stdout).ReadString('\n')
	assert.NoError(t, err)
	dir = strings.TrimSpace(dir)

	look := func() (run results.Run) {
		summary := summary(t, dir)
		assert.Equal(t, readJUnit(t, dir).Errors, 1)
		run, err := results.Load(dir)
		assert.NoError(t, err)
		if summary.Complete || run.Complete || len(run.Cases) < len(summary.Cases) {
			t.Fatalf("run.json has %d cases and the journal %d, or one claims to be complete", len(summary.Cases), len(run.Cases))
		}
		return run
	}
	for run := look(); len(run.Cases) < 60; run = look() {
		if run.Aborted != "" {
			t.Fatalf("a live run is taken for dead: %s", run.Aborted)
		}
	}
	assert.NoError(t, cmd.Process.Kill())
	_ = cmd.Wait()
	if run := look(); run.Aborted == "" || run.Current != nil {
		t.Errorf("a killed run is taken for live")
	}
}
