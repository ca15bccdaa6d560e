package sdr

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"time"

	"ltebench/hw/rf"
	"ltebench/results/journal"
)

// Config describes one run of srsenb.
type Config struct {
	Program string // default: srsenb, on PATH

	PLMN         rf.PLMN
	BandwidthMHz int       // 3, 5, 10, 15 or 20
	Cells        []rf.Cell // FDD cells of one eNB id, TAC and (but for zmq) frequency; cell i uses RF port i
	Warnings     []Warning // at most one for each SIB
	Device       Device
	PowerControl PowerControl // optional
	Limits       Limits

	// Neighbours are the cells of other eNBs. Those on other frequencies put SIB5 on air.
	Neighbours []rf.Cell
	Measure    *Measure      // optional; without it there is no handover
	T310       time.Duration // 50, 100, 200, 500, 1000 or 2000 ms; default 1 s
	MBMS       *MBMS         // optional
	Barring    *Barring      // optional

	// srsenb's ports are fixed: it sends S1AP to port 36412, and both sends and
	// receives GTP-U on port 2152. So the two addresses must differ.
	MME  netip.Addr
	Bind netip.Addr // its own end of S1AP and GTP-U, and all that it binds
	// S1OverUDP sends each S1AP message as a UDP datagram, for kernels without
	// SCTP. Both addresses must then be loopback ones.
	S1OverUDP bool

	Dir  string    // receives the configuration files
	Home string    // keeps FFT plans between runs, which saves seconds at each start
	Log  io.Writer // optional; gets no hex dumps, keys or subscriber identities

	// The callbacks are optional. They may run at the same time as each other,
	// from before Start returns until Stop does, and must not block.
	OnRRC func(PDU)
	// OnSample is called each second for each connected device, and for each
	// second in which the radio had faults.
	OnSample func(journal.Sample)
	// OnFailure is called as soon as srsenb or its radio fails after Start has
	// returned, which may be seconds before Done.
	OnFailure func(error)
}

// resourceBlocks is from TS 36.101 table 5.6-1. It is 0 for other bandwidths.
func (c Config) resourceBlocks() int {
	return map[int]int{3: 15, 5: 25, 10: 50, 15: 75, 20: 100}[c.BandwidthMHz]
}

func (c Config) check() error {
	var plmn rf.PLMN
	if err := plmn.UnmarshalText([]byte(c.PLMN.String())); err != nil || plmn != c.PLMN {
		return fmt.Errorf("MCC %q and MNC %q are not a PLMN: give three digits, and two or three", c.PLMN.MCC, c.PLMN.MNC)
	}
	if c.resourceBlocks() == 0 {
		return fmt.Errorf("a bandwidth of %d MHz is not supported: use 3, 5, 10, 15 or 20", c.BandwidthMHz)
	}
	if c.Dir == "" || c.Home == "" {
		return errors.New("a work directory and a home directory are both needed")
	}
	return errors.Join(checkCells(c.Cells, c.Device.Driver == "zmq"), c.checkAddresses(), c.Device.Check(len(c.Cells)),
		checkWarnings(c.Warnings), c.checkMobility(), c.Barring.check(), c.MBMS.check(len(c.Cells)))
}

func (c Config) checkAddresses() error {
	for _, a := range []netip.Addr{c.MME, c.Bind} {
		if !a.Is4() || a.IsUnspecified() || a.IsMulticast() {
			return fmt.Errorf("the MME and the eNB each need one IPv4 address, such as 127.0.1.1, not %v", a)
		}
		if c.S1OverUDP && !a.IsLoopback() {
			return fmt.Errorf("S1 over UDP cannot recover a lost message, so it needs loopback addresses, not %v", a)
		}
	}
	if c.MME == c.Bind {
		return fmt.Errorf("the MME and the eNB are both at %v, but each needs the GTP-U port: give them different addresses", c.MME)
	}
	return nil
}

func checkCells(cells []rf.Cell, ownOscillators bool) error {
	const maxCells = 4
	if len(cells) == 0 || len(cells) > maxCells {
		return fmt.Errorf("one srsenb carries 1 to %d cells, not %d", maxCells, len(cells))
	}
	for i, cell := range cells {
		if err := checkCell(cell, cells[:i]); err != nil {
			return err
		}
		switch first := cells[0]; {
		case !ownOscillators && cell.EARFCN != first.EARFCN:
			// srsenb would tune the ports in turn, and leave both cells on the last frequency.
			return fmt.Errorf("cells %q and %q differ in frequency, and the ports of a USB radio share one oscillator: give each a radio of its own", first.Name, cell.Name)
		case cell.ENBID() != first.ENBID() || cell.TAC != first.TAC:
			return fmt.Errorf("cells %q and %q differ in eNB id or TAC: give each a radio of its own", first.Name, cell.Name)
		}
	}
	return nil
}

func checkCell(cell rf.Cell, others []rf.Cell) error {
	switch {
	case cell.PCI > 503:
		return fmt.Errorf("cell %q has PCI %d; the highest is 503", cell.Name, cell.PCI)
	case cell.RootSequence > 837:
		return fmt.Errorf("cell %q has root sequence %d; the highest is 837", cell.Name, cell.RootSequence)
	case cell.Identity >= 1<<28:
		return fmt.Errorf("cell %q has identity %#x, which is longer than 28 bits", cell.Name, cell.Identity)
	case cell.EARFCN >= 36000 && cell.EARFCN < 65536 || cell.EARFCN > 262143:
		return fmt.Errorf("cell %q has EARFCN %d, which is in no FDD band; srsenb has no TDD", cell.Name, cell.EARFCN)
	case cell.EARFCN >= 65536:
		return fmt.Errorf("cell %q has EARFCN %d, and srsenb cannot broadcast a band above 64: choose a lower band", cell.Name, cell.EARFCN)
	}
	for _, other := range others {
		if other.Identity == cell.Identity || other.PCI == cell.PCI && other.EARFCN == cell.EARFCN {
			return fmt.Errorf("cells %q and %q cannot be told apart: give them different identities and PCIs", other.Name, cell.Name)
		}
	}
	return nil
}
