package rig

import (
	"testing"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
)

func TestEachServiceHasItsOwnATCommand(t *testing.T) {
	taken := map[atcmd.Service]bool{}
	for _, s := range simservs.Services() {
		var none atcmd.Service
		command := atService(rigapi.Service(s))
		if command == none || taken[command] {
			t.Errorf("%s has %v", s, command)
		}
		taken[command] = true
	}
}
