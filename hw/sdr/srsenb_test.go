package sdr_test

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/run/capture"
	"ltebench/internal/softrf"
	"ltebench/internal/testkit/testenv"
)

// The tests of this file run the real srsenb, and have tshark read what it encodes.

type realENB struct {
	config sdr.Config
	mme    *net.UDPConn
	log    bytes.Buffer

	mu         sync.Mutex
	broadcasts []capture.Packet
}

func newRealENB(t *testing.T, cells ...rf.Cell) *realENB {
	t.Helper()
	testenv.SrsRAN(t, "srsenb")
	channel, err := softrf.NewChannel(len(cells))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = channel.Close() })
	device, err := channel.Radio([]int{0, 1}[:len(cells)]...)
	if err != nil {
		t.Fatal(err)
	}
	address := testenv.Reserve(t).Addr()
	r := new(realENB)
	if r.mme, err = net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, 36412))); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.mme.Close() })
	r.config = sdr.Config{
		PLMN: rf.PLMN{MCC: "001", MNC: "01"}, BandwidthMHz: softrf.BandwidthMHz, Cells: cells, Device: device,
		MME: address, Bind: address.Next(), S1OverUDP: true,
		Dir: t.TempDir(), Home: testenv.FFTHome(t, "srsenb"), Log: &r.log,
		OnRRC: func(pdu sdr.PDU) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.broadcasts = append(r.broadcasts, capture.Packet{Dissector: "lte-rrc.bcch.dl.sch", PDU: pdu.Data})
		},
	}
	return r
}

func (r *realENB) start(t *testing.T) *sdr.ENB {
	t.Helper()
	enb, err := sdr.Start(t.Context(), r.config)
	if err != nil {
		t.Fatalf("%v\n%s", err, &r.log)
	}
	t.Cleanup(enb.Stop)
	return enb
}

// joined returns each field's values over all packets.
func joined(t *testing.T, packets []capture.Packet, fields []string) map[string]string {
	t.Helper()
	all := map[string]string{}
	for _, packet := range testenv.Dissect(t, packets, fields...) {
		for _, field := range fields {
			if packet[field] != "" {
				all[field] = strings.TrimPrefix(all[field]+","+packet[field], ",")
			}
		}
	}
	return all
}

func expectFields(t *testing.T, packets []capture.Packet, want map[string]string) {
	t.Helper()
	var fields []string
	for field := range want {
		fields = append(fields, field)
	}
	got := joined(t, packets, fields)
	for _, field := range fields {
		if got[field] != want[field] {
			t.Errorf("tshark reads %s as %q, want %q", field, got[field], want[field])
		}
	}
}

func pagesOf(text string, size int) string {
	var pages []string
	for runes := []rune(text); len(runes) > 0; runes = runes[min(size, len(runes)):] {
		pages = append(pages, string(runes[:min(size, len(runes))]))
	}
	return strings.Join(pages, ",")
}

func TestSrsRANBroadcastsWarnings(t *testing.T) {
	r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1, RootSequence: 22})
	etws := `TEST "; serial_num = 1; /* # @include "` + strings.Repeat("This is only a test. ", 10)
	cmas := `TEST \x22 \" 地震 ` + strings.Repeat("Übung {ü} ", 9)
	r.config.Warnings = []sdr.Warning{
		{SIB: 10, MessageID: 4355, SerialNumber: 0x3000, Type: 0x0780},
		{SIB: 11, MessageID: 4355, SerialNumber: 0x3001, DCS: 0x0f, Text: etws},
		{SIB: 12, MessageID: 4380, SerialNumber: 0xc002, DCS: 0x48, Text: cmas},
	}
	r.start(t).Stop()
	expectFields(t, r.broadcasts, map[string]string{
		"lte-rrc.messageIdentifier":              "4355,4355,4355,4355",
		"lte-rrc.serialNumber":                   "3000,3001,3001,3001",
		"lte-rrc.warningType":                    "0780",
		"lte-rrc.warningMessageSegmentNumber":    "0,1,2",
		"lte-rrc.warningMessageSegmentType":      "0,0,1",
		"lte-rrc.messageIdentifier_r9":           "4380,4380,4380",
		"lte-rrc.serialNumber_r9":                "c002,c002,c002",
		"lte-rrc.warningMessageSegmentNumber_r9": "0,1,2",
		"lte-rrc.warningMessageSegmentType_r9":   "0,0,1",

		// The last GSM page has seven bits to spare, which TS 23.038 fills with a CR.
		"lte-rrc.warningMessageSegment.decoded_page": pagesOf(etws, 93) + `\r,` + pagesOf(cmas, 41),
	})
}

func TestSrsRANWithTwoCells(t *testing.T) {
	r := newRealENB(t,
		rf.Cell{Name: "11", EARFCN: 3100, PCI: 11, Identity: 0x60b, TAC: 2, RootSequence: 214},
		rf.Cell{Name: "23", EARFCN: 3425, PCI: 22, Identity: 0x617, TAC: 2, RootSequence: 150})
	r.config.PLMN = rf.PLMN{MCC: "999", MNC: "070"}
	enb := r.start(t)

	request := make([]byte, 1500)
	_ = r.mme.SetReadDeadline(time.Now().Add(time.Minute))
	n, from, err := r.mme.ReadFromUDPAddrPort(request)
	if err != nil || from.Addr() != r.config.Bind {
		t.Fatalf("S1 Setup came from %v: %v", from, err)
	}
	expectFields(t, []capture.Packet{{Dissector: "s1ap", PDU: request[:n]}}, map[string]string{
		"s1ap.procedureCode": "17", "s1ap.macroENB_ID": "000060", "s1ap.tAC": "2",
	})

	// With nobody at the MME's address, srsenb must give up and say why.
	_ = r.mme.Close()
	select {
	case <-enb.Done():
	case <-time.After(3 * time.Minute):
		t.Fatal("srsenb stays on air without an MME")
	}
	if !strings.Contains(fmt.Sprint(enb.Err()), "connecting to MME") {
		t.Errorf("Err = %v", enb.Err())
	}
	expectFields(t, r.broadcasts, map[string]string{
		"lte-rrc.MCC_MNC_Digit":      "9,9,9,0,7,0,9,9,9,0,7,0",
		"lte-rrc.cellIdentity":       "000060b0,00006170",
		"lte-rrc.trackingAreaCode":   "0002,0002",
		"lte-rrc.rootSequenceIndex":  "214,150",
		"lte-rrc.q_RxLevMin":         "-53,-53,-53,-53",
		"lte-rrc.defaultPagingCycle": "2,2", // rf128
		"lte-rrc.t310":               "5,5", // ms1000
		"lte-rrc.t311":               "3,3", // ms10000
	})
}

func TestSrsRANWithNeighboursAndMBMS(t *testing.T) {
	r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1, RootSequence: 22})
	r.config.Neighbours = []rf.Cell{
		{Name: "3", EARFCN: 3425, PCI: 3, Identity: 0x203, TAC: 1},
		{Name: "4", EARFCN: 3100, PCI: 4, Identity: 0x304, TAC: 1},
		{Name: "10", EARFCN: 6300, PCI: 10, Identity: 0x50a, TAC: 2},
		{Name: "23", EARFCN: 3425, PCI: 23, Identity: 0x617, TAC: 2},
	}
	r.config.Measure = &sdr.Measure{Event: sdr.A3, Offset: -1.5, Handover: true}
	r.config.T310, r.config.MBMS = 200*time.Millisecond, &sdr.MBMS{SignallingMCS: 7}
	enb := r.start(t)

	taken := func(address netip.Addr) bool {
		socket, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, 2153)))
		return err != nil || socket.Close() != nil
	}
	if own, other := taken(r.config.Bind), taken(r.config.MME); !own || other {
		t.Errorf("the M1-U port is taken at srsenb's address: %v, and at another: %v", own, other)
	}
	enb.Stop()
	expectFields(t, r.broadcasts, map[string]string{
		"lte-rrc.p_Max":                      "23",
		"lte-rrc.t310":                       "3", // ms200
		"lte-rrc.dl_CarrierFreq":             "3425,6300",
		"lte-rrc.cellReselectionPriority":    "4,4,4",
		"lte-rrc.oneFrame":                   "fc",
		"lte-rrc.mbsfn_AreaId_r9":            "1",
		"lte-rrc.non_MBSFNregionLength":      "1", // s2
		"lte-rrc.mcch_RepetitionPeriod_r9":   "1", // rf64
		"lte-rrc.mcch_ModificationPeriod_r9": "0", // rf512
		"lte-rrc.sf_AllocInfo_r9":            "80",
		"lte-rrc.signallingMCS_r9":           "1", // n7
	})
}

func TestSrsRANAcceptsEveryBandwidth(t *testing.T) {
	for _, mhz := range []int{3, 10, 15, 20} {
		t.Run(strconv.Itoa(mhz), func(t *testing.T) {
			// srsenb reads all its files before it opens the radio, which it cannot do here.
			r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1})
			r.config.BandwidthMHz = mhz
			r.config.Device.Ports[0].Tx = "ipc:///dev/null/tx"
			if _, err := sdr.Start(t.Context(), r.config); !strings.Contains(fmt.Sprint(err), "Error initializing radio") {
				t.Errorf("Start = %v", err)
			}
		})
	}
}
