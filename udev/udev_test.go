package udev

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/atcmd"
)

// What the rules do is tested with udev itself, in internal/testkit/guest. These tests keep their lists in step with the drivers'.

var (
	rulePattern = regexp.MustCompile(`\{idVendor\}=="(\w+)", ATTRS?\{idProduct\}=="([\w|]+)", (.*)`)
	idPattern   = regexp.MustCompile(`"([0-9a-f]{4}:[0-9a-f]{4})"`)
)

// rules gives the end of the rule for each ID, of those that contain text.
func rules(text string) map[string]string {
	ends := map[string]string{}
	for _, rule := range rulePattern.FindAllStringSubmatch(instruments, -1) {
		for product := range strings.SplitSeq(rule[2], "|") {
			if strings.Contains(rule[3], text) {
				ends[rule[1]+":"+product] = rule[3]
			}
		}
	}
	return ends
}

// ids lists the USB IDs that some source files name.
func ids(t *testing.T, pattern string) (found []string) {
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range idPattern.FindAllStringSubmatch(string(text), -1) {
			found = append(found, match[1])
		}
	}
	if len(found) == 0 {
		t.Fatalf("%s names no ID", pattern)
	}
	return found
}

func TestEveryProfileHasItsATPort(t *testing.T) {
	want := map[string]string{}
	for _, id := range ids(t, "../hw/atcmd/profiles/*.yaml") {
		var vendor, product uint16
		_, _ = fmt.Sscanf(id, "%x:%x", &vendor, &product)
		if _, interfaces, _ := atcmd.ProfileForUSB(vendor, product); len(interfaces) > 0 {
			want[id] = fmt.Sprintf(`ENV{BENCH_AT_INTERFACE}="%02x"`, interfaces[0])
		}
	}
	if diff := cmp.Diff(want, rules("BENCH_AT_INTERFACE")); diff != "" {
		t.Errorf("-profiles +rules:\n%s", diff)
	}
}

func TestEveryRadioHasAccess(t *testing.T) {
	granted := rules("bench_access")
	for _, id := range ids(t, "../hw/sdr/model.go") {
		if granted[id] == "" {
			t.Errorf("no rule gives access to %s", id)
		}
	}
}
