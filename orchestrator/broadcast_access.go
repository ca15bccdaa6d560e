package orchestrator

import (
	"cmp"
	"slices"
	"strings"

	"ltebench/internal/proto/utra"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/rigapi/cellconfig"
	"ltebench/internal/testcell"
	"ltebench/testplans"
)

func (c *compiler) checkAccess(at testplans.Args, cell string, config cellconfig.Config) error {
	isUTRAN := testcell.IsUTRAN(cell)
	foreign := func(key string) bool { return isUTRAN != (key == "acdc") && key != "plmn" }
	switch {
	case slices.ContainsFunc(at.Keys(), func(key string) bool { return foreign(strings.ToLower(key)) }):
		return at.Errorf("acdc is for the UTRAN cell, 5, which takes no other key but plmn")
	case len(config.ACDC) > utra.MaxCategories:
		return at.Errorf("acdc lists up to %d categories", utra.MaxCategories)
	case config.PLMN == "":
	case c.configs != nil:
		return at.Errorf("plmn stays as it is under broadcast")
	case slices.ContainsFunc(c.plan.Initial.Cells(), func(other string) bool {
		return !strings.EqualFold(c.plan.Broadcast.Get(other).Get("plmn").Text(), at.Get("plmn").Text())
	}):
		return at.Errorf("a case has one network: give every cell the same plmn")
	}
	return nil
}

// needAccess reports whether config asks only for the home PLMN, which any eNB has.
func (s *survey) needAccess(config cellconfig.Config) (usual bool) {
	if config.PLMN == cellconfig.Home {
		s.need(ability.IsHomeNetwork)
	}
	ssac, barring := *cmp.Or(config.SSAC, &cellconfig.SSAC{}), *cmp.Or(config.ACBarring, &cellconfig.ACBarring{})
	if ssac.Voice.Bars() || ssac.Video.Bars() {
		s.need(ability.BroadcastsSSAC)
	}
	if barring.Skip.Voice() || barring.Skip.Video() {
		s.need(ability.BroadcastsSkip)
	}
	return config.String() == cellconfig.Config{Access: cellconfig.Access{PLMN: cellconfig.Home}}.String()
}
