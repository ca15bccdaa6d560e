// Package srslog reads what srsenb and srsue write in the same way: log lines,
// which must be cleaned before they are kept, and JSON reports.
package srslog

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
)

var (
	entry     = regexp.MustCompile(`^\S+ \[([A-Z][\w-]*) *\] \[([DIWE])\] (?:\[ *\d+\] )?(.*)$`)
	colour    = regexp.MustCompile(`\x1b\[[0-9;]*m`)
	dump      = regexp.MustCompile(`(?i)^\s*[0-9a-f]{4}: [0-9a-f]{2}\b|(\b(0x)?[0-9a-f]{2}[ ,:]+){5}`)
	longValue = regexp.MustCompile(`(?i)(0x)?[0-9a-f]{8,}`)
	personal  = regexp.MustCompile(`(?i)imsi|imei|tmsi|guti|ue_id|key|\bk_`)
	number    = regexp.MustCompile(`(?i)\b(0x)?[0-9a-f]*[0-9][0-9a-f]*\b`)
	complaint = regexp.MustCompile(`(?i)error|fail|couldn't|could not|cannot|invalid|not found|unrecognised|crashed|assert`)
	// These appear in healthy runs by a user without real-time privileges.
	harmless = regexp.MustCompile(`(?i)mlockall|priority|scaling governor|Failed to load RF plugin`)
)

// Entry is the first line of a log entry.
type Entry struct {
	Layer string // "RRC"
	Level byte   // 'D', 'I', 'W' or 'E'
	Text  string
}

// Parse reads a line of the log file.
func Parse(line string) (Entry, bool) {
	m := entry.FindStringSubmatch(line)
	if m == nil {
		return Entry{}, false
	}
	return Entry{Layer: m[1], Level: m[2][0], Text: m[3]}, true
}

// Clean returns the line without anything that could be a key or a subscriber's
// identity, and without control characters. Of a hex dump nothing is left.
func Clean(line string) string {
	line = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, colour.ReplaceAllString(line, ""))
	if dump.MatchString(line) {
		return ""
	}
	if at := personal.FindStringIndex(line); at != nil {
		line = line[:at[1]] + number.ReplaceAllString(line[at[1]:], "…")
	}
	return strings.TrimSpace(longValue.ReplaceAllString(line, "…"))
}

// Log keeps cleaned lines, and remembers those that may explain a failure.
type Log struct {
	Out io.Writer // may be nil

	mu         sync.Mutex
	complaints []string
	last       string
	warnings   []warning // the latest that were kept
}

type warning struct {
	Entry
	at time.Time
}

// Add takes a line of the console or of the log file.
func (l *Log) Add(line string) {
	if line = Clean(line); line == "" {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	e, logged := Parse(line)
	if l.Out != nil && !l.repeats(e) {
		_, _ = io.WriteString(l.Out, line+"\n") // a full disk must not stop the radio
	}
	if logged {
		line = e.Text
	}
	l.last = line
	if (e.Level == 'E' || !logged && complaint.MatchString(line)) && !harmless.MatchString(line) && !slices.Contains(l.complaints, line) {
		l.complaints = appendLatest(l.complaints, line, 5)
	}
}

// repeats spots the warnings that a program prints in a loop, as srsue does
// several times a second while it finds no cell.
func (l *Log) repeats(e Entry) bool {
	if e.Level != 'W' && e.Level != 'E' {
		return false
	}
	const quiet = 10 * time.Second
	if slices.ContainsFunc(l.warnings, func(w warning) bool { return w.Entry == e && time.Since(w.at) < quiet }) {
		return true
	}
	l.warnings = appendLatest(l.warnings, warning{e, time.Now()}, 16)
	return false
}

func appendLatest[T any](list []T, item T, limit int) []T {
	return append(list[max(0, len(list)-limit+1):], item)
}

// Forget drops the complaints so far, which the program has survived.
func (l *Log) Forget() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.complaints = nil
}

// Reason returns the latest complaints, or else the last line.
func (l *Log) Reason() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case len(l.complaints) > 0:
		return strings.Join(l.complaints, "; ")
	case l.last != "":
		return "its last line was: " + l.last
	}
	return "it printed nothing"
}
