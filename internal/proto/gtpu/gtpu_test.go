package gtpu

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// An ICMP echo request from 10.45.0.2 to 10.45.0.1.
const ping = "4500001c 00010000 40016684 0a2d0002 0a2d0001 0800f7fd 00010001"

// sample is a datagram laid out from TS 29.281, its meaning, and what tshark
// must find in it.
type sample struct {
	datagram string
	want     Packet
	fields   testenv.Dissection
}

// ours is what Append writes.
func ours() []sample {
	return []sample{
		{"30 ff 001c deadbeef" + ping, Packet{Type: TypeGPDU, TEID: 0xdeadbeef, Payload: unhex(ping)},
			testenv.Dissection{"gtp.message": "0xff", "gtp.teid": "0xdeadbeef", "icmp.type": "8"}},
		{"32 01 0004 00000000 1234 00 00", Packet{Type: TypeEchoRequest, Sequence: 0x1234, HasSequence: true},
			testenv.Dissection{"gtp.message": "0x01", "gtp.seq_number": "0x1234"}},
		{"32 02 0006 00000000 1234 00 00 0e00", EchoResponse(0x1234),
			testenv.Dissection{"gtp.message": "0x02", "gtp.seq_number": "0x1234", "gtp.recovery": "0"}},
		{"30 fe 0000 00000009", Packet{Type: TypeEndMarker, TEID: 9},
			testenv.Dissection{"gtp.message": "0xfe", "gtp.teid": "0x00000009"}},
		{"32 1f 0007 00000000 0001 00 00 8d01c0", Packet{31, 0, 1, true, unhex("8d01c0")},
			testenv.Dissection{"gtp.message": "0x1f"}},
	}
}

// others is what only a peer writes.
func others() []sample {
	return []sample{
		// Two extension headers: a PDCP number, then a UDP port.
		{"34 ff 0028 00000001 0000 00 c0 01 0102 40 01 0868 00" + ping, Packet{Type: TypeGPDU, TEID: 1, Payload: unhex(ping)},
			testenv.Dissection{"gtp.ext_hdr.pdcp_sn": "258", "gtp.ext_hdr.udp_port": "2152", "icmp.type": "8"}},
		// The next extension type means nothing without its flag.
		{"31 ff 0020 00000001 ffff 07 c0" + ping, Packet{Type: TypeGPDU, TEID: 1, Payload: unhex(ping)},
			testenv.Dissection{"gtp.npdu_number": "0x07", "icmp.type": "8"}},
	}
}

func TestEncode(t *testing.T) {
	for _, s := range ours() {
		if got, err := s.want.Append(nil); err != nil || !bytes.Equal(got, unhex(s.datagram)) {
			t.Errorf("%x, %v; want %s", got, err, s.datagram)
		}
	}
}

func TestDecode(t *testing.T) {
	for _, s := range append(ours(), others()...) {
		for _, padding := range []string{"", "ffff"} {
			if got, err := Parse(unhex(s.datagram + padding)); err != nil || !cmp.Equal(got, s.want, cmpopts.EquateEmpty()) {
				t.Errorf("%s%s: %+v, %v; want %+v", s.datagram, padding, got, err, s.want)
			}
		}
	}
}

func TestTsharkReadsWhatWeMeant(t *testing.T) {
	samples := append(ours(), others()...)
	var packets []capture.Packet
	var names []string
	for _, s := range samples {
		packets = append(packets, capture.Packet{Dissector: Dissector, PDU: unhex(s.datagram)})
		names = slices.AppendSeq(names, maps.Keys(s.fields))
	}
	for i, d := range testenv.Dissect(t, packets, names...) {
		d.Require(t, samples[i].fields)
	}
}

func TestTruncation(t *testing.T) {
	var cut [][]byte
	for _, s := range append(ours(), others()...) {
		for n := range len(unhex(s.datagram)) {
			cut = append(cut, unhex(s.datagram)[:n])
		}
	}
	// Here the header's length is right, and something inside is too long for it.
	for _, s := range []string{
		"32 01 0003 00000000 000000",
		"34 ff 0004 00000001 0000 00 c0",
		"34 ff 0008 00000001 0000 00 c0 02 0000 00",
	} {
		cut = append(cut, unhex(s))
	}
	for _, datagram := range cut {
		if m, err := Parse(datagram); !errors.Is(err, ErrTruncated) {
			t.Errorf("%x: %+v, %v", datagram, m, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for datagram, want := range map[string]string{
		"48 01 0004 00000000 00000000":              "not GTP-U version 1",
		"20 01 0000 00000000":                       "not GTP-U version 1", // GTP prime
		"34 ff 0008 00000001 0000 00 c0 00 0000 00": "has length 0",
	} {
		if _, err := Parse(unhex(datagram)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", datagram, err, want)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	for _, p := range []Packet{{Payload: make([]byte, 65536)}, {HasSequence: true, Payload: make([]byte, 65532)}} {
		if got, err := p.Append(nil); err == nil {
			t.Errorf("%d octets encode as %.12x", len(p.Payload), got)
		}
	}
	if got, err := AppendGPDU(nil, 1, make([]byte, 65535)); err != nil || binary.BigEndian.Uint16(got[2:]) != 65535 {
		t.Errorf("the longest G-PDU: %.12x, %v", got, err)
	}
}

func TestUserDataAllocatesNothing(t *testing.T) {
	buffer, packet := make([]byte, 0, 100), unhex(ping)
	allocations := testing.AllocsPerRun(10, func() {
		datagram, _ := AppendGPDU(buffer, 5, packet)
		if p, err := Parse(datagram); err != nil || p.TEID != 5 || !bytes.Equal(p.Payload, packet) {
			t.Fatal("the packet did not come back")
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range append(ours(), others()...) {
		f.Add(unhex(s.datagram))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		m, err := Parse(datagram)
		if err != nil {
			return
		}
		again, err := m.Append(nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Parse(again); err != nil || !reflect.DeepEqual(got, m) {
			t.Fatalf("%+v came back as %+v, %v", m, got, err)
		}
	})
}
