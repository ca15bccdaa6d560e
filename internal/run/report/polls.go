package report

import (
	"regexp"
	"strings"

	"ltebench/results/journal"
)

// maxPending is how many rows may wait for the next sample.
const maxPending = 1000

// polls takes out of the ladder the commands that ask the device for its signal
// each second, which would be most of it. Profiles choose those commands, so
// they are told by habit: sent before one sample, and again before the next.
type polls struct {
	pending  []*row
	previous map[string]bool // the commands before the last sample
	hidden   int
}

var resultCode = regexp.MustCompile(`^[+^#$%!*]([A-Z][A-Z0-9]*):`)

// release returns the rows that have waited. With sampled, a sample of the device has just come.
func (p *polls) release(sampled bool) (kept []*row) {
	sent := map[string]bool{}
	var command *row // nil once it has been answered
	var hiding, foreign bool
	for _, r := range p.pending {
		m := r.message
		switch {
		case m == nil || m.Layer != journal.AT:
		case m.Direction == journal.Downlink:
			command, hiding, foreign, sent[m.Name] = r, sampled && p.previous[m.Name] && !sent[m.Name], false, true
			if hiding {
				p.hidden++
				continue
			}
		case command == nil:
		case m.Name == "OK":
			command.result, command = m.Name, nil
			if hiding {
				p.hidden++
			}
			continue
		default:
			// An unsolicited code or an error may come amid the answer, with lines of its own after it.
			if code := resultCode.FindStringSubmatch(m.Name); code != nil {
				foreign = !strings.Contains(command.message.Name, code[1])
			}
			failed := strings.Contains(m.Name, "ERROR")
			if hiding && !foreign && !failed {
				p.hidden++
				continue
			}
			if failed && hiding {
				kept, p.hidden = append(kept, command), p.hidden-1
			}
			if failed {
				command = nil
			}
		}
		kept = append(kept, r)
	}
	if p.pending = p.pending[:0]; sampled {
		p.previous = sent
	}
	return kept
}
