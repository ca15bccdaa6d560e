package android

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The entries of AOSP's CellBroadcastService and CellBroadcastReceiver. Several
// others quote the message too, also when it is a duplicate.
var (
	dispatchEntry = regexp.MustCompile(`^Dispatching (?:emergency )?SMS CB`)
	// The body is not escaped, so it runs to the last ", priority=".
	messageText = regexp.MustCompile(`(?s)SmsCbMessage\{(.*?), body=(.*), priority=\d+((?:,.*)?)\}\s*$`)
	// Only an ETWS primary notification has no pages.
	headerEntry  = regexp.MustCompile(`^header=SmsCbHeader\{.*serialNumber=0x(\w+), messageIdentifier=0x(\w+),.* page (-?\d+) of`)
	ignoredEntry = regexp.MustCompile(`^(?:ignoring (?:the )?alert|Skipped message due to filter|Empty content or Unsupported charset)`)
	ignoredType  = regexp.MustCompile(`^ignoring alert of type (\d+)`)
)

// isStockText reports whether Android made a text up for a primary notification.
func isStockText(body string) bool {
	return slices.Contains([]string{
		"", "Stay calm and seek shelter nearby.", "Emergency messages test",
		"Evacuate immediately from coastal regions and riverside areas to a safer place such as high ground.",
		"Alert issued by local government. More information coming soon.",
	}, body)
}

// broadcasts turns log entries into events.
type broadcasts struct {
	header struct { // of the last PDU
		id, serial uint64
		primary    bool
	}
	recent []Warning // with no text; the newest is last
}

func isBroadcastTag(tag string) bool {
	return strings.Contains(tag, "CellBroadcast") || strings.Contains(tag, "CBAlert")
}

// read returns nil for an entry that is no event.
func (b *broadcasts) read(entry string) Event {
	if m := headerEntry.FindStringSubmatch(entry); m != nil {
		b.header.serial, _ = strconv.ParseUint(m[1], 16, 16)
		b.header.id, _ = strconv.ParseUint(m[2], 16, 16)
		b.header.primary = m[3] == "-1"
	}
	switch {
	case dispatchEntry.MatchString(entry):
		return b.dispatched(entry)
	case ignoredEntry.MatchString(entry):
		id := within[uint16](find(ignoredType, entry), 0, 0xffff)
		for _, w := range slices.Backward(b.recent) {
			if id == nil || *id == w.MessageID {
				return Ignored{w.MessageID, w.SerialNumber, excerpt(entry), strings.HasSuffix(entry, "by user preference")}
			}
		}
	}
	return nil
}

func (b *broadcasts) dispatched(entry string) Event {
	var head, body, tail string
	if m := messageText.FindStringSubmatch(entry); m != nil {
		head, body, tail = m[1], m[2], m[3]
	}
	id, serial := within[uint16](field(head, "serviceCategory"), 0, 0xffff), within[uint16](field(head, "serialNumber"), 0, 0xffff)
	if id == nil || serial == nil {
		return Unreadable{fmt.Errorf("cannot read the phone's log entry %q", excerpt(entry))}
	}
	const remembered = 16
	b.recent = append(b.recent[max(0, len(b.recent)-remembered):], Warning{MessageID: *id, SerialNumber: *serial})

	// The message itself does not say that it is a primary notification.
	primary := field(head, "language") == "null" && isStockText(body)
	if b.header.id == uint64(*id) && b.header.serial == uint64(*serial) {
		primary = b.header.primary
	}
	if kind := within[uint8](field(tail, "warningType"), 0, 127); primary && kind != nil {
		return PrimaryNotification{*id, *serial, *kind, field(tail, "emergencyUserAlert") == "true", field(tail, "activatePopup") == "true"}
	}
	return Warning{*id, *serial, body}
}
