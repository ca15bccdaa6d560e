package benchfile

import (
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
)

// Command is a vendor's AT command for something that TS 27.007 lacks, with
// placeholders in braces.
type Command string

// commandKey is a key of dut that holds a Command.
type commandKey struct {
	name               string
	value              Command
	required, optional []string // placeholders
}

func (d *DUT) commands() []commandKey {
	return []commandKey{
		{"mbms_command", d.MBMSCommand, []string{"{on}"}, []string{"{service}", "{plmn}", "{sai}", "{priority}"}},
		{"dsmipv6_command", d.DSMIPv6Command, []string{"{on}"}, []string{"{discovery}", "{apn}"}},
		{"mo_command", d.MOCommand, []string{"{node}", "{value}"}, nil},
		{"prose_command", d.ProSeCommand, []string{"{action}"}, []string{"{application}", "{application_id}", "{user}", "{target}", "{range_class}", "{time_window_min}"}},
	}
}

func (d *DUT) checkCommands(dut *yamlfile.Node) error {
	for _, key := range d.commands() {
		switch node := dut.Get(key.name); {
		case node == nil:
		case d.ATPort == "":
			return node.Errorf("%s is for an AT port: add at_port, or delete it", key.name)
		case !key.valid():
			others := "it takes no other placeholder"
			if key.optional != nil {
				others = "the other placeholders are " + strings.Join(key.optional, ", ")
			}
			return node.Errorf("%s: %.60q is not an AT command with %s in it: %s", key.name, key.value, strings.Join(key.required, " and "), others)
		}
	}
	return nil
}

// plainCommand is one line of ASCII without braces.
var plainCommand = regexp.MustCompile(`^(?i:AT)[ -z|~]{1,200}$`)

func (k commandKey) valid() bool {
	text := string(k.value)
	for _, placeholder := range k.required {
		if !strings.Contains(text, placeholder) {
			return false
		}
	}
	for _, placeholder := range slices.Concat(k.required, k.optional) {
		text = strings.ReplaceAll(text, placeholder, "0")
	}
	return plainCommand.MatchString(text)
}
