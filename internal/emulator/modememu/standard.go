package modememu

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

func line(format string, args ...any) []string { return []string{fmt.Sprintf(format, args...)} }

func (m *Module) setting(name string) string { return cmp.Or(m.settings[name], "0") }

func (m *Module) registration() string {
	switch s := &m.state; {
	case s.registered() && m.setting("+CEREG") == "2":
		return fmt.Sprintf(`1,"%04X","%07X",7`, s.Cell.TAC, s.Cell.Identity)
	case s.registered():
		return "1"
	case s.RadioOn && s.SIM == "READY":
		return "2"
	}
	return "0"
}

// standard answers the commands of TS 27.007 and TS 27.005.
func (m *Module) standard(command string) (lines []string, final string) {
	s := &m.state
	name, parameters, isSet := strings.Cut(strings.TrimPrefix(command, "AT"), "=")
	if code := s.cardError(name); code != 0 && m.setting("+CMEE") == "0" {
		return nil, "ERROR"
	} else if code != 0 {
		return nil, fmt.Sprint("+CME ERROR: ", code)
	}
	switch name {
	case "", "+CGATT":
	case "E0":
		m.settings["E"] = "off"
	case "+CMEE", "+CEREG", "+CMGF", "+CNMI", "+CSCB":
		if !isSet {
			return nil, "ERROR"
		}
		m.settings[name] = parameters
	case "+CMEE?", "+CMGF?", "+CNMI?", "+CSCB?":
		name = strings.TrimSuffix(name, "?")
		lines = line("%s: %s", name, m.setting(name))
	case "+CGMI", "+CGMM", "+CGMR":
		lines = []string{map[string]string{"+CGMI": m.vendor.maker, "+CGMM": m.vendor.model, "+CGMR": "emulated"}[name]}
	case "+CIMI":
		lines = []string{s.IMSI}
	case "+CPIN?":
		lines = line("+CPIN: %s", s.SIM)
	case "+CFUN":
		s.RadioOn, s.Data, s.Asleep = strings.HasPrefix(parameters, "1"), false, s.Asleep && parameters == "0"
	case "+CFUN?":
		lines = line("+CFUN: %d", bit(s.RadioOn))
	case "+CEREG?":
		lines = line("+CEREG: %s,%s", m.setting("+CEREG"), m.registration())
	case "+CIREG?":
		lines = line("+CIREG: 0,%d", bit(s.IMS))
	case "+CSQ":
		lines = s.ifCamped(line("+CSQ: %d,99", min(max(int(s.RSSI+113)/2, 0), 31)), "+CSQ: 99,99")
	case "+CESQ":
		lines = s.ifCamped(line("+CESQ: 99,99,255,255,%d,%d", s.rsrqIndex(), s.rsrpIndex()), "+CESQ: 99,99,255,255,255,255")
	case "+CRSM":
		lines = line("+CRSM: %s", s.accessFPLMN(parameters))
	default:
		return nil, "ERROR"
	}
	return lines, "OK"
}

// cardError is the code of TS 27.007 clause 9.2.1 for a command that needs the USIM.
func (s *State) cardError(name string) int {
	switch needs := slices.Contains([]string{"+CIMI", "+CRSM", "+CGATT"}, name); {
	case (s.SIM == "" || s.Asleep) && (needs || name == "+CPIN?"):
		return 10
	case needs:
		return map[string]int{"SIM PIN": 11, "SIM PUK": 12}[s.SIM]
	}
	return 0
}

func (s *State) accessFPLMN(parameters string) string {
	const empty = "FFFFFFFFFFFFFFFFFFFFFFFF"
	switch parameters {
	case "192,28539":
		return `144,0,"62178202412183026F7B8A01058B036F06048002000C880168"`
	case "176,28539,0,0,12":
		file := ""
		for _, p := range s.Forbidden {
			file += fmt.Sprintf("%X", p.Octets())
		}
		return fmt.Sprintf(`144,0,"%.24s"`, file+empty)
	case `214,28539,0,0,12,"` + empty + `"`:
		s.Forbidden = nil
		return `144,0,""`
	}
	return `106,130,""` // no such file
}

func (s *State) rsrpIndex() int { return min(max(int(s.RSRP+141), 0), 97) }
func (s *State) rsrqIndex() int { return min(max(int(2*s.RSRQ+40), 0), 34) }

func (s *State) ifCamped(lines []string, otherwise ...string) []string {
	if s.camped() {
		return lines
	}
	return otherwise
}

// mask has a bit for each of the 64 bands from first.
func (s *State) mask(first int) (bits uint64) {
	for _, b := range s.Bands {
		if at := int(b) - first; at >= 0 && at < 64 {
			bits |= 1 << at
		}
	}
	return bits
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
