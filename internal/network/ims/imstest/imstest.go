// Package imstest runs an IMS on a gatewaytest link, with no core.
package imstest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"testing"

	"ltebench/hw/rf"
	"ltebench/internal/network/dns"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims"
	"ltebench/internal/proto/security"
)

// The subscriber. Its keys are printable, as SIPp needs them to be.
const (
	IMSI   = "001010000000001"
	Domain = "ims.mnc001.mcc001.3gppnetwork.org"
	K      = "0123456789abcdef"
	OP     = "fedcba9876543210"
)

// Card is the subscriber's.
func Card(algorithm security.Algorithm) security.USIM {
	card := security.USIM{IMSI: IMSI, Algorithm: algorithm, K: security.NewKey([]byte(K))}
	if algorithm == security.Milenage {
		card.OP = security.NewKey([]byte(OP))
	}
	return card
}

// Network is a running IMS, and its HSS.
type Network struct {
	*ims.Server
	Link *gatewaytest.Link
	Card security.USIM
	// NoZeroInRES is for SIPp 3.6.1, which gives a wrong digest whenever RES has a zero octet.
	NoZeroInRES bool

	mu      sync.Mutex
	sqn     security.SQN
	vectors []security.Vector
	bearers []string
}

// Start runs one until the test ends.
func Start(t testing.TB, algorithm security.Algorithm, virtualTime bool) *Network {
	t.Helper()
	n := &Network{Link: gatewaytest.New(t, virtualTime), Card: Card(algorithm)}
	var err error
	n.Server, err = ims.New(ims.Config{
		Gateway: n.Link.Gateway, DNS: dns.Serve(n.Link.Gateway), Core: n, IMSI: IMSI, Algorithm: algorithm, Journal: n.Link.Journal, VirtualTime: virtualTime,
	})
	if err == nil {
		t.Cleanup(n.Close)
		err = n.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// Challenge implements ims.Core.
func (n *Network) Challenge() (security.Vector, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.sqn = n.sqn.Next()
	for {
		var challenge [16]byte
		_, _ = rand.Read(challenge[:]) // never fails
		v, err := n.Card.Vector(challenge, n.sqn, 0, rf.PLMN{MCC: "001", MNC: "01"})
		if err != nil || !n.NoZeroInRES || !slices.Contains(v.XRES, 0) {
			n.vectors = append(n.vectors, v)
			return v, err
		}
	}
}

// Resynchronise implements ims.Core.
func (n *Network) Resynchronise(rand [16]byte, auts []byte) (err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.sqn, err = n.Card.Resynchronise(rand, auts)
	return err
}

// SetMediaBearer implements ims.Core. It only takes note.
func (n *Network) SetMediaBearer(_ context.Context, _ netip.Addr, qci uint8, _, _ uint16, wanted bool) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	sign := "-"
	if wanted {
		sign = "+"
	}
	n.bearers = append(n.bearers, fmt.Sprint(sign, qci))
	return nil
}

// Vectors lists the challenges so far.
func (n *Network) Vectors() []security.Vector {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.vectors)
}

// Bearers lists the changes so far: "+1" adds the bearer with QCI 1.
func (n *Network) Bearers() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.bearers)
}
