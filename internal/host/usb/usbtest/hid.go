package usbtest

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"ltebench/internal/host/usb"
)

type hidServer func(io.ReadWriteCloser)

// ServeHID has serve play the device in the port. It runs in a goroutine of its
// own for each OpenHID, and reads and writes whole reports. Its reads end in
// io.EOF when the host closes the device or the test unplugs it.
func (b *Bus) ServeHID(port string, serve func(io.ReadWriteCloser)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.servers[port] = serve
}

// OpenHID implements usb.Bus.
func (b *Bus) OpenHID(d usb.Device) (io.ReadWriteCloser, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	// The real code checks the node and its permissions, and takes the lock.
	node, err := b.Bus.OpenHID(d)
	if err != nil {
		return nil, err
	}
	serve := b.servers[d.Port]
	if serve == nil {
		_ = node.Close()
		return nil, fmt.Errorf("usbtest: nothing serves the %v: call ServeHID", d)
	}
	const queue = 64 // HIDRAW_BUFFER_SIZE
	in, out, closed := make(chan []byte, queue), make(chan []byte, queue), make(chan struct{})
	hangUp := sync.OnceValue(func() error { close(closed); return node.Close() })
	b.open[d.Port] = &hidEnd{in, out, closed, hangUp}
	go serve(&hidEnd{out, in, closed, hangUp})
	return b.open[d.Port], nil
}

// hidEnd is one end of a pipe that keeps reports apart.
type hidEnd struct {
	in, out chan []byte
	closed  chan struct{}
	hangUp  func() error
}

func (h *hidEnd) Read(p []byte) (int, error) {
	select {
	case report := <-h.in:
		return copy(p, report), nil
	case <-h.closed:
		return 0, io.EOF
	}
}

func (h *hidEnd) Write(report []byte) (int, error) {
	select {
	case <-h.closed:
		return 0, io.ErrClosedPipe
	default:
	}
	select {
	case h.out <- slices.Clone(report):
		return len(report), nil
	case <-h.closed:
		return 0, io.ErrClosedPipe
	}
}

func (h *hidEnd) Close() error { return h.hangUp() }
