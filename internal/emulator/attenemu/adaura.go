package attenemu

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"ltebench/hw/rf"
)

// Adaura is an emulated Adaura AD-USB attenuator with 0.25 dB steps. All its
// methods are safe for concurrent use.
type Adaura struct{ *unit }

// NewAdaura powers up a unit with every channel at its maximum. A model such
// as "AD-USB4AR36G95" has 4 channels and 95 dB; the name is only reported.
func NewAdaura(model string, channels int, maximum rf.DB) *Adaura {
	return &Adaura{newUnit(model, channels, float64(maximum), 0.25)}
}

// Serve is the unit's side of its serial port, until rw ends. A command is what
// one Read gives, with no terminator.
func (a *Adaura) Serve(rw io.ReadWriter) error {
	return a.servePackets(rw, func(command []byte) []byte {
		lines := append([]string{string(command)}, a.execute(strings.Split(strings.ToLower(string(command)), " "))...)
		return []byte(strings.Join(lines, "\r\n") + "\r\n")
	})
}

func (a *Adaura) execute(words []string) (lines []string) {
	switch verb, args := words[0], words[1:]; {
	case verb == "info" && len(args) == 0:
		return []string{
			"-- Device information --", "Model: " + a.model, "SN: " + a.serialNumber(), "FW Ver: " + firmware,
			"Default Attenuations:" + strings.Repeat(" "+decimals(a.max), a.Channels()), "# Network", "DHCP: Enabled",
		}
	case verb == "status" && len(args) == 0:
		for i := range a.Channels() {
			lines = append(lines, fmt.Sprintf("Channel %d: %s", i+1, decimals(a.reported(i+1))))
		}
		return lines
	case verb == "set" && len(args) == 2:
		return a.set(args)
	case verb == "saa" && (len(args) == 1 || len(args) == a.Channels()):
		var each []string
		for i := range a.Channels() {
			each = append(each, strconv.Itoa(i+1), args[i%len(args)])
		}
		if moves := a.moves(each...); moves != nil && len(args) == 1 {
			a.apply(moves)
			return []string{"All channels set to " + decimals(moves[0].db) + "."}
		}
		return a.set(each)
	}
	return []string{"Invalid command."}
}

func (a *Adaura) set(words []string) (lines []string) {
	moves := a.moves(words...)
	if moves == nil {
		return []string{"Invalid command."}
	}
	a.apply(moves)
	for _, m := range moves {
		lines = append(lines, fmt.Sprintf("Channel %d successfully set to %s", m.channel, decimals(m.db)))
	}
	return lines
}

// decimals writes one, or two where they are needed.
func decimals(db float64) string { return strings.TrimSuffix(fmt.Sprintf("%.2f", db), "0") }
