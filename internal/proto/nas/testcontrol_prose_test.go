package nas

import (
	"strings"
	"testing"

	"ltebench/internal/proto/gad"
	"ltebench/internal/testkit/assert"
)

func codable(latitude, longitude float64) gad.Point {
	return gad.PointFrom(gad.Point{Latitude: latitude, Longitude: longitude}.Octets())
}

// tshark shows a longitude without its sign: 13483895 is -3293321 in 24 bits.
// It names the counter messages, and does not read their lists.
func proseSamples() []sample {
	all := []sample{
		{&UpdateLocation{codable(35.744287, 139.680176), 300, 359, 2047, 3_599_999},
			`*latitude_sign=0 *degrees_latitude=3331609 *degrees_longitude=6509568 *altitude_direction=0 *altitude=300
			*bearing=359 *horizontal_speed=2047 *gnss_tod_msec=3599999`},
		{&UpdateLocation{Point: codable(-33.45, -70.667), Altitude: -32767},
			"*latitude_sign=1 *degrees_latitude=3117765 *degrees_longitude=13483895 *altitude_direction=1 *altitude=32767"},
		{&ProSeCounterRequest{}, ""},
		{&ProSeCounterResponse{PSDCH: []uint32{1, 2}}, ""},
		{&ProSeCounterResponse{PSCCH: []uint32{3}, STCH: []uint32{4}, PSSCH: []uint32{5}}, ""},
	}
	for i := range all {
		all[i].want = strings.ReplaceAll(all[i].want, "*", "gsm_a.dtap.epc.")
	}
	return all
}

func TestProSeCounters(t *testing.T) {
	same(t, unhex("0f8d"+"000004"+"00000102"), assert.Must(Encode(&ProSeCounterResponse{PSDCH: []uint32{258}})))
	same(t, Message(&ProSeCounterResponse{PSCCH: []uint32{10, 0}, STCH: []uint32{9}}),
		assert.Must(Decode(Uplink, unhex("0f8d"+"0108"+"0000000a00000000"+"0204"+"00000009"+"7f01ff"))))
	for _, bad := range []string{"0f8d01", "0f8d010400", "0f8d0203000009", "0f8d00ffff00"} {
		if m, err := Decode(Uplink, unhex(bad)); err == nil {
			t.Errorf("%s reads as %+v", bad, m)
		}
	}
}

func TestBadLocation(t *testing.T) {
	for want, m := range map[string]*UpdateLocation{
		"not on Earth":    {Point: gad.Point{Latitude: 139.68, Longitude: 35.74}},
		"fit in 15 bits":  {Altitude: -32768},
		"bearing is 360":  {Bearing: 360},
		"fit in 11 bits":  {Speed: 2048},
		"day is 3600000,": {GNSSTodMS: 3_600_000},
	} {
		if _, err := Encode(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
