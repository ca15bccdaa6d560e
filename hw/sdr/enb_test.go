package sdr

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/rf"
	"ltebench/internal/host/child"
	"ltebench/internal/host/child/srslog"
	"ltebench/results/journal"
)

// TestMain lets the test binary play srsenb when it is run under that name.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) != "fake-srsenb" {
		os.Exit(m.Run())
	}
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM)
	for name, to := range map[string]string{"log": child.StreamPath(logStream), "report": child.StreamPath(reportStream), "console": "/dev/stdout"} {
		text, _ := os.ReadFile(filepath.Join(os.Getenv("HOME"), name))
		_ = os.WriteFile(to, text, 0)
	}
	if _, err := os.Stat(filepath.Join(os.Getenv("HOME"), "die")); err == nil {
		os.Exit(255)
	}
	<-stop
	fmt.Println("---  exiting  ---")
}

// What srsenb printed for our configuration.
const (
	info    = "2026-12-21T13:36:09.135190 [RRC    ] [I] "
	started = "\n==== eNodeB started ===\n"
	sibsEnd = info + "Inactivity timeout: 3600000 ms\n"
	sib1    = info + `Tx Broadcast PDU - systemInformationBlockType1, cc=0, idx=0 (18 B)
    0000: 40 40 04 03 00 01 00 00 10 08 44 61 10 81 04 e8
    0010: 29 a0
`
	sib10 = info + `Tx Broadcast PDU - systemInformation-r8, cc=0, idx=2 (8 B)
    0000: 00 20 11 03 30 00 07 80
`
)

func rach(carrier int, rnti uint16) string {
	return fmt.Sprintf("RACH:  tti=1301, cc=%d, pci=0, preamble=39, offset=0, temp_crnti=%#x\n", carrier, rnti)
}

// fake returns a configuration whose srsenb prints the given files of its home.
func fake(t *testing.T, files map[string]string) Config {
	t.Helper()
	c := validConfig(t)
	c.Home = t.TempDir()
	c.Program = filepath.Join(c.Home, "fake-srsenb")
	self, err := os.Executable()
	err = errors.Join(err, os.Symlink(self, c.Program))
	for name, text := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(c.Home, name), []byte(text), 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestWhatARunReports(t *testing.T) {
	c := fake(t, map[string]string{
		"console": started + rach(1, 0x46) + "RF status: O=1, U=20, L=3\nlte 0 46 15 0 | 30.1 n/a\n",
		"log": sib1 + sibsEnd +
			info + "Rx SRB0 PDU, rnti=0x46 - rrcConnectionRequest (6 B)\n    0000: 51 02 03 04 05 06\n" +
			info + "Tx SRB0 PDU, rnti=0x46 - rrcConnectionReject (2 B)\n    0000: 41 20\n" +
			info + "Key eNodeB (k_enb)\n    0000: de ad be ef de ad be ef\n" +
			info + "Rx SRB2 PDU, rnti=0xfff3 - ulInformationTransfer (1 B)\n    0000: 48\n" +
			info + "Tx SRB1 PDU, rnti=0x46 - rrcConnectionRelease (2 B)\n    0000: 28 02\n" +
			info + "Tx S1AP PDU, rnti=0x46 - HandoverCommand (1 B)\n    0000: 77\n" +
			info + "Tx Broadcast PDU - paging (1 B)\n    0000: 40\n" +
			"2026-12-21T13:36:09.135190 [S1AP   ] [W] No user with IMSI 001010123456063\n",
		"report": `{
  "type": "metrics",
  "cell_list": [
    { "cell_container": { "carrier_id": 1, "ue_list": [
      { "ue_container": { "dl_cqi": 15, "dl_mcs": 27.5, "dl_bitrate": 9000, "dl_bler": 2, "ul_snr": 30, "ul_mcs": 22, "ul_bitrate": 400, "ul_bler": 1, "ul_phr": 25 } },
      { "ue_container": { "dl_cqi": 0.1, "dl_mcs": 0.0, "dl_bitrate": 0.0, "ul_snr": 0.0, "ul_phr": nan } } ] } },
    { "cell_container": { "carrier_id": 2, "ue_list": [ { "ue_container": {} } ] } }
  ]
}
`,
	})
	c.Cells = append(c.Cells, rf.Cell{Name: "2", EARFCN: 3100, PCI: 2, Identity: 0x102, TAC: 1})
	var (
		log     strings.Builder
		pdus    []string
		samples []journal.Sample
	)
	c.Log = &log
	c.OnRRC = func(p PDU) { pdus = append(pdus, fmt.Sprintf("%s %x %q %x", p.Channel, p.RNTI, p.Cell, p.Data)) }
	var faults []journal.Sample
	c.OnSample = func(s journal.Sample) {
		if _, ok := s.Values[journal.Late]; ok {
			faults = append(faults, s)
		} else {
			samples = append(samples, s)
		}
	}
	enb, err := Start(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	enb.Stop()
	enb.Stop()
	if enb.Err() != nil {
		t.Errorf("after Stop, Err = %v", enb.Err())
	}

	for _, diff := range []string{
		cmp.Diff([]string{
			`BCCH-DL-SCH 0 "1" 404004030001000010084461108104e829a0`, `UL-CCCH 46 "2" 510203040506`, `DL-CCCH 46 "2" 4120`,
			`UL-DCCH fff3 "2" 48`, `DL-DCCH 46 "2" 2802`, `PCCH 0 "" 40`,
		}, pdus),
		cmp.Diff([]journal.Sample{
			{Source: journal.FromENB, Cell: "2", Values: map[journal.Metric]float64{
				journal.CQI: 15, journal.DLMCS: 27.5, journal.DLBitrate: 9000, journal.DLBLER: 2,
				journal.ULSNR: 30, journal.ULMCS: 22, journal.ULBitrate: 400, journal.ULBLER: 1, journal.Headroom: 25,
			}},
			{Source: journal.FromENB, Cell: "2", Values: map[journal.Metric]float64{journal.DLBitrate: 0, journal.ULBitrate: 0}},
		}, samples),
		cmp.Diff([]journal.Sample{
			{Source: journal.FromENB, Cell: "1", Values: map[journal.Metric]float64{journal.Overflows: 1, journal.Underflows: 20, journal.Late: 3}},
		}, faults),
	} {
		if diff != "" {
			t.Error(diff)
		}
	}
	for text, want := range map[string]bool{
		"rrcConnectionRequest": true, "No user with IMSI": true, "exiting": true,
		"de ad": false, "0000:": false, "0123456063": false, "n/a": false,
	} {
		if strings.Contains(log.String(), text) != want {
			t.Errorf("%q in the log should be %v:\n%s", text, want, &log)
		}
	}
}

// failure returns why srsenb did not start, or why it ended soon after.
func failure(t *testing.T, c Config) error {
	t.Helper()
	enb, err := Start(t.Context(), c)
	if err != nil {
		return err
	}
	defer enb.Stop()
	select {
	case <-enb.Done():
	case <-time.After(time.Minute):
	}
	return enb.Err()
}

func TestFailures(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"(exit status 255): RF device 'uhd' not found; Error initializing radio.": {
			"die": "", "log": sibsEnd, "console": "Supported RF device list: zmq file\n\x1b[31mRF device 'uhd' not found\x1b[0m\nError initializing radio.\n",
		},
		"system information: Failed to pack SIB message 0": {"console": started, "log": "2026-12-21T13:36:09.135190 [RRC    ] [E] Failed to pack SIB message 0\n" +
			"2026-12-21T13:36:09.135190 [RRC    ] [E] Couldn't generate SIBs.\n"},
		"it printed nothing":          {"die": ""},
		"ended (exit status 255)":     {"die": "", "log": sibsEnd, "console": started},
		"only 16 of the 18 octets of": {"log": sibsEnd + strings.TrimSuffix(sib1, "    0010: 29 a0\n") + sib10, "console": started},
	} {
		if err := failure(t, fake(t, files)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancelledStartStopsSrsenb(t *testing.T) {
	c := fake(t, map[string]string{"log": sib1})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var log strings.Builder
	c.Log, c.OnRRC = &log, func(PDU) { cancel() }
	if _, err := Start(ctx, c); !errors.Is(err, context.Canceled) || !strings.Contains(log.String(), "exiting") {
		t.Errorf("Start = %v\n%s", err, &log)
	}
}

func TestWarningsMustShowInTheLog(t *testing.T) {
	primary := Warning{SIB: 10, MessageID: 4355, SerialNumber: 0x3000, Type: 0x0780}
	secondary := Warning{SIB: 11, MessageID: 4355, SerialNumber: 0x3000, Text: "TEST"}
	otherSerial := Warning{SIB: 10, MessageID: 4355, SerialNumber: 0x3001}
	for _, test := range []struct {
		log      string
		warnings []Warning
		want     error
	}{
		{sib1 + sib10 + sibsEnd, []Warning{primary}, nil},
		{sib1 + sibsEnd, []Warning{primary}, ErrNoWarnings},
		{sib1 + sib10 + sibsEnd, []Warning{otherSerial}, ErrNoWarnings},
		{sib1 + sib10 + sibsEnd, []Warning{primary, secondary}, ErrNoWarnings},
		{sib1 + "2026-12-21T13:36:09.135190 [RRC    ] [E] Couldn't generate SIBs.\n", []Warning{secondary}, ErrNoWarnings},
	} {
		c := fake(t, map[string]string{"log": test.log, "console": started})
		c.Warnings = test.warnings
		enb, err := Start(t.Context(), c)
		if err == nil {
			enb.Stop()
		}
		if !errors.Is(err, test.want) {
			t.Errorf("with %+v, Start = %v, want %v", test.warnings, err, test.want)
		}
	}
}

func FuzzTrace(f *testing.F) {
	f.Add(sib1 + sib10 + info + "Rx SRB1 PDU, rnti=0x46 - x (1 B)\n    0000: 01 02\n")
	f.Fuzz(func(t *testing.T, log string) {
		tr := trace{cells: []string{"1"}, broken: func(string) {}, deliver: func(p PDU) {
			Warning{SIB: 12}.carriedBy(p.Data)
			if len(p.Data) == 0 || p.Channel == "" || !strings.Contains(log, fmt.Sprintf("%d B)", len(p.Data))) {
				t.Errorf("delivered %+v", p)
			}
		}}
		for line := range strings.SplitSeq(log, "\n") {
			if entry, ok := srslog.Parse(line); ok {
				tr.heading(entry)
			} else {
				tr.dump(line)
			}
		}
	})
}
