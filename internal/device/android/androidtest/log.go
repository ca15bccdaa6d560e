package androidtest

import (
	"context"
	"encoding/binary"
	"fmt"
	"strings"
)

const handlerTag = "GsmCellBroadcastHandler"

// Log adds a debug entry to the phone's log.
func (p *Phone) Log(tag, text string) {
	const headerSize, debug = 28, "\x03"
	payload := debug + tag + "\x00" + text + "\x00"
	header := make([]byte, headerSize)
	binary.LittleEndian.PutUint16(header, uint16(len(payload)))
	binary.LittleEndian.PutUint16(header[2:], headerSize)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.log = append(p.log, append(header, payload...))
	close(p.logged)
	p.logged = make(chan struct{})
}

// Warn logs a warning from the modem. Like Android, it does not dispatch one
// whose identifier and serial number it has had since airplane mode last changed.
func (p *Phone) Warn(id, serial uint16, text string) {
	p.receive(id, serial, "format=2, DCS=0x1, page 1 of 1", "en", text, "")
}

// NotifyPrimary is Warn for an ETWS primary notification.
func (p *Phone) NotifyPrimary(id, serial uint16, warningType uint8) {
	p.receive(id, serial, "format=3, DCS=0xffffffff, page -1 of -1", "null", "強い揺れに備えてください",
		fmt.Sprintf(", SmsCbEtwsInfo{warningType=%d, emergencyUserAlert=true, activatePopup=true}", warningType))
}

// Ignore logs that the phone's settings kept it from showing a warning.
func (p *Phone) Ignore(id uint16) {
	p.Log("CBAlertService", fmt.Sprintf("ignoring alert of type %d by user preference", id))
}

func (p *Phone) receive(id, serial uint16, format, language, body, info string) {
	header := fmt.Sprintf("header=SmsCbHeader{GS=%d, serialNumber=0x%x, messageIdentifier=0x%x, %s}", serial>>14, serial, id, format)
	message := fmt.Sprintf("SmsCbMessage{geographicalScope=%d, serialNumber=%d, location=[%s,-1,-1], serviceCategory=%d, language=%s, body=%s, priority=3%s, maximumWaitingTime=255, received time=1704103200000, slotIndex = 0, geo=null}",
		serial>>14, serial, p.config.PLMN, id, language, body, info)
	p.mu.Lock()
	duplicate := p.warned[header]
	p.warned[header] = true
	p.mu.Unlock()
	p.Log(handlerTag, header)
	if duplicate {
		p.Log(handlerTag, "Duplicate message detected. "+message)
		return
	}
	p.Log(handlerTag, "Not a duplicate message. "+message)
	p.Log(handlerTag, "Dispatching emergency SMS CB, SmsCbMessage is: "+message)
}

// logProgram drops the entry if log.tag is set above debug.
func (p *Phone) logProgram(_ context.Context, c call) int {
	if len(c.args) < 5 || c.args[0] != "-p" || c.args[1] != "d" || c.args[2] != "-t" {
		return c.unknown()
	}
	p.mu.Lock()
	level := p.properties["log.tag"]
	p.mu.Unlock()
	if strings.Contains("VD", level) {
		p.Log(c.args[3], strings.Join(c.args[4:], " "))
	}
	return 0
}

func (p *Phone) logcat(ctx context.Context, c call) int {
	if c.line() != "-B -b main -b radio -T 1" {
		return c.unknown()
	}
	p.mu.Lock()
	killed := p.killed
	p.mu.Unlock()
	for next := -1; ; {
		p.mu.Lock()
		if next < 0 {
			next = max(len(p.log)-1, 0)
		}
		entries, more := p.log[next:], p.logged
		p.mu.Unlock()
		for _, entry := range entries {
			_, _ = c.out.Write(entry) // ctx ends with the reader
		}
		next += len(entries)
		select {
		case <-more:
		case <-killed:
			return c.fail(1, "read: unexpected EOF!")
		case <-ctx.Done():
			return 0
		}
	}
}
