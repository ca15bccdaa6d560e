package handset

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// The <stat> values of +CEREG (TS 27.007 clause 10.1.22).
const (
	statNotRegistered = 0
	statHome          = 1
	statSearching     = 2
	statDenied        = 3
	statRoaming       = 5
)

// switchOffTime lets the DETACH REQUEST leave before the radio stops.
const switchOffTime = 300 * time.Millisecond

// modem is the settings of the AT port. The zero value is a device's defaults.
type modem struct {
	quiet bool // no echo
	cmee  string
	cereg string
	cnmi  string
	callSettings
	rejectList bool // +CSCB mode 1
	mids       string
	reported   string // the last +CEREG
	lagged     string // what +CESQ would have said a while ago, for a fault
}

// readPort shares no code with package atcmd, so that neither hides the other's mistakes.
func (h *Handset) readPort() {
	lines := bufio.NewReader(h.Port)
	for {
		line, err := lines.ReadString('\r')
		if err != nil {
			return
		}
		h.Loop.Post(func() { h.command(line) })
	}
}

func (h *Handset) say(lines ...string) {
	_, _ = h.Port.Write([]byte("\r\n" + strings.Join(lines, "\r\n") + "\r\n")) // nobody may be listening
}

// finish gives a command's final result.
func (h *Handset) finish(ok bool) {
	if ok {
		h.say("OK")
	} else {
		h.say("ERROR")
	}
}

func (h *Handset) command(line string) {
	if !h.quiet {
		_, _ = h.Port.Write([]byte(line))
	}
	command, isAT := strings.CutPrefix(strings.ToUpper(strings.TrimSpace(line)), "AT")
	if !isAT || h.proseCommand(line) || h.callCommand(line) {
		return
	}
	if command == "+CFUN=0" || command == "+CFUN=4" {
		h.switchOff(func() { h.say("OK") })
		return
	}
	if answer, ok := h.query(command); ok {
		h.say(answer)
		h.finish(true)
		return
	}
	name, value, _ := strings.Cut(command, "=")
	h.finish(h.set(name, value))
}

func (h *Handset) query(command string) (string, bool) {
	switch command {
	case "+CGMI":
		return "bench", true
	case "+CGMM":
		return "virtual handset", true
	case "+CGMR":
		if h.Firmware != "" {
			return h.Firmware, true
		}
		firmware := "model"
		for _, f := range h.Faults {
			firmware += "+" + string(f)
		}
		return firmware, true
	case "+CPIN?":
		return "+CPIN: READY", true
	case "+CIMI":
		return h.IMSI, true
	case "+CMEE?":
		return "+CMEE: " + orZero(h.cmee), true
	case "+CEREG?":
		return "+CEREG: " + orZero(h.cereg) + "," + h.registration(), true
	case "+CNMI?":
		return "+CNMI: " + orZero(h.cnmi), true
	case "+CSCB?":
		return fmt.Sprintf(`+CSCB: %d,"%s",""`, digit(h.rejectList), h.mids), true
	case "+CESQ", "+CSQ":
		if now := h.signal(command); command == "+CESQ" && h.has(laggingRSRP) {
			h.after(5*time.Second, func() { h.lagged = now })
			return cmp.Or(h.lagged, now), true
		}
		return h.signal(command), true
	}
	return h.querySetting(command)
}

func orZero(setting string) string { return cmp.Or(setting, "0") }

func digit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (h *Handset) set(name, value string) bool {
	switch {
	case name == "", name == "+CMGF" && value == "0":
	case name == "E0", name == "E1":
		h.quiet = name == "E0"
	case name == "+CMEE":
		h.cmee = value
	case name == "+CEREG":
		h.cereg = value
	case name == "+CNMI":
		h.cnmi = value
	case name == "+CSCB":
		_, rest, _ := strings.Cut(value, `"`)
		h.mids, _, _ = strings.Cut(rest, `"`)
		h.rejectList = strings.HasPrefix(value, "1")
	case name == "+CFUN" && value == "1":
		h.switchOn()
	case name == "+BMBMS":
		return h.setInterest(value)
	case name == "+BDSMIP":
		return h.setDSMIPv6(value)
	case name == "+CGATT" && h.on:
		h.wantAttached(value == "1")
	default:
		return h.changeSetting(name, value)
	}
	return true
}

// signal uses the steps of TS 27.007 clauses 8.5 and 8.69.
func (h *Handset) signal(command string) string {
	step := func(value float64, highest int) int { return min(max(int(math.Floor(value)), 0), highest) }
	m, measured := h.measure()
	switch {
	case command == "+CSQ" && measured:
		return fmt.Sprintf("+CSQ: %d,99", step((float64(m.RSSI)+113)/2, 31))
	case command == "+CSQ":
		return "+CSQ: 99,99"
	case measured:
		return fmt.Sprintf("+CESQ: 99,99,255,255,%d,%d", step((float64(m.RSRQ)+20)*2, 34), step(float64(m.RSRP)+141, 97))
	}
	return "+CESQ: 99,99,255,255,255,255"
}

func (h *Handset) registration() string {
	stat := statSearching
	switch {
	case !h.on || h.stayDetached:
		stat = statNotRegistered
	case h.denied:
		stat = statDenied
	case h.registered && (!h.outOfService || h.has(staleRegistration)):
		stat = statHome
	}
	located := stat == statHome && h.cereg == "2" && h.sib1 != nil && !h.onUTRAN()
	if stat == statHome && h.roaming() {
		stat = statRoaming
	}
	if !located {
		return strconv.Itoa(stat)
	}
	return fmt.Sprintf(`%d,"%04X","%08X",7`, stat, h.sib1.TAC, h.sib1.CellID)
}

func (h *Handset) reportRegistration() {
	if now := h.registration(); now != h.reported {
		if h.reported = now; orZero(h.cereg) != "0" {
			h.say("+CEREG: " + now)
		}
	}
}
