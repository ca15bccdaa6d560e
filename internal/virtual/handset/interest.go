package handset

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/rrc"
)

// interest is the service that the user wants, as its description gives it.
type interest struct {
	service  uint32
	sai      *uint16
	priority bool
}

// indication is the last MBMSInterestIndication of a connection.
type indication struct {
	rrc.MBMSInterestIndication
	at time.Time
	// stale says that a cell without SIB15 has come between.
	stale bool
}

func (c *connection) indicatedLately() bool { return time.Since(c.indicated.at) <= time.Second }

// frequenciesOfInterest follows TS 36.331 clause 5.8.5.3. The handset receives
// on one frequency at a time, and prefers the serving one.
func (h *Handset) frequenciesOfInterest() []rf.EARFCN {
	if h.interest == nil || h.interest.sai == nil || h.sais == nil {
		return nil
	}
	if slices.Contains(h.sais.IntraFreq, *h.interest.sai) {
		return []rf.EARFCN{h.cell.EARFCN}
	}
	for _, other := range h.sais.InterFreq {
		if slices.Contains(other.SAIs, *h.interest.sai) {
			return []rf.EARFCN{other.EARFCN}
		}
	}
	return nil
}

// interestChanged follows a change of what the user wants, or of where it is to be had.
func (h *Handset) interestChanged() {
	if h.cell != nil {
		h.tuneMBMS()
		h.indicateInterest(false)
		h.Retune()
	}
}

// indicateInterest follows clause 5.8.5.2. With again, it also repeats what has not changed.
func (h *Handset) indicateInterest(again bool) {
	c := h.connection
	if c == nil || !c.secure || c.recovery != nil || h.has(noInterestIndication) {
		return
	}
	last := &c.indicated
	if h.sais == nil {
		last.stale = !h.has(noInterestAfterCellWithoutSIB15)
		return
	}
	now := rrc.MBMSInterestIndication{Frequencies: h.frequenciesOfInterest()}
	if now.Frequencies != nil {
		now.Priority = h.interest.priority && !h.has(noMBMSPriority)
		if h.has(indicatesServingFrequency) {
			now.Frequencies = []rf.EARFCN{h.cell.EARFCN}
		}
	}
	due := !slices.Equal(now.Frequencies, last.Frequencies) || now.Priority != last.Priority
	if last.stale {
		due = now.Frequencies != nil
	}
	if due || again {
		*last = indication{MBMSInterestIndication: now, at: time.Now()}
		h.sendRRC(&now)
	}
}

// setInterest is the model's own command: <on>,<service>,[<sai>],<priority>.
func (h *Handset) setInterest(value string) bool {
	fields := strings.Split(value, ",")
	if len(fields) != 4 {
		return false
	}
	service, err := strconv.ParseUint(fields[1], 10, 24)
	if h.interest = nil; fields[0] == "1" && err == nil {
		h.interest = &interest{service: uint32(service), priority: fields[3] == "1"}
		if sai, err := strconv.ParseUint(fields[2], 10, 16); err == nil {
			h.interest.sai = new(uint16(sai))
		}
	}
	h.mbms = mbms{}
	h.interestChanged()
	return err == nil
}
