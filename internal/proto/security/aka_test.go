package security

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/testkit/assert"
)

var testPLMN = rf.PLMN{MCC: "001", MNC: "01"}

func unhex(s string) []byte { return assert.Must(hex.DecodeString(s)) }
func key(s string) Key      { return NewKey(unhex(s)) }

func wantHex(t *testing.T, what string, got []byte, want string) {
	t.Helper()
	if !bytes.Equal(got, unhex(want)) {
		t.Errorf("%s = %x, want %s", what, got, want)
	}
}

func milenageUSIM() USIM {
	return USIM{IMSI: "001010123456063", Algorithm: Milenage, K: key("465b5ce8b199b49faa5f0a2ee238a6bc"), OP: key("cdc202d5123e20f62b6d676ac72cb318")}
}

// The test USIM of TS 36.508.
func xorUSIM() USIM {
	return USIM{IMSI: "001010123456063", Algorithm: XOR, K: key("000102030405060708090a0b0c0d0e0f")}
}

func testRAND() [16]byte { return [16]byte(unhex("a3de0c6d363e30c364a4078f1bf8d577")) }

// TS 35.208 clause 4.3, test sets 1, 4 and 5, as free5gc/util quotes them.
func TestMilenageConformanceSets(t *testing.T) {
	for _, s := range []struct {
		k, rand, op, opc             string
		sqn                          SQN
		amf                          AMF
		mac, res, ck, ik, ak, akStar string
	}{
		{"465b5ce8b199b49faa5f0a2ee238a6bc", "23553cbe9637a89d218ae64dae47bf35", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf",
			0xff9bb4d0b607, 0xb9b9, "4a9ffac354dfafb3", "a54211d5e3ba50bf", "b40ba9a3c58b2a05bbf0d987b21bf8cb", "f769bcd751044604127672711c6d3441", "aa689c648370", "451e8beca43b"},
		{"9e5944aea94b81165c82fbf9f32db751", "ce83dbc54ac0274a157c17f80d017bd6", "223014c5806694c007ca1eeef57f004f", "a64a507ae1a2a98bb88eb4210135dc87",
			0x0b604a81eca8, 0x9e09, "74a58220cba84c49", "f365cd683cd92e96", "e203edb3971574f5a94b0d61b816345d", "0c4524adeac041c4dd830d20854fc46b", "f0b9c08ad02e", "6085a86c6f63"},
		{"4ab1deb05ca6ceb051fc98e77d026a84", "74b0cd6031a1c8339b2b6ce2b8c4a186", "2d16c5cd1fdf6b22383584e3bef2a8d8", "dcf07cbd51855290b92a07a9891e523e",
			0xe880a1b580b6, 0x9f07, "49e785dd12626ef2", "5860fc1bce351e7e", "7657766b373d1c2138f307e3de9242f9", "1c42e960d89b8fa99f2744e0708ccb53", "31e11a609118", "fe2555e54aa9"},
	} {
		for _, u := range []USIM{{Algorithm: Milenage, K: key(s.k), OP: key(s.op)}, {Algorithm: Milenage, K: key(s.k), OPc: key(s.opc)}} {
			rand := [16]byte(unhex(s.rand))
			v := assert.Must(u.Vector(rand, s.sqn, s.amf, testPLMN))
			wantHex(t, "AK", xor(v.AUTN[:6], s.sqn.octets()), s.ak)
			wantHex(t, "MAC-A", v.AUTN[8:], s.mac)
			wantHex(t, "XRES", v.XRES, s.res)
			if v.KASME != assert.Must(KASME(key(s.ck), key(s.ik), testPLMN, [6]byte(v.AUTN[:]))) {
				t.Error("KASME does not come from the set's CK and IK")
			}
			r := assert.Must(u.Authenticate(rand, v.AUTN, s.sqn-1, testPLMN))
			if !v.Accepts(r.RES) || r.KASME != v.KASME || r.SQN != s.sqn {
				t.Errorf("the USIM's answer %+v does not match the vector", r)
			}
			_, err := u.Authenticate(rand, v.AUTN, s.sqn, testPLMN)
			failure, ok := errors.AsType[*SynchFailure](err)
			if !ok {
				t.Fatalf("a used SQN gave %v", err)
			}
			wantHex(t, "AK*", xor(failure.AUTS[:6], s.sqn.octets()), s.akStar)
		}
	}
}

// The figures are from an OpenAirInterface HSS, quoted in srsRAN's USIM test.
func TestVectorMatchesAnotherHSS(t *testing.T) {
	u := USIM{Algorithm: Milenage, K: key("8baf473f2f8fd09487cccbd7097c6862"), OP: key(strings.Repeat("1", 32))}
	v := assert.Must(u.Vector([16]byte(unhex("8838c355c878aa572149fe69db686b5a")), 6999, AMFSeparation, rf.PLMN{MCC: "208", MNC: "93"}))
	wantHex(t, "AUTN", v.AUTN[:], "d744519b25aa800084ba37b0f6734dd1")
	wantHex(t, "XRES", v.XRES, "e55d8827918dacc6")
	wantHex(t, "KASME", v.KASME.Bytes(), testKASME)
}

// The figures were worked out from TS 34.108 clause 8.1.2; none are published.
func TestXOR(t *testing.T) {
	v := assert.Must(xorUSIM().Vector(testRAND(), 0, AMFSeparation, testPLMN))
	wantHex(t, "AUTN", v.AUTN[:], "6e323b36c46c8000a3df0e6e323bb6c4")
	wantHex(t, "XRES", v.XRES, "a3df0e6e323b36c46cad0d8417f5db78")
	ck, ik := key("df0e6e323b36c46cad0d8417f5db78a3"), key("0e6e323b36c46cad0d8417f5db78a3df")
	if v.KASME != assert.Must(KASME(ck, ik, testPLMN, [6]byte(v.AUTN[:]))) {
		t.Error("KASME does not come from the expected CK and IK")
	}
	if r := assert.Must(xorUSIM().Authenticate(v.RAND, v.AUTN, 1000, testPLMN)); r.KASME != v.KASME || !v.Accepts(r.RES) {
		t.Error("the test USIM must take an old SQN and agree on the keys")
	}

	v = assert.Must(xorUSIM().Vector(testRAND(), 0x21, AMFResynch, testPLMN))
	_, err := xorUSIM().Authenticate(v.RAND, v.AUTN, 0, testPLMN)
	failure, ok := errors.AsType[*SynchFailure](err)
	if !ok {
		t.Fatalf("AMF ffff gave %v", err)
	}
	wantHex(t, "AUTS", failure.AUTS, "6e323b36c44d"+"a3df0e6e321a36c4")
	if sqn := assert.Must(xorUSIM().Resynchronise(v.RAND, failure.AUTS)); sqn != 0x21 {
		t.Errorf("recovered SQN %#x", sqn)
	}
}

func TestAcceptsShortRESOnlyFromXOR(t *testing.T) {
	for _, c := range []struct {
		usim              USIM
		shortest, longest int
	}{{xorUSIM(), 4, 16}, {milenageUSIM(), 8, 8}} {
		v := assert.Must(c.usim.Vector(testRAND(), 32, AMFSeparation, testPLMN))
		for n := range 18 {
			res := make([]byte, n)
			copy(res, v.XRES)
			if want := c.shortest <= n && n <= c.longest; v.Accepts(res) != want {
				t.Errorf("%s: Accepts(%d octets) = %v", c.usim.Algorithm, n, !want)
			}
			if n > 0 {
				if res[n-1] ^= 1; v.Accepts(res) {
					t.Errorf("%s: a wrong RES of %d octets is accepted", c.usim.Algorithm, n)
				}
			}
		}
	}
	if (Vector{}).Accepts(nil) {
		t.Error("an empty vector accepts an empty RES")
	}
}

func TestResynchronisation(t *testing.T) {
	u, highest := milenageUSIM(), SQN(0x123447)
	v := assert.Must(u.Vector(testRAND(), 32, AMFSeparation, testPLMN))
	_, err := u.Authenticate(v.RAND, v.AUTN, highest, testPLMN)
	failure, ok := errors.AsType[*SynchFailure](err)
	if !ok {
		t.Fatalf("a stale SQN gave %v", err)
	}
	v = assert.Must(u.Vector(testRAND(), assert.Must(u.Resynchronise(v.RAND, failure.AUTS)).Next(), AMFSeparation, testPLMN))
	if r := assert.Must(u.Authenticate(v.RAND, v.AUTN, highest, testPLMN)); r.SQN != 0x123467 {
		t.Errorf("SQN after resynchronisation is %#x", r.SQN)
	}

	// This AUTS, from free5gc/util's tests, holds only under AMF 0000.
	u = USIM{Algorithm: Milenage, K: NewKey(make([]byte, 16)), OPc: key("c8ffd2aa7a43c926bf2b2826205b9030")}
	sqn := assert.Must(u.Resynchronise([16]byte(unhex("01000000000000002e6f0eb33b7ffde7")), unhex("797d7a19ca27f99f4363d3ca24be")))
	if sqn != 0x00052c8c338e {
		t.Errorf("recovered SQN %#x", sqn)
	}
}

func TestRefusals(t *testing.T) {
	for _, u := range []USIM{milenageUSIM(), xorUSIM()} {
		v := assert.Must(u.Vector(testRAND(), 32, AMFSeparation, testPLMN))
		for i := range v.AUTN {
			autn := v.AUTN
			autn[i] ^= 1
			if _, err := u.Authenticate(v.RAND, autn, 0, testPLMN); !errors.Is(err, ErrMAC) {
				t.Errorf("%s: AUTN damaged in octet %d gave %v", u.Algorithm, i, err)
			}
		}
		v = assert.Must(u.Vector(testRAND(), 32, 0, testPLMN))
		if _, err := u.Authenticate(v.RAND, v.AUTN, 0, testPLMN); !errors.Is(err, ErrNonEPS) {
			t.Errorf("%s: no separation bit gave %v", u.Algorithm, err)
		}
		if _, err := u.Resynchronise(v.RAND, make([]byte, 14)); !errors.Is(err, ErrMAC) {
			t.Errorf("%s: a made-up AUTS gave %v", u.Algorithm, err)
		}
		if _, err := u.Resynchronise(v.RAND, nil); err == nil {
			t.Errorf("%s: no AUTS is accepted", u.Algorithm)
		}
		if _, err := u.Vector(v.RAND, MaxSQN+1, AMFSeparation, testPLMN); err == nil {
			t.Errorf("%s: an SQN of 49 bits is accepted", u.Algorithm)
		}
		if _, err := u.Vector(v.RAND, 32, AMFSeparation, rf.PLMN{}); err == nil {
			t.Errorf("%s: no PLMN is accepted", u.Algorithm)
		}
	}
}

func TestValidate(t *testing.T) {
	if err := errors.Join(milenageUSIM().Validate(), xorUSIM().Validate()); err != nil {
		t.Fatal(err)
	}
	for want, damage := range map[string]func(*USIM){
		"IMSI":             func(u *USIM) { u.IMSI = "00101x123456063" },
		"key K":            func(u *USIM) { u.K = Key{} },
		"either OP or OPc": func(u *USIM) { u.OP = Key{} },
		"not both":         func(u *USIM) { u.OPc = u.OP },
		"no OP":            func(u *USIM) { u.Algorithm = XOR },
		"milenage or xor":  func(u *USIM) { u.Algorithm = "tuak" },
	} {
		u := milenageUSIM()
		damage(&u)
		if err := u.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}
