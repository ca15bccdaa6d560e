package security

import (
	"bytes"
	"errors"
	"testing"

	"ltebench/internal/testkit/assert"
)

const (
	testKASME = "a827575eea1a10173aa1bfce4b0c2185e051efbd917ffef51f742961f9037a35"
	emmStatus = "07606f"
)

func pair(eea EEA, eia EIA, next Count) (ue, network *Context) {
	ue, network = assert.Must(NewContext(UE, key(testKASME), 2, eea, eia)), assert.Must(NewContext(Network, key(testKASME), 2, eea, eia))
	ue.next, network.next = [2]Count{next, next}, [2]Count{next, next}
	return ue, network
}

// The figures were computed with srsRAN's key derivation and algorithms, at COUNT 0x123.
func TestAgreesWithAnotherStack(t *testing.T) {
	for _, s := range []struct {
		eea                              EEA
		eia                              EIA
		uplink, downlink, serviceRequest string
	}{
		{EEA1, EIA1, "274287e24723994d07", "27de01e45e238021bf", "c7433279"},
		{EEA2, EIA2, "274f12740f23710241", "2730f2f24323459dfc", "c74333f9"},
	} {
		ue, network := pair(s.eea, s.eia, 0x123)
		wantHex(t, "uplink", assert.Must(ue.Protect(IntegrityCiphered, unhex(emmStatus))), s.uplink)
		wantHex(t, "downlink", assert.Must(network.Protect(IntegrityCiphered, unhex(emmStatus))), s.downlink)
		wantHex(t, "plain uplink", assert.Must(network.Unprotect(unhex(s.uplink))), emmStatus)
		wantHex(t, "plain downlink", assert.Must(ue.Unprotect(unhex(s.downlink))), emmStatus)

		ue, network = pair(s.eea, s.eia, 0x123)
		wantHex(t, "SERVICE REQUEST", assert.Must(ue.ServiceRequest()), s.serviceRequest)
		wantHex(t, "verified SERVICE REQUEST", assert.Must(network.Unprotect(unhex(s.serviceRequest))), s.serviceRequest)
		if want := KeNB(key(testKASME), 0x123); ue.KeNB() != want || network.KeNB() != want {
			t.Error("KeNB does not come from the SERVICE REQUEST's COUNT")
		}
	}
}

func TestOnlyCipheredHeadersHideTheBody(t *testing.T) {
	ue, network := pair(EEA2, EIA1, 0)
	for h, hidden := range map[Header]bool{1: false, 2: true, 3: false, 4: true} {
		pdu := assert.Must(network.Protect(h, unhex(emmStatus)))
		p := assert.Must(Split(pdu))
		if p.Header != h || bytes.Equal(p.Body, unhex(emmStatus)) == hidden || !bytes.Equal(p.Bytes(), pdu) {
			t.Errorf("header %d gives %+v", h, p)
		}
		wantHex(t, "plain", assert.Must(ue.Unprotect(pdu)), emmStatus)
	}
}

func TestCountSurvivesLossAndOverflow(t *testing.T) {
	for _, c := range []struct {
		lost int
		send func(*Context) ([]byte, error)
	}{
		{100, func(ue *Context) ([]byte, error) { return ue.Protect(IntegrityCiphered, unhex(emmStatus)) }},
		{255, func(ue *Context) ([]byte, error) { return ue.Protect(IntegrityCiphered, unhex(emmStatus)) }},
		{0, (*Context).ServiceRequest},
		{31, (*Context).ServiceRequest},
	} {
		ue, network := pair(EEA2, EIA2, 0)
		for sent := 0; sent < 1000; sent += c.lost + 1 {
			for range c.lost {
				assert.Must(c.send(ue))
			}
			pdu := assert.Must(c.send(ue))
			if _, err := network.Unprotect(pdu); err != nil || network.LastUplink() != Count(sent+c.lost) {
				t.Fatalf("message %d: COUNT %d, %v", sent+c.lost, network.LastUplink(), err)
			}
			if _, err := network.Unprotect(pdu); !errors.Is(err, ErrReplay) {
				t.Fatalf("message %d again gave %v", sent+c.lost, err)
			}
		}
	}
}

func TestRefusedMessagesChangeNothing(t *testing.T) {
	ue, network := pair(EEA2, EIA2, 0)
	before := *network
	for _, pdu := range [][]byte{assert.Must(ue.Protect(IntegrityCiphered, unhex(emmStatus))), assert.Must(ue.ServiceRequest())} {
		for i := 1; i < len(pdu); i++ {
			damaged := bytes.Clone(pdu)
			damaged[i] ^= 1
			if _, err := network.Unprotect(damaged); !errors.Is(err, ErrMAC) {
				t.Errorf("%x gave %v", damaged, err)
			}
		}
		if _, err := ue.Unprotect(pdu); !errors.Is(err, ErrMAC) {
			t.Errorf("%x sent back to its sender gave %v", pdu, err)
		}
	}
	for _, plain := range []string{emmStatus, "5200c2"} { // in ESM the first nibble is a bearer
		if _, err := network.Unprotect(unhex(plain)); !errors.Is(err, ErrUnprotected) {
			t.Errorf("%s gave %v", plain, err)
		}
	}
	if *network != before {
		t.Error("the context changed")
	}
}

func TestCountIsNeverReused(t *testing.T) {
	ue, network := pair(EEA2, EIA2, maxCount)
	assert.Must(network.Unprotect(assert.Must(ue.Protect(Integrity, unhex(emmStatus)))))
	if _, err := ue.Protect(Integrity, unhex(emmStatus)); !errors.Is(err, ErrCountExhausted) {
		t.Errorf("past the last COUNT: %v", err)
	}
}

func TestPeekReadsBothDirectionsAtAnyMoment(t *testing.T) {
	ue, network := pair(EEA1, EIA2, 254)
	peek := func(d Direction, pdu []byte) {
		t.Helper()
		for _, c := range []*Context{ue, network} {
			before := *c
			readable := assert.Must(c.Peek(d, pdu)).Bytes()
			if !bytes.Equal(readable, append(pdu[:6:6], unhex(emmStatus)...)) || *c != before {
				t.Errorf("Peek(%v, %x) = %x; context changed: %v", d, pdu, readable, *c != before)
			}
		}
	}
	for range 4 {
		up, down := assert.Must(ue.Protect(IntegrityCiphered, unhex(emmStatus))), assert.Must(network.Protect(IntegrityCiphered, unhex(emmStatus)))
		peek(Uplink, up)
		peek(Downlink, down)
		assert.Must(network.Unprotect(up))
		assert.Must(ue.Unprotect(down))
		peek(Uplink, up)
		peek(Downlink, down)
		if _, err := network.Peek(Downlink, up); !errors.Is(err, ErrMAC) {
			t.Errorf("the wrong direction gave %v", err)
		}
	}
}

func TestWithAlgorithmsKeepsTheCounts(t *testing.T) {
	old, _ := pair(EEA1, EIA1, 0x123)
	changed := assert.Must(old.WithAlgorithms(EEA2, EIA2))
	wantHex(t, "new", assert.Must(changed.Protect(IntegrityCiphered, unhex(emmStatus))), "274f12740f23710241")
	wantHex(t, "old", assert.Must(old.Protect(IntegrityCiphered, unhex(emmStatus))), "274287e24723994d07")
}

func TestContextRefusesBadInput(t *testing.T) {
	ue, network := pair(EEA0, EIA2, 0)
	for name, err := range map[string]error{
		"EIA0":                  errOf(NewContext(UE, key(testKASME), 0, EEA0, 0)),
		"KSI 7":                 errOf(NewContext(UE, key(testKASME), 7, EEA0, EIA2)),
		"no KASME":              errOf(NewContext(UE, Key{}, 0, EEA0, EIA2)),
		"plain header":          errOf(ue.Protect(Plain, unhex(emmStatus))),
		"no message":            errOf(ue.Protect(Integrity, nil)),
		"huge message":          errOf(ue.Protect(Integrity, make([]byte, MaxSize))),
		"network's request":     errOf(network.ServiceRequest()),
		"short SERVICE REQUEST": errOf(Split(unhex("c70000"))),
		"no body":               errOf(Split(unhex("270000000000"))),
		"header 6":              errOf(Split(unhex("670000000000" + emmStatus))),
	} {
		if err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func FuzzUnprotect(f *testing.F) {
	for _, seed := range []string{"274287e24723994d07", "c7433279", emmStatus, "f7"} {
		f.Add(unhex(seed))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		if p, err := Split(pdu); err == nil && !bytes.Equal(p.Bytes(), pdu) {
			t.Errorf("%x splits and joins to %x", pdu, p.Bytes())
		}
		_, network := pair(EEA1, EIA1, 0x123)
		before := *network
		peeked, _ := network.Peek(Uplink, pdu)
		plain, err := network.Unprotect(pdu)
		if (err != nil) != (*network == before) || err == nil && !bytes.Equal(plain, peeked.Body) {
			t.Errorf("%x: Unprotect gave %x, %v; Peek gave %x", pdu, plain, err, peeked.Body)
		}
	})
}

// The figures are from srsRAN's test of its key derivation.
func TestNextHopAgreesWithAnotherStack(t *testing.T) {
	c := assert.Must(NewContext(Network, key("d5ef4d8f33266902295d42f322a2f2cf11fb2ccc124c09b4d88d361597037990"), 0, EEA2, EIA2))
	hop := c.FirstHop(NewKey(append(make([]byte, 31), 0x12))).Next()
	wantHex(t, "NH", hop.NH.Bytes(), "c855866413071b74aba01c132b943e7698aa5c11760d9bb1162ab313b11c6051")
}
