package android

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"strings"
)

// logcatCommand gives whole entries from now on, and the last one before. As
// text, a body's line breaks could not be told from the end of its entry. Some
// versions of CellBroadcastService write to the radio buffer.
const logcatCommand = "exec logcat -B -b main -b radio -T 1"

// readEntry reads one of liblog's logger_entry: the lengths of the payload and
// of the header, the rest of the header, then a priority and two C strings.
func readEntry(r *bufio.Reader) (tag, text string, err error) {
	const leastHeader, mostHeader, mostPayload = 20, 100, 5 << 10
	lengths, err := r.Peek(4)
	if err != nil {
		return "", "", err
	}
	payload, header := int(binary.LittleEndian.Uint16(lengths)), int(binary.LittleEndian.Uint16(lengths[2:]))
	if header < leastHeader || header > mostHeader || payload > mostPayload {
		return "", "", errors.New("logcat printed something that is not a log entry")
	}
	entry := make([]byte, header+payload)
	if _, err := io.ReadFull(r, entry); err != nil {
		return "", "", err
	}
	tag, text, _ = strings.Cut(string(entry[header+min(payload, 1):]), "\x00")
	return tag, strings.TrimRight(text, "\x00"), nil
}
