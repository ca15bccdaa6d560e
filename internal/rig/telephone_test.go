package rig

import (
	"testing"

	"ltebench/internal/device/telephony"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/rigapi"
)

func TestEachServiceHasItsOwnATCommand(t *testing.T) {
	taken := map[telephony.Service]bool{}
	for _, s := range simservs.Services() {
		var none telephony.Service
		command := atService(rigapi.Service(s))
		if command == none || taken[command] {
			t.Errorf("%s has %v", s, command)
		}
		taken[command] = true
	}
}
