package core_test

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"testing"
	"time"

	"ltebench/internal/network/core"
	"ltebench/internal/network/m1"
	"ltebench/internal/network/s1"
	"ltebench/internal/run/capture"
	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/testenv"
	"ltebench/results/journal"
)

func TestMBMS(t *testing.T) {
	const packets = 40
	var journaled []capture.Packet
	for _, p := range record(t, scenario{run: func(r *rig) {
		to := []netip.AddrPort{netip.AddrPortFrom(r.enb.address, m1.Port), netip.AddrPortFrom(r.enb.address.Next(), m1.Port)}
		var sockets []net.PacketConn
		for _, address := range to {
			sockets = append(sockets, must(r.network.ListenPacket(address))(r))
		}
		r.benchFailure(r.SendMBMS(r.Context(), to, 0), "from 1 to")
		r.benchFailure(r.SendMBMS(r.Context(), to, core.MaxMBMSPackets+1), "from 1 to")
		r.benchFailure(r.SendMBMS(r.Context(), nil, 1), "no eNB")
		r.benchFailure(r.SendMBMS(r.Context(), []netip.AddrPort{{}}, 1), "cannot go")

		ctx, cancel := context.WithTimeout(r.Context(), time.Millisecond)
		defer cancel()
		r.is(r.SendMBMS(ctx, to, 100), context.DeadlineExceeded) // after the first burst
		r.ok(r.SendMBMS(r.Context(), to, packets-32))
		equal(r, "number", r.last("MBMS packet").Fields["number"], journal.Number(packets))
		for _, socket := range sockets {
			for _, e := range r.journal.After(0) {
				if m := e.Message; m != nil && m.Layer == journal.GTPU {
					equal(r, "datagram", r.datagram(socket), m.PDU)
				}
			}
			equal(r, "one more", r.datagram(socket), nil)
		}
	}}) {
		if p.Dissector == "gtp" {
			journaled = append(journaled, p)
		}
	}
	if len(journaled) != packets {
		t.Fatalf("the journal has %d packets", len(journaled))
	}
	// The capture puts an IP header of its own in front.
	fields := []string{"gtp.teid", "ip.dst", "ip.len", "udp.payload"}
	for i, d := range testenv.Dissect(t, journaled, fields...) {
		for j, want := range []string{"0x00000001", "192.0.2.1,239.255.1.1", "32", fmt.Sprintf("%08x", i+1)} {
			if d[fields[j]] != want {
				t.Errorf("packet %d: tshark reads %s as %q, want %q", i+1, fields[j], d[fields[j]], want)
			}
		}
	}
}

// The core runs on the wall clock over an in-memory network, so that nothing
// could leave even if the guard failed.
func TestMBMSStaysOnLoopback(t *testing.T) {
	r := &rig{T: t, config: baseConfig()}
	r.config.VirtualTime, r.config.Journal, r.config.S1 = false, eventlog.New(), s1.ListenMemory()
	r.config.GTPU = must(r.network.ListenPacket(netip.MustParseAddrPort(gatewayS1U)))(r)
	r.Core = must(core.New(r.config))(r)
	defer func() { r.ok(r.Close()) }()
	for _, address := range []string{"192.0.2.11:2153", "239.255.0.1:2153"} {
		r.benchFailure(r.SendMBMS(t.Context(), []netip.AddrPort{netip.MustParseAddrPort(address)}, 1), "on loopback")
	}
	r.ok(r.SendMBMS(t.Context(), []netip.AddrPort{netip.MustParseAddrPort("127.0.0.2:2153")}, 1))
}
