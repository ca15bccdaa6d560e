package rrc

import (
	"encoding/hex"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/proto/per"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

// Plain NAS messages, since tshark reads those too.
const (
	identityRequest = "075501"
	emmInformation  = "0761"
	attachComplete  = "074300035200c2"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(s)
	if err != nil {
		panic(err)
	}
	return b
}

// fromBits packs 0s and 1s, which spaces may group.
func fromBits(s string) []byte {
	return build(func(c *per.Codec) { writeBits(c, s) })
}

func writeBits(c *per.Codec, s string) {
	for _, r := range strings.ReplaceAll(s, " ", "") {
		c.Flag(r == '1')
	}
}

// bitsOf spells out hex for fromBits.
func bitsOf(h string) string {
	var s strings.Builder
	for _, o := range unhex(h) {
		for i := 7; i >= 0; i-- {
			s.WriteByte('0' + o>>i&1)
		}
	}
	return s.String()
}

func build(code func(*per.Codec)) []byte {
	pdu, err := per.Encode(per.Unaligned, code)
	if err != nil {
		panic(err)
	}
	return pdu
}

func mustEncode(t testing.TB, m Message) []byte {
	t.Helper()
	pdu, err := Encode(m)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

// sample is a PDU, its meaning, and what tshark must find in it, as words of
// the form field=value. A field with no dot is one of lte-rrc.
type sample struct {
	pdu    []byte
	want   Message
	fields string
}

func (s sample) wantedFields() testenv.Dissection { return testenv.Fields("lte-rrc", s.fields) }

func checkDecoding(t *testing.T, samples []sample, options ...cmp.Option) {
	t.Helper()
	for _, s := range samples {
		got, err := Decode(ChannelOf(s.want), s.pdu)
		if err != nil {
			t.Errorf("%x: %v", s.pdu, err)
		} else if diff := cmp.Diff(s.want, got, options...); diff != "" {
			t.Errorf("%x (-want +got):\n%s", s.pdu, diff)
		}
	}
}

func checkWithTshark(t *testing.T, samples []sample) {
	t.Helper()
	var packets []capture.Packet
	var names []string
	for _, s := range samples {
		ch := ChannelOf(s.want)
		packets = append(packets, capture.Packet{Dissector: ch.Dissector(), Uplink: ch.Uplink(), PDU: s.pdu})
		names = slices.AppendSeq(names, maps.Keys(s.wantedFields()))
	}
	for i, d := range testenv.Dissect(t, packets, names...) {
		s := samples[i]
		if name := nameIn(d); !strings.EqualFold(name, s.want.Name()) {
			t.Errorf("packet %d: tshark calls our %s %q", i+1, s.want.Name(), d["_ws.col.Info"])
		}
		d.Require(t, s.wantedFields())
	}
}

// nameIn is the first word of the summary, without a release suffix.
func nameIn(d testenv.Dissection) string {
	info := d["_ws.col.Info"] + " "
	return info[:strings.IndexAny(info, " ,-[(")]
}
