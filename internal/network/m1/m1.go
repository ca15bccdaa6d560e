// Package m1 makes the MBMS packets that the core sends to eNBs on M1-U
// (TS 36.445). Like srsenb, it leaves out the SYNC protocol of TS 25.446.
package m1

import (
	"encoding/binary"

	"gvisor.dev/gvisor/pkg/tcpip"
	"gvisor.dev/gvisor/pkg/tcpip/checksum"
	"gvisor.dev/gvisor/pkg/tcpip/header"

	"ltebench/internal/network/gateway"
	"ltebench/internal/proto/gtpu"
)

const (
	// Port is where srsenb listens for M1-U.
	Port = gtpu.Port + 1
	// TEID names the one MBMS bearer.
	TEID = 1
	// PacketSize is that of an IP packet. A subframe of 25 resource blocks holds 85
	// octets at MCS 0, which leaves room for the headers and the scheduling information.
	PacketSize = header.IPv4MinimumSize + header.UDPMinimumSize + 4

	discardPort = 9
)

// Datagram returns a G-PDU with a UDP packet from the gateway to a multicast
// group. Its payload is number, in four octets.
func Datagram(number uint32) ([]byte, error) {
	source, group := tcpip.AddrFrom4(gateway.IPv4().As4()), tcpip.AddrFrom4([4]byte{239, 255, 1, 1})
	ip := header.IPv4(make([]byte, PacketSize))
	ip.Encode(&header.IPv4Fields{
		TotalLength: PacketSize, ID: uint16(number), TTL: 64, Protocol: uint8(header.UDPProtocolNumber), SrcAddr: source, DstAddr: group,
	})
	ip.SetChecksum(^ip.CalculateChecksum())

	udp := header.UDP(ip.Payload())
	udp.Encode(&header.UDPFields{SrcPort: discardPort, DstPort: discardPort, Length: uint16(len(udp))})
	binary.BigEndian.PutUint32(udp.Payload(), number)
	pseudo := header.PseudoHeaderChecksum(header.UDPProtocolNumber, source, group, udp.Length())
	udp.SetChecksum(^checksum.Checksum(udp, pseudo))
	return gtpu.AppendGPDU(nil, TEID, ip)
}
