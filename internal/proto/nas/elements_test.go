package nas

import (
	"encoding/hex"
	"net/netip"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/security"
	"ltebench/internal/testkit/assert"
)

func encodeValue[T any](t *testing.T, code coder[T], v T) string {
	t.Helper()
	var c codec
	if code(&c, &v); c.err != nil {
		t.Fatal(c.err)
	}
	return hex.EncodeToString(c.data)
}

func decodeValue[T any](t *testing.T, code coder[T], data string) (v T) {
	t.Helper()
	c := codec{decoding: true, data: unhex(data)}
	if code(&c, &v); c.err != nil {
		t.Fatal(c.err)
	}
	return v
}

func TestReplayedCapability(t *testing.T) {
	for _, c := range []struct{ name, ue, ms, want string }{
		{"LTE only", "f070", "", "f070"},
		{"UCS2 is no algorithm", "f070008018", "", "f070"},
		{"UMTS", "f070c0c01800", "", "f070c040"},
		{"no GEA declared", "f070c040", "658034", "f070c040"},
		{"GPRS without GEA1", "f070c040", "65e034", "f070c04030"},
		{"GPRS without UMTS", "f070", "e5e0", "f070000070"},
		{"short IEs", "f070c0", "80", "f070c00040"},
	} {
		if got := hex.EncodeToString(ReplayedCapability(unhex(c.ue), unhex(c.ms))); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestDeclaredAlgorithms(t *testing.T) {
	u := UENetworkCapability{0xb8, 0x40}
	same(t, []bool{true, false, true, true, false}, []bool{
		u.SupportsEEA(security.EEA0), u.SupportsEEA(security.EEA1), u.SupportsEEA(security.EEA2), u.SupportsEIA(security.EIA1), u.SupportsEIA(security.EIA2),
	})
	if encryption, integrity := u.S1AP(); encryption != 0x6000 || integrity != 0x8000 {
		t.Errorf("got %#x, %#x", encryption, integrity)
	}
}

// The ends of each range in table 9.9.4.3.1.
func TestBitRates(t *testing.T) {
	for rate, want := range map[uint64]rateOctets{
		0: {255}, kbps: {1}, 63 * kbps: {63}, 64 * kbps: {64}, 568 * kbps: {127}, 576 * kbps: {128}, 8640 * kbps: {254},
		8700 * kbps: {254, 1}, 16 * mbps: {254, 74}, 17 * mbps: {254, 75}, 128 * mbps: {254, 186}, 130 * mbps: {254, 187}, 256 * mbps: {254, 250},
		260 * mbps: {254, 250, 1}, 500 * mbps: {254, 250, 61}, 510 * mbps: {254, 250, 62}, 1500 * mbps: {254, 250, 161}, 10000 * mbps: {254, 250, 246},
	} {
		if got := rateOctetsOf(rate); got != want || want.rate() != rate {
			t.Errorf("%d bit/s is coded %v; %v is read as %d", rate, got, want, want.rate())
		}
	}
	same(t, uint64(960*kbps), rateOctetsOf(mbps).rate())
	same(t, "fefefafa0001", encodeValue(t, codeAMBR, AMBR{520 * mbps, 260 * mbps}))
	for want, ambr := range map[string]AMBR{
		"ff40": {Uplink: 64 * kbps}, "fe40fa00": {64 * kbps, 256 * mbps}, "fefe00fa01fe": {65280 * mbps, 264640 * kbps},
	} {
		same(t, want, encodeValue(t, codeAMBR, ambr))
		same(t, ambr, decodeValue(t, codeAMBR, want))
	}
}

func TestTimer(t *testing.T) {
	for d, want := range map[time.Duration]Timer{0: 0, 62 * time.Second: 0x1f, 12 * time.Minute: 0x2c, 186 * time.Minute: 0x5f} {
		if back, active := want.Duration(); assert.Must(NewTimer(d)) != want || back != d || !active {
			t.Errorf("%v is coded %#x, and %#x is read as %v", d, uint8(assert.Must(NewTimer(d))), uint8(want), back)
		}
	}
	for _, d := range []time.Duration{-2 * time.Second, time.Second, 32 * time.Minute, 192 * time.Minute} {
		if _, err := NewTimer(d); err == nil {
			t.Errorf("%v is accepted", d)
		}
	}
	same(t, "deactivated 3m0s", TimerDeactivated.String()+" "+Timer(0x63).String())
}

func TestTAIListForms(t *testing.T) {
	const list = "21" + "00f1100007" + "41" + "00f1100001" + "9939210002"
	same(t, "00101-7,00101-8,00101-1,999123-2", decodeValue(t, codeTAIList, list).String())
}

func TestDeletedLocation(t *testing.T) {
	lai := decodeValue(t, codeLAI, "fffffffffe")
	same(t, LAI{rf.PLMN{MCC: "fff", MNC: "ff"}, 0xfffe}, lai)
	same(t, "fffffffffe", encodeValue(t, codeLAI, lai))
}

func TestAnswerGivesOnlyWhatIsAsked(t *testing.T) {
	same(t, settings, request.Answer(settings).Settings())
	same(t, PCO(nil), request.Answer(Settings{}))
	same(t, PCO{{ContainerMTU, []byte{5, 0x78}}}, PCO{{ID: ContainerMTU}, {ID: ContainerMTU}, {ID: 0xff00}}.Answer(settings))

	ipcp := PCO{{ContainerIPCP, unhex("012a0016" + "030600000000" + "810600000000" + "830600000000")}}
	same(t, PCO{{ContainerIPCP, unhex("032a0010" + "8106c0000235" + "8306c0000235")}},
		ipcp.Answer(Settings{DNS: []netip.Addr{address("2001:db8::53"), address("192.0.2.53")}}))
}

func FuzzIPCP(f *testing.F) {
	f.Add(IPCPRequest().Data)
	f.Add(unhex("010000068100"))
	f.Fuzz(func(t *testing.T, packet []byte) {
		asked := PCO{{ContainerIPCP, packet}}
		asked.Settings()
		for _, c := range asked.Answer(settings) {
			if c.Data[1] != packet[1] || int(c.Data[3]) != len(c.Data) {
				t.Errorf("%x is answered with %x", packet, c.Data)
			}
		}
	})
}
