package android

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"ltebench/hw/rf"
)

// The dump is what TelephonyRegistry.dump in AOSP prints, with the toString of
// ServiceState, NetworkRegistrationInfo and SignalStrength.
var (
	plmn = regexp.MustCompile(`^(\d{5,6})$`)

	voiceState    = regexp.MustCompile(`(?:^|\bmVoiceRegState=)(\d)\b`)
	dataState     = regexp.MustCompile(`(?:^\d |\bmDataRegState=)(\d)\b`)
	voiceOnLTE    = regexp.MustCompile(`RilVoiceRadioTechnology=\d+\((?:LTE|NR)| LTE\S* \S+ CSS `)
	dataOnLTE     = regexp.MustCompile(`RilDataRadioTechnology=\d+\((?:LTE|NR)| LTE\S* CSS `)
	dataOnWLAN    = regexp.MustCompile(`RilDataRadioTechnology=\d+\(IWLAN| IWLAN CSS `)
	emergencyOnly = regexp.MustCompile(`(?:EmergOnly|EmergencyOnly)=true`)

	registration = regexp.MustCompile(`NetworkRegistration(?:Info|State) ?\{`)
	lteIdentity  = regexp.MustCompile(`CellIdentityLte:? ?\{([^}]*)`)
	lteStrength  = regexp.MustCompile(`CellSignalStrengthLte:([^,}]*)`)
)

// The values of ServiceState.
const (
	stateInService     = "0"
	stateEmergencyOnly = "2"
	statePowerOff      = "3"
)

// parseRegistry reads the present state of each slot. The dump goes on with a
// history, whose lines hold states that are long past.
func parseRegistry(dump string, sdk int) (slots []Status) {
	var blocks []map[string]string
	for line := range strings.Lines(dump) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "local logs") || strings.HasPrefix(line, "registrations:") {
			break
		}
		name, value, _ := strings.Cut(line, "=")
		if name == "Phone Id" {
			blocks = append(blocks, map[string]string{})
		} else if n := len(blocks); n > 0 && blocks[n-1][name] == "" {
			blocks[n-1][name] = value
		}
	}
	for slot, block := range blocks {
		s, ok := parseServiceState(block["mServiceState"])
		if !ok {
			continue
		}
		s.Slot = slot
		// The last reading stays in the dump after the cell has gone.
		if s.Registered || s.EmergencyOnly && !s.RadioOff {
			s.Signal = parseSignal(block["mSignalStrength"], sdk)
		}
		if s.Registered {
			s.locate(find(lteIdentity, block["mCellIdentity"]), "mTac", "mCi")
			s.locate(block["mCellLocation"], "lac", "cid")
		}
		slots = append(slots, s)
	}
	return slots
}

func parseServiceState(text string) (s Status, ok bool) {
	voice, data := find(voiceState, text), find(dataState, text)
	if voice == "" || data == "" {
		return s, false
	}
	// Calls over Wi-Fi put a phone "in service" with no cell at all.
	s.Registered = data == stateInService && dataOnLTE.MatchString(text) ||
		dataOnWLAN.MatchString(text) && voice == stateInService && voiceOnLTE.MatchString(text)

	// From Android 9 there is an entry for each domain and transport.
	var cells []string
	for _, entry := range registration.Split(text, -1)[1:] {
		transport, technology := field(entry, "transportType"), field(entry, "accessNetworkTechnology")
		if transport != "WWAN" && transport != "1" || technology == "IWLAN" {
			continue
		}
		state := field(entry, "registrationState", "regState")
		registered := state == "HOME" || state == "ROAMING"
		if registered {
			cells = append(cells, find(lteIdentity, entry))
		}
		if field(entry, "domain") == "PS" {
			// Some phones say NR for an LTE cell that could anchor it.
			s.Registered = registered && (strings.HasPrefix(technology, "LTE") || technology == "NR" && lteIdentity.MatchString(entry))
			if state == "DENIED" {
				s.RejectCause = within[uint8](field(entry, "rejectCause", "reasonForDenial"), 1, 255)
			}
		}
	}
	if s.Registered {
		for _, cell := range cells {
			s.locate(cell, "mTac", "mCi")
		}
		return s, true
	}
	s.RadioOff = voice == statePowerOff || data == statePowerOff
	s.EmergencyOnly = voice == stateEmergencyOnly || emergencyOnly.MatchString(text)
	return s, true
}

// locate fills in what is still unknown. Retail builds may mask both, as in "3**4".
func (s *Status) locate(cell, tac, id string) {
	s.TAC = cmp.Or(s.TAC, within[uint16](field(cell, tac), 1, 0xfffd)) // TS 23.003 reserves the rest
	s.CellID = cmp.Or(s.CellID, within[uint32](field(cell, id), 0, 1<<28-2))
	s.PCI = cmp.Or(s.PCI, within[uint16](field(cell, "mPci"), 0, 503))
	s.EARFCN = cmp.Or(s.EARFCN, within[rf.EARFCN](field(cell, "mEarfcn"), 0, 262143))
}

func parseSignal(text string, sdk int) rf.Signal {
	lte := find(lteStrength, text)
	rsrp, rsrq, snr := field(lte, "rsrp"), field(lte, "rsrq"), field(lte, "rssnr")
	signal := rf.Signal{RSSI: within[rf.DBm](field(lte, "rssi"), -120, -20)}
	// Up to Android 9 it is a row of numbers, and RSSI is an index as in +CSQ.
	if row := strings.Fields(text); len(row) >= 12 && row[0] == "SignalStrength:" && !strings.Contains(text, "CellSignalStrength") {
		rsrp, rsrq, snr = row[9], row[10], row[11]
		if signal.RSSI = within[rf.DBm](row[8], 0, 31); signal.RSSI != nil {
			*signal.RSSI = 2**signal.RSSI - 113
		}
	}
	if signal.RSRP = within[rf.DBm](rsrp, -156, -31); signal.RSRP == nil {
		return rf.Signal{} // with no measurement, some phones put 0 in the others
	}
	signal.RSRQ = within[rf.DB](rsrq, -34, 3)
	if sdk >= android11 {
		signal.SINR = within[rf.DB](snr, -23, 40)
	} else if signal.SINR = within[rf.DB](snr, -230, 400); signal.SINR != nil {
		*signal.SINR /= 10
	}
	return signal
}

// field returns the value of the first name=value that has one of the names.
func field(text string, names ...string) string {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" ,{}[]", r) }) {
		for _, name := range names {
			if value, ok := strings.CutPrefix(word, name+"="); ok {
				return value
			}
		}
	}
	return ""
}

// within is nil for all but an integer in a range. Android's "unknown" is 2147483647.
func within[T ~uint8 | ~uint16 | ~uint32 | ~int | ~float64](text string, least, most int) *T {
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		return nil
	}
	return new(T(n))
}
