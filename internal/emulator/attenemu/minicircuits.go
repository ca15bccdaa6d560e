package attenemu

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// MiniCircuits is an emulated Mini-Circuits programmable attenuator. All its
// methods are safe for concurrent use.
type MiniCircuits struct {
	*unit
	password string // under unit.mu
}

// NewMiniCircuits powers up a unit with every channel at its maximum. The model
// is a name such as "RC4DAT-6G-95" or "RCDAT-6000-110", and gives the channel
// count and the range. It panics on another kind of name.
func NewMiniCircuits(model string) *MiniCircuits {
	channels, top, ok := readName(model)
	if !ok {
		panic(fmt.Sprintf("attenemu: %q is not a model name such as RC4DAT-6G-95", model))
	}
	step := 0.25
	if strings.Contains(model, "-13G-") {
		step = 0.5
	}
	return &MiniCircuits{unit: newUnit(model, channels, top, step)}
}

func readName(model string) (channels int, top float64, ok bool) {
	parts := strings.Split(model, "-")
	if len(parts) != 3 || !strings.HasSuffix(parts[0], "DAT") {
		return 0, 0, false
	}
	letter := func(r rune) bool { return r < '0' || r > '9' }
	channels, err := strconv.Atoi(strings.TrimFunc(parts[0], letter))
	if err != nil {
		channels = 1
	}
	top, err = strconv.ParseFloat(strings.TrimRightFunc(parts[2], letter), 64)
	return channels, top, err == nil
}

// SetPassword makes the unit demand a password, or none if it is empty.
func (m *MiniCircuits) SetPassword(password string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.password = password
}

func (m *MiniCircuits) admits(given string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.password == "" || given == m.password
}

// ServeTelnet is the unit's side of one Telnet connection, until that ends.
func (m *MiniCircuits) ServeTelnet(rw io.ReadWriter) error {
	var given string
	return m.serveLines(rw, "\n", func(line string) string {
		password, isLogin := strings.CutPrefix(line, "PWD=")
		if isLogin {
			given = strings.TrimSuffix(password, ";")
		}
		switch {
		case !m.admits(given):
			return "0\r\n"
		case isLogin:
			return "1\r\n"
		}
		return m.execute(line) + "\r\n"
	})
}

// ServeHID is the unit's side of USB, until rw ends. Each Read must give one
// 64-byte report and each Write take one, as a gadget's /dev/hidg0 does.
func (m *MiniCircuits) ServeHID(rw io.ReadWriter) error {
	return m.servePackets(rw, func(request []byte) []byte {
		request = append(request, make([]byte, 64-len(request))...)
		// What a reply does not fill is left over from before, not zero.
		reply := append([]byte{request[0]}, strings.Repeat("\xaa", 63)...)
		switch request[0] {
		case 1, 42:
			command, _, _ := strings.Cut(string(request[1:]), "\x00")
			copy(reply[1:], m.execute(command)+"\x00")
		case 18:
			for i := range min(m.Channels(), 4) {
				quarters := int(m.reported(i+1) * 4)
				reply[1+2*i], reply[2+2*i] = byte(quarters/4), byte(quarters%4)
			}
		case 19:
			m.set(fmt.Sprint(request[3]), fmt.Sprint(float64(request[1])+float64(request[2])/4))
		case 40:
			copy(reply[1:], m.model+"\x00")
		case 41:
			copy(reply[1:], m.serialNumber()+"\x00")
		}
		return reply
	})
}

// execute answers one command, whichever interface it came by.
func (m *MiniCircuits) execute(command string) string {
	command = strings.TrimPrefix(strings.ToUpper(command), ":")
	switch command {
	case "MN?":
		return "MN=" + m.model
	case "SN?":
		return "SN=" + m.serialNumber()
	case "FIRMWARE?":
		return firmware
	case "ATT?":
		var values []string
		for i := range m.Channels() {
			values = append(values, fmt.Sprintf("%.2f", m.reported(i+1)))
		}
		return strings.Join(values, " ")
	}
	if value, ok := strings.CutPrefix(command, "SETATT="); ok && m.Channels() == 1 {
		return m.set("1", value)
	}
	if list, ok := strings.CutPrefix(command, "SETATTPERCHAN:"); ok && m.Channels() > 1 {
		return m.set(strings.Split(list, ":")...)
	}
	if rest, ok := strings.CutPrefix(command, "CHAN:"); ok && m.Channels() > 1 {
		if list, value, ok := strings.Cut(rest, ":SETATT:"); ok {
			var words []string
			for channel := range strings.SplitSeq(list, ":") {
				words = append(words, channel, value)
			}
			return m.set(words...)
		}
		if text, ok := strings.CutSuffix(rest, ":ATT?"); ok {
			if channel, ok := m.channel(text); ok {
				return fmt.Sprintf("%.2f", m.reported(channel))
			}
		}
	}
	return fmt.Sprintf("-99 Unrecognized Command. Model: %s SN=%s", m.model, m.serialNumber())
}

// set takes channels and attenuations in turn, and clamps one that is too high.
func (m *MiniCircuits) set(words ...string) (status string) {
	status = "1"
	for i := 1; i < len(words); i += 2 {
		if db, err := strconv.ParseFloat(words[i], 64); err == nil && db > m.max && !math.IsInf(db, 0) {
			words[i], status = fmt.Sprint(m.max), "2"
		}
	}
	moves := m.moves(words...)
	if moves == nil {
		return "0"
	}
	m.apply(moves)
	return status
}
