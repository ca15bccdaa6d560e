package handset

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/proto/simservs"
	"ltebench/internal/virtual/imsclient"
)

// callSettings is those of the AT port that calls use.
type callSettings struct {
	colp         bool
	videoProfile bool // media profile 1 has video
}

// dialler shows what the IMS client has to tell, as TS 27.007 does.
type dialler struct{ *Handset }

func (d dialler) Rings(c imsclient.Call) {
	if c.State == imsclient.Incoming {
		d.say("RING")
	}
}

func (d dialler) Connected(number string) {
	if d.colp {
		d.say("+COLP: " + numberFields(number))
	}
}

func (d dialler) CallEnded(imsclient.Call) { d.say("NO CARRIER") }

func (d dialler) USSD(text string, question bool) {
	d.say(fmt.Sprintf(`+CUSD: %d,"%s",15`, digit(question), text))
}

// numberFields is <number>,<type>.
func numberFields(number string) string {
	return fmt.Sprintf(`"%s",%d`, number, 129+16*digit(strings.HasPrefix(number, "+")))
}

var dialString = regexp.MustCompile(`^[Dd](\+?\d+)([Ii]?);$`)

// callCommand reports whether it has taken a command line. It may answer later.
func (h *Handset) callCommand(line string) bool {
	command := strings.TrimSpace(line)[len("AT"):]
	name, value, _ := strings.Cut(command, "=")
	name = strings.ToUpper(name)
	args := append(strings.Split(strings.ReplaceAll(value, `"`, ""), ","), "", "", "")
	if found := dialString.FindStringSubmatch(command); found != nil {
		privacy := map[string]imsclient.Privacy{"I": imsclient.Withhold, "i": imsclient.Present}[found[2]]
		h.dial(imsclient.Call{Number: found[1], Emergency: found[1] == "112" || found[1] == "911", Privacy: privacy}, h.dialled)
		return true
	}
	switch name {
	case "+CDU":
		h.dial(imsclient.Call{Number: strings.TrimPrefix(args[1], "tel:"), Video: args[3] == "1" && h.videoProfile}, h.dialled)
	case "+CDEFMP":
		h.videoProfile = strings.Contains(value, "m=video")
		h.finish(args[0] == "1")
	case "+CMSS":
		h.finish(args[0] == "1" && h.sendStoredSMS())
	case "+COLP":
		h.colp = args[0] == "1"
		h.finish(true)
	case "+CLCC":
		h.listCalls()
	case "+CIREG?":
		h.say(fmt.Sprint("+CIREG: 0,", digit(h.client != nil && h.client.Registered())), "OK")
	case "+CIND", "+CIND?":
		h.indicators(name == "+CIND")
	case "+CHUP":
		if h.client != nil {
			h.client.End(func(imsclient.Call) bool { return true })
		}
		h.finish(true)
	default:
		return h.client != nil && (h.controlCall(name, args) || h.serviceCommand(name, args))
	}
	return true
}

func (h *Handset) dialled(started bool) {
	if started {
		h.say("OK")
	} else {
		h.say("NO CARRIER")
	}
}

func (h *Handset) listCalls() {
	var lines []string
	if h.client != nil {
		for i, c := range h.client.Calls() {
			lines = append(lines, fmt.Sprintf("+CLCC: %d,%d,%d,0,%d,%s", i+1, digit(c.Incoming), c.State, digit(c.Conference), numberFields(c.Number)))
		}
	}
	h.say(append(lines, "OK")...)
}

func (h *Handset) indicators(describe bool) {
	if describe {
		h.say(`+CIND: ("service",(0-1)),("vmwait1",(0-1))`, "OK")
	} else {
		h.say(fmt.Sprintf("+CIND: %d,%d", digit(h.registered), digit(h.client != nil && h.client.MessagesWait())), "OK")
	}
}

func (h *Handset) controlCall(name string, args []string) bool {
	switch name {
	case "A":
		h.finish(h.client.Answer())
	case "+CHLD":
		act := map[string]func() bool{"0": h.client.Reject, "2": h.client.Swap, "3": h.client.Join, "4": h.client.Transfer}[args[0]]
		h.finish(act != nil && act())
	case "+CTFR":
		h.finish(h.client.Deflect(args[0]))
	case "+CUSD":
		h.finish(args[1] == "" || h.client.SendUSSD(args[1]))
	default:
		return false
	}
	return true
}

// serviceCommand has the commands of TS 27.007 clause 7 that reach the XCAP server.
func (h *Handset) serviceCommand(name string, args []string) bool {
	service, mode := simservs.Service(""), "2"
	switch name {
	case "+CCFC":
		service, mode = map[string]simservs.Service{
			"0": simservs.DivertAlways, "1": simservs.DivertBusy, "2": simservs.DivertNoReply, "3": simservs.DivertUnreachable,
		}[args[0]], args[1]
	case "+CLCK":
		service, mode = map[string]simservs.Service{
			"AO": simservs.BarOutgoing, "OI": simservs.BarInternational, "AI": simservs.BarIncoming, "IR": simservs.BarRoaming,
		}[args[0]], args[1]
	case "+CCWA":
		service, mode = simservs.Waiting, args[1]
	default:
		service = map[string]simservs.Service{"+CLIP?": simservs.OIP, "+CLIR?": simservs.OIR, "+COLP?": simservs.TIP, "+COLR": simservs.TIR}[name]
	}
	switch {
	case service == "" || !slices.Contains([]string{"0", "1", "2", "3", "4"}, mode):
		return false
	case mode == "2":
		h.client.Interrogate(service, func(s simservs.Status, err error) {
			if err == nil {
				h.say(strings.TrimSuffix(name, "?") + ": " + statusFields(service, s))
			}
			h.finish(err == nil)
		})
	default:
		number := ""
		if service.Diverts() {
			number = args[2]
		}
		h.client.Configure(service, mode == "1" || mode == "3", number, func(err error) { h.finish(err == nil) })
	}
	return true
}

func statusFields(service simservs.Service, s simservs.Status) string {
	switch {
	case service == simservs.OIR:
		return fmt.Sprint("0,", 4-digit(s.Active)) // temporary mode: restricted, or allowed
	case service == simservs.OIP || service == simservs.TIP:
		return fmt.Sprint("0,", digit(s.Active))
	case service == simservs.TIR:
		return fmt.Sprint(digit(s.Active))
	case s.Target != "":
		return "1,1," + numberFields(strings.TrimPrefix(s.Target, "tel:"))
	}
	return fmt.Sprint(digit(s.Active), ",1")
}
