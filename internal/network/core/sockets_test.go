package core_test

import (
	"net"
	"net/netip"
	"testing"
	"time"

	"ltebench/internal/network/core"
	"ltebench/internal/network/ipstack"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/run/eventlog"
)

// TestOverSockets attaches and pings on the wall clock.
func TestOverSockets(t *testing.T) {
	r := &rig{T: t, config: baseConfig(), journal: eventlog.New()}
	loopback := netip.MustParseAddrPort("127.0.0.1:0")
	s1u := must(net.ListenUDP("udp", net.UDPAddrFromAddrPort(loopback)))(r)
	defer func() { _ = s1u.Close() }()
	r.config.VirtualTime, r.config.Journal = false, r.journal
	r.config.S1 = must(s1.ListenUDP(loopback))(r)
	r.config.GTPU = must(net.ListenUDP("udp", net.UDPAddrFromAddrPort(loopback)))(r)
	r.config.ENBGTPUPort = s1u.LocalAddr().(*net.UDPAddr).AddrPort().Port()
	r.Core, r.ue = must(core.New(r.config))(r), newUE(r.config.USIM)
	defer func() { r.ok(r.Close()) }()

	r.enb = r.newENB(1, 1, must(s1.DialUDP(r.config.S1.Addr()))(r))
	defer func() { _ = r.enb.link.Close() }()
	r.enb.address = loopback.Addr()
	r.enb.setUp(r.config.PLMN)
	next[*s1ap.S1SetupResponse](r.enb)
	r.connect(r.attachRequest(pdnRequest()))
	r.secure()
	bearer := r.completeAttach(open[*nas.AttachAccept](r, r.setUpContext().ERABs[0].NAS))
	must(r.WaitState(t.Context(), func(s core.State) bool { return s.UserPlane }))(r)

	uplink := r.ue.uplinks[bearer.EBI]
	equal(r, "gateway", uplink.Address, loopback.Addr())
	host := must(ipstack.New(ipstack.Config{Addresses: []netip.Addr{bearer.Address.IPv4}, Output: func(packet []byte) {
		datagram, _ := gtpu.AppendGPDU(nil, uplink.TEID, packet)
		_, _ = s1u.WriteTo(datagram, r.config.GTPU.LocalAddr())
	}}))(r)
	defer host.Close()
	go func() {
		for buffer := make([]byte, 2000); ; {
			n, err := s1u.Read(buffer)
			if err != nil {
				return
			}
			if p, err := gtpu.Parse(buffer[:n]); err == nil {
				host.Inject(p.Payload)
			}
		}
	}()
	must(r.Ping(t.Context(), core.IPv4, time.Minute))(r)

	r.ok(r.Close())
	if m, open := <-r.enb.received; open {
		t.Errorf("got %+v, want the association to end", m)
	}
	equal(r, "troubles", r.allTroubles(), nil)
}
