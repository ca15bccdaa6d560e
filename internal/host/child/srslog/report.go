package srslog

import (
	"encoding/json"
	"regexp"
	"strings"
)

const maxReport = 1 << 20

// srsRAN prints floats the way C does, which JSON does not allow.
var notANumber = regexp.MustCompile(`: -?(nan|inf)\b`)

// Metrics returns a function that takes the lines of a JSON report file, and
// delivers each object of the type "metrics". It skips what does not fit T.
func Metrics[T any](deliver func(T)) func(line string) {
	var object []byte
	return func(line string) {
		// The objects are indented, so only their own braces start a line.
		if strings.HasPrefix(line, "{") || len(object) > maxReport {
			object = object[:0]
		}
		if strings.Contains(line, "nan") || strings.Contains(line, "inf") {
			line = notANumber.ReplaceAllString(line, ": null")
		}
		object = append(object, line...)
		if line != "}" {
			return
		}
		var head struct{ Type string }
		var report T
		if json.Unmarshal(object, &head) == nil && head.Type == "metrics" && json.Unmarshal(object, &report) == nil {
			deliver(report)
		}
		object = object[:0]
	}
}
