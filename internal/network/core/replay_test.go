package core_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/network/core"
	"ltebench/internal/network/memnet"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/capture"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// recording reads the signalling of `bench run smoke --bench soft-rf`, in which
// real srsenb and srsue accepted all that the core sent. docs/testing.md says
// how to record it again.
func recording(t *testing.T) (messages []*journal.Message) {
	t.Helper()
	data, err := os.ReadFile("testdata/srsran-smoke.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		m := &journal.Message{}
		if err := json.Unmarshal(line, m); err != nil {
			t.Fatal(err)
		}
		messages = append(messages, m)
	}
	for _, name := range []string{"ATTACH COMPLETE", "SERVICE REQUEST", "DETACH REQUEST", "RRCConnectionReconfiguration", "HandoverNotify", "CLOSE UE TEST LOOP COMPLETE"} {
		if !slices.ContainsFunc(messages, func(m *journal.Message) bool { return m.Name == name }) {
			t.Fatalf("the recording has no %s", name)
		}
	}
	return messages
}

func readable(m *journal.Message) []byte {
	if m.Deciphered != nil {
		return m.Deciphered
	}
	return m.PDU
}

// choices returns what the recorded core chose freely.
func choices(t *testing.T, messages []*journal.Message) (random *bytes.Buffer, gateway netip.Addr) {
	t.Helper()
	random = &bytes.Buffer{}
	for _, m := range messages {
		if m.Layer != journal.S1AP || m.Direction != journal.Downlink {
			continue
		}
		carrier, err := s1ap.Decode(readable(m))
		if err != nil {
			t.Fatal(err)
		}
		if setup, ok := carrier.(*s1ap.InitialContextSetupRequest); ok {
			gateway = setup.ERABs[0].Tunnel.Address
		}
		for _, pdu := range s1ap.NASPDUs(carrier) {
			parts, _ := security.Split(pdu)
			switch inner, _ := nas.Decode(nas.Downlink, parts.Body); inner := inner.(type) {
			case *nas.AuthenticationRequest:
				random.Write(inner.RAND[:])
			case *nas.AttachAccept:
				random.Write(binary.BigEndian.AppendUint32(nil, inner.GUTI.MTMSI))
			}
		}
	}
	return random, gateway
}

// Fed what srsenb sent, the core must answer with the same bytes as it did
// then, ciphering and MACs included, and read the same fields from them.
func TestReplayOfSrsRAN(t *testing.T) {
	// RRC came by srsenb's log, at any point in between, so it is played last.
	isRRC := func(m *journal.Message) bool { return m.Layer == journal.RRC }
	want := slices.Concat(
		slices.DeleteFunc(recording(t), isRRC),
		slices.DeleteFunc(recording(t), func(m *journal.Message) bool { return !isRRC(m) }))
	random, gateway := choices(t, want)
	file, err := benchfile.Load("soft-rf")
	if err != nil {
		t.Fatal(err)
	}
	card, err := file.Card()
	if err != nil {
		t.Fatal(err)
	}
	var got []*journal.Message
	synctest.Test(t, func(t *testing.T) {
		j := eventlog.New(func(e journal.Event) {
			if e.Message != nil {
				got = append(got, e.Message)
			} else if e.Trouble != nil {
				t.Errorf("trouble: %s", e.Trouble.Reason)
			}
		})
		listener := s1.ListenMemory()
		user, err := new(memnet.Network).ListenPacket(netip.AddrPortFrom(gateway, gtpu.Port))
		if err != nil {
			t.Fatal(err)
		}
		c, err := core.New(core.Config{
			PLMN: file.Network.PLMN, USIM: card, S1: listener, GTPU: user, VirtualTime: true, Journal: j,
			CellName: func(identity uint32) string { return cellNames[identity] }, Random: func(b []byte) { _, _ = random.Read(b) },
		})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = c.Close() }()
		p := player{t: t, core: c, listener: listener}
		for i, m := range want {
			if j.Last() <= i { // else the core has just written it by itself
				p.cause(m, want[i+1:])
				synctest.Wait()
			}
		}
	})
	for i := range min(len(got), len(want)) {
		if isRRC(want[i]) {
			got[i].Deciphered = want[i].Deciphered // the keys have gone by then
		}
		if diff := cmp.Diff(want[i], got[i], cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("line %d of the recording (-recorded +now):\n%s", i+1, diff)
		}
	}
	if len(got) != len(want) {
		t.Errorf("%d messages, and the recording has %d", len(got), len(want))
	}
}

// cellNames are those of the recording, by identity. Cell 1 and Cell 2 share an eNB.
var cellNames = map[uint32]string{0x100: "1", 0x102: "2", 0x304: "4"}

// player does what srsenb and the plans did.
type player struct {
	t        *testing.T
	core     *core.Core
	listener *s1.MemoryListener
	links    []s1.Conn // in the order of their set-up
}

// setUp connects an eNB. Each case starts with that of Cell 1.
func (p *player) setUp(m *journal.Message, later []*journal.Message) error {
	ctx := p.t.Context()
	if startsCase(m) {
		p.links = nil
		if err := errors.Join(p.core.RetireENBs(ctx), p.core.Forget(ctx)); err != nil {
			return err
		}
		if end := slices.IndexFunc(later, startsCase); end >= 0 {
			later = later[:end]
		}
		if activation := firstNAS[*nas.ActivateTestMode](later); activation != nil {
			if err := p.core.SetTestMode(ctx, &activation.Mode); err != nil {
				return err
			}
		}
	}
	link, err := p.listener.Dial(ctx)
	if err != nil {
		return err
	}
	p.links = append(p.links, link)
	return link.Send(s1.Common, m.PDU)
}

func startsCase(m *journal.Message) bool {
	if m.Name != "S1SetupRequest" {
		return false
	}
	request, err := s1ap.Decode(m.PDU)
	return err == nil && request.(*s1ap.S1SetupRequest).GlobalENBID.ID == 1
}

// firstNAS returns the first downlink message of a type, or nil.
func firstNAS[T nas.Message](messages []*journal.Message) (none T) {
	for _, m := range messages {
		if m.Layer != journal.S1AP || m.Direction != journal.Downlink {
			continue
		}
		carrier, _ := s1ap.Decode(readable(m))
		for _, pdu := range s1ap.NASPDUs(carrier) {
			parts, _ := security.Split(pdu)
			inner, _ := nas.Decode(nas.Downlink, parts.Body)
			if found, ok := inner.(T); ok {
				return found
			}
		}
	}
	return none
}

// cause makes m happen. A command that waits for a later line runs beside the player.
func (p *player) cause(m *journal.Message, later []*journal.Message) {
	ctx := p.t.Context()
	var err error
	switch {
	case m.Layer == journal.RRC:
		channels := rrc.Channels()
		i := slices.IndexFunc(channels, func(c rrc.Channel) bool { return c.Dissector() == m.Dissector })
		p.core.Tracer().RRC(channels[i], m.Cell, m.PDU)
	case m.Name == "S1SetupRequest":
		err = p.setUp(m, later)
	case m.Layer == journal.S1AP && m.Direction == journal.Uplink:
		link := p.links[0]
		if m.Cell == "4" {
			link = p.links[1]
		}
		err = link.Send(s1.UE, m.PDU)
	case m.Name == "Paging":
		err = p.core.Page(ctx)
	case m.Name == "UEContextReleaseCommand" && strings.HasSuffix(m.Fields["cause"].String(), "successful-handover"):
		time.Sleep(time.Second) // the core keeps the source for a while
	case m.Name == "UEContextReleaseCommand":
		go func() { _ = p.core.Release(ctx) }()
	// A NAS message is journalled before the S1AP that carries it.
	case m.Name == "CLOSE UE TEST LOOP":
		err = p.core.SendTestControl(ctx, firstNAS[*nas.CloseTestLoop](later))
	case m.Name == "ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST":
		go func() {
			_, _ = p.core.ActivateBearer(ctx, firstNAS[*nas.ActivateDedicatedBearerRequest](later).QoS.QCI)
		}()
	case m.Name == "DEACTIVATE EPS BEARER CONTEXT REQUEST":
		go func() { _ = p.core.DeactivateBearer(ctx, firstNAS[*nas.DeactivateBearerRequest](later).EBI) }()
	default:
		p.t.Fatalf("the core did not send %s by itself", m.Name)
	}
	if err != nil {
		p.t.Fatalf("%s: %v", m.Name, err)
	}
}

func TestTsharkReadsTheRecording(t *testing.T) {
	var packets []capture.Packet
	var names []string
	for _, m := range recording(t) {
		if m.Dissector != "" {
			packets, names = append(packets, capture.Packet{Dissector: m.Dissector, PDU: readable(m)}), append(names, m.Name)
		}
	}
	for i, d := range testenv.Dissect(t, packets) {
		if info, name := d["_ws.col.Info"], names[i]; !strings.Contains(info, name) {
			t.Errorf("packet %d: we call it %s, and tshark %q", i+1, name, info)
		}
	}
}
