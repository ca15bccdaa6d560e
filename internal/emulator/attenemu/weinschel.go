package attenemu

import (
	"fmt"
	"io"
	"strings"

	"ltebench/hw/rf"
)

// Weinschel is an emulated Aeroflex/Weinschel 832x. All its methods are safe
// for concurrent use.
type Weinschel struct{ *unit }

// NewWeinschel powers up a unit with every channel at its maximum.
func NewWeinschel(channels int, maximum, step rf.DB) *Weinschel {
	return &Weinschel{newUnit("4205", channels, float64(maximum), float64(step))}
}

// Serve is the unit's side of one Telnet connection, until that ends. No source
// gives the unit's error texts, so a bad command gets only the prompt.
func (w *Weinschel) Serve(rw io.ReadWriter) error {
	return w.serveLines(rw, ">", func(line string) string {
		if reply := w.execute(strings.ToUpper(line)); reply != "" {
			return reply + "\r\n>"
		}
		return ">"
	})
}

func (w *Weinschel) execute(command string) string {
	verb, last := command, ""
	if i := strings.LastIndex(command, " "); i >= 0 {
		verb, last = command[:i], command[i+1:]
	}
	switch channel, exists := w.channel(last); {
	case command == "*IDN?":
		return fmt.Sprintf("Weinschel, 8320, %s, %s", w.serialNumber(), firmware)
	case command == "RFCONFIG? CHAN":
		return fmt.Sprint(w.Channels())
	case verb == "RFCONFIG? ATTN" && exists:
		return fmt.Sprintf(`%s, %g, %g, 0, 0, "%gdB/%gdB, 0.2-6GHz"`, w.model, w.max, w.step, w.max, w.step)
	case verb == "ATTN?" && exists:
		return fmt.Sprintf("%.2f", w.reported(channel))
	case strings.HasPrefix(verb, "ATTN "):
		w.apply(w.moves(strings.TrimPrefix(verb, "ATTN "), last))
	}
	return ""
}
