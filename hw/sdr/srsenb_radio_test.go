package sdr_test

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"ltebench/hw/rf"
	"ltebench/hw/sdr"
	"ltebench/internal/setup/linkbudget"
)

// The tests of this file stand in for the real srsenb's radio.

const sampleSize = 8

// tap takes srsenb's samples, and gives it silence.
type tap struct {
	tx, rx  zmq4.Socket
	running sync.WaitGroup
	mu      sync.Mutex
	power   []float32 // of each sample
}

func (r *realENB) startTapped(t *testing.T) (*sdr.ENB, *tap) {
	dir, err := os.MkdirTemp("", "tap") // a test's own is too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	port := sdr.Port{Tx: "ipc://" + dir + "/tx", Rx: "ipc://" + dir + "/rx"}
	p := &tap{tx: zmq4.NewReq(ctx, zmq4.WithDialerMaxRetries(-1)), rx: zmq4.NewRep(ctx)}
	if err := p.rx.Listen(port.Rx); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		_, _ = p.tx.Close(), p.rx.Close()
		p.running.Wait()
		_ = os.RemoveAll(dir)
	})
	p.running.Go(func() {
		// Like a radio, it gives as many samples as it has taken.
		for err := p.tx.Dial(port.Tx); err == nil; {
			var sent zmq4.Msg
			if err = p.tx.Send(zmq4.NewMsg([]byte{0})); err == nil {
				sent, err = p.tx.Recv()
			}
			p.mu.Lock()
			for s := range slices.Chunk(sent.Bytes(), sampleSize) {
				i, q := math.Float32frombits(binary.LittleEndian.Uint32(s)), math.Float32frombits(binary.LittleEndian.Uint32(s[4:]))
				p.power = append(p.power, i*i+q*q)
			}
			p.mu.Unlock()
			if _, failed := p.rx.Recv(); err == nil {
				err = errors.Join(failed, p.rx.Send(zmq4.NewMsg(make([]byte, len(sent.Bytes())))))
			}
		}
	})
	r.config.Device.Ports[0] = port
	return r.start(t), p
}

func (p *tap) await(t *testing.T, samples int) []float32 {
	for end := time.Now().Add(2 * time.Minute); time.Now().Before(end); time.Sleep(50 * time.Millisecond) {
		p.mu.Lock()
		power := p.power
		p.mu.Unlock()
		if len(power) >= samples {
			return power[:samples]
		}
	}
	t.Fatal("srsenb sent too few samples")
	return nil
}

func mean(values []float32) (sum float64) {
	for _, v := range values {
		sum += float64(v)
	}
	return sum / float64(len(values))
}

func TestSrsRANIdlePower(t *testing.T) {
	for mhz, c := range map[int]struct{ blocks, subframe int }{3: {15, 3840}, 5: {25, 5760}, 10: {50, 11520}, 20: {100, 23040}} {
		t.Run(strconv.Itoa(mhz), func(t *testing.T) {
			r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1})
			r.config.BandwidthMHz = mhz
			_, p := r.startTapped(t)
			const settle, period = 160, 640 // subframes
			power := p.await(t, (settle+period)*c.subframe)[settle*c.subframe:]
			// The middle of symbol 4 has only reference signals, two in each block, in a subframe with no data.
			var symbols []float64
			for subframe := range slices.Chunk(power, c.subframe) {
				size := c.subframe / 15
				start := 4*size + (160+4*144)*size/2048
				symbols = append(symbols, mean(subframe[start:start+size]))
			}
			slices.Sort(symbols)
			measured := rf.DB(10 * math.Log10(mean(power)/(symbols[period/2]/float64(2*c.blocks))))
			t.Logf("the cell's mean power is %.2f dB above its EPRE, and %.2f dB are assumed", measured, linkbudget.IdlePowerOverEPRE(mhz))
			if !((measured - linkbudget.IdlePowerOverEPRE(mhz)).Abs() < 0.15) {
				t.Fail()
			}
		})
	}
}

func TestSrsRANStallIsNoticed(t *testing.T) {
	r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1})
	failed := make(chan error, 1)
	r.config.Limits.Stall, r.config.OnFailure = 5*time.Second, func(err error) { failed <- err }
	enb, p := r.startTapped(t)
	for range 7 { // longer than the limit
		if err := enb.Verify(t.Context()); err != nil {
			t.Fatalf("with samples flowing: %v\n%s", err, &r.log)
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := <-failed; !errors.Is(err, sdr.ErrStalled) || !errors.Is(enb.Verify(t.Context()), sdr.ErrStalled) {
		t.Errorf("with no samples: %v", err)
	}
}

func TestSrsRANBroadcastsThePlannedPowerControl(t *testing.T) {
	r := newRealENB(t, rf.Cell{Name: "1", EARFCN: 3100, Identity: 0x100, TAC: 1})
	plan, err := linkbudget.PlanUplink(5, 0, linkbudget.Link{EPREAt0dB: -64, UplinkLoss: 54})
	if err != nil || plan.ReferenceSignalPower >= 0 {
		t.Fatalf("%+v, %v", plan, err)
	}
	r.config.PowerControl = plan.PowerControl
	r.start(t).Stop()
	expectFields(t, r.broadcasts, map[string]string{
		"lte-rrc.referenceSignalPower": strconv.Itoa(int(plan.ReferenceSignalPower)),
		"lte-rrc.p0_NominalPUSCH":      "-85", "lte-rrc.p0_NominalPUCCH": "-96",
		"lte-rrc.alpha": "7", // al1
		"lte-rrc.preambleInitialReceivedTargetPower": "13", // dBm-94
	})
}
