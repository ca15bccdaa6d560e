// Package attenemu emulates attenuators at the wire, for tests and for
// rigs that have no RF hardware. It shares no code with the drivers, so that a
// mistake in one is not hidden by the same mistake in the other.
package attenemu

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"ltebench/hw/rf"
)

// Fault is a way in which an emulated unit misbehaves.
type Fault int32

// The faults.
const (
	Healthy  Fault = iota
	Stuck          // acknowledges a setting and ignores it; reading back tells
	StuckRF        // acknowledges and reads back, but the RF path does not move
	Silent         // takes requests and never answers
	Refusing       // answers a setting with its protocol's failure, if it has one, and ignores it
)

const firmware = "EMULATED"

// unit is what every emulator has behind its commands.
type unit struct {
	model     string
	max, step float64
	fault     atomic.Int32
	path      []atomic.Uint64 // float64 bits: what the signal meets

	mu       sync.Mutex
	register []float64 // what the unit reports
	serial   string
	onChange func(channel int, db rf.DB)
}

// newUnit powers up with every channel at its maximum.
func newUnit(model string, channels int, top, step float64) *unit {
	u := &unit{model: model, max: top, step: step, serial: "12400010001", path: make([]atomic.Uint64, channels), register: make([]float64, channels)}
	for i := range channels {
		u.register[i] = top
		u.path[i].Store(math.Float64bits(top))
	}
	return u
}

// Channels is how many channels the unit has.
func (u *unit) Channels() int { return len(u.path) }

// Attenuation is the loss that the RF path really has, whatever the unit
// reports. It takes no lock. Channels count from 1; no signal gets through one
// that does not exist, so its loss is infinite.
func (u *unit) Attenuation(channel int) rf.DB {
	if channel < 1 || channel > len(u.path) {
		return rf.DB(math.Inf(1))
	}
	return rf.DB(math.Float64frombits(u.path[channel-1].Load()))
}

// OnChange has f called whenever the RF path of a channel moves, before the
// unit acknowledges the command. No lock is held during the call.
func (u *unit) OnChange(f func(channel int, db rf.DB)) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.onChange = f
}

// SetFault makes the unit misbehave from the next command on.
func (u *unit) SetFault(f Fault) { u.fault.Store(int32(f)) }

// SetSerial gives the unit another serial number than 12400010001.
func (u *unit) SetSerial(serial string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.serial = serial
}

func (u *unit) serialNumber() string {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.serial
}

func (u *unit) has(f Fault) bool { return Fault(u.fault.Load()) == f }

// reported is what the unit believes a channel to be at.
func (u *unit) reported(channel int) float64 {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.register[channel-1]
}

// channel reads the number of one that the unit has.
func (u *unit) channel(text string) (int, bool) {
	n, err := strconv.Atoi(text)
	return n, err == nil && n >= 1 && n <= u.Channels()
}

// A move is a channel's new attenuation.
type move struct {
	channel int
	db      float64
}

// moves reads channels and attenuations in turn. It is nil unless the unit can
// make them all and is willing to.
func (u *unit) moves(words ...string) (all []move) {
	for ; len(words) >= 2; words = words[2:] {
		channel, exists := u.channel(words[0])
		db, err := strconv.ParseFloat(words[1], 64)
		if inRange := !math.Signbit(db) && db <= u.max; !exists || err != nil || !inRange {
			return nil
		}
		all = append(all, move{channel, db})
	}
	if len(words) > 0 || u.has(Refusing) {
		return nil
	}
	return all
}

// apply makes all the moves at one instant, each rounded down to the step.
func (u *unit) apply(moves []move) {
	if u.has(Stuck) {
		return
	}
	var moved []move
	u.mu.Lock()
	for _, m := range moves {
		m.db = math.Round(math.Floor(m.db/u.step+1e-9)*u.step*1000) / 1000
		u.register[m.channel-1] = m.db
		if bits := math.Float64bits(m.db); !u.has(StuckRF) && u.path[m.channel-1].Swap(bits) != bits {
			moved = append(moved, m)
		}
	}
	onChange := u.onChange
	u.mu.Unlock()
	if onChange != nil {
		for _, m := range moved {
			onChange(m.channel, rf.DB(m.db))
		}
	}
}

// serveLines greets, and then answers each line until the input ends.
func (u *unit) serveLines(rw io.ReadWriter, greeting string, answer func(line string) string) error {
	if _, err := io.WriteString(rw, greeting); err != nil {
		return err
	}
	lines := bufio.NewScanner(rw)
	for lines.Scan() {
		if u.has(Silent) {
			continue
		}
		if _, err := io.WriteString(rw, answer(strings.TrimSpace(lines.Text()))); err != nil {
			return err
		}
	}
	return lines.Err()
}

// servePackets answers what each Read gives until the input ends.
func (u *unit) servePackets(rw io.ReadWriter, answer func(packet []byte) []byte) error {
	for {
		packet := make([]byte, 64)
		n, err := rw.Read(packet)
		if n > 0 && !u.has(Silent) {
			if _, err := rw.Write(answer(packet[:n])); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
