package softrf

import (
	"context"
	"io"
	"math"
	"net"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
)

// radio plays one port of srsRAN, with a ZeroMQ implementation that is not ours.
// Like srsRAN, it sends a subframe before it waits for one.
type radio struct {
	t      *testing.T
	tx, rx zmq4.Socket
	queue  chan []byte
}

func openRadio(t *testing.T, port sdr.Port) *radio {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	r := &radio{t: t, tx: zmq4.NewRep(ctx), rx: zmq4.NewReq(ctx), queue: make(chan []byte, 8)}
	t.Cleanup(func() { r.close(); cancel() })
	if err := r.tx.Listen(port.Tx); err != nil {
		t.Fatal(err)
	}
	if err := r.rx.Dial(port.Rx); err != nil {
		t.Fatal(err)
	}
	go func() {
		for {
			select {
			case samples := <-r.queue:
				if _, err := r.tx.Recv(); err != nil || r.tx.Send(zmq4.NewMsg(samples)) != nil {
					return
				}
			case <-ctx.Done():
				return
			}
		}
	}()
	return r
}

func (r *radio) close() { _, _ = r.tx.Close(), r.rx.Close() }

// send transmits a subframe of one value, in two messages of unequal length.
func (r *radio) send(value float32) {
	s := new(subframe)
	for i := range s {
		s[i] = value
	}
	r.queue <- s.octets()[:80]
	r.queue <- s.octets()[80:]
}

func (r *radio) receive() (mean, variance float64) {
	r.t.Helper()
	if err := r.rx.Send(zmq4.NewMsg([]byte{0xff})); err != nil {
		r.t.Fatal(err)
	}
	reply, err := r.rx.Recv()
	var s subframe
	if err != nil || len(reply.Frames) != 1 || len(reply.Frames[0]) != len(s.octets()) {
		r.t.Fatalf("the channel answered with %d frames: %v", len(reply.Frames), err)
	}
	copy(s.octets(), reply.Frames[0])
	for _, v := range s {
		mean += float64(v) / float64(len(s))
		variance += float64(v) * float64(v) / float64(len(s))
	}
	return mean, variance - mean*mean
}

func newChannel(t testing.TB, paths int) *Channel {
	t.Helper()
	c, err := NewChannel(paths)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := c.Close(); err != nil {
			t.Error(err)
		}
		if _, err := os.Stat(c.dir); err == nil {
			t.Error("the channel left its directory behind")
		}
	})
	return c
}

// air drives a mixer a round at a time, so that the test decides who joins when.
type air struct {
	*Channel
	mixer
	t *testing.T
}

func newAir(t *testing.T, paths int) *air {
	t.Helper()
	c := newChannel(t, paths)
	return &air{Channel: c, t: t, mixer: mixer{attenuation: c.attenuation, downlinkNoise: newDownlinkNoise(), uplinkNoise: newUplinkNoise()}}
}

// join connects radios that have each sent their first subframe.
func (a *air) join(paths []int, first ...float32) (radios []*radio) {
	a.t.Helper()
	s := &station{isUE: paths[0] == uePath}
	s.ctx, s.leave = context.WithCancel(a.t.Context())
	for _, path := range paths {
		a.sockets++
		if err := s.listen(a.dir+"/"+string(rune('a'+a.sockets)), path); err != nil {
			a.t.Fatal(err)
		}
	}
	connected := make(chan error)
	go func() { connected <- s.connect() }()
	for i, p := range s.ports {
		radios = append(radios, openRadio(a.t, p.endpoints()))
		radios[i].send(first[i])
	}
	if err := <-connected; err != nil {
		a.t.Fatal(err)
	}
	a.add(s)
	return radios
}

// round returns the mean of what each radio hears. The device must come first.
func (a *air) round(radios ...*radio) (heard []float64) {
	a.t.Helper()
	done := make(chan struct{})
	go func() { a.dropGone(); a.admit(0); a.downlink(); a.uplink(); close(done) }()
	for _, r := range radios {
		mean, _ := r.receive()
		heard = append(heard, mean)
	}
	<-done
	return heard
}

func (a *air) expect(what string, got []float64, want ...float64) {
	a.t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) < 1e-4+w/1000 }) {
		a.t.Errorf("%s: heard %.5f, want %.5f", what, got, want)
	}
}

func TestLevelsAndAlignment(t *testing.T) {
	a := newAir(t, 2)
	a.SetAttenuation(0, 20)
	a.SetAttenuation(1, 0)
	// The programs' own gains are undone: once downlink (0.1) and twice uplink (0.01).
	cells := a.join([]int{1, 0}, 1, 1)
	a.expect("no device", a.round(cells...), 0, 0)

	cells[0].send(3)
	cells[1].send(5)
	ue := a.join([]int{uePath}, 7)[0]
	a.expect("the device's first subframe", a.round(ue, cells[0], cells[1]), 0.3+0.05, 0.07, 0.007)

	a.SetAttenuation(0, 65) // 20 dB beyond the device's power
	a.SetAttenuation(1, rf.DB(math.Inf(1)))
	cells[0].send(1e6)
	cells[1].send(1000)
	ue.send(100)
	a.expect("a far cell", a.round(ue, cells[0], cells[1]), 0.0562, 0, 0.1)

	a.SetAttenuation(1, 0)
	ue.close()
	cells[0].send(1)
	cells[1].send(1)
	a.expect("the device has gone", a.round(cells...), 0, 0)

	cells[0].close()
	cells[1].close()
	ue = a.join([]int{uePath}, 1)[0]
	a.expect("the eNB has gone", a.round(ue), 0)

	ue.send(9)
	cell := a.join([]int{1}, 2)[0]
	a.expect("another eNB", a.round(ue, cell), 0.2, 0.09)
}

func TestENBsShareFrameBoundariesButNotFrameNumbers(t *testing.T) {
	var m mixer
	arrivals := map[int64]int{3: 1, 80: 2}
	for now := range int64(1000) {
		for range arrivals[now] {
			m.add(&station{ctx: t.Context()})
		}
		m.admit(now)
	}
	var starts []int64
	for _, enb := range m.enbs {
		starts = append(starts, enb.start)
	}
	if want := []int64{3, 233, 303}; !slices.Equal(starts, want) {
		t.Errorf("the eNBs started in subframes %v, want %v", starts, want)
	}
}

func TestChannelServesWhoeverIsThere(t *testing.T) {
	c := newChannel(t, 1)
	if _, err := c.plug([]int{uePath}); err != nil { // a device that never comes
		t.Fatal(err)
	}
	for range 3 { // each replaces one that still holds its sockets open
		device, err := c.Radio(0)
		if err != nil {
			t.Fatal(err)
		}
		enb := openRadio(t, device.Ports[0])
		for range 5 {
			enb.send(1)
			if _, variance := enb.receive(); variance == 0 {
				t.Error("the eNB hears no noise")
			}
		}
	}
	if got := c.RadioTime(); got < 14*time.Millisecond || got > 17*time.Millisecond {
		t.Errorf("RadioTime = %v after 15 subframes and 2 cut short", got)
	}
}

func TestNoiseFloor(t *testing.T) {
	c := newChannel(t, 1)
	s, err := c.plug([]int{uePath})
	if err != nil {
		t.Fatal(err)
	}
	ue := openRadio(t, s.ports[0].endpoints())
	ue.send(0)
	_, variance := ue.receive()
	// This is srsue's sum for the power in one resource element.
	floor := rf.DBm(10*math.Log10(2*variance*fftSize) + 30).Plus(-rsrpOffset())
	if floor.Above(NoiseFloor).Abs() > 0.3 {
		t.Errorf("the noise is at %v, want %v", floor, NoiseFloor)
	}
}

func TestBadPaths(t *testing.T) {
	if _, err := NewChannel(0); err == nil {
		t.Error("made a channel without paths")
	}
	c := newChannel(t, 2)
	for _, paths := range [][]int{{}, {2}, {-1}, {1, 1}} {
		if _, err := c.Radio(paths...); err == nil {
			t.Errorf("Radio accepts paths %v", paths)
		}
	}
	_ = c.Close()
	if _, err := c.Radio(0); err == nil {
		t.Error("a closed channel gave out a radio")
	}
}

// script is a peer that sends fixed octets, once or for ever.
type script struct {
	net.Conn
	once, loop []byte
	at         int
}

func (s *script) Write(b []byte) (int, error) { return len(b), nil }

func (s *script) Read(b []byte) (n int, err error) {
	switch {
	case len(s.once) > 0:
		n = copy(b, s.once)
		s.once = s.once[n:]
	case len(s.loop) > 0:
		n = copy(b, s.loop[s.at:])
		s.at = (s.at + n) % len(s.loop)
	default:
		err = io.EOF
	}
	return n, err
}

func opening() []byte {
	greeting := make([]byte, greetingSize)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x01\x7f\x03\x01NULL")
	return append(greeting, "\x04\x06\x05READY"...)
}

func FuzzPeer(f *testing.F) {
	f.Add(append(opening(), "\x01\x00\x00\x08abcdefgh"...))
	f.Add(append(opening(), "\x01\x00\x02\xff\xff\xff\xff\xff\xff\xff\xf8abc"...))
	f.Add(append(opening(), request...))
	f.Fuzz(func(t *testing.T, sent []byte) {
		if s, err := newSource(&script{once: sent}); err == nil {
			if samples, _ := io.ReadAll(s); len(samples) > len(sent)-greetingSize {
				t.Errorf("read %d octets of samples from %d", len(samples), len(sent))
			}
		}
		if s, err := newSink(&script{once: sent}); err == nil {
			for answers := 1; s.send(nil) == nil; answers++ {
				if 2*answers > len(sent) {
					t.Fatal("answered requests that were not sent")
				}
			}
		}
	})
}

// scriptedRound is one round with the given number of cells and no sockets.
func scriptedRound(t testing.TB, cells int) func() {
	reply := append([]byte("\x01\x00\x02\x00\x00\x00\x00\x00\x00\xb4\x00"), new(subframe).octets()...)
	m := &mixer{attenuation: func(int) rf.DB { return 25 }, downlinkNoise: newDownlinkNoise(), uplinkNoise: newUplinkNoise()}
	for i := range 1 + cells {
		from, err1 := newSource(&script{once: opening(), loop: reply})
		to, err2 := newSink(&script{once: opening(), loop: []byte(request)})
		if err1 != nil || err2 != nil {
			t.Fatal(err1, err2)
		}
		m.add(&station{ctx: t.Context(), leave: func() { t.Fatal("a station failed") }, isUE: i == 0, ports: []*port{{from: from, to: to}}})
	}
	return func() { m.dropGone(); m.downlink(); m.uplink() }
}

func TestRoundAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(20, scriptedRound(t, 2)); n != 0 {
		t.Errorf("a round allocates %v times", n)
	}
}

func BenchmarkRoundOfTwoCells(b *testing.B) {
	round := scriptedRound(b, 2)
	for b.Loop() {
		round()
	}
	b.ReportMetric(float64(b.N)/(1000*b.Elapsed().Seconds()), "x-real-time")
}
