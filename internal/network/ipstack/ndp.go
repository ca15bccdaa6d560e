package ipstack

import (
	"encoding/binary"
	"net/netip"

	"gvisor.dev/gvisor/pkg/tcpip"
	"gvisor.dev/gvisor/pkg/tcpip/header"
)

// A Stack does no router discovery itself. These are the packets (RFC 4861) with
// which a handset learns its prefix from the gateway (TS 29.061 clause 11.2.1.3).

const (
	advertisementSize = 16 // up to the options
	prefixOptionSize  = 32

	optionPrefix = 3
	optionMTU    = 5
	optionDNS    = 25 // RFC 8106

	flagAutonomous = 0x40 // of a prefix
	flagOther      = 0x40 // of an advertisement
)

// WithInterfaceID returns the address made of a /64 prefix and an interface identifier.
func WithInterfaceID(prefix netip.Prefix, id [8]byte) netip.Addr {
	address := prefix.Addr().As16()
	copy(address[8:], id[:])
	return netip.AddrFrom16(address)
}

// LinkLocal returns the fe80:: address with an interface identifier.
func LinkLocal(id [8]byte) netip.Addr {
	return WithInterfaceID(netip.PrefixFrom(netip.AddrFrom16([16]byte{0xfe, 0x80}), 64), id)
}

// RouterSolicitation returns the packet that asks for a RouterAdvertisement.
func RouterSolicitation(from netip.Addr) []byte {
	return discoveryPacket(from, netip.IPv6LinkLocalAllRouters(), []byte{byte(header.ICMPv6RouterSolicit), 7: 0})
}

// IsRouterSolicitation reports whether packet is a valid one.
func IsRouterSolicitation(packet []byte) bool {
	return len(discoveryMessage(packet, header.ICMPv6RouterSolicit)) >= 8
}

// RouterAdvertisement returns the packet that offers a prefix for ever, and a
// default route for 65535 seconds. Withdrawn prefixes get lifetimes of 0. dhcp is
// the O flag, which says that DHCPv6 has other configuration.
// prefix is zero in a packet that only withdraws.
func RouterAdvertisement(router netip.Addr, prefix netip.Prefix, mtu int, dns netip.Addr, dhcp bool, withdrawn ...netip.Prefix) []byte {
	const hopLimit, forEver, zero = 64, "\xff\xff\xff\xff", "\x00\x00\x00\x00"
	m := []byte{byte(header.ICMPv6RouterAdvert), 4: hopLimit, 6: 0xff, 0xff, advertisementSize - 1: 0}
	if dhcp {
		m[5] = flagOther
	}

	// The prefix is not on-link: everything goes through the gateway.
	lifetime := forEver
	for _, prefix := range append([]netip.Prefix{prefix}, withdrawn...) {
		if prefix.IsValid() {
			m = append(m, optionPrefix, prefixOptionSize/8, byte(prefix.Bits()), flagAutonomous)
			m = append(append(m, lifetime+lifetime+zero...), prefix.Masked().Addr().AsSlice()...)
		}
		lifetime = zero
	}

	m = binary.BigEndian.AppendUint32(append(m, optionMTU, 1, 0, 0), uint32(mtu))
	if dns.Is6() {
		m = append(append(append(m, optionDNS, 3, 0, 0), forEver...), dns.AsSlice()...)
	}
	return discoveryPacket(router, netip.IPv6LinkLocalAllNodes(), m)
}

// AdvertisedPrefix returns the /64 in which a Router Advertisement lets a host
// form its address, if packet is one.
func AdvertisedPrefix(packet []byte) (netip.Prefix, bool) {
	m := discoveryMessage(packet, header.ICMPv6RouterAdvert)
	if len(m) < advertisementSize {
		return netip.Prefix{}, false
	}
	for options := m[advertisementSize:]; len(options) >= 2; {
		size := 8 * int(options[1])
		if size == 0 || size > len(options) {
			break
		}
		if options[0] == optionPrefix && size == prefixOptionSize && options[2] == 64 && options[3]&flagAutonomous != 0 && binary.BigEndian.Uint32(options[4:]) != 0 {
			return netip.PrefixFrom(netip.AddrFrom16([16]byte(options[16:])), 64).Masked(), true
		}
		options = options[size:]
	}
	return netip.Prefix{}, false
}

// AdvertisesDHCP reports whether packet is a Router Advertisement with the O flag.
func AdvertisesDHCP(packet []byte) bool {
	m := discoveryMessage(packet, header.ICMPv6RouterAdvert)
	return len(m) >= advertisementSize && m[5]&flagOther != 0
}

func discoveryPacket(from, to netip.Addr, message header.ICMPv6) []byte {
	source, destination := tcpip.AddrFrom16(from.As16()), tcpip.AddrFrom16(to.As16())
	message.SetChecksum(header.ICMPv6Checksum(header.ICMPv6ChecksumParams{Header: message, Src: source, Dst: destination}))
	packet := make(header.IPv6, header.IPv6MinimumSize)
	packet.Encode(&header.IPv6Fields{
		PayloadLength: uint16(len(message)), TransportProtocol: header.ICMPv6ProtocolNumber,
		HopLimit: header.NDPHopLimit, SrcAddr: source, DstAddr: destination,
	})
	return append(packet, message...)
}

// discoveryMessage returns the ICMPv6 message in packet, if it is sound and of that type.
func discoveryMessage(packet header.IPv6, kind header.ICMPv6Type) []byte {
	if !packet.IsValid(len(packet)) || packet.TransportProtocol() != header.ICMPv6ProtocolNumber || packet.HopLimit() != header.NDPHopLimit {
		return nil
	}
	m := header.ICMPv6(packet.Payload())
	if len(m) < header.ICMPv6MinimumSize || m.Type() != kind || m.Code() != 0 {
		return nil
	}
	if m.Checksum() != header.ICMPv6Checksum(header.ICMPv6ChecksumParams{Header: m, Src: packet.SourceAddress(), Dst: packet.DestinationAddress()}) {
		return nil
	}
	return m
}
