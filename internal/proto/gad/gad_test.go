package gad

import (
	"bytes"
	"encoding/hex"
	"math"
	"testing"

	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func TestWiresharkReadsAPolygon(t *testing.T) {
	polygon := Polygon{{35.753056, 139.689167}, {-33.45, -70.667}, {90, 180}}
	// A BSSMAP-LE PERFORM LOCATION RESPONSE whose location estimate is a polygon.
	shape := append([]byte{0x50 | byte(len(polygon))}, polygon.Octets()...)
	pdu := append([]byte{0x2d, 0x45, byte(len(shape))}, shape...)
	got := testenv.Dissect(t, []capture.Packet{{Dissector: "gsm_bssmap_le", PDU: pdu}},
		"gsm_a.gad.sign_of_latitude", "gsm_a.gad.deg_of_latitude", "gsm_a.gad.deg_of_longitude")[0]
	for field, want := range map[string]string{
		"sign_of_latitude": "0,1,0", "deg_of_latitude": "3332426,3117765,8388607", "deg_of_longitude": "6509987,-3293321,-8388608",
	} {
		if got := got["gsm_a.gad."+field]; got != want {
			t.Errorf("tshark reads %s as %s, want %s", field, got, want)
		}
	}
}

func TestPointsSurviveCoding(t *testing.T) {
	for coded, p := range map[string]Point{
		"32d619635400": {35.744287, 139.680176},
		"af92c5cdbf77": {-33.45, -70.667},
		"7fffff800000": {90, -180},
		"000000ffffff": {0, -0.00001},
	} {
		o := p.Octets()
		back := PointFrom(o)
		if hex.EncodeToString(o[:]) != coded || math.Abs(back.Latitude-p.Latitude) > 1.1e-5 || math.Abs(back.Longitude-p.Longitude) > 2.2e-5 {
			t.Errorf("%s is coded as %x, which reads as %s", p, o, back)
		}
	}
}

func TestContains(t *testing.T) {
	north, south := Point{35.753056, 139.689167}, Point{35.735278, 139.689167}
	west, east := Polygon{north, south, {35.744167, 139.669167}}, Polygon{north, south, {35.744167, 139.709167}}
	notched := Polygon{{0, 0}, {0, 4}, {4, 4}, {1, 2}, {4, 0}}
	dateLine := Polygon{{-17, 179}, {-17, -179}, {-16, -179}, {-16, 179}}
	for _, c := range []struct {
		polygon Polygon
		at      Point
		want    bool
	}{
		{west, Point{35.744287, 139.680176}, true}, {east, Point{35.744287, 139.680176}, false},
		{west, Point{35.744287, 139.698201}, false}, {east, Point{35.744287, 139.698201}, true},
		{west, Point{35.744, 139.689167}, false}, {east, Point{35.744, 139.689167}, true},
		{east, Point{35.744167, 139.68}, false}, {east, Point{35.744167, 139.7}, true}, // level with a corner
		{east, Point{35.752, 139.708}, false}, {east, Point{-35.744287, 139.698201}, false},
		{notched, Point{2, 2}, false}, {notched, Point{2, 0.5}, true}, {notched, Point{0.5, 2}, true},
		{dateLine, Point{-16.5, 180}, true}, {dateLine, Point{-16.5, -179.5}, true}, {dateLine, Point{-16.5, 0}, false},
		{nil, Point{}, false},
	} {
		if got := c.polygon.Contains(c.at); got != c.want {
			t.Errorf("%v contains %s: %v", c.polygon, c.at, got)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, bad := range []Polygon{{{}, {}}, make(Polygon, 16), {{}, {}, {91, 0}}, {{}, {}, {0, -181}}, {{}, {}, {math.NaN(), 0}}} {
		if bad.Check() == nil {
			t.Errorf("%v passes", bad)
		}
	}
}

func FuzzPolygonFrom(f *testing.F) {
	f.Add(Polygon{{1, 2}, {-3, -4}, {90, 180}}.Octets())
	f.Add(bytes.Repeat([]byte{0x80, 0, 0}, 6))
	f.Fuzz(func(t *testing.T, coded []byte) {
		if p, err := PolygonFrom(coded); err == nil && !bytes.Equal(p.Octets(), coded) {
			t.Errorf("%x comes back as %x", coded, p.Octets())
		}
	})
}
