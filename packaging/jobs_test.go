package packaging

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func matches(pattern, text string) (found []string) {
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, m[1])
	}
	return found
}

const modelBench = "{format: 1, name: night, rig: virtual}\n"

func testUnits(t *testing.T, root string) {
	// The units are verified where they lie, with the installed program in place of this machine's.
	dir, service := t.TempDir(), read(t, root, "usr/lib/systemd/system/bench-nightly.service")
	service = strings.ReplaceAll(service, "/usr/bin/bench", root+"/usr/bin/bench")
	assert.NoError(t, os.WriteFile(filepath.Join(dir, "bench-nightly.service"), []byte(service), 0o644))
	assert.NoError(t, os.WriteFile(filepath.Join(dir, "bench-nightly.timer"), []byte(read(t, root, "usr/lib/systemd/system/bench-nightly.timer")), 0o644))
	// A misspelt key is only a warning.
	if out := tool(t, "systemd-analyze", "verify", dir+"/bench-nightly.service", dir+"/bench-nightly.timer"); strings.Contains(out, "bench-nightly") {
		t.Error(out)
	}

	// A shell reads these lines as systemd does, once $$ is $.
	line := func(key string) []string {
		return matches(`(?m)^`+key+`=-?(.*)`, strings.ReplaceAll(service, "$$", "$"))
	}
	u := newUser(t, root+"/usr/bin")
	assert.NoError(t, os.WriteFile(filepath.Join(u.home, "bench.yaml"), []byte(modelBench), 0o644))
	options := matches(`(?m)^BENCH_OPTIONS=(.*)`, read(t, root, "etc/ltebench/nightly.env"))[0]
	env := func(more string) []string {
		return []string{"BENCH_FILE=bench.yaml", "BENCH_OPTIONS=" + options + " " + more}
	}

	start := line("ExecStart")[0]
	ends(t, 0, u.command(t, start, env("14.1")...))
	ends(t, 1, u.command(t, start, env("14.1 --fault shows-duplicates")...))
	ends(t, 0, u.command(t, line("ExecStop")[0]))
	assert.Contains(t, ends(t, 1, u.command(t, line("ExecStopPost")[0], env("")...)), "14.1")
	assert.Contains(t, ends(t, 2, u.command(t, line("ExecStopPost")[1], env("")...)), "no InfluxDB is named")

	// ExecStop returns only once the bench has ended its run in order.
	running := u.command(t, "exec "+start, env("18.1.1 --realtime --verbose --out stopped")...)
	output, err := running.StdoutPipe()
	assert.NoError(t, err)
	assert.NoError(t, running.Start())
	for lines := bufio.NewScanner(output); lines.Scan() && !strings.Contains(lines.Text(), "ATTACH REQUEST"); {
	}
	reaped := make(chan struct{})
	go func() { _, _ = io.Copy(io.Discard, output); _ = running.Wait(); close(reaped) }()
	out := ends(t, 0, u.command(t, line("ExecStop")[0]+"; tail -n 1 stopped/*/journal.jsonl", "MAINPID="+strconv.Itoa(running.Process.Pid)))
	assert.Contains(t, out, `"run_end"`, `"aborted"`)
	<-reaped
}

// testExamples runs the shell lines of each example, on a night that passes and one that fails.
func testExamples(t *testing.T, root string) {
	testenv.Tool(t, "jq")
	dir := filepath.Join(root, "usr/share/doc/ltebench/packaging/ci")
	var gitlab struct {
		Nightly struct {
			Script []string `yaml:"script"`
			After  []string `yaml:"after_script"`
		}
	}
	assert.NoError(t, yaml.Unmarshal([]byte(read(t, dir, "gitlab-ci.yml")), &gitlab))
	jenkins := matches(`\bsh '(.*)'`, read(t, dir, "Jenkinsfile"))
	for _, job := range [][2][]string{
		{append([]string{"rm -rf results"}, gitlab.Nightly.Script...), gitlab.Nightly.After}, // its checkout is cleaned
		{jenkins[:len(jenkins)-1], jenkins[len(jenkins)-1:]},
	} {
		u := newUser(t, root+"/usr/bin")
		assert.NoError(t, os.WriteFile(filepath.Join(u.home, "bench.yaml"), []byte(modelBench), 0o644))
		for status, cases := range []string{"14.1", "14.1 --fault shows-duplicates"} {
			script := strings.Replace(strings.Join(job[0], "\n"), "bench run", "bench run "+cases, 1)
			ends(t, status, u.command(t, script, "CI_PIPELINE_IID=77", "BUILD_NUMBER=77"))
			ends(t, status, u.command(t, strings.Join(job[1], "\n")))
			assert.Contains(t, read(t, u.home, "results/junit.xml"), `failures="`+strconv.Itoa(status)+`"`)
			assert.Contains(t, read(t, u.home, "results/run.json"), `"build": "77"`)
		}
	}
}
