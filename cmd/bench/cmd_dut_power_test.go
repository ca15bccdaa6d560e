package main

import (
	"strings"
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
)

func TestDUTPowerCycle(t *testing.T) {
	l := newLab(t, labIMSI)
	contains(t, l.bench(2, nil, "dut", "power-cycle").stderr, "dut.power.usb_port")
	l.edit("  at_port", "  power: {usb_port: "+modulePort+", off_for: 1h}\n  at_port")

	file, err := benchfile.Load(l.file)
	if err != nil {
		t.Fatal(err)
	}
	held, err := rig.HostAt(l.usb.Root).Lock(t.Context(), file, "bench run")
	if err != nil {
		t.Fatal(err)
	}
	contains(t, l.bench(3, nil, "dut", "power-cycle").stderr, "bench run")
	if err := held.Close(); err != nil || len(l.usb.Calls()) > 0 {
		t.Fatalf("%v, %v", l.usb.Calls(), err)
	}

	contains(t, l.bench(0, nil, "dut", "power-cycle", "--off-for", "0.1").stdout, "1-4 has power again")
	contains(t, strings.Join(l.usb.Calls(), ","), "off 1-4,on 1-4")
}
