package s1

import (
	"testing"

	"ltebench/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	testenv.GuestInit()
	m.Run()
}

// TestSCTPInGuest runs TestSCTP on Debian's kernel, since many CI machines have no SCTP.
func TestSCTPInGuest(t *testing.T) {
	if !testenv.InGuest() {
		testenv.Guest{Modules: []string{"sctp"}}.Run(t)
		return
	}
	if !HaveSCTP() {
		t.Fatal("the guest has no SCTP")
	}
	TestSCTP(t)
}
