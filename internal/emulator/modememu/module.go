// Package modememu emulates the AT port of each vendor's module, in memory or on
// a pty, for the tests of the built-in profiles and of the commands.
package modememu

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/hw/rf"
)

// State is what a Module reports.
type State struct {
	RadioOn bool
	InRange bool // of Cell; with the radio on and a USIM, the module is then registered
	Cell    rf.Cell
	RSRP    rf.DBm
	RSRQ    rf.DB
	RSSI    rf.DBm
	SINR    rf.DB
	IMS     bool // registered

	SIM       string // as +CPIN has it, such as READY or SIM PIN; empty without a card
	Asleep    bool   // it hides the card, as some do after AT+CFUN=0, until another mode is set
	IMSI      string
	Forbidden []rf.PLMN // at most four
	Bands     []rf.Band
	Data      bool // the host's network interface is connected
}

func (s *State) camped() bool     { return s.RadioOn && s.InRange }
func (s *State) registered() bool { return s.camped() && s.SIM == "READY" }

// Module emulates the AT port of one vendor's module, from the layouts in its
// manuals and in public captures. It knows nothing of the profiles that it
// serves to test. It is safe for concurrent use.
type Module struct {
	vendor vendor

	mu        sync.Mutex
	state     State
	settings  map[string]string // by the command's name; a restart clears them
	overrides map[string]string
	commands  []string
	out       chan string // of the link that is being served
	plug      *plug
}

// NewModule returns a registered module with a USIM. The vendor is the name of a
// built-in profile.
func NewModule(vendorName string) (*Module, error) {
	v, ok := vendors()[vendorName]
	if !ok {
		return nil, fmt.Errorf("there is no emulator of a %q module", vendorName)
	}
	return &Module{vendor: v, settings: map[string]string{}, overrides: map[string]string{}, state: State{
		RadioOn: true, InRange: true, Cell: rf.Cell{EARFCN: 3100, PCI: 11, Identity: 0x19b01, TAC: 0x2a},
		RSRP: -85, RSRQ: -10, RSSI: -59, SINR: 18,
		SIM: "READY", IMSI: "001010123456063", Bands: []rf.Band{1, 3, 7, 20, 66},
	}}, nil
}

// Update changes the state, and reports a change of registration if the host
// has asked for that. change must not call the module's methods.
func (m *Module) Update(change func(*State)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	before := m.registration()
	change(&m.state)
	m.announce(before)
}

func (m *Module) announce(before string) {
	if now := m.registration(); now != before && m.setting("+CEREG") != "0" {
		m.send(atcmdtest.Frame("+CEREG: " + now))
	}
}

// Override has the module send reply, byte for byte, whenever it gets command.
// An empty reply leaves the command unanswered.
func (m *Module) Override(command, reply string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.overrides[strings.ToUpper(command)] = reply
}

// Commands lists all that the module has been sent.
func (m *Module) Commands() []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.commands)
}

// Send has the module send bytes unasked.
func (m *Module) Send(raw string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.send(raw)
}

// Broadcast hands the module a cell broadcast PDU. It reports whether the host
// has set the module up to pass that on.
func (m *Module) Broadcast(pdu []byte) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	routing := strings.Split(m.setting("+CNMI"), ",")
	armed := len(routing) > 2 && routing[2] == "2" && m.setting("+CSCB") != "0"
	if armed {
		m.send(fmt.Sprintf("\r\n+CBM: %d\r\n%X\r\n", len(pdu), pdu))
	}
	return armed
}

// send drops what does not fit, as a module does whose port nobody reads.
func (m *Module) send(raw string) {
	select {
	case m.out <- raw:
	default:
	}
}

// Serve starts the module with its default settings and answers on link until
// that fails. It closes link. With an in-memory link it works in a synctest bubble.
func (m *Module) Serve(link io.ReadWriteCloser) { m.serve(link, m.boot()) }

func (m *Module) boot() chan string {
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(m.settings)
	m.out, m.state.Data = make(chan string, 1024), false
	return m.out
}

func (m *Module) serve(link io.ReadWriteCloser, out <-chan string) {
	var writer sync.WaitGroup
	done := make(chan struct{})
	writer.Go(func() {
		for {
			select {
			case raw := <-out:
				_, _ = io.WriteString(link, raw) // the reader notices a failed link
			case <-done:
				return
			}
		}
	})
	for in := bufio.NewReader(link); ; {
		line, err := in.ReadString('\r')
		if err != nil {
			break
		}
		m.handle(strings.Trim(line, "\r\n\x1b"))
	}
	close(done)
	_ = link.Close()
	writer.Wait()
}

func (m *Module) handle(command string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.commands = append(m.commands, command)
	if m.setting("E") != "off" {
		m.send(command + "\r")
	}
	command = strings.ToUpper(command)
	if reply, ok := m.overrides[command]; ok {
		m.send(reply)
		return
	}
	before := m.registration()
	lines, ok := m.vendor.answer(&m.state, command)
	final := "OK"
	if !ok {
		lines, final = m.standard(command)
	}
	if len(lines) > 0 {
		m.send(atcmdtest.Frame(strings.Join(lines, "\r\n")))
	}
	m.send(atcmdtest.Frame(final))
	if !strings.HasPrefix(command, "AT+CEREG") {
		m.announce(before)
	}
}
