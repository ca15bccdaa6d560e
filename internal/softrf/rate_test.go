package softrf

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"ltebench/hw/sdr"
	"ltebench/internal/host/child"
	"ltebench/results/journal"
)

const (
	pagingCycle = 1280 // subframes, as package sdr broadcasts
	timedCycles = 8
)

// BenchmarkChannel is a row of `make bench`.
func BenchmarkChannel(b *testing.B) {
	r := newRig(b, testUSIM(), cell1())
	for b.Loop() {
		r.setLevel(0, serving)
		r.startENB()
		r.attach()
		r.awaitPage()
		before := r.channel.RadioTime()
		through := r.subframeRate()
		// The channel's own count shows that pages are a true clock.
		if counted := r.channel.RadioTime() - before; (counted - timedCycles*pagingCycle*time.Millisecond).Abs() > counted/50 {
			b.Fatalf("%d paging cycles took %v of radio time", timedCycles, counted)
		}
		r.ue.SwitchOff()
		r.stopENB()

		stop := r.wireStraight()
		r.awaitPage()
		straight := r.subframeRate()
		stop()
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(through, "subframes/s")
		b.ReportMetric(straight, "baseline-subframes/s")
		b.ReportMetric(through/straight, "ratio")
	}
}

// wireStraight attaches the same srsue to the same srsenb, with no channel between them.
func (r *rig) wireStraight() (stop func()) {
	r.step("attach without the channel")
	dir := r.t.TempDir()
	down, up := "ipc://"+filepath.Join(dir, "down"), "ipc://"+filepath.Join(dir, "up")
	config := r.config
	config.Device = sdr.Device{Driver: "zmq", TxGain: radioGain, RxGain: radioGain, Ports: []sdr.Port{{Tx: down, Rx: up}}}
	r.enbs = append(r.enbs, must(sdr.Start(r.t.Context(), config))(r.t))
	r.check(os.Symlink(os.DevNull, filepath.Join(dir, ".ctxt")))
	discard := func(string) {}
	ue := must(child.Start(child.Spec{
		Path: r.ue.config.Program, Args: []string{child.SecretPath}, Secret: r.ue.config.file(sdr.Port{Tx: up, Rx: down}, nil),
		Dir: dir, Home: r.ue.config.Home, Uplink: tunName, Output: discard, Streams: []func(string){logStream: discard, reportStream: discard},
	}))(r.t)
	stop = func() {
		ue.Stop(stopGrace)
		r.stopENB()
	}
	r.t.Cleanup(stop)
	r.expect("ATTACH COMPLETE")
	r.ping()
	return stop
}

// awaitPage returns at the cell's next paging occasion.
func (r *rig) awaitPage() {
	time.Sleep(300 * time.Millisecond) // srsenb loses a page that comes right after the last
	r.seen = r.journal.Last()
	r.check(r.core.PageOther(r.context()))
	r.awaitEvent("a page on air", func(e journal.Event) bool {
		return e.Message != nil && e.Message.Layer == journal.RRC && e.Message.Name == "Paging"
	})
}

// subframeRate starts at a paging occasion. Those are the one sign of radio time
// that srsenb gives whatever it is wired to.
func (r *rig) subframeRate() float64 {
	start := time.Now()
	for range timedCycles {
		r.awaitPage()
	}
	rate := timedCycles * pagingCycle / time.Since(start).Seconds()
	r.ping() // srsue has been there all along
	return rate
}
