package android

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ltebench/hw/rf"
)

// SIMState is Android's word for a card's state, such as "LOADED", "ABSENT" or
// "PIN_REQUIRED". It is empty if the phone gives none.
type SIMState string

func (s SIMState) usable() bool { return s == "READY" || s == "LOADED" }

// Status is the state of one SIM slot. What the phone does not show is nil or empty.
type Status struct {
	Slot          int  // from 0
	Registered    bool // for packet service on LTE
	RadioOff      bool
	EmergencyOnly bool
	RejectCause   *uint8 // an EMM cause (TS 24.301 annex A)
	TAC           *uint16
	CellID        *uint32
	PCI           *uint16
	EARFCN        *rf.EARFCN
	PLMN          string // of the network that it is registered on
	Signal        rf.Signal

	SIM      SIMState
	HomePLMN string // the card's
}

// Service is the state in words.
func (s Status) Service() string {
	switch {
	case s.Registered:
		return "in service"
	case s.RadioOff:
		return "switched off"
	case s.EmergencyOnly:
		return "in limited service"
	}
	return "out of service"
}

func (s Status) String() string {
	text := s.Service()
	if s.Signal.RSRP != nil {
		text += fmt.Sprintf(", RSRP %g dBm", float64(*s.Signal.RSRP))
	}
	return text
}

// CheckSIM fails if the card is one that the lab must see to. Some phones hide
// their card in airplane mode.
func (s Status) CheckSIM() error {
	switch s.SIM {
	case "ABSENT", "PIN_REQUIRED", "PUK_REQUIRED", "NETWORK_LOCKED", "PERM_DISABLED", "CARD_IO_ERROR", "CARD_RESTRICTED":
		return fmt.Errorf("the USIM is not ready (%s): put it in a phone that has no network lock, and turn its PIN off", s.SIM)
	}
	return nil
}

// Status reads the slot that holds a test USIM (MCC 001 or 999), or else the one
// that is nearest to being in service.
func (p *Phone) Status(ctx context.Context) (Status, error) {
	slots, err := p.slots(ctx)
	if err != nil {
		return Status{}, err
	}
	return chooseSlot(slots), nil
}

// slots returns one or more. The dump holds telephone numbers, so OnLine gets a summary.
func (p *Phone) slots(ctx context.Context) ([]Status, error) {
	const dump = "dumpsys telephony.registry"
	p.line(true, dump)
	out, _, err := p.shell(ctx, getprops("gsm.sim.state", "gsm.sim.operator.numeric", "gsm.operator.numeric")+"; "+dump)
	if err != nil {
		return nil, err
	}
	parts := splitLines(out, 4)
	slots := parseRegistry(parts[3], p.sdk)
	if len(slots) == 0 {
		first, _, _ := strings.Cut(strings.TrimSpace(parts[3]), "\n")
		return nil, unreadableDump(dump, first)
	}
	for i := range slots {
		s := &slots[i]
		s.SIM, s.HomePLMN = SIMState(excerpt(ofSlot(parts[0], s.Slot))), find(plmn, ofSlot(parts[1], s.Slot))
		if s.Registered {
			s.PLMN = find(plmn, ofSlot(parts[2], s.Slot))
		}
	}
	p.line(false, chooseSlot(slots).String())
	return slots, nil
}

// unreadableDump tells a phone that is starting from one whose dump is forbidden
// or has a layout of its own.
func unreadableDump(dump, firstLine string) error {
	text := fmt.Sprintf("`%s` shows no service state that the bench can read (%s)", dump, excerpt(firstLine))
	if strings.HasPrefix(firstLine, "last known state") || strings.HasPrefix(firstLine, "Permission Denial") {
		return unsupportedError(text)
	}
	return fmt.Errorf("%s: the phone may still be booting", text)
}

func chooseSlot(slots []Status) Status {
	rank := func(s Status) int {
		merits := []bool{
			strings.HasPrefix(s.HomePLMN, "001") || strings.HasPrefix(s.HomePLMN, "999"),
			s.Registered, s.SIM.usable(), s.SIM != "ABSENT" && s.SIM != "NOT_READY" && s.SIM != "UNKNOWN" && s.SIM != "", !s.RadioOff,
		}
		return slices.Index(append(merits, true), true)
	}
	return slices.MinFunc(slots, func(a, b Status) int { return cmp.Compare(rank(a), rank(b)) })
}
