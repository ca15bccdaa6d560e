package atcmd

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/proto/cbs"
	"ltebench/internal/proto/v250"
)

const maxAnswer = 256 << 10

var (
	errPrompt   = fmt.Errorf("a command that prompts for text is %w", ErrUnsupported)
	errLongLine = fmt.Errorf("the device sent a line of more than %d bytes: check that this is its AT port", maxLine)
	errLong     = errors.New("the answer is too long: check that this is the device's AT port")
)

// oneLineCBM is a PDU that follows its header with no line break.
var oneLineCBM = regexp.MustCompile(`^(\+CBM *: *\d+) *[, ] *("?[[:xdigit:]]{12,}"?)$`)

// receive handles lines until the link fails.
func (p *port) receive(s *scanner) error {
	var header string // of a two-line URC whose second line is due
	for {
		next := s.line
		if header != "" && !inPDUMode(header) {
			next = s.freeText
		}
		line, cut, err := next()
		if err != nil {
			return err
		}
		p.locked(func() { header = p.handle(header, line, cut) })
	}
}

// inPDUMode goes by the number of parameters: in text mode, +CBM has five and
// +CMT at least three.
func inPDUMode(header string) bool {
	_, value := v250.SplitResult(header)
	return len(v250.SplitFields(value)) <= 2
}

// handle returns the header that is still waiting for its second line.
func (p *port) handle(header, line string, cut bool) string {
	if cut {
		p.trace(false, line, v250.Mask(line[:min(len(line), 80)])+"…")
		p.emit(Unreadable{errLongLine})
		if p.pending != nil {
			p.pending.size = maxAnswer + 1
		}
		return ""
	}
	name, _ := v250.SplitResult(header)
	if header != "" && (!inPDUMode(header) || v250.OnlyOf(v250.BareHex(line), v250.HexDigits)) {
		if name != "+CBM" {
			p.trace(false, line, v250.Masked)
			return ""
		}
		safe := line // a PDU has long runs of digits too
		if len(line) < cbs.PageSize || !v250.OnlyOf(line, v250.HexDigits) {
			safe = v250.Mask(line)
		}
		p.trace(false, line, safe)
		p.emit(p.broadcasts.add(header, line)...)
		return ""
	}
	if found := oneLineCBM.FindStringSubmatch(line); found != nil {
		p.handle(header, found[1], false)
		return p.handle(found[1], found[2], false)
	}
	p.trace(false, line, v250.Mask(line))
	if p.isEcho(line) {
		return header
	}
	if name == "+CBM" {
		p.emit(Unreadable{fmt.Errorf("%.40q is not followed by a PDU in hex", v250.Mask(header))})
	}
	if name, _ = v250.SplitResult(line); name == "+CBM" || name == "+CMT" || name == "+CDS" && inPDUMode(line) {
		return line
	}
	p.sort(line)
	return ""
}

func (p *port) isEcho(line string) bool {
	return p.pending != nil && strings.EqualFold(line, strings.TrimSpace(p.pending.command)) ||
		strings.EqualFold(line, p.profile.Probe)
}

// sort gives a line to the pending command, or makes an event of it.
func (p *port) sort(line string) {
	x := p.pending
	line = p.inWords(line)
	name, value := v250.SplitResult(line)
	switch {
	case slices.Contains(p.profile.Banners, line):
		p.broadcasts = assembler{}
		p.emit(Reset{line})
		p.deliver(answer{err: ErrReset})
	case name == "+CEREG" && isRegistrationURC(v250.SplitFields(value)):
		if r, err := parseRegistration(v250.SplitFields(value)); err != nil {
			p.emit(Unreadable{fmt.Errorf("%.80q: %w", v250.Mask(line), err)})
		} else {
			p.emit(r)
		}
	case name == "+CEREG" && (x == nil || !strings.Contains(strings.ToUpper(x.command), name)):
		// Some devices report in the form of an answer, with <n> in front.
		if r, err := parseRegistration(v250.SplitFields(value)[1:]); err == nil {
			p.emit(r)
		}
	case x == nil, p.isUnsolicited(name, value):
	case line == prompt:
		p.prompted = true
		p.deliver(answer{err: errPrompt})
	case isCall(x.command) && strings.HasPrefix(line, "CONNECT"):
		x.lines = append(x.lines, line)
		p.finish(nil)
	case line == "OK":
		p.finish(nil)
	case line == "ERROR", name == "+CME ERROR", name == "+CMS ERROR", line == "COMMAND NOT SUPPORT", isCallEnd(line):
		p.finish(&RefusedError{Command: v250.Mask(x.command), Result: fmt.Sprintf("%.200s", v250.Mask(line))})
	default:
		if x.size += len(line); x.size <= maxAnswer {
			x.lines = append(x.lines, line)
		}
	}
}

// inWords spells a final result code as V.250 does. A digit is one only for a
// device that has answered a probe with a digit.
func (p *port) inWords(line string) string {
	word, isCode := map[string]string{"0": "OK", "4": "ERROR"}[line]
	switch {
	case isCode && (p.numeric || p.pending != nil && p.pending.resync):
		p.numeric = true
		return word
	case strings.EqualFold(line, "OK"), strings.EqualFold(line, "ERROR"):
		p.numeric = false
		return strings.ToUpper(line)
	}
	return line
}

func (p *port) isUnsolicited(name, value string) bool {
	command := strings.ToUpper(p.pending.command)
	switch {
	case isCallEnd(name):
		return !isCall(command)
	case name == "+CREG", name == "+CGREG", name == "+C5GREG":
		if isRegistrationURC(v250.SplitFields(value)) {
			return true
		}
	}
	return slices.Contains(p.profile.Unsolicited, name) && !strings.Contains(command, name)
}

func isCallEnd(line string) bool {
	return line == "NO CARRIER" || line == "BUSY" || line == "NO ANSWER" || line == "NO DIALTONE"
}

func isCall(command string) bool {
	name := v250.NameOf(command)
	return strings.HasPrefix(name, "D") || name == "A" || name == "O" || name == "+CDU" || name == "+CGDATA" || name == "$QCRMCALL"
}

// finish handles a final result code.
func (p *port) finish(refusal error) {
	x := p.pending
	a := answer{lines: x.lines, err: refusal, inStep: !x.resync}
	if x.size > maxAnswer {
		a.lines, a.err = nil, errLong
	}
	ofProbe := p.lateProbes > 0 && v250.LastResult(x.lines, v250.NameOf(p.profile.Probe)) != nil
	x.lines, x.size = nil, 0
	switch {
	case ofProbe:
		p.lateProbes--
		if !strings.EqualFold(x.command, p.profile.Probe) {
			return // it answers a probe that was repeated
		}
		a.inStep = true
	case !x.resync:
		p.lateProbes = 0 // answers come in order, so the device dropped them
	}
	p.deliver(a)
}

func (p *port) deliver(a answer) {
	x := p.pending
	if x == nil {
		return
	}
	if a.inStep || !x.resync {
		p.pending = nil
	}
	select {
	case <-x.answers: // during a resync only the newest matters
	default:
	}
	x.answers <- a
}
