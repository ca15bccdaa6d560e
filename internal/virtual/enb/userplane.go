package enb

import (
	"bytes"
	"net"
	"net/netip"
	"time"

	"ltebench/internal/proto/gtpu"
	"ltebench/internal/virtual/air"
	"ltebench/results/journal"
)

func teidOf(rnti uint16, erab uint8) uint32 { return uint32(rnti)<<8 | uint32(erab) }

// readGPDUs hands take each G-PDU, on the loop, until conn is closed.
func (e *ENB) readGPDUs(conn net.PacketConn, take func(gtpu.Packet)) {
	buffer := make([]byte, 1<<16)
	for {
		n, _, err := conn.ReadFrom(buffer)
		if err != nil {
			return
		}
		if p, err := gtpu.Parse(bytes.Clone(buffer[:n])); err == nil && p.Type == gtpu.TypeGPDU {
			e.post(func() { take(p) })
		}
	}
}

func (e *ENB) forwardDownlink(p gtpu.Packet) {
	if u := e.ues[uint16(p.TEID>>8)]; u != nil {
		u.down += len(p.Payload)
		e.Air.Down(u.cell, air.Frame{RNTI: u.rnti, Bearer: uint8(p.TEID), Data: p.Payload})
	}
}

func (e *ENB) forwardUplink(u *ue, f air.Frame) {
	if u == nil {
		return
	}
	tunnel, ok := u.tunnels[f.Bearer]
	if datagram, err := gtpu.AppendGPDU(nil, tunnel.TEID, f.Data); ok && e.ok(err) {
		u.up += len(f.Data)
		// A lost packet is for the layers above to notice.
		_, _ = e.UserPlane.WriteTo(datagram, net.UDPAddrFromAddrPort(netip.AddrPortFrom(tunnel.Address, gtpu.Port)))
	}
}

// sample reports a connection's figures each second for as long as it lasts.
func (e *ENB) sample(u *ue) {
	e.after(time.Second, func() {
		if e.ues[u.rnti] != u {
			return
		}
		values := map[journal.Metric]float64{journal.DLBitrate: float64(8 * u.down), journal.ULBitrate: float64(8 * u.up)}
		if e.Air.Reaches(u.cell) {
			// CQI rises by one for about each 2 dB, from 1 at -6 dB.
			values[journal.CQI] = float64(min(max(int(e.Air.Measure(u.cell).SINR/2)+4, 1), 15))
		}
		e.OnSample(journal.Sample{Source: journal.FromENB, Cell: u.cell.Name, Values: values})
		u.down, u.up = 0, 0
		e.sample(u)
	})
}
