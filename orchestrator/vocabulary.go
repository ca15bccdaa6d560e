package orchestrator

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/device/indication"
	"ltebench/internal/network/mactrace"
	"ltebench/internal/network/trace"
	"ltebench/results/journal"
)

// messageType is a message that a plan can wait for.
type messageType struct {
	layer  journal.Layer
	name   string
	fields fieldKinds
	texts  fieldTexts
}

var vocabulary = sync.OnceValue(func() (all []messageType) {
	for layer, messages := range trace.Vocabulary() {
		for name, fields := range messages {
			m := messageType{layer, name, fieldKinds{}, fieldTexts{}}
			for field, holds := range fields {
				m.fields[field], m.texts[field] = holds.Kind, holds.Texts
			}
			all = append(all, m)
		}
	}
	for name, fields := range indication.Vocabulary() {
		all = append(all, messageType{journal.DUT, name, fields, nil})
	}
	for name, fields := range mactrace.Vocabulary() {
		all = append(all, messageType{journal.MAC, name, fields, nil})
	}
	slices.SortFunc(all, func(a, b messageType) int { return strings.Compare(a.name+string(a.layer), b.name+string(b.layer)) })
	return all
})

// findMessage takes a name in any letter case. layer may be empty.
func findMessage(layer journal.Layer, name string) (messageType, error) {
	var found []messageType
	var names []string
	for _, m := range vocabulary() {
		if layer == "" || m.layer == layer {
			if names = append(names, m.name); strings.EqualFold(m.name, name) {
				found = append(found, m)
			}
		}
	}
	switch len(found) {
	case 0:
		return messageType{}, fmt.Errorf("no message is named %.80q: %s", name, yamlfile.Choices(name, names))
	case 1:
		return found[0], nil
	}
	return messageType{}, fmt.Errorf("%s is in both %s and %s: add layer: %[2]s or layer: %[3]s", name, found[0].layer, found[1].layer)
}

// Layers lists those on which an expect step can wait.
func Layers() []journal.Layer {
	return []journal.Layer{journal.DUT, journal.NAS, journal.S1AP, journal.RRC, journal.MAC, journal.SIP, journal.RTP, journal.XCAP, journal.IP, journal.PC5}
}

// Messages lists what an expect step can wait for on a layer, with its fields.
func Messages(layer journal.Layer) map[string][]string {
	messages := map[string][]string{}
	for _, m := range vocabulary() {
		if m.layer == layer {
			messages[m.name] = slices.Sorted(maps.Keys(m.fields))
		}
	}
	return messages
}

func describeFields(fields journal.Fields) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		parts = append(parts, fmt.Sprintf("%s %.60s", name, fields[name]))
	}
	if len(parts) == 0 {
		return "no fields"
	}
	return strings.Join(parts, ", ")
}
