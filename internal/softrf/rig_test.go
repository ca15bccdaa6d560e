package softrf

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/network/core"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// patience is long, because other tests may be using the processors.
const patience = time.Minute

// rig is the real srsenb and srsue, the channel, and the bench's core.
type rig struct {
	t       testing.TB
	channel *Channel
	core    *core.Core
	ue      *UE
	enbs    []*sdr.ENB
	m1u     []netip.AddrPort
	config  sdr.Config // with the cells of all eNBs; cell i has path i
	journal *eventlog.Log
	seen    int // the last event that a step has looked at
}

// notes turns a program's kept log into journal events.
type notes struct {
	journal *eventlog.Log
	from    string
}

func (n notes) Write(line []byte) (int, error) {
	n.journal.Append(journal.Event{Note: &journal.Note{From: n.from, Text: string(line[:len(line)-1])}})
	return len(line), nil
}

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func newRig(t testing.TB, usim security.USIM, cells ...rf.Cell) *rig {
	t.Helper()
	testenv.SrsRAN(t, "srsenb", "srsue")
	if err := unix.Access("/dev/net/tun", unix.R_OK|unix.W_OK); err != nil {
		t.Skipf("srsue needs /dev/net/tun: %v", err)
	}
	needNamespace(t)
	r := &rig{t: t, channel: newChannel(t, len(cells)), journal: eventlog.New()}
	t.Cleanup(r.showJournal)

	mme := testenv.Reserve(t).Addr()
	plmn := rf.PLMN{MCC: "001", MNC: "01"}
	r.core = must(core.New(core.Config{
		PLMN: plmn, USIM: usim, Journal: r.journal,
		S1:   must(s1.ListenUDP(netip.AddrPortFrom(mme, 36412)))(t),
		GTPU: must(net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(mme, 2152))))(t),
	}))(t)
	t.Cleanup(func() { _ = r.core.Close() })

	r.config = sdr.Config{
		PLMN: plmn, BandwidthMHz: BandwidthMHz, Cells: cells, MME: mme, Bind: mme.Next(), S1OverUDP: true,
		Dir: t.TempDir(), Home: testenv.FFTHome(t, "srsenb"), Log: notes{r.journal, "srsenb"},
		OnSample: func(s journal.Sample) { r.journal.Append(journal.Event{Sample: &s}) },
		OnRRC: func(pdu sdr.PDU) {
			i := slices.IndexFunc(rrc.Channels(), func(c rrc.Channel) bool { return c.String() == string(pdu.Channel) })
			r.core.Tracer().RRC(rrc.Channels()[i], pdu.Cell, pdu.Data)
		},
	}
	r.ue = must(NewUE(r.channel, UEConfig{
		EARFCN: cells[0].EARFCN, USIM: usim, Home: testenv.FFTHome(t, "srsue"), Log: notes{r.journal, "srsue"},
		OnStatus: func(s Status) { r.note("%+v", s) },
		OnDeath:  func(err error) { r.journal.Append(journal.Event{Trouble: &journal.Trouble{Reason: err.Error()}}) },
	}))(t)
	t.Cleanup(func() { r.ue.SwitchOff(); r.stopENB() })
	return r
}

func (r *rig) note(format string, args ...any) {
	r.journal.Append(journal.Event{Note: &journal.Note{From: "rig", Text: fmt.Sprintf(format, args...)}})
}

// showJournal prints the timeline, which appears on failure, and for a test with -v.
func (r *rig) showJournal() {
	for _, e := range r.journal.After(0) {
		var text string
		switch {
		case e.Message != nil:
			text = fmt.Sprint(e.Message.Layer, " ", e.Message.Direction, " ", e.Message.Name, " ", e.Message.Cell)
		case e.Note != nil:
			text = e.Note.From + ": " + e.Note.Text
		case e.Sample != nil:
			text = fmt.Sprint(*e.Sample)
		case e.Trouble != nil:
			r.t.Errorf("trouble: %+v", *e.Trouble)
		}
		if _, isBenchmark := r.t.(*testing.B); !isBenchmark || r.t.Failed() {
			_, _ = fmt.Fprintf(r.t.Output(), "%7.3f %s\n", e.Time.Seconds(), text)
		}
	}
}

func (r *rig) context() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	r.t.Cleanup(cancel)
	return ctx
}

func (r *rig) check(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// step starts a part of the test, whose expectations see only later events.
func (r *rig) step(name string) {
	r.note("=== %s (radio time %v)", name, r.channel.RadioTime())
	r.seen = r.journal.Last()
}

// startENB starts an srsenb for each eNB id among the cells.
func (r *rig) startENB() {
	r.t.Helper()
	config := r.config
	for i, first := range r.config.Cells {
		if i > 0 && first.ENBID() == r.config.Cells[i-1].ENBID() {
			continue
		}
		var paths []int
		config.Cells, config.Neighbours = nil, nil
		for path, cell := range r.config.Cells {
			if cell.ENBID() == first.ENBID() {
				paths, config.Cells = append(paths, path), append(config.Cells, cell)
			} else {
				config.Neighbours = append(config.Neighbours, cell)
			}
		}
		config.Device = must(r.channel.Radio(paths...))(r.t)
		r.enbs = append(r.enbs, must(sdr.Start(r.t.Context(), config))(r.t))
		r.m1u = append(r.m1u, config.M1U())
		config.Bind, config.Dir, config.Home = config.Bind.Next(), r.t.TempDir(), config.Home+"+"
	}
	r.check(r.core.WaitENBs(r.context(), len(r.enbs)))
}

func (r *rig) stopENB() {
	_ = r.core.RetireENBs(context.Background())
	for _, enb := range r.enbs {
		enb.Stop()
		if err := enb.Err(); err != nil {
			r.t.Error(err)
		}
	}
	r.enbs, r.m1u = nil, nil
}

func (r *rig) setLevel(path int, epre rf.DBm) { r.channel.SetAttenuation(path, EPREAt0dB.Above(epre)) }

func (r *rig) awaitEvent(what string, match func(journal.Event) bool) journal.Event {
	r.t.Helper()
	e, err := r.journal.Wait(r.context(), r.seen, match)
	if err != nil {
		r.t.Fatalf("waiting for %s: %v", what, err)
	}
	return e
}

// expect waits until each message has been seen in this step, and returns the last.
func (r *rig) expect(names ...string) (m *journal.Message) {
	r.t.Helper()
	for _, name := range names {
		m = r.awaitEvent(name, func(e journal.Event) bool { return e.Message != nil && e.Message.Name == name }).Message
	}
	return m
}

func (r *rig) awaitStatus(accept func(Status) bool) {
	r.t.Helper()
	if !accept(must(r.ue.Status())(r.t)) && !must(r.ue.running())(r.t).awaitStatus(patience, accept) {
		r.t.Fatalf("srsue stays at %+v", must(r.ue.Status())(r.t))
	}
}

func (r *rig) awaitCore(accept func(core.State) bool) {
	r.t.Helper()
	must(r.core.WaitState(r.context(), accept))(r.t)
}

func (r *rig) ping() {
	r.t.Helper()
	r.note("round trip %v", must(r.core.Ping(r.context(), core.IPv4, patience/2))(r.t))
}

func (r *rig) release() {
	r.t.Helper()
	r.awaitStatus(func(s Status) bool { return s.Connected })
	r.check(r.core.Release(r.context()))
	r.awaitStatus(func(s Status) bool { return s.InService() && !s.Connected })
}
