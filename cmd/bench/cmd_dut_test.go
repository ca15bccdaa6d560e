package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/testkit/assert"
)

func pluggedDUT(t *testing.T, vendor string) (*modememu.Module, string) {
	t.Helper()
	module, err := modememu.NewModule(vendor)
	port := filepath.Join(t.TempDir(), "dut-at")
	if err == nil {
		err = module.Plug(port)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = module.Unplug() })
	return module, port
}

func wantDUTOutput(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestDUTAT(t *testing.T) {
	module, port := pluggedDUT(t, "generic")
	wantDUTOutput(t, bench(t, 0, "dut", "at", "AT+CSQ", "--port", port).stdout, "+CSQ: 27,99\nOK\n")
	wantDUTOutput(t, strings.Join(module.Commands(), " "), "AT+CMEE? AT+CSQ")

	module.Override("AT+X", atcmdtest.Frame("a\x1b[2Jb", "+CME ERROR: 14"))
	o := bench(t, 1, "dut", "--port", port, "at", "AT+X")
	wantDUTOutput(t, o.stdout, "a\uFFFD[2Jb\n+CME ERROR: 14\n")
	assert.Contains(t, o.stderr, "SIM busy")

	module.Override("AT+X", "")
	assert.Contains(t, bench(t, 3, "dut", "at", "AT+X", "--port", port, "--timeout", "0.1").stderr, "did not answer within 100ms")
	assert.Contains(t, bench(t, 3, "dut", "at", "AT", "--port", port+"2").stderr, "plug the device in")
}

func TestDUTBadUsageSendsNothing(t *testing.T) {
	module, port := pluggedDUT(t, "generic")
	for want, args := range map[string][]string{
		"give one AT command":   {"at"},
		"in single quotes":      {"at", "AT+COPS", "=?"},
		"is not an AT command":  {"at", "AT\rAT+CFUN=0"},
		"such as 30s":           {"at", "AT", "--timeout", "-1"},
		"--for \"soon\"":        {"watch", "--for", "soon"},
		"takes no arguments":    {"status", "now"},
		"quectel":               {"status", "--profile", "quektel"},
		"is a variable unset":   {"clear-fplmn", "--profile", ""},
		"p.yaml:2: unknown key": {"status", "--profile", write(t, "p.yaml", "format: 1\nsignals: []\n")},
	} {
		assert.Contains(t, bench(t, 2, slices.Concat([]string{"dut"}, args, []string{"--port", port})...).stderr, want)
	}
	assert.Contains(t, bench(t, 2, "dut", "status", "--bench", "virtual").stderr, "use --port")
	wantDUTOutput(t, strings.Join(module.Commands(), " "), "")
}

func TestDUTStatus(t *testing.T) {
	module, port := pluggedDUT(t, "simcom")
	file := write(t, "b.yaml", `format: 1
name: b
rf: {enclosure: cabled}
network: {band: 7}
radios: [{name: a, enb: srsenb, sdr: {driver: uhd, serial: 31AB0C4, tx_gain: 60, rx_gain: 40}}]
attenuators: [{name: att, device: "minicircuits+http://127.0.0.1:1"}]
paths: [{radio: a, attenuator: att, channel: 1, epre_dbm_at_0db: -50}]
dut: {name: d, at_port: `+port+`, profile: simcom, usim: {imsi: "001010123456063", algorithm: xor, k_env: BENCH_NOT_SET}}
`)
	wantDUTOutput(t, bench(t, 0, "dut", "status", "--json", "--bench", file).stdout,
		`{"registered":true,"state":"home","reject_cause":null,"tac":42,"cell_id":105217,"pci":11,"earfcn":3100,"band":7,`+
			`"rsrp_dbm":-85,"rsrq_db":-10,"rssi_dbm":-59,"sinr_db":18,"ims_registered":false,"sim":"ready"}`+"\n")
	assert.Contains(t, bench(t, 0, "dut", "status", "--port", port).stdout, "105217 (0x0019B01)", "-85 dBm", "SINR            unknown")

	module.Update(func(s *modememu.State) { s.RadioOn = false })
	module.Override("AT+CIREG?", atcmdtest.Frame("ERROR"))
	assert.Contains(t, bench(t, 0, "dut", "status", "--json", "--bench", file).stdout,
		`"registered":false`, `"tac":null,"cell_id":null`, `"rsrp_dbm":null,"rsrq_db":null,"rssi_dbm":null`, `"ims_registered":null`)
}

func TestDUTClearFPLMN(t *testing.T) {
	module, port := pluggedDUT(t, "generic")
	listed := rf.PLMN{MCC: "001", MNC: "01"}
	module.Update(func(s *modememu.State) { s.Forbidden = []rf.PLMN{listed} })
	assert.Contains(t, bench(t, 0, "dut", "clear-fplmn", "--port", port).stdout, "Cleared "+listed.String())
	assert.Contains(t, bench(t, 0, "dut", "clear-fplmn", "--port", port).stdout, "no forbidden PLMN")
	module.Update(func(s *modememu.State) { s.SIM = "" })
	assert.Contains(t, bench(t, 1, "dut", "clear-fplmn", "--port", port).stderr, "SIM not inserted")
}

// readUntil returns the first line that holds part.
func readUntil(t *testing.T, lines *bufio.Scanner, part string) string {
	t.Helper()
	for lines.Scan() {
		if strings.Contains(lines.Text(), part) {
			return lines.Text()
		}
	}
	t.Fatalf("the output ended without %s", part)
	return ""
}

func TestDUTWatchThroughARestart(t *testing.T) {
	module, port := pluggedDUT(t, "telit")
	cmd := exec.CommandContext(t.Context(), os.Args[0], "dut", "watch", "--json", "--port", port, "--for", "2min")
	cmd.Env, cmd.Stderr = append(os.Environ(), asBench+"=1"), os.Stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start the bench", err)
	}
	lines := bufio.NewScanner(stdout)
	pages, _ := cbs.Paginate("Test <1>", cbs.DCSGSM7)
	pdu, _ := (&cbs.GSMPage{Serial: 0x3001, ID: 4380, DCS: cbs.DCSGSM7, Page: 1, Total: 1, Content: pages[0]}).Encode()
	warn := func() {
		t.Helper()
		assert.Contains(t, readUntil(t, lines, `"registration"`), `"registered":true,"state":"home","tac":42,"cell_id":105217`)
		assert.Contains(t, readUntil(t, lines, `"ready"`), `"warnings":true`)
		if !module.Broadcast(pdu) {
			t.Fatal("the module is not set up for warnings")
		}
		wantDUTOutput(t, readUntil(t, lines, `"warning"`), `{"type":"warning","message_id":4380,"serial_number":12289,"text":"Test <1>"}`)
	}
	warn()
	if err := module.Plug(port); err != nil {
		t.Fatal(err)
	}
	readUntil(t, lines, `"port_vanished"`)
	readUntil(t, lines, `"port_returned"`)
	warn()
	module.Send(atcmdtest.Frame("RDY"))
	readUntil(t, lines, `"reset"`)
	warn()
	module.Update(func(s *modememu.State) { s.InRange = false })
	assert.Contains(t, readUntil(t, lines, `"registration"`), `"registered":false,"state":"searching","tac":null`)
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil || cmd.Wait() != nil {
		t.Errorf("after SIGTERM (%v): %v", err, cmd.ProcessState)
	}
}

func TestDUTWatchGoesOnWithoutWarnings(t *testing.T) {
	module, port := pluggedDUT(t, "generic")
	module.Override("AT+CNMI?", atcmdtest.Frame("+CNMI: 0,0,0,0,0", "OK"))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stdout, out := io.Pipe()
	var stderr strings.Builder
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, []string{"bench", "dut", "watch", "--port", port}, out, &stderr)
		_ = out.Close()
	}()
	lines := bufio.NewScanner(stdout)
	readUntil(t, lines, "set up for warnings: no")
	module.Send("\r\n+CBM: 12289,4380,15,1,1\r\na\x1bb\r\n")
	readUntil(t, lines, "identifier 4380, serial number 12289: a\uFFFDb")
	cancel()
	_, _ = io.Copy(io.Discard, stdout)
	if got := <-status; got != 0 {
		t.Errorf("status %d", got)
	}
	assert.Contains(t, stderr.String(), "warning: public warnings may not be shown", "did not keep the setting")
	bench(t, 0, "dut", "watch", "--port", port, "--for", "50ms")
}

func TestCheckTakesAProfile(t *testing.T) {
	assert.Contains(t, bench(t, 0, "check", write(t, "p.yaml", "format: 1\nname: mine\nextends: telit\n")).stdout, "device profile mine")
	assert.Contains(t, bench(t, 2, "check", write(t, "p.yaml", "format: 1\ninit: [ATE0, \"AT\\r\"]\n")).stderr, "p.yaml:2:")
	// Any one key tells a profile from a bench file, which also has a name.
	args := []string{"check"}
	for _, line := range []string{
		"timeout: 5s", "query_timeout: 5s", "sim_busy: 5s", "start_up: 5s", "slow: {AT+X: 5s}", "probe: AT+CREG?",
		"banners: [UP]", "unsolicited: [+X]", "manufacturers: [acme]", `usb: [{id: "2c7c:0125", at_interfaces: [2]}]`,
		"init: [AT]", "switch_on: [AT]", "switch_off: [AT]", "attach: [AT]", "detach: [AT]", "warnings: [AT]", "data_on: [AT]", "data_off: [AT]",
	} {
		args = append(args, write(t, "p.yaml", "format: 1\nname: mine\n"+line))
	}
	if out := bench(t, 0, args...).stdout; strings.Count(out, "device profile mine") != len(args)-1 {
		t.Errorf("not all are profiles:\n%s", out)
	}
}
