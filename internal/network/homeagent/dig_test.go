package homeagent

import (
	"os/exec"
	"strings"
	"testing"

	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/testkit/testenv"
)

func TestDigResolvesTheHomeAgent(t *testing.T) {
	dig := testenv.Tool(t, "dig")
	if !testenv.InNamespace(t) {
		return
	}
	r := newRig(t, false)
	r.PlugIntoKernel().Address(r.Addresses(gatewaytest.Bearer).Prefix, false)
	const name = "internet.ha-apn.mnc001.mcc001.pub.3gppnetwork.org"
	out, err := exec.CommandContext(t.Context(), dig, "-r", "+short", "@"+gateway.IPv4().String(), name, "A", name, "AAAA").CombinedOutput()
	if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != "198.18.0.32 2001:2::20" {
		t.Errorf("dig: %s, %v", out, err)
	}
}
