package testenv

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// InfluxVersion is a server that tests can start, as its program's name.
type InfluxVersion string

// The servers.
const (
	Influx16 InfluxVersion = "influxd"     // Debian's, which has /write only
	Influx18 InfluxVersion = "influxd-1.8" // which also has /api/v2/write
)

// InfluxVersions lists them all.
func InfluxVersions() []InfluxVersion { return []InfluxVersion{Influx16, Influx18} }

const influxPatience = time.Minute

// Influx is a real InfluxDB on loopback, which lives until the test ends.
type Influx struct {
	URL string

	t testing.TB
	*influxServer
}

type influxServer struct {
	program, dir    string
	address         string
	admin, password string
	stop            func()
}

// StartInflux starts a server with no database and no authentication.
func StartInflux(t testing.TB, version InfluxVersion) *Influx {
	t.Helper()
	s := &Influx{t: t, influxServer: &influxServer{program: Tool(t, string(version)), dir: t.TempDir()}}
	s.address = Reserve(t).String()
	s.URL = "http://" + s.address
	t.Cleanup(s.Stop)
	s.Start()
	return s
}

// For is the same server for a subtest, to which it then reports failures.
func (s *Influx) For(t testing.TB) *Influx { return &Influx{s.URL, t, s.influxServer} }

// RequireAuth makes an administrator, whom Query uses from then on, and
// restarts the server with authentication. Neither word may hold a quote.
func (s *Influx) RequireAuth(admin, password string) {
	s.t.Helper()
	s.Query("", fmt.Sprintf(`CREATE USER "%s" WITH PASSWORD '%s' WITH ALL PRIVILEGES`, admin, password))
	s.admin, s.password = admin, password
	s.Stop()
	s.Start()
}

func (s *Influx) config() string {
	return fmt.Sprintf(`reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:0"
[meta]
dir = %q
[data]
dir = %q
wal-dir = %q
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = %q
auth-enabled = %t
log-enabled = false
`, filepath.Join(s.dir, "meta"), filepath.Join(s.dir, "data"), filepath.Join(s.dir, "wal"), s.address, s.admin != "")
}

// Start starts a stopped server again, with the same port and data.
func (s *Influx) Start() {
	s.t.Helper()
	if s.stop != nil {
		return
	}
	config := filepath.Join(s.dir, "influxdb.conf")
	if err := os.WriteFile(config, []byte(s.config()), 0o600); err != nil {
		s.t.Fatal(err)
	}
	cmd := exec.Command(s.program, "run", "-config", config)
	cmd.Env = []string{"HOME=" + s.dir} // INFLUXDB_* would override the file
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	stderr, err := cmd.StderrPipe()
	if err != nil {
		s.t.Fatal(err)
	}
	var log bytes.Buffer
	started, ready, exited := make(chan error), make(chan struct{}, 1), make(chan struct{})
	go func() {
		defer close(exited)
		// The parent-death signal comes when this thread ends, so no other test may get it and end it.
		runtime.LockOSThread()
		err := cmd.Start()
		if started <- err; err != nil {
			return
		}
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			log.WriteString(lines.Text() + "\n")
			if strings.Contains(lines.Text(), "Listening for signals") {
				ready <- struct{}{}
			}
		}
		_ = cmd.Wait()
	}()
	if err := <-started; err != nil {
		s.t.Fatal(err)
	}
	// The server has synced whatever it has acknowledged, so it may be killed.
	s.stop = func() { _ = cmd.Process.Kill(); <-exited }
	select {
	case <-ready:
		return
	case <-exited:
	case <-time.After(influxPatience):
	}
	s.Stop()
	s.t.Fatalf("%s did not start:\n%s", s.program, &log)
}

// Stop ends the server abruptly, as an outage would.
func (s *Influx) Stop() {
	if s.stop != nil {
		s.stop()
		s.stop = nil
	}
}

// InfluxRow is one row of an answer by column or tag, as text. Time is in
// nanoseconds, and a null is absent.
type InfluxRow map[string]string

// Query runs one InfluxQL statement, and fails the test if it is refused.
func (s *Influx) Query(database, statement string) []InfluxRow {
	s.t.Helper()
	form := url.Values{"db": {database}, "q": {statement}, "epoch": {"ns"}}
	req, err := http.NewRequestWithContext(s.t.Context(), http.MethodPost, s.URL+"/query", strings.NewReader(form.Encode()))
	if err != nil {
		s.t.Fatal(err)
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if s.admin != "" {
		req.SetBasicAuth(s.admin, s.password)
	}
	client := http.Client{Timeout: influxPatience, Transport: &http.Transport{DisableKeepAlives: true}}
	resp, err := client.Do(req)
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	var answer struct {
		Error   string
		Results [1]struct {
			Error  string
			Series []influxSeries
		}
	}
	decoder := json.NewDecoder(resp.Body)
	decoder.UseNumber()
	err = decoder.Decode(&answer)
	if refusal := cmp.Or(answer.Error, answer.Results[0].Error); err != nil || refusal != "" {
		s.t.Fatalf("%s: %s (%v)", statement, refusal, err)
	}
	var rows []InfluxRow
	for _, series := range answer.Results[0].Series {
		rows = append(rows, series.rows()...)
	}
	return rows
}

type influxSeries struct {
	Tags    map[string]string
	Columns []string
	Values  [][]any
}

func (s influxSeries) rows() (rows []InfluxRow) {
	for _, values := range s.Values {
		row := InfluxRow{}
		maps.Copy(row, s.Tags)
		for i, value := range values {
			if value != nil {
				row[s.Columns[i]] = fmt.Sprint(value)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// Count is the number of points in a database, of all measurements.
func (s *Influx) Count(database string) int {
	s.t.Helper()
	return len(s.Query(database, "SELECT * FROM /.*/"))
}
