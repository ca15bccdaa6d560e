package core_test

import (
	"context"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/host/child"
	"ltebench/internal/network/core"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/softrf"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

// logNotes turns a program's log lines into journal events.
type logNotes struct{ *eventlog.Log }

func (l logNotes) Write(line []byte) (int, error) {
	l.Append(journal.Event{Note: &journal.Note{Text: string(line)}})
	return len(line), nil
}

// withSrsRAN runs test on a core, once srsenb is up and srsue is switched on with
// that IMSI. prepare, unless nil, runs before the switching on.
func withSrsRAN(t *testing.T, cardIMSI string, prepare, test func(context.Context, *rig)) {
	testenv.SrsRAN(t, "srsenb", "srsue")
	if err := unix.Access("/dev/net/tun", unix.R_OK|unix.W_OK); err != nil {
		t.Skipf("srsue needs /dev/net/tun: %v", err)
	}
	if p, err := child.Start(child.Spec{Path: "true", Uplink: "test0"}); err != nil || p.Wait() != nil {
		t.Skip("srsue needs a network namespace")
	}
	r := &rig{T: t, config: baseConfig(), journal: eventlog.New()}
	card := r.config.USIM
	card.IMSI = cardIMSI

	mme := testenv.Reserve(t).Addr()
	r.config.VirtualTime, r.config.Journal = false, r.journal
	r.config.S1 = must(s1.ListenUDP(netip.AddrPortFrom(mme, s1ap.Port)))(r)
	r.config.GTPU = must(net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(mme, gtpu.Port))))(r)
	r.Core = must(core.New(r.config))(r)
	defer func() { r.ok(r.Close()) }()

	channel := must(softrf.NewChannel(1))(r)
	defer func() { _ = channel.Close() }()
	channel.SetAttenuation(0, softrf.EPREAt0dB.Above(-80))
	cell := rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1, RootSequence: 22}
	enb := must(sdr.Start(t.Context(), sdr.Config{
		PLMN: r.config.PLMN, BandwidthMHz: softrf.BandwidthMHz, Cells: []rf.Cell{cell}, Device: must(channel.Radio(0))(r),
		MME: mme, Bind: mme.Next(), S1OverUDP: true, Dir: t.TempDir(), Home: testenv.FFTHome(t, "srsenb"),
	}))(r)
	defer enb.Stop()
	ue := must(softrf.NewUE(channel, softrf.UEConfig{
		EARFCN: cell.EARFCN, USIM: card, Home: testenv.FFTHome(t, "srsue"), Log: logNotes{r.journal},
	}))(r)
	if prepare != nil {
		prepare(t.Context(), r)
	}
	r.ok(ue.SwitchOn(t.Context()))
	defer ue.SwitchOff()

	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	test(ctx, r)
}

// srsenb empties its queues on a release, so a reject that the release follows
// at once never goes on air.
func TestRejectReachesSrsRAN(t *testing.T) {
	withSrsRAN(t, "001010000000002", nil, func(ctx context.Context, r *rig) {
		first := must(r.journal.Wait(ctx, 0, func(e journal.Event) bool {
			return e.Note != nil && (strings.Contains(e.Note.Text, "Attach Reject") || strings.Contains(e.Note.Text, "RRC Connection Release"))
		}))(r)
		if !strings.Contains(first.Note.Text, "Attach Reject") {
			t.Errorf("srsue was released without the reject: %s", first.Note.Text)
		}
	})
}

func TestSrsRANClosesItsLoop(t *testing.T) {
	withSrsRAN(t, imsi, func(ctx context.Context, r *rig) { r.ok(r.SetTestMode(ctx, new(nas.LoopC))) }, func(ctx context.Context, r *rig) {
		answered := func(name string) {
			e := must(r.journal.Wait(ctx, 0, func(e journal.Event) bool { return e.Message != nil && e.Message.Name == name }))(r)
			equal(r, name+" discarded", e.Message.Fields["discarded"], journal.Bool(false))
		}
		answered("ACTIVATE TEST MODE COMPLETE")
		must(r.WaitState(ctx, func(s core.State) bool { return s.UserPlane }))(r)
		r.ok(r.SendTestControl(ctx, &nas.CloseTestLoop{Mode: nas.LoopC, MBSFNArea: 1, LCID: 1}))
		answered("CLOSE UE TEST LOOP COMPLETE")
	})
}
