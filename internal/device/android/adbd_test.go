package android

import (
	"context"
	"encoding/binary"
	"io"
	"net"
	"strings"
	"sync"

	"ltebench/internal/device/android/androidtest"
)

// adbd is the phone's end of adb's wire protocol, with its second shell protocol.
type adbd struct {
	phone  *androidtest.Phone
	locked bool // it never accepts the PC's key
	conn   net.Conn
	mu     sync.Mutex // of writes
}

type adbHeader struct {
	Command                 [4]byte
	Arg0, Arg1, Length, Sum uint32
	Magic                   uint32
}

func (d *adbd) send(command string, arg0, arg1 uint32, data []byte) {
	h := adbHeader{[4]byte([]byte(command)), arg0, arg1, uint32(len(data)), 0, ^binary.LittleEndian.Uint32([]byte(command))}
	message, _ := binary.Append(nil, binary.LittleEndian, h)
	d.mu.Lock()
	defer d.mu.Unlock()
	_, _ = d.conn.Write(append(message, data...)) // serve sees the end
}

func (d *adbd) serve(ctx context.Context) {
	const version, maxData, token = 0x01000001, 1 << 18, 1
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	shells := map[uint32]*adbShell{}
	for {
		var h adbHeader
		if binary.Read(d.conn, binary.LittleEndian, &h) != nil {
			return
		}
		data := make([]byte, h.Length)
		if _, err := io.ReadFull(d.conn, data); err != nil {
			return
		}
		switch command, s := string(h.Command[:]), shells[h.Arg0]; {
		case d.locked:
			if command == "CNXN" || h.Arg0 == 2 { // a signature, and not yet the key itself
				d.send("AUTH", token, 0, make([]byte, 20))
			}
		case command == "CNXN":
			d.send("CNXN", version, maxData, []byte("device::ro.product.model=Emulated Phone;features=shell_v2"))
		case command == "OPEN":
			_, script, _ := strings.Cut(strings.TrimRight(string(data), "\x00"), ":")
			d.send("OKAY", h.Arg0, h.Arg0, nil)
			shells[h.Arg0] = d.startShell(ctx, h.Arg0, script)
		case s == nil:
		case command == "WRTE":
			s.input <- data
		case command == "OKAY":
			s.turn <- struct{}{}
		case command == "CLSE":
			s.hangUp()
		}
	}
}

// adbShell is a stream, on which each side waits for an OKAY after each write.
type adbShell struct {
	*adbd
	id     uint32
	life   context.Context
	hangUp context.CancelFunc
	turn   chan struct{}
	input  chan []byte
	unread []byte
}

func (d *adbd) startShell(ctx context.Context, id uint32, script string) *adbShell {
	const stdin, stdout, stderr, exit = 0, 1, 2, 3
	s := &adbShell{adbd: d, id: id, turn: make(chan struct{}, 1), input: make(chan []byte, 1)}
	s.life, s.hangUp = context.WithCancel(ctx)
	s.turn <- struct{}{}
	in, feed := io.Pipe()
	go func() {
		defer func() { _ = feed.Close() }()
		var head struct {
			Kind   byte
			Length uint32
		}
		for binary.Read(s, binary.LittleEndian, &head) == nil {
			to := io.Discard
			if head.Kind == stdin {
				to = feed
			}
			_, _ = io.CopyN(to, s, int64(head.Length))
		}
	}()
	go func() {
		status := d.phone.Shell(s.life, script, in, shellPackets{s, stdout}, shellPackets{s, stderr})
		_, _ = shellPackets{s, exit}.Write([]byte{byte(status)})
		d.send("CLSE", id, id, nil)
	}()
	return s
}

func (s *adbShell) Read(p []byte) (int, error) {
	if len(s.unread) == 0 {
		select {
		case s.unread = <-s.input:
			s.send("OKAY", s.id, s.id, nil)
		case <-s.life.Done():
			return 0, io.EOF
		}
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

type shellPackets struct {
	*adbShell
	kind byte
}

func (s shellPackets) Write(p []byte) (int, error) {
	select {
	case <-s.turn:
		s.send("WRTE", s.id, s.id, append(binary.LittleEndian.AppendUint32([]byte{s.kind}, uint32(len(p))), p...))
		return len(p), nil
	case <-s.life.Done():
		return 0, io.ErrClosedPipe
	}
}
