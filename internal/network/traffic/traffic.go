// Package traffic measures TCP throughput between the handset and the gateway.
//
// The client, on the handset's side, sends a request that names a direction and
// a duration. The sender then streams a known pattern. The receiver checks it,
// and counts what arrives in the duration that follows the first octets, so that
// neither paging nor send buffers colour the result.
package traffic

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"
)

// Port is where the gateway's server listens.
const Port = 5201

// MaxDuration is the longest measurement.
const MaxDuration = time.Hour

// patience is how long either end waits for the other outside the measurement.
const patience = 20 * time.Second

// Failures of the path itself.
var (
	ErrCorrupt = errors.New("the data arrived changed")
	ErrStalled = errors.New("no data got through")
)

// Result is one measurement.
type Result struct {
	Bytes    int64
	Duration time.Duration
}

// BitsPerSecond is the rate of TCP payload.
func (r Result) BitsPerSecond() float64 {
	if r.Duration <= 0 {
		return 0
	}
	return 8 * float64(r.Bytes) / r.Duration.Seconds()
}

func (r Result) String() string { return fmt.Sprintf("%.2f Mbit/s", r.BitsPerSecond()/1e6) }

type direction byte

const (
	downlink direction = 'D'
	uplink   direction = 'U'
)

const magic = 0x4c544231 // "LTB1"

// request opens a connection.
type request struct {
	Magic     uint32
	Direction direction
	Duration  time.Duration
}

type outcome byte

const (
	measured outcome = iota
	corrupt
	stalled
)

// report ends an uplink measurement.
type report struct {
	Magic   uint32
	Outcome outcome
	Bytes   int64
}

func checkDuration(d time.Duration) error {
	if d <= 0 || d > MaxDuration {
		return fmt.Errorf("cannot measure throughput for %s: the duration must be above 0 and at most %s", d, MaxDuration)
	}
	return nil
}

// pattern is an endless stream of numbered words, so that data that is lost,
// repeated or out of place does not match.
type pattern struct{ offset uint64 }

const chunkSize = 16 << 10

// next returns the following n octets, in buffer's memory if that is large enough.
func (p *pattern) next(buffer []byte, n int) []byte {
	const oddScrambler = 0x9e3779b97f4a7c15
	skip := int(p.offset % 8)
	buffer = buffer[:0]
	for word := p.offset / 8; len(buffer) < skip+n; word++ {
		buffer = binary.BigEndian.AppendUint64(buffer, (word+1)*oddScrambler)
	}
	p.offset += uint64(n)
	return buffer[skip : skip+n]
}

// stream sends the pattern until the connection fails or is closed.
func stream(conn net.Conn) {
	var p pattern
	for buffer := make([]byte, chunkSize); ; {
		if _, err := conn.Write(p.next(buffer, chunkSize)); err != nil {
			return
		}
	}
}

// relayed is a connection that another program passes on. What piled up in there
// before the first octets came through would be counted too fast.
type relayed interface {
	// Backlog is how long that takes to drain.
	Backlog() time.Duration
}

// count checks the pattern, and counts it for d from its first octets, or from
// the end of a relay's backlog.
func count(conn net.Conn, d time.Duration) (int64, error) {
	var p pattern
	got, want := make([]byte, chunkSize), make([]byte, chunkSize+16)
	// read returns how much arrives within a time, or else the first octets.
	read := func(within time.Duration, once bool) (total int64, err error) {
		for err = conn.SetReadDeadline(time.Now().Add(within)); err == nil && (!once || total == 0); {
			var n int
			n, err = conn.Read(got)
			if !bytes.Equal(got[:n], p.next(want, n)) {
				return 0, ErrCorrupt
			}
			total += int64(n)
		}
		if err != nil && !isTimeout(err) {
			return 0, endedEarly(err)
		}
		return total, nil
	}
	total, err := read(patience, true)
	if relay, ok := conn.(relayed); ok && total > 0 {
		_, err = read(relay.Backlog(), false)
	}
	if err == nil && total > 0 {
		total, err = read(d, false)
	}
	if err == nil && total == 0 {
		err = ErrStalled
	}
	return total, err
}

func isTimeout(err error) bool {
	var timeout net.Error
	return errors.Is(err, os.ErrDeadlineExceeded) || errors.As(err, &timeout) && timeout.Timeout()
}

func endedEarly(err error) error {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the connection ended before the measurement did: %w", err)
}
