package core_test

import (
	"net"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/network/core"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/traffic"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
)

// host is the UE's IP stack behind its eNB's tunnel. Downlink packets take 1 ms each.
type host struct {
	*ipstack.Stack
	r        *rig
	socket   net.PacketConn
	uplink   uint32
	downlink chan gtpu.Packet // as much as fits
}

func (r *rig) openS1U() net.PacketConn {
	socket := must(r.network.ListenPacket(netip.AddrPortFrom(r.enb.address, gtpu.Port)))(r)
	r.Cleanup(func() { _ = socket.Close() })
	return socket
}

// attachHost attaches the UE, and gives it its IPv4 address.
func (r *rig) attachHost() *host {
	h := &host{r: r, socket: r.openS1U(), downlink: make(chan gtpu.Packet, 16)}
	_, bearer := r.attachWith(r.attachRequest(pdnRequest()))
	h.uplink = r.ue.uplinks[bearer.EBI].TEID
	h.Stack = must(ipstack.New(ipstack.Config{Addresses: []netip.Addr{bearer.Address.IPv4}, VirtualTime: true, Output: func(packet []byte) {
		time.Sleep(time.Millisecond)
		h.send(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: h.uplink, Payload: packet})
	}}))(r)
	stopped := make(chan struct{})
	r.Cleanup(func() { _ = h.socket.Close(); <-stopped; h.Close() })
	go func() {
		defer close(stopped)
		for {
			buffer := make([]byte, 2000)
			n, _, err := h.socket.ReadFrom(buffer)
			if err != nil {
				return
			}
			time.Sleep(time.Millisecond)
			p, _ := gtpu.Parse(buffer[:n])
			if p.Type == gtpu.TypeGPDU {
				h.Inject(p.Payload)
			}
			select {
			case h.downlink <- p:
			default:
			}
		}
	}()
	return h
}

func (h *host) send(p gtpu.Packet) {
	datagram, _ := p.Append(nil)
	_, _ = h.socket.WriteTo(datagram, net.UDPAddrFromAddrPort(netip.MustParseAddrPort(gatewayS1U)))
}

func (h *host) advertised() netip.Prefix {
	h.r.Helper()
	prefix, ok := ipstack.AdvertisedPrefix((<-h.downlink).Payload)
	if !ok {
		h.r.Fatal("the packet is no Router Advertisement")
	}
	return prefix
}

func (r *rig) ping(version core.IPVersion) func() error {
	return r.start(func() error { _, err := r.Ping(r.Context(), version, 20*time.Second); return err })
}

func TestUserPlane(t *testing.T) {
	play(t, scenario{"ping and throughput", nil, func(r *rig) {
		r.is(r.ping(core.IPv4)(), core.ErrUEState)
		h := r.attachHost()
		h.advertised()
		equal(r, "round trip", must(r.Ping(r.Context(), core.IPv4, time.Second))(r).Round(time.Millisecond), 2*time.Millisecond)
		server := netip.AddrPortFrom(core.GatewayAddress(core.IPv4), traffic.Port)
		for _, result := range []traffic.Result{
			must(traffic.Downlink(r.Context(), h.DialContext, server, time.Second))(r),
			must(traffic.Uplink(r.Context(), h.DialContext, server, time.Second))(r),
		} {
			if result.Bytes < 1e6 || result.Bytes > 1000*gateway.MTU { // of 1000 packets
				r.Errorf("got %s", result)
			}
		}
	}}, scenario{"IPv6", nil, func(r *rig) {
		h := r.attachHost()
		prefix := h.advertised()
		h.send(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: h.uplink, Payload: ipstack.RouterSolicitation(ipstack.LinkLocal([8]byte{7: 5}))})
		equal(r, "solicited prefix", h.advertised(), prefix)

		// A phone picks an address of its own, which the gateway learns.
		private := ipstack.WithInterfaceID(prefix, [8]byte{1, 2, 3, 4, 5, 6, 7, 8})
		r.ok(h.AddAddress(private))
		r.is(r.ping(core.IPv6)(), core.ErrNoReply)
		learnt := r.start(func() error {
			_, err := r.WaitState(r.Context(), func(s core.State) bool { return s.IPv6 == private })
			return err
		})
		synctest.Wait()
		must(h.Ping(r.Context(), core.GatewayAddress(core.IPv6)))(r)
		r.ok(learnt())
		r.ok(r.ping(core.IPv6)())
	}}, scenario{"data for an idle UE waits, and pages it", nil, func(r *rig) {
		h := r.attachHost()
		h.advertised()
		r.idle()
		r.enb.quiet()
		done := r.ping(core.IPv4)
		next[*s1ap.Paging](r.enb)
		next[*s1ap.Paging](r.enb)
		equal(r, "packets meanwhile", len(h.downlink), 0)
		r.requestService()
		r.setUpContext()
		r.ok(done())
		r.enb.quiet()
	}}, scenario{"waiting data rides on an update", nil, func(r *rig) {
		r.attachHost()
		r.idle()
		done := r.ping(core.IPv4)
		next[*s1ap.Paging](r.enb)
		r.connect(r.updateRequest(nas.PeriodicUpdating))
		r.setUpContext()
		r.ok(done())
	}}, scenario{"paging gives up", nil, func(r *rig) {
		h := r.attachHost()
		h.advertised()
		r.idle()
		r.is(r.ping(core.IPv4)(), core.ErrNoReply)
		for range 3 {
			next[*s1ap.Paging](r.enb)
		}
		r.requestService()
		r.setUpContext()
		r.enb.quiet()
		equal(r, "stale packets", len(h.downlink), 0)
	}}, scenario{"TCP from one registration does not page in the next", nil, func(r *rig) {
		h := r.attachHost()
		listener := must(r.Stack().Listen(80))(r)
		must(h.DialContext(r.Context(), "tcp", "198.18.0.1:80"))(r)
		conn := must(listener.Accept())(r)
		r.ok(h.socket.Close())
		must(conn.Write([]byte("never acknowledged")))(r)
		r.up(r.detachRequest(true))
		r.released()
		r.attachAndIdle()
		r.enb.quiet()
	}}, scenario{"a dedicated bearer takes its own port", nil, func(r *rig) {
		h := r.attachHost()
		h.advertised()
		r.addBearer(7)
		for port, teid := range map[uint16]uint32{gateway.DedicatedPort(6): 106, 53: 105} {
			must(must(r.Stack().ListenPacket(port))(r).WriteTo([]byte{1}, net.UDPAddrFromAddrPort(netip.AddrPortFrom(r.state().IPv4, 9))))(r)
			equal(r, "TEID", (<-h.downlink).TEID, teid)
		}
	}}, scenario{"echo, and what is dropped", nil, func(r *rig) {
		h := r.attachHost()
		h.advertised()
		h.send(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: h.uplink + 1, Payload: ipstack.RouterSolicitation(netip.IPv6Unspecified())})
		h.send(gtpu.Packet{Type: gtpu.TypeGPDU, TEID: h.uplink, Payload: []byte{0x45}})
		h.send(gtpu.Packet{Type: gtpu.TypeEchoRequest, Sequence: 7, HasSequence: true})
		equal(r, "answer", <-h.downlink, gtpu.EchoResponse(7))

		server := must(r.Stack().ListenPacket(7))(r)
		h.RemoveAddress(r.state().IPv4)
		r.ok(h.AddAddress(netip.MustParseAddr("198.18.0.99")))
		must(must(h.DialContext(r.Context(), "udp", "198.18.0.1:7"))(r).Write([]byte{1}))(r)
		r.ok(server.SetReadDeadline(time.Now().Add(time.Second)))
		if _, from, err := server.ReadFrom(make([]byte, 1)); err == nil {
			r.Errorf("a packet came from %s, which is not the UE's address", from)
		}
	}})
}
