package rigapi

import (
	"context"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/gad"
	"ltebench/internal/testcell"
)

// Sidelink is the simulated UE, which journals all that it hears. It needs HasSidelink.
type Sidelink interface {
	// Provision writes the areas to the USIM of a device that is switched off.
	Provision(ctx context.Context, areas []Area) error
	// Send returns once the whole burst is on air.
	Send(ctx context.Context, b Burst) error
}

// Burst is what the simulated UE sends, one in each period.
type Burst struct {
	Count     int
	Discovery bool
	// The pool is that of an area, from 1, or else of a cell.
	Area int
	Cell string
	// To is the group, or the low bits of the ProSe Application Code.
	To uint16
}

// Position is in degrees of WGS 84. North and east are positive.
type Position struct {
	Latitude  float64 `yaml:"latitude,required"`
	Longitude float64 `yaml:"longitude,required"`
}

// Area is a geographical area in which a device may use a carrier by itself.
// The rig gives each area resource blocks of its own.
type Area struct {
	Polygon   []Position
	Frequency testcell.Frequency
}

// UnmarshalNode reads a latitude and a longitude.
func (p *Position) UnmarshalNode(n *yamlfile.Node) error {
	if n.Kind != yamlfile.Map {
		return n.Errorf("a position is in decimal degrees: write {latitude: 35.744, longitude: 139.68}")
	}
	for _, e := range n.Entries {
		if _, err := yamlfile.ParseNumber(e.Key.Text); err == nil {
			return e.Key.Errorf("a comma ends a value: write degrees with a point, as in 35.744")
		}
	}
	type plain Position
	if err := n.Decode((*plain)(p)); err != nil {
		return err
	}
	if err := gad.Point(*p).Check(); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

type frequencyName string

// UnmarshalNode reads a polygon, and a frequency that is f2 by default.
func (a *Area) UnmarshalNode(n *yamlfile.Node) error {
	written := struct {
		Polygon   []Position    `yaml:"polygon,required"`
		Frequency frequencyName `yaml:"frequency"`
	}{Frequency: "f2"}
	if err := n.Decode(&written); err != nil {
		return err
	}
	if corners := len(written.Polygon); corners < gad.MinCorners || corners > gad.MaxCorners {
		return n.Errorf("a polygon has %d to %d points, not %d", gad.MinCorners, gad.MaxCorners, corners)
	}
	*a = Area{written.Polygon, testcell.Frequency(written.Frequency[1] - '0')}
	return nil
}

// MaxAreas is how many areas a device can be given.
const MaxAreas = 4

func (f *frequencyName) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(f, text, "f1", "f2", "f5")
}
