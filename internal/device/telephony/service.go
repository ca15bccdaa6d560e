package telephony

import (
	"context"
	"fmt"
	"strings"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
)

// Service is a supplementary service whose setting the network keeps.
type Service string

// The services, as the commands that take a mode next, or that query them (TS 27.007 clause 7).
const (
	DivertAlways      Service = "AT+CCFC=0,"
	DivertBusy        Service = "AT+CCFC=1,"
	DivertNoReply     Service = "AT+CCFC=2,"
	DivertUnreachable Service = "AT+CCFC=3,"
	BarOutgoing       Service = `AT+CLCK="AO",`
	BarInternational  Service = `AT+CLCK="OI",`
	BarIncoming       Service = `AT+CLCK="AI",`
	BarRoaming        Service = `AT+CLCK="IR",`
	CallWaiting       Service = "AT+CCWA=0,"
	// These four can only be queried.
	CLIP Service = "AT+CLIP?"
	CLIR Service = "AT+CLIR?"
	COLP Service = "AT+COLP?"
	COLR Service = "AT+COLR"
)

// ServiceStatus is that for voice. An active diversion has a Number.
type ServiceStatus struct {
	Active bool
	Number string
}

func (s Service) takesMode() bool { return strings.HasSuffix(string(s), ",") }

// SetService has the device change a service in the network. Barring gets the password 0000.
func (m Modem) SetService(ctx context.Context, s Service, to ServiceStatus) error {
	command := string(s) + bit(to.Active)
	switch name := v250.NameOf(command); {
	case !s.takesMode():
		return fmt.Errorf("setting the service of %s on the AT port is %w", s, atcmd.ErrUnsupported)
	case name == "+CLCK":
		command += `,"0000"`
	case name == "+CCFC" && to.Active:
		if err := checkNumber(to.Number); err != nil {
			return err
		}
		numberType := 129 // TS 27.007 clause 7.11
		if to.Number[0] == '+' {
			numberType = 145
		}
		command = fmt.Sprintf(`%s3,"%s",%d`, s, to.Number, numberType)
	}
	return m.Control(ctx, Control(command))
}

// Service has the device ask the network.
func (m Modem) Service(ctx context.Context, s Service) (status ServiceStatus, err error) {
	command := string(s)
	if s.takesMode() {
		command += "2"
	}
	lines, err := m.CommandOnce(ctx, command, networkPatience)
	if err != nil {
		return status, err
	}
	const unknown = "2"
	found := false
	for _, line := range lines {
		name, value := v250.SplitResult(line)
		f := v250.SplitFields(value)
		if name != v250.NameOf(command) || f.At(0).Quoted { // that is a report about a call
			continue
		}
		found = true
		classes, stated := f.At(1).Number(10, 255)
		switch state := f.At(1).Text; {
		case s == COLR && f[0].Text == unknown, (s == CLIR || s == CLIP || s == COLP) && state == unknown:
			// Taken for "not active", it would pass a check that nobody has carried out.
			return status, fmt.Errorf("asking the network with %s is %w: the device answers that it does not know", command, atcmd.ErrUnsupported)
		case s == CLIR:
			status.Active = state == "1" || state == "3" // permanently, or by default
		case s == CLIP || s == COLP:
			status.Active = state == "1"
		case f[0].Text == "1" && (!stated || classes&1 != 0):
			status = ServiceStatus{true, numberAt(f, 2)}
		}
	}
	if !found {
		return status, v250.Unexpected(command, lines)
	}
	return status, nil
}
