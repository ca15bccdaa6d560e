package attenemu

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"ltebench/hw/rf"
)

// JFW is an emulated JFW 50PA test system, which does not tell its range. All
// its methods are safe for concurrent use.
type JFW struct{ *unit }

// NewJFW powers up a unit with every channel at its maximum.
func NewJFW(channels int, maximum, step rf.DB) *JFW {
	return &JFW{newUnit("50PA-1174", channels, float64(maximum), float64(step))}
}

// Serve is the unit's side of one TCP connection, until that ends.
func (j *JFW) Serve(rw io.ReadWriter) error {
	const prompt = "JFW>>"
	return j.serveLines(rw, "Connection Open "+j.model+"\r\n"+prompt, func(line string) string {
		return j.execute(strings.Fields(strings.ReplaceAll(strings.ToUpper(line), ",", " "))) + prompt
	})
}

func (j *JFW) execute(words []string) (reply string) {
	const syntaxError = "Syntax Error\r\n"
	if len(words) == 0 {
		return ""
	}
	switch verb, args := words[0], words[1:]; {
	case verb == "RAA" && len(args) == 0:
		reply = "Checksum = 0x6c49\r\n"
		for i := range j.Channels() {
			reply += j.reading(i+1, j.reported(i+1))
		}
		return reply
	case verb == "RA" && len(args) > 0:
		for _, arg := range args {
			if _, err := strconv.Atoi(arg); err != nil {
				return syntaxError
			}
			channel, ok := j.channel(arg)
			if !ok {
				return fmt.Sprintf("Atten %d does not exist\r\n", channel)
			}
			reply += j.reading(channel, j.reported(channel))
		}
		return reply
	case verb == "SA" && len(args) > 0:
		respond := args[0] == "-R"
		if respond {
			args = args[1:]
		}
		moves := j.moves(args...)
		if moves == nil {
			return syntaxError
		}
		j.apply(moves)
		for _, m := range moves {
			if respond {
				reply += j.reading(m.channel, m.db)
			}
		}
		return reply
	}
	return syntaxError
}

func (j *JFW) reading(channel int, db float64) string {
	return fmt.Sprintf("Atten #%d = %gdB\r\n", channel, db)
}
