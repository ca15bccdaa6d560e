package main

import (
	"strings"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/internal/testkit/assert"
)

func TestDUTPowerCycle(t *testing.T) {
	l := newLab(t, labIMSI)
	assert.Contains(t, l.bench(2, nil, "dut", "power-cycle").stderr, "dut.power.usb_port")
	l.edit("  at_port", "  power: {usb_port: "+modulePort+", off_for: 1h}\n  at_port")

	file, err := benchfile.Load(l.file)
	if err != nil {
		t.Fatal(err)
	}
	held, err := rig.HostAt(l.usb.Root).Lock(t.Context(), file, "bench run")
	if err != nil {
		t.Fatal(err)
	}
	assert.Contains(t, l.bench(3, nil, "dut", "power-cycle").stderr, "bench run")
	if err := held.Close(); err != nil || len(l.usb.Calls()) > 0 {
		t.Fatalf("%v, %v", l.usb.Calls(), err)
	}

	assert.Contains(t, l.bench(0, nil, "dut", "power-cycle", "--off-for", "0.1").stdout, "1-4 has power again")
	assert.Contains(t, strings.Join(l.usb.Calls(), ","), "off 1-4,on 1-4")
}
