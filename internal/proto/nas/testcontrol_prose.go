package nas

import "ltebench/internal/proto/gad"

// UpdateLocation tells the UE where it is (TS 36.509 clause 6.12). It has no answer.
type UpdateLocation struct {
	Point     gad.Point `journal:"inline"`
	Altitude  int16     `journal:"altitude_m"`
	Bearing   uint16    // in degrees from north
	Speed     uint16    // in km/h
	GNSSTodMS uint32    // the time, in milliseconds into the hour
}

// ProSeCounterRequest asks for the counters of loop mode D or E.
type ProSeCounterRequest struct{}

// ProSeCounterResponse has the lists of the loop's mode. Each has a counter for
// every entry of the monitor list, and a last one for all other packets.
type ProSeCounterResponse struct {
	PSDCH []uint32 `journal:"psdch"` // mode D
	PSCCH []uint32 `journal:"pscch"` // mode E
	STCH  []uint32 `journal:"stch"`
	PSSCH []uint32 `journal:"pssch"` // not in Release 12
}

func (*UpdateLocation) Name() string       { return "UPDATE UE LOCATION INFORMATION" }
func (*ProSeCounterRequest) Name() string  { return "UE TEST LOOP PROSE PACKET COUNTER REQUEST" }
func (*ProSeCounterResponse) Name() string { return "UE TEST LOOP PROSE PACKET COUNTER RESPONSE" }

func (*ProSeCounterRequest) code(*codec) {}

// The point is coded as in TS 23.032, which the tables of TS 36.523-1 name.
func (m *UpdateLocation) code(c *codec) {
	if err := m.Point.Check(); err != nil {
		c.failf("%w", err)
	}
	point := m.Point.Octets()
	c.fixed(point[:])
	store(c, &m.Point, gad.PointFrom(point))

	depth, metres := m.Altitude < 0, uint16(max(m.Altitude, -m.Altitude))
	c.flag(&depth)
	number(c, &metres, 15)
	if store(c, &m.Altitude, int16(metres)); depth {
		store(c, &m.Altitude, -int16(metres))
	}
	number(c, &m.Bearing, 9)
	number(c, &m.Speed, 11)
	c.spare(4)
	low[uint32](22, 24)(c, &m.GNSSTodMS)
	c.atMost("the bearing", int(m.Bearing), 359)
	c.atMost("the time of day", int(m.GNSSTodMS), 3_599_999)
}

// The lists have types of their own, from 0, and the first a longer length.
func (m *ProSeCounterResponse) code(c *codec) {
	lists := []struct {
		name   string
		width  int
		counts *[]uint32
	}{{"PSDCH", 16, &m.PSDCH}, {"PSCCH", 8, &m.PSCCH}, {"STCH", 8, &m.STCH}, {"PSSCH", 8, &m.PSSCH}}
	for i, list := range lists {
		if c.has(len(*list.counts) > 0) && (!c.decoding || int(c.data[c.at/8]) == i) {
			c.constant(uint8(i), 8)
			sized(c, list.name+" counters", list.width, list.counts, func(c *codec, v *[]uint32) {
				repeated(c, v, func(c *codec, n *uint32) { number(c, n, 32) })
			})
		}
	}
}
