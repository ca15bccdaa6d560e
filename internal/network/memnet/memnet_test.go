package memnet_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/network/memnet"
)

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got error %v, want %v", got, want)
	}
}

func TestPipeCarriesMoreThanItsBufferAndDrainsAfterClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := memnet.Pipe()
		sent := make([]byte, 1<<20)
		_, _ = rand.NewChaCha8([32]byte{1}).Read(sent)
		go func() {
			_, err := a.Write(sent)
			wantError(t, errors.Join(err, a.Close()), nil)
		}()
		if got, err := io.ReadAll(b); err != nil || !bytes.Equal(got, sent) {
			t.Errorf("read %d octets of %d: %v", len(got), len(sent), err)
		}
		_, err := b.Write([]byte{1})
		wantError(t, err, io.ErrClosedPipe)
		_, err = a.Read(sent)
		wantError(t, err, net.ErrClosed)
	})
}

func TestPipeKeepsLongWritesWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := memnet.Pipe()
		const size = 600 << 10
		var writers sync.WaitGroup
		for letter := range byte(3) {
			writers.Go(func() { _, _ = a.Write(bytes.Repeat([]byte{letter}, size)) })
		}
		for range 3 {
			got := make([]byte, size)
			if _, err := io.ReadFull(b, got); err != nil || bytes.Count(got, got[:1]) != size {
				t.Errorf("writes were interleaved (%v)", err)
			}
		}
		writers.Wait()
	})
}

func TestPipeDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := memnet.Pipe()
		start := time.Now()
		_ = a.SetDeadline(start.Add(time.Minute))
		time.AfterFunc(time.Second, func() { _ = a.SetReadDeadline(start.Add(time.Hour)) })
		_, err := a.Read(make([]byte, 1))
		wantError(t, err, os.ErrDeadlineExceeded)
		if waited := time.Since(start); waited != time.Hour {
			t.Errorf("a read ended after %s, though its deadline moved to an hour", waited)
		}

		_ = a.SetWriteDeadline(time.Now().Add(time.Second))
		n, err := a.Write(make([]byte, 1<<20))
		wantError(t, err, os.ErrDeadlineExceeded)
		_ = a.Close()
		if got, _ := io.ReadAll(b); n == 0 || len(got) != n {
			t.Errorf("the write counted %d octets, and %d arrived", n, len(got))
		}
	})
}

func TestCloseEndsARead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, _ := memnet.Pipe()
		time.AfterFunc(time.Second, func() { _ = a.Close() })
		_, err := a.Read(make([]byte, 1))
		wantError(t, err, net.ErrClosed)
	})
}

func TestDatagrams(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var network memnet.Network
		here, there := netip.MustParseAddrPort("192.0.2.1:1"), netip.MustParseAddrPort("192.0.2.2:2")
		a, _ := network.ListenPacket(here)
		_, err := a.WriteTo([]byte("lost"), net.UDPAddrFromAddrPort(there))
		wantError(t, err, nil)
		b, _ := network.ListenPacket(there)
		_, err = network.ListenPacket(there)
		wantError(t, err, syscall.EADDRINUSE)

		buffer := []byte("one")
		_, _ = a.WriteTo(buffer, b.LocalAddr())
		copy(buffer, "two")
		_, _ = a.WriteTo(buffer, &net.UDPAddr{IP: net.IPv4(192, 0, 2, 2), Port: 2}) // in 16 octets
		for _, want := range []string{"one", "two"} {
			got := make([]byte, 10)
			if n, from, err := b.ReadFrom(got); err != nil || string(got[:n]) != want || from.String() != here.String() {
				t.Errorf("got %q from %v (%v), want %q", got[:n], from, err, want)
			}
		}

		_ = b.SetReadDeadline(time.Now().Add(time.Second))
		_, _, err = b.ReadFrom(buffer)
		wantError(t, err, os.ErrDeadlineExceeded)
		_ = b.SetReadDeadline(time.Time{})
		time.AfterFunc(time.Second, func() { _ = b.Close() })
		_, _, err = b.ReadFrom(buffer)
		wantError(t, err, net.ErrClosed)
		_, err = network.ListenPacket(there)
		wantError(t, err, nil)
	})
}
