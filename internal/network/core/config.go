package core

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/security"
	"ltebench/internal/run/eventlog"
)

// Config describes a core. Its functions must not call back into the Core.
type Config struct {
	PLMN rf.PLMN
	USIM security.USIM

	// SQN is the last one used with this USIM. SaveSQN, if set, gets each new one
	// before it is sent. Without them a Milenage USIM resynchronises once a run.
	SQN     security.SQN
	SaveSQN func(security.SQN) error

	// The algorithms, the most preferred first. The defaults are EEA2, EEA1, EEA0
	// and EIA2, EIA1.
	Ciphering []security.EEA
	Integrity []security.EIA

	APN      string        // for a UE that names none; "internet" by default
	PDNType  nas.PDNType   // the IP versions on offer; both by default
	GrantIMS bool          // grant the "ims" PDN, and advertise voice over it
	T3412    time.Duration // of periodic updating; none by default, as in TS 36.508

	// The Core takes over S1 and GTPU, and closes them, also if New fails.
	S1          s1.Listener
	GTPU        net.PacketConn
	GTPUAddress netip.Addr // where eNBs reach GTPU; by default the one it is bound to
	ENBGTPUPort uint16     // 2152 by default

	VirtualTime bool // must be set inside a synctest bubble
	Journal     eventlog.Recorder
	// CellName, if set, gives the name of the rf.Cell that has a 28-bit identity.
	CellName func(identity uint32) string
	// Random fills a RAND or an M-TMSI. Only a replay of a recording sets it.
	Random func([]byte)
}

// complete fills in the defaults and checks the rest.
func (c *Config) complete() error {
	if c.S1 == nil || c.GTPU == nil || c.Journal == nil {
		return errors.New("it needs an S1 listener, a GTP-U socket and a journal")
	}
	c.APN = cmp.Or(c.APN, "internet")
	c.PDNType = cmp.Or(c.PDNType, nas.IPv4v6)
	c.ENBGTPUPort = cmp.Or(c.ENBGTPUPort, gtpu.Port)
	if len(c.Ciphering) == 0 {
		c.Ciphering = []security.EEA{security.EEA2, security.EEA1, security.EEA0}
	}
	if len(c.Integrity) == 0 {
		c.Integrity = []security.EIA{security.EIA2, security.EIA1}
	}
	if c.Random == nil {
		c.Random = func(b []byte) { _, _ = rand.Read(b) } // never fails
	}
	if c.CellName == nil {
		c.CellName = func(uint32) string { return "" }
	}
	if bound, ok := c.GTPU.LocalAddr().(*net.UDPAddr); ok && !c.GTPUAddress.IsValid() {
		c.GTPUAddress = bound.AddrPort().Addr().Unmap()
	}

	var plmn rf.PLMN
	if plmn.UnmarshalText([]byte(c.PLMN.String())) != nil || plmn != c.PLMN {
		return fmt.Errorf("PLMN %q/%q is not an MCC of three digits and an MNC of two or three", c.PLMN.MCC, c.PLMN.MNC)
	}
	if !c.GTPUAddress.IsValid() || c.GTPUAddress.IsUnspecified() {
		return errors.New("give the address at which eNBs reach the GTP-U socket")
	}
	if !c.PDNType.HasIPv4() && !c.PDNType.HasIPv6() {
		return fmt.Errorf("PDN type %v is not IPv4, IPv6 or IPv4v6", c.PDNType)
	}
	_, badTimer := nas.NewTimer(c.T3412)
	_, badAPN := nas.Encode(&nas.ESMInformationResponse{APN: c.APN})
	if badAPN != nil {
		badAPN = fmt.Errorf("APN %q: %w", c.APN, badAPN)
	}
	problems := []error{c.USIM.Validate(), badTimer, badAPN}
	for _, a := range c.Ciphering {
		problems = append(problems, new(security.EEA).UnmarshalText([]byte(a.String())))
	}
	for _, a := range c.Integrity {
		problems = append(problems, new(security.EIA).UnmarshalText([]byte(a.String())))
	}
	return errors.Join(problems...)
}

func (c *Config) periodicTimer() nas.Timer {
	if t, err := nas.NewTimer(c.T3412); err == nil && c.T3412 != 0 {
		return t
	}
	return nas.TimerDeactivated
}
