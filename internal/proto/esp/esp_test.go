package esp

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"testing"

	"ltebench/internal/proto/ip"
	"ltebench/internal/run/capture"
	"ltebench/internal/testkit/testenv"
)

func counting(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i)
	}
	return b
}

func TestXCBCVectors(t *testing.T) {
	for _, c := range []struct {
		key, message []byte
		want         string
	}{
		// RFC 3566 clause 4.6
		{counting(16), nil, "75f0251d528ac01c4573dfd584d79f29"},
		{counting(16), counting(3), "5b376580ae2f19afe7219ceef172756f"},
		{counting(16), counting(16), "d2a246fa349b68a79998a4394ff7a263"},
		{counting(16), counting(20), "47f51b4564966215b8985c63055ed308"},
		{counting(16), counting(32), "f54f0ec8d2b9f3d36807734bd5283fd4"},
		{counting(16), counting(34), "becbb3bccdb518a30677d5481fb6b4d8"},
		{counting(16), make([]byte, 1000), "f0dafee895db30253761103b5d84528f"},
		// RFC 4434 clause 2.1
		{counting(10), counting(20), "0fa087af7d866e7653434e602fdde835"},
		{append(counting(16), 0xed, 0xcb), counting(20), "8cd3c93ae598a9803006ffb67c40e9e4"},
	} {
		if got := hex.EncodeToString(AESXCBC.Sum(c.key, c.message)); got != c.want {
			t.Errorf("%d octets under a key of %d: %s, want %s", len(c.message), len(c.key), got, c.want)
		}
	}
}

func keys(c Cipher, i Integrity) Keys {
	return Keys{c, counting(c.KeySize()), i, counting(i.KeySize())}
}

func pair(t testing.TB, spi uint32, k Keys) (sender, receiver *SA) {
	sender, err := New(spi, k)
	if err != nil {
		t.Fatal(err)
	}
	return sender, new(*sender)
}

func hello() ip.Packet {
	return ip.Datagram{
		From: netip.MustParseAddrPort("[2001:db8::1]:40000"), To: netip.MustParseAddrPort("[2001:db8::2]:40001"), Payload: []byte("hello"),
	}.Packet()
}

func TestTsharkDecrypts(t *testing.T) {
	var packets []capture.Packet
	var table string
	for cipher, cipherName := range map[Cipher]string{Null: "NULL", TripleDES: "TripleDES-CBC [RFC2451]", AES: "AES-CBC [RFC3602]"} {
		for integrity, integrityName := range map[Integrity]string{HMACMD5: "HMAC-MD5-96 [RFC2403]", HMACSHA1: "HMAC-SHA-1-96 [RFC2404]"} {
			spi, k := uint32(0x1000+len(packets)), keys(cipher, integrity)
			table += fmt.Sprintf(`"IPv6","*","*","0x%08x",%q,"%#x",%q,"%#x"`+"\n", spi, cipherName, k.CipherKey, integrityName, k.IntegrityKey)
			sender, receiver := pair(t, spi, k)
			transport, _ := sender.Seal(hello())
			tunnel, _ := sender.Seal(ip.Tunnel(hello().Destination, hello().Source, hello().Encode()))
			for i, p := range []ip.Packet{transport, tunnel} {
				packets = append(packets, capture.Packet{Dissector: ip.Dissector, PDU: p.Encode()})
				want := [][]byte{hello().Payload, hello().Encode()}[i]
				if got, err := receiver.Open(p); err != nil || !bytes.Equal(got.Payload, want) {
					t.Errorf("%s with %s: opened %x, %v", cipherName, integrityName, got.Payload, err)
				}
			}
		}
	}
	profile := testenv.Profile{"esp_sa": table, "preferences": "esp.enable_encryption_decode: TRUE\nesp.enable_authentication_check: TRUE\n"}
	for i, got := range testenv.DissectWith(t, profile, packets, "esp.icv_good", "esp.sequence", "esp.protocol", "data.data") {
		got.Require(t, testenv.Dissection{
			"esp.icv_good": "1", "esp.sequence": fmt.Sprint(1 + i%2), "esp.protocol": []string{"0x11", "0x29"}[i%2], "data.data": "68656c6c6f",
		})
	}
}

func TestReplayWindow(t *testing.T) {
	sender, receiver := pair(t, 0x100, keys(AES, AESXCBC))
	sealed := make([]ip.Packet, 201)
	for n := 1; n < len(sealed); n++ {
		sealed[n], _ = sender.Seal(hello())
	}
	forged := sealed[200]
	forged.Payload = bytes.Clone(forged.Payload)
	forged.Payload[20] ^= 1
	if _, err := receiver.Open(forged); !errors.Is(err, ErrIntegrity) {
		t.Errorf("a changed packet: %v", err)
	}
	for _, c := range []struct {
		n    int
		want error
	}{{2, nil}, {1, nil}, {1, ErrReplay}, {2, ErrReplay}, {100, nil}, {37, nil}, {37, ErrReplay}, {36, ErrReplay}, {101, nil}, {100, ErrReplay}, {99, nil}} {
		if _, err := receiver.Open(sealed[c.n]); !errors.Is(err, c.want) {
			t.Errorf("number %d: %v, want %v", c.n, err, c.want)
		}
	}
	sender.highest = math.MaxUint32
	if _, err := sender.Seal(hello()); err == nil {
		t.Error("the sequence number wrapped")
	}
}

func TestBadKeysAreRefused(t *testing.T) {
	for _, k := range []Keys{keys(99, HMACMD5), keys(AES, 99), {AES, counting(5), HMACMD5, counting(16)}, {Null, nil, HMACSHA1, counting(16)}} {
		if _, err := New(0x100, k); err == nil {
			t.Errorf("%v was taken", k)
		}
	}
}

// FuzzOpen also authenticates its input, to get as far as the trailer.
func FuzzOpen(f *testing.F) {
	f.Add([]byte{'a', 1, 1, 17})
	f.Fuzz(func(t *testing.T, b []byte) {
		_, encrypted := pair(t, 0x100, keys(AES, HMACSHA1))
		header := []byte{0, 0, 1, 0, 0, 0, 0, 1}
		if _, err := encrypted.Open(ip.Packet{Protocol: ip.ESP, Payload: append(header, b...)}); err == nil {
			t.Error("it opened without the keys")
		}
		sender, receiver := pair(t, 0x100, keys(Null, HMACSHA1))
		if p, err := receiver.Open(ip.Packet{Protocol: ip.ESP, Payload: sender.protection.Seal(header, b)}); err == nil && !bytes.HasPrefix(b, p.Payload) {
			t.Errorf("%x opened as %x", b, p.Payload)
		}
	})
}
