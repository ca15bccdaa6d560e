package main

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/testkit/assert"
)

func pluggedPhone(t *testing.T, sdk int) (phone *androidtest.Phone, benchFile string) {
	phone = androidtest.Start(t, androidtest.Config{SDK: sdk, Radio: func() androidtest.Radio {
		return androidtest.Radio{Registered: true, TAC: 7, CellID: 9, Signal: rf.Signal{RSRP: new(rf.DBm(-85))}}
	}})
	return phone, write(t, "b.yaml", `format: 1
name: b
rf: {enclosure: cabled}
network: {band: 7, address: 127.0.0.1}
radios: [{name: a, enb: external}]
attenuators: [{name: att, device: "minicircuits+http://127.0.0.1"}]
paths: [{radio: a, attenuator: att, channel: 1, epre_dbm_at_0db: -50}]
dut: {name: p, adb: {program: `+phone.Program+`}, usim: {imsi: "001010123456063", algorithm: xor, k_env: K}}
`)
}

func TestDUTStatusOfAPhone(t *testing.T) {
	phone, file := pluggedPhone(t, 34)
	t.Setenv("PATH", filepath.Dir(phone.Program))
	const want = `{"registered":true,"state":"in service","reject_cause":null,"tac":7,"cell_id":9,"pci":null,"earfcn":null,"band":null,` +
		`"rsrp_dbm":-85,"rsrq_db":null,"rssi_dbm":null,"sinr_db":null,"ims_registered":null,"sim":"ready"}` + "\n"
	wantDUTOutput(t, bench(t, 0, "dut", "status", "--json", "--bench", file).stdout, want)
	wantDUTOutput(t, bench(t, 0, "dut", "status", "--json", "--adb").stdout, want)
	assert.Contains(t, bench(t, 2, "dut", "status", "--adb", "--port", "p").stderr, "leave out --port")
	assert.Contains(t, bench(t, 2, "dut", "at", "AT", "--bench", file).stderr, "is on adb")
	phone.SetState("unauthorized")
	for _, command := range []string{"status", "watch"} {
		assert.Contains(t, bench(t, 3, "dut", command, "--adb").stderr, "Allow USB debugging")
	}
}

// watchPhone returns a function that reads on until it has seen each of some texts.
func watchPhone(t *testing.T, file string) func(texts ...string) {
	ctx, interrupt := context.WithCancel(context.Background())
	in, out := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, []string{"bench", "dut", "watch", "--json", "--for", "2min", "--bench", file}, out, io.Discard)
		_ = out.Close()
	}()
	t.Cleanup(func() {
		interrupt()
		_, _ = io.Copy(io.Discard, in)
		if got := <-status; got != 0 {
			t.Errorf("status %d", got)
		}
	})
	lines := bufio.NewScanner(in)
	return func(texts ...string) {
		t.Helper()
		var seen string
		for _, text := range texts {
			for !strings.Contains(seen, text) {
				if !lines.Scan() {
					t.Fatalf("no %s in %s", text, seen)
				}
				seen += lines.Text()
			}
		}
	}
}

func TestDUTWatchOfAPhone(t *testing.T) {
	t.Parallel()
	phone, file := pluggedPhone(t, 34)
	await := watchPhone(t, file)
	await(`{"type":"ready","warnings":true}`, `"registered":true,"state":"in service","tac":7,"cell_id":9`)
	phone.SetState("")
	await(`"log_lost"`, `"port_vanished"`)
	phone.Reboot()
	await(`"reset"`, `"log_returned"`, `"port_returned"`)
	phone.NotifyPrimary(4355, 1, 3)
	phone.Warn(4380, 2, "A test")
	phone.Ignore(4380)
	await(`"warning_type":3`, `{"type":"warning","message_id":4380,"serial_number":2,"text":"A test"}`, `{"type":"ignored","message_id":4380`)

	_, file = pluggedPhone(t, 29)
	watchPhone(t, file)(`{"type":"ready","warnings":false}`, `"registered":true`)
}
