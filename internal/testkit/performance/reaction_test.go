package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
	"ltebench/internal/testcell"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/virtual"
	"ltebench/internal/virtual/enb"
	"ltebench/internal/virtual/handset"
	"ltebench/results/journal"
)

const (
	events  = 1000
	labIMSI = "001019876543210"
	labK    = "0f1e2d3c4b5a69788796a5b4c3d2e1f0"
)

const reactionBench = `format: 1
name: reaction
rf: {enclosure: shielded-box}
attenuators: [{name: att, device: "minicircuits+%s"}]
network: {plmn: "00101", band: 7, address: %s}
radios: [{name: a, enb: external}]
paths: [{radio: a, port: 0, attenuator: att, channel: 1, epre_dbm_at_0db: %g}]
dut:
  name: module
  at_port: %s
  usim: {imsi: "%s", algorithm: xor, k_env: K}
`

// reactionPlan answers two messages in turn, each with a level.
const reactionPlan = `format: 1
id: reaction
title: A level for each message
purposes: {1: {text: The messages come.}}
cells: {1: serving}
power: {T1: {1: -86}, T2: {1: -85}}
preamble: connected
steps:
  - {step: 1, wait: 1s}
  - {step: 2, power: T2}
  - repeat: %d
    steps:
      - {step: 3, expect: %s, tp: 1, verdict: P}
      - {step: 4, power: T1}
      - {step: 5, expect: %s, tp: 1, verdict: P}
      - {step: 6, power: T2}
`

// lab is emulated instruments for the hardware rig. Times are taken at their ends of the wires.
type lab struct {
	b          *testing.B
	box        *virtual.Box
	device     io.Writer // the handset's end of the AT port
	mme        netip.Addr
	unit, file string
	settings   chan time.Time // when each reached the attenuator
	enb        tappedS1
}

// tappedS1 keeps the eNB's last UECapabilityInfoIndication, which it may send again at any time.
type tappedS1 struct {
	s1.Conn
	capability atomic.Pointer[[]byte]
}

func (t *tappedS1) Send(stream s1.Stream, pdu []byte) error {
	m, _ := s1ap.Decode(pdu)
	if _, ok := m.(*s1ap.UECapabilityInfoIndication); ok {
		t.capability.Store(new(bytes.Clone(pdu)))
	}
	return t.Conn.Send(stream, pdu)
}

func newLab(b *testing.B) *lab {
	l := &lab{b: b, settings: make(chan time.Time, 64), mme: netip.AddrFrom4([4]byte{127, byte(1 + rand.IntN(254)), byte(rand.IntN(256)), 1})}
	unit, url := webUnit(b, func(command string) {
		if strings.Contains(command, "SETATT") {
			l.settings <- time.Now()
		}
	})
	device, port, err := virtual.OpenPTY()
	assert.NoError(b, err)
	k, err := security.ParseKey(labK)
	assert.NoError(b, err)
	l.box, err = virtual.NewBox(handset.Config{
		USIM: security.USIM{IMSI: labIMSI, Algorithm: security.XOR, K: k}, Port: device, OnError: func(err error) { b.Error(err) },
	}, unit, epreAt0dB)
	assert.NoError(b, err)
	b.Cleanup(func() { _ = l.box.Close() })
	l.device, l.unit = device, url
	l.file = write(b, "bench.yaml", fmt.Sprintf(reactionBench, url, l.mme, float64(epreAt0dB), port, labIMSI))
	return l
}

func (l *lab) startENB() (stop func()) {
	config := enb.Config{
		PLMN: rf.PLMN{MCC: "001", MNC: "01"}, Address: l.mme.Next(), S1: &l.enb,
		OnRRC: func(rrc.Channel, string, []byte) {}, OnSample: func(journal.Sample) {}, OnError: func(err error) { l.b.Error(err) },
	}
	var err error
	l.enb.Conn, config.UserPlane, err = virtual.DialCore(l.b.Context(), l.mme, config.Address)
	assert.NoError(l.b, err)
	cell, _ := testcell.Default("1")
	cell.EARFCN = 3100
	return l.box.StartENB(config, map[int]enb.Cell{1: {Cell: cell}}).Stop
}

// p99 is of the time from each send until a setting reaches the attenuator.
func (l *lab) p99(send func(n int) error) float64 {
	times := make([]time.Duration, events)
	for n := range times {
		time.Sleep(5 * time.Millisecond) // so that the event finds the bench asleep
		for len(l.settings) > 0 {
			<-l.settings
		}
		start := time.Now()
		assert.NoError(l.b, send(n))
		select {
		case set := <-l.settings:
			times[n] = set.Sub(start)
		case <-time.After(10 * time.Second):
			l.b.Fatalf("nothing followed event %d", n)
		}
	}
	return percentile(times, 99)
}

// react has the real program run reactionPlan.
func (l *lab) react(bench program, first, second string, send func(n int) error) float64 {
	plan := write(l.b, "reaction.yaml", fmt.Sprintf(reactionPlan, events/2, first, second))
	cmd := bench.command("run", "--unattended", "--bench", l.file, plan)
	cmd.Env = append(cmd.Env, "K="+labK)
	progress, err := cmd.StdoutPipe()
	assert.NoError(l.b, err)
	cmd.Stderr = cmd.Stdout
	assert.NoError(l.b, cmd.Start())
	var log strings.Builder
	lines := bufio.NewScanner(io.TeeReader(progress, &log))
	await := func(text string) {
		for !strings.Contains(lines.Text(), text) {
			if !lines.Scan() {
				l.b.Fatalf("the bench ended before %q: %v\n%s", text, cmd.Wait(), ending(log.String()))
			}
		}
	}
	await("preamble")
	defer l.startENB()()
	await("step 3:")
	var reader sync.WaitGroup
	reader.Go(func() { _, _ = io.Copy(&log, progress) })
	p99 := l.p99(send)
	reader.Wait()
	if err := cmd.Wait(); err != nil {
		l.b.Fatalf("%v\n%s", err, ending(log.String()))
	}
	return p99
}

// relay is the least that any program could do: send a setting for each read.
func (l *lab) relay(from io.ReadCloser, send func(n int) error) float64 {
	var relay sync.WaitGroup
	defer relay.Wait()
	defer func() { _ = from.Close() }()
	relay.Go(func() {
		web := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
		buffer := make([]byte, s1.MaxMessage)
		for _, err := from.Read(buffer); err == nil; _, err = from.Read(buffer) {
			if answer, err := web.Get(l.unit + "/:CHAN:1:SETATT:95"); err == nil { // else p99 misses it
				_ = answer.Body.Close()
			}
		}
	})
	return l.p99(send)
}

func BenchmarkReaction(b *testing.B) {
	b.Run("AT", func(b *testing.B) {
		bench, l := build(b), newLab(b)
		registration := func(device io.Writer) func(int) error {
			return func(n int) error {
				_, err := fmt.Fprintf(device, "\r\n+CEREG: %d\r\n", 2-n%2) // searching, then registered
				return err
			}
		}
		for b.Loop() {
			figure := l.react(bench, "out of service", "in service", registration(l.device))
			device, path, err := virtual.OpenPTY()
			assert.NoError(b, err)
			host, err := atcmd.OpenSerial(path)
			assert.NoError(b, err)
			report(b, "ms", figure, l.relay(host, registration(device)))
			assert.NoError(b, device.Close())
		}
	})
	b.Run("S1", func(b *testing.B) {
		const message = "UECapabilityInfoIndication"
		bench, l := build(b), newLab(b)
		for b.Loop() {
			figure := l.react(bench, message, message, func(int) error { return l.enb.Conn.Send(s1.UE, *l.enb.capability.Load()) })
			from, _ := listenUDP(b)
			to, address := listenUDP(b)
			report(b, "ms", figure, l.relay(to, func(int) error {
				_, err := from.WriteTo(*l.enb.capability.Load(), net.UDPAddrFromAddrPort(address))
				return err
			}))
		}
	})
}
