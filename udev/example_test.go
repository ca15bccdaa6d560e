package udev_test

import (
	"fmt"
	"strings"

	"ltebench/udev"
)

func ExampleRules() {
	// A program that sets a PC up would write this to /etc/udev/rules.d/70-bench.rules.
	fmt.Println(strings.Contains(udev.Rules(), "ID_MM_DEVICE_IGNORE"))
	// Output: true
}
