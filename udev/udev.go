// Package udev holds the udev rules of the bench: access to its instruments
// without root, stable names in /dev/bench, and ModemManager kept off.
package udev

import _ "embed"

var (
	//go:embed 70-bench.rules
	instruments string
	//go:embed 70-bench-hubs.rules
	hubs string
)

// Rules is the text of 70-bench.rules, for SDRs, attenuators, modules and phones.
func Rules() string { return instruments }

// HubRules is the text of 70-bench-hubs.rules, which lets the group plugdev
// switch the power of every USB port.
func HubRules() string { return hubs }
