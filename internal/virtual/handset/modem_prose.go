package handset

import (
	"encoding/csv"
	"encoding/hex"
	"strconv"
	"strings"

	"ltebench/internal/proto/prose"
)

// proseCommand takes the commands whose text has letter case, and reports whether line is one.
func (h *Handset) proseCommand(line string) bool {
	name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
	do := map[string]func([]string) bool{"AT+CRSM": h.updateBinary, "AT+BPROSE": h.useProSe}[strings.ToUpper(name)]
	if do == nil {
		return false
	}
	fields, err := csv.NewReader(strings.NewReader(value)).Read()
	h.finish(err == nil && do(fields))
	return true
}

// updateBinary writes to the one file of the USIM that the model has (TS 27.007
// clause 8.18): 214,<file>,<offset, high>,<offset, low>,<length>,<data>,<path>.
func (h *Handset) updateBinary(fields []string) bool {
	if len(fields) != 7 || fields[0] != "214" {
		return false
	}
	high, highErr := strconv.ParseUint(fields[2], 10, 7)
	low, lowErr := strconv.ParseUint(fields[3], 10, 8)
	data, dataErr := hex.DecodeString(fields[5])
	switch offset := int(high<<8 | low); {
	case highErr != nil || lowErr != nil || dataErr != nil || fields[4] != strconv.Itoa(len(data)):
		return false
	case fields[1] != "20228" || !strings.EqualFold(fields[6], "7FFF5F90"):
		h.say("+CRSM: 106,130") // file not found
	case offset > len(h.radioComFile):
		h.say("+CRSM: 107,0") // wrong offset
	default:
		n := copy(h.radioComFile[offset:], data)
		h.radioComFile = append(h.radioComFile, data[n:]...)
		h.say("+CRSM: 144,0")
	}
	return true
}

// readProSeFiles leaves the handset with no areas if the file is absent or bad.
func (h *Handset) readProSeFiles() {
	if !h.on {
		h.radioCom, _ = prose.DecodeRadioCom(h.radioComFile)
	}
}

func (h *Handset) resetProSe() {
	h.endPC3()
	h.sidelink, h.discovery = sidelink{}, discovery{}
}

// useProSe is the model's own command, in place of an application:
// <action>,<application>,<application ID>,<user>,<target>,<range class>,<time window>.
func (h *Handset) useProSe(fields []string) bool {
	if len(fields) != 7 || !h.on {
		return false
	}
	application := prose.Application{Name: fields[1]}
	rangeClass, classErr := strconv.ParseUint(fields[5], 10, 8)
	window, windowErr := strconv.ParseUint(fields[6], 10, 32)
	switch action := fields[0]; {
	case action == "communicate":
		h.communicating = true
	case action == "stop":
		h.endPC3()
		h.communicating, h.codes = false, nil
	case action == "announce":
		h.requestCode(application, fields[2])
	case action == "find" && classErr == nil && windowErr == nil:
		h.find(prose.Proximity{Pair: prose.Pair{Application: application, UserA: fields[3], UserB: fields[4]}, RangeClass: uint8(rangeClass), TimeWindow: uint32(window)})
	default:
		return false
	}
	h.sidelinkChanged()
	return true
}
