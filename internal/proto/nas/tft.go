package nas

import (
	"encoding/binary"
	"slices"

	"ltebench/internal/proto/ip"
)

// TFTOperation is what a TFT does to a bearer's packet filters.
type TFTOperation uint8

// The operations.
const (
	CreateTFT TFTOperation = iota + 1
	DeleteTFT
	AddFilters
	ReplaceFilters
	DeleteFilters
	NoTFTOperation
)

// TFT is a traffic flow template (TS 24.008 clause 10.5.6.12).
type TFT struct {
	Operation  TFTOperation
	Filters    []PacketFilter // up to 15; under DeleteFilters only their IDs count
	Parameters []byte         // the parameters list, as coded
}

// FilterDirection is the traffic that a packet filter applies to.
type FilterDirection uint8

// The directions. Zero is a filter from before Release 7.
const (
	FilterDownlink FilterDirection = iota + 1
	FilterUplink
	FilterBidirectional
)

// PacketFilter matches the packets that match all its components.
type PacketFilter struct {
	ID         uint8 // 0 to 15
	Direction  FilterDirection
	Precedence uint8       // the lowest is tried first
	Components []Component // in rising order of type
}

// ComponentType is the part of a packet that a Component looks at.
type ComponentType uint8

// The component types.
const (
	ComponentRemoteIPv4       ComponentType = 0x10 // address, mask
	ComponentLocalIPv4        ComponentType = 0x11
	ComponentRemoteIPv6       ComponentType = 0x20
	ComponentRemoteIPv6Prefix ComponentType = 0x21 // address, length
	ComponentLocalIPv6Prefix  ComponentType = 0x23
	ComponentProtocol         ComponentType = 0x30
	ComponentLocalPort        ComponentType = 0x40
	ComponentLocalPortRange   ComponentType = 0x41
	ComponentRemotePort       ComponentType = 0x50
	ComponentRemotePortRange  ComponentType = 0x51
	ComponentSPI              ComponentType = 0x60
	ComponentTrafficClass     ComponentType = 0x70 // value, mask
	ComponentFlowLabel        ComponentType = 0x80
)

var componentSizes = map[ComponentType]int{
	ComponentRemoteIPv4: 8, ComponentLocalIPv4: 8,
	ComponentRemoteIPv6: 32, ComponentRemoteIPv6Prefix: 17, ComponentLocalIPv6Prefix: 17,
	ComponentProtocol: 1, ComponentLocalPort: 2, ComponentLocalPortRange: 4,
	ComponentRemotePort: 2, ComponentRemotePortRange: 4,
	ComponentSPI: 4, ComponentTrafficClass: 2, ComponentFlowLabel: 3,
}

// Component is one condition of a packet filter. Components carry no length, so
// the Value of an unknown type is the whole rest of its filter.
type Component struct {
	Type  ComponentType
	Value []byte
}

// MatchProtocol matches the IP protocol number.
func MatchProtocol(protocol uint8) Component { return Component{ComponentProtocol, []byte{protocol}} }

// MatchRemotePorts matches the far end's port.
func MatchRemotePorts(first, last uint16) Component {
	value := binary.BigEndian.AppendUint16(nil, first)
	if first == last {
		return Component{ComponentRemotePort, value}
	}
	return Component{ComponentRemotePortRange, binary.BigEndian.AppendUint16(value, last)}
}

func codeTFT(c *codec, v *TFT) {
	hasParameters, count := len(v.Parameters) > 0, uint32(len(v.Filters))
	number(c, &v.Operation, 3)
	c.flag(&hasParameters)
	number(c, &count, 4)
	for i := range count {
		if c.decoding {
			v.Filters = append(v.Filters, PacketFilter{})
		}
		f := &v.Filters[i]
		if v.Operation == DeleteFilters {
			low[uint8](4, 8)(c, &f.ID)
			continue
		}
		low[FilterDirection](2, 4)(c, &f.Direction)
		number(c, &f.ID, 4)
		octet(c, &f.Precedence)
		lv(c, "packet filter", &f.Components, func(c *codec, v *[]Component) { repeated(c, v, codeComponent) })
	}
	if hasParameters {
		octets(0, 254)(c, &v.Parameters)
	}
}

func codeComponent(c *codec, v *Component) {
	octet(c, &v.Type)
	size, known := componentSizes[v.Type]
	if !known {
		octets(0, 254)(c, &v.Value)
		return
	}
	store(c, &v.Value, make([]byte, size))
	if c.fixed(v.Value); len(v.Value) != size {
		c.failf("component %#02x has %d octets, not %d", uint8(v.Type), len(v.Value), size)
	}
}

// MatchesUplink reports whether a filter takes a packet from the UE. It knows the
// protocol and the remote port; a filter with any other component takes nothing.
func (t TFT) MatchesUplink(packet []byte) bool {
	p, err := ip.Parse(packet)
	if err != nil {
		return false
	}
	differs := func(c Component) bool {
		switch c.Type {
		case ComponentProtocol:
			return c.Value[0] != uint8(p.Protocol)
		case ComponentRemotePort, ComponentRemotePortRange:
			return p.UDPPort() < binary.BigEndian.Uint16(c.Value) || p.UDPPort() > binary.BigEndian.Uint16(c.Value[len(c.Value)-2:])
		}
		return true
	}
	return slices.ContainsFunc(t.Filters, func(f PacketFilter) bool {
		return f.Direction != FilterDownlink && !slices.ContainsFunc(f.Components, differs)
	})
}
