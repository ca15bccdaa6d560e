package main

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"os"
	"sync"
	"testing"
	"time"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/traffic"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/assert"
)

const transfer = 4 * time.Second

func listenUDP(b *testing.B) (*net.UDPConn, netip.AddrPort) {
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	assert.NoError(b, err)
	b.Cleanup(func() { _ = conn.Close() })
	return conn, conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

// tunnel starts a gateway with its throughput server, and returns a handset's IP
// stack that reaches it by GTP-U on loopback.
func tunnel(b *testing.B) *ipstack.Stack {
	const bearer = 5
	core, coreAddress := listenUDP(b)
	g, err := gateway.New(gateway.Config{Conn: core, Journal: eventlog.New(), Failed: func(err error) { b.Error(err) }})
	assert.NoError(b, err)
	listener, err := g.Stack().Listen(traffic.Port)
	assert.NoError(b, err)
	server, teid := traffic.Serve(listener), g.OpenPDN(bearer, true, false)

	enb, enbAddress := listenUDP(b)
	handset, err := ipstack.New(ipstack.Config{Addresses: []netip.Addr{g.Addresses(bearer).IPv4}, Output: func(packet []byte) {
		if datagram, err := gtpu.AppendGPDU(nil, teid, packet); err == nil {
			_, _ = enb.WriteToUDPAddrPort(datagram, coreAddress) // TCP notices a loss
		}
	}})
	assert.NoError(b, err)
	var reader sync.WaitGroup
	reader.Go(func() {
		buffer := make([]byte, 1<<16)
		for n, err := enb.Read(buffer); err == nil; n, err = enb.Read(buffer) {
			if p, err := gtpu.Parse(buffer[:n]); err == nil {
				handset.Inject(p.Payload)
			}
		}
	})
	b.Cleanup(func() {
		_, _, _ = server.Close(), g.Close(), enb.Close()
		reader.Wait()
		handset.Close()
	})
	g.Connect(bearer, enbAddress, 1)
	return handset
}

// plainUDP is the rate at which datagrams of a bearer's MTU arrive, in bits a second.
func plainUDP(b *testing.B) float64 {
	from, _ := listenUDP(b)
	to, address := listenUDP(b)
	var sender sync.WaitGroup
	defer sender.Wait()
	defer func() { _ = from.Close() }()
	sender.Go(func() {
		datagram := make([]byte, gateway.MTU)
		for err := error(nil); err == nil; {
			_, err = from.WriteToUDPAddrPort(datagram, address)
		}
	})
	assert.NoError(b, to.SetReadDeadline(time.Now().Add(transfer)))
	arrived := traffic.Result{Duration: transfer}
	for buffer := make([]byte, gateway.MTU); ; {
		n, err := to.Read(buffer)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return arrived.BitsPerSecond()
		} else if err != nil {
			b.Fatal(err)
		}
		arrived.Bytes += int64(n)
	}
}

func BenchmarkUserPlane(b *testing.B) {
	way := func(measure func(context.Context, traffic.Dialer, netip.AddrPort, time.Duration) (traffic.Result, error)) func(*testing.B) {
		return func(b *testing.B) {
			handset := tunnel(b)
			for b.Loop() {
				baseline := plainUDP(b)
				result, err := measure(b.Context(), handset.DialContext, netip.AddrPortFrom(gateway.IPv4(), traffic.Port), transfer)
				assert.NoError(b, err)
				report(b, "Mbit/s", result.BitsPerSecond()/1e6, baseline/1e6)
			}
		}
	}
	b.Run("downlink", way(traffic.Downlink))
	b.Run("uplink", way(traffic.Uplink))
}
