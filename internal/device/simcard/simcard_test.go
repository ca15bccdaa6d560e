package simcard_test

import (
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/hw/rf"
	"ltebench/internal/device/simcard"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/testkit/assert"
)

func reply(command string, lines ...string) atcmdtest.Exchange {
	return atcmdtest.Exchange{Command: command, Reply: atcmdtest.Frame(lines...)}
}

// forbidden fails the test unless the list is read with exactly these commands.
func forbidden(t *testing.T, script ...atcmdtest.Exchange) ([]rf.PLMN, error) {
	m := atcmd.NewModem(atcmdtest.NewPlayback(slices.Insert(script, 0, atcmdtest.OK("AT+CMEE?", "+CMEE: 0"))...), atcmd.Options{})
	defer func() { assert.NoError(t, m.Close()) }()
	return simcard.ForbiddenPLMNs(t.Context(), m)
}

func emulate(t *testing.T, change func(*modememu.State)) (*atcmd.Modem, *modememu.Module) {
	module, err := modememu.NewModule("generic")
	assert.NoError(t, err)
	module.Update(change)
	near, far := net.Pipe()
	go module.Serve(far)
	m := atcmd.NewModem(near, atcmd.Options{})
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	assert.NoError(t, m.Init(t.Context()))
	return m, module
}

func TestForbiddenPLMNs(t *testing.T) {
	const size, read = "AT+CRSM=192,28539", "AT+CRSM=176,28539,0,0,"
	blank := func(n int) string { return strings.Repeat("FF", n) }
	listed := []rf.PLMN{{MCC: "001", MNC: "01"}, {MCC: "999", MNC: "123"}}
	for name, script := range map[string][]atcmdtest.Exchange{
		"no size":     {reply(size, "ERROR"), atcmdtest.OK(read+"12", `+CRSM: 144,0,"00F110FFFFFF993921000000"`)},
		"a long file": {atcmdtest.OK(size, `+CRSM: 144,0,"620C8202412183026F7B8002001E"`), atcmdtest.OK(read+"30", "+CRSM: 144, 0, 00f110"+blank(24)+"993921")},
		"a 2G card":   {atcmdtest.OK(size, `+CRSM: 144,0,"0000000F6F7B04"`), atcmdtest.OK(read+"15", `+CRSM:145,12,"00F110`+blank(9)+`993921"`)},
	} {
		synctest.Test(t, func(t *testing.T) {
			got, err := forbidden(t, script...)
			if err != nil || !slices.Equal(got, listed) {
				t.Errorf("%s: %v, %v", name, got, err)
			}
		})
	}
	for answer, want := range map[string]string{
		"ERROR": "unsupported", "OK": "unsupported", "+CME ERROR: 10": "SIM not inserted",
		"+CRSM: 105,130|OK": "status 6982", `+CRSM: 144,0,"00F110"|OK`: "3 of the 12 octets", "+CRSM: 144,0,xyz|OK": "cannot read",
	} {
		synctest.Test(t, func(t *testing.T) {
			lines := strings.Split(answer, "|")
			_, err := forbidden(t, reply(size, lines...), reply(read+"12", lines...))
			assert.Mentions(t, err, want)
		})
	}
}

func TestClear(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		listed := []rf.PLMN{{MCC: "001", MNC: "01"}}
		m, module := emulate(t, func(s *modememu.State) { s.Forbidden = listed })
		assert.NoError(t, simcard.ClearForbiddenPLMNs(t.Context(), m))
		module.Update(func(s *modememu.State) {
			assert.Equal(t, s.Forbidden, nil)
			s.Forbidden = listed
		})
		module.Override(`AT+CRSM=214,28539,0,0,12,"`+strings.Repeat("FF", 12)+`"`, atcmdtest.Frame("+CRSM: 144,0", "OK"))
		assert.Mentions(t, simcard.ClearForbiddenPLMNs(t.Context(), m), "still lists")
	})
}

func TestWake(t *testing.T) {
	for want, card := range map[atcmd.SIMState]string{atcmd.SIMReady: "READY", atcmd.SIMAbsent: ""} {
		synctest.Test(t, func(t *testing.T) {
			m, module := emulate(t, func(s *modememu.State) { s.SIM, s.Asleep, s.RadioOn = card, true, false })
			got, err := simcard.Wake(t.Context(), m)
			assert.NoError(t, err)
			assert.Equal(t, got, want)
			module.Update(func(s *modememu.State) { assert.Equal(t, s.RadioOn, false) })
		})
	}
}
