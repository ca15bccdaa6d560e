package security

import (
	"testing"

	"ltebench/internal/testkit/assert"
)

// TS 33.401 annexes C.1 and C.3, test sets 1 and 3, as srsRAN's tests quote
// them. They end within an octet and NAS never does, so that octet is left off.
func TestCipheringSets(t *testing.T) {
	const (
		key1, plain1 = "d3c5d592327fb11c4035c6680af8c6d1", "981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1"
		key3, plain3 = "0a8b6bd8d9b08b08d64e32d1817777fb", "fd40a41d370a1f65745095687d47ba1d36d2349e23f644392c8ea9c49d40c13271aff264d0f2"
	)
	for _, s := range []struct {
		eea             EEA
		key             string
		count           Count
		bearer          uint8
		d               Direction
		plain, ciphered string
	}{
		{EEA0, key1, 0x398a59b4, 0x15, Downlink, plain1, plain1},
		{EEA1, key1, 0x398a59b4, 0x15, Downlink, plain1, "5d5bfe75eb04f68ce0a12377ea00b37d47c6a0ba06309155086a859c4341b3"},
		{EEA2, key1, 0x398a59b4, 0x15, Downlink, plain1, "e9fed8a63d155304d71df20bf3e82214b20ed7dad2f233dc3c22d7bdeeed8e"},
		{EEA1, key3, 0x544d49cd, 4, Uplink, plain3, "48148e5452a210c05f46bc80dc6f73495b02048c1b958b026102ca97280279a4c18d2ee30892"},
		{EEA2, key3, 0x544d49cd, 4, Uplink, plain3, "75750d37b4bba2a4dedb34235bd68c6645acdaaca48138a3b0c471e2a7041a576423d2927287"},
	} {
		for n := range len(s.plain)/2 + 1 {
			got := assert.Must(s.eea.Cipher(key(s.key), s.count, s.bearer, s.d, unhex(s.plain[:2*n])))
			wantHex(t, s.eea.String(), got, s.ciphered[:2*n])
		}
	}
}

// TS 33.401 annex C.4, test sets 1 and 4, as srsRAN's tests quote them; annex
// C.2, test sets 2 and 5, as OpenAirInterface's do.
func TestIntegritySets(t *testing.T) {
	const long = "35c68716633c66fb750c266865d53c11ea05b1e9fa49c8398d48e1efa5909d3947902837f5ae96d5a05bc8d61ca8dbef" +
		"1b13a4b4abfe4fb1006045b674bb54729304c382be53a5af05556176f6eaa2ef1d05e4b083181ee674cda5a485f74d7a"
	for _, s := range []struct {
		eia          EIA
		key          string
		count        Count
		bearer       uint8
		d            Direction
		message, mac string
	}{
		{EIA1, "2bd6459f82c5b300952c49104881ff48", 0x38a6f056, 0x1f, Uplink, "3332346263393861373479", "731f1165"},
		{EIA1, "83fd23a244a74cf358da3019f1722635", 0x36af6144, 0x0f, Downlink, long, "bba74492"},
		{EIA2, "d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 0x1a, Downlink, "484583d5afe082ae", "b93787e6"},
		{EIA2, "83fd23a244a74cf358da3019f1722635", 0x36af6144, 0x0f, Downlink, long, "e657e182"},
	} {
		mac := assert.Must(s.eia.MAC(key(s.key), s.count, s.bearer, s.d, unhex(s.message)))
		wantHex(t, s.eia.String(), mac[:], s.mac)
	}
}

func TestAlgorithmsRefuseBadInput(t *testing.T) {
	k := xorUSIM().K
	for name, err := range map[string]error{
		"EIA0":      errOf(EIA(0).MAC(k, 0, 0, Uplink, []byte{1})),
		"EEA3":      errOf(EEA(3).Cipher(k, 0, 0, Uplink, []byte{1})),
		"no key":    errOf(EEA2.Cipher(Key{}, 0, 0, Uplink, []byte{1})),
		"bearer 32": errOf(EIA2.MAC(k, 0, 32, Uplink, []byte{1})),
		"no data":   errOf(EIA1.MAC(k, 0, 0, Uplink, nil)),
		"eia0":      new(EIA).UnmarshalText([]byte("eia0")),
	} {
		if err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
	var a EEA
	if err := a.UnmarshalText([]byte("eea2")); err != nil || a != EEA2 {
		t.Errorf("eea2 reads as %v, %v", a, err)
	}
}

func errOf[T any](_ T, err error) error { return err }
