package atcmd_test

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/testkit/assert"
)

func TestSettings(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t,
			ok("ATE0"), ok("AT+CMEE=1"), ok("AT+CEREG=2"),
			ok("ATE0"), reply("AT+CMEE=1", "ERROR"), reply("AT+CEREG=2", "ERROR"), reply("AT+CEREG=1", "ERROR"),
			ok("AT+CFUN=1"), ok("AT+CGATT=1"), ok("AT+CGATT=0"), ok("AT+CFUN=0"),
			reply("AT+CFUN=0", "+CME ERROR: 4"), ok("AT+CFUN=4"),
			reply("AT+CFUN=0", "+CME ERROR: 4"), reply("AT+CFUN=4", "ERROR"))
		ctx := t.Context()
		assert.NoError(t, errors.Join(m.Init(ctx), m.Init(ctx), m.SwitchOn(ctx), m.Attach(ctx), m.Detach(ctx), m.SwitchOff(ctx), m.SwitchOff(ctx)))
		assert.Mentions(t, m.SwitchOff(ctx), "refused AT+CFUN=0: +CME ERROR: 4")
	})
}

func TestIdentify(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t,
			ok("AT+CGMI", "+QIND: PB DONE", "Acme"), ok("AT+CGMM", `+CGMM: "M 1"`), ok("AT+CGMR", "Revision: R1:2"),
			reply("AT+CGMI", "ERROR"), ok("AT+CGMM", "M"), ok("AT+CGMR", "a", "b"),
			ok("AT+CIMI", `+CIMI: "`+imsi+`"`), ok("AT+CIMI", imsi+"x"), reply("AT+CIMI", "+CME ERROR: 10"))
		for _, want := range []atcmd.Identity{{Manufacturer: "Acme", Model: "M 1", Firmware: "R1:2"}, {Model: "M", Firmware: "a b"}} {
			got, err := m.Identify(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, want)
		}
		got, err := m.IMSI(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, got, imsi)
		if _, err = m.IMSI(t.Context()); err == nil || strings.Contains(err.Error(), imsi) {
			t.Errorf("got %v, want an error without the answer", err)
		}
		_, err = m.IMSI(t.Context())
		assert.Mentions(t, err, "SIM not inserted")
	})
}

// Each shape is tried as a URC inside the answer to a query of the same shape.
func TestRegistration(t *testing.T) {
	in := func(status atcmd.RegistrationState, tac uint16, cell uint32, act *uint8) atcmd.Registration {
		return atcmd.Registration{State: status, TAC: &tac, CellID: &cell, AcT: act}
	}
	lte := new(uint8(7))
	for text, want := range map[string]atcmd.Registration{
		`3`:                        {State: atcmd.Denied},
		`11`:                       {State: 11},
		`2,,`:                      {State: atcmd.Searching},
		`4,"","",`:                 {State: atcmd.Unknown},
		`1,"0007","0019B01",7`:     in(atcmd.Home, 7, 0x19b01, lte),
		`5,"0007","0019b01"`:       in(atcmd.Roaming, 7, 0x19b01, nil),
		` 2, 0001, 00000100, 7`:    in(atcmd.Searching, 1, 0x100, lte),
		`1,7,19B01,7`:              in(atcmd.Home, 7, 0x19b01, lte),
		`1,7,19B01`:                in(atcmd.Home, 7, 0x19b01, nil),
		`1,"7","1"`:                in(atcmd.Home, 7, 1, nil),
		`1, 0007, 2A ,19B01 ,7`:    in(atcmd.Home, 7, 0x19b01, lte),
		`1,"0007","2A","19B01",7`:  in(atcmd.Home, 7, 0x19b01, lte),
		`1,"0x0007","0x19B01","7"`: in(atcmd.Home, 7, 0x19b01, lte),
		`1,"0007","0019B01",7,,,"00000101","00100011"`: in(atcmd.Home, 7, 0x19b01, lte),
		`1,"0007","00000000",7,0,0`:                    in(atcmd.Home, 7, 0, lte),
		`2,"0000","00000000",255`:                      {State: atcmd.Searching},
		`2,"FFFF","FFFFFFF"`:                           {State: atcmd.Searching},
		`1,"FFFE","FFFFFFFF",7`:                        {State: atcmd.Home, AcT: lte},
		`3,,,,0,15`:                                    {State: atcmd.Denied, RejectCause: new(uint8(15))},
		`3,,,,1,15`:                                    {State: atcmd.Denied},
		`2,"FFFFFF","FFFFFFFF",`:                       {State: atcmd.Searching},
	} {
		bubble(t, text, func(t *testing.T) {
			m := play(t, ok("AT+CEREG?", "+CEREG: "+text, "+CEREG: 2,"+text, "+CEREG: 0"))
			got, err := m.Registration(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, want)
			assert.Equal(t, got.Registered(), strings.HasPrefix(text, "1,") || text[0] == '5')
			assert.Equal(t, m.take(), []atcmd.Event{want, atcmd.Registration{}})
		})
	}
	bubble(t, "not an answer", func(t *testing.T) {
		m := play(t, ok("AT+CEREG?", "+CEREG: 1"), ok("AT+CEREG=?", "+CEREG: (0-2)"))
		_, err := m.Registration(t.Context())
		assert.Mentions(t, err, "cannot read the answer")
		lines, _ := m.Command(t.Context(), "AT+CEREG=?")
		assert.Equal(t, lines, []string{"+CEREG: (0-2)"})
	})
}

func TestSignal(t *testing.T) {
	signal := func(rsrp rf.DBm, rsrq rf.DB, rssi rf.DBm) rf.Signal {
		return rf.Signal{RSRP: &rsrp, RSRQ: &rsrq, RSSI: &rssi}
	}
	cesq := func(last string) exchange { return ok("AT+CESQ", "+CESQ: 99,99,255,255,"+last) }
	csq := func(rssi string) exchange { return ok("AT+CSQ", "+CSQ: "+rssi+",99") }
	for name, c := range map[string]struct {
		cesq, csq exchange
		want      rf.Signal
	}{
		"typical":     {cesq("20,80"), csq("20"), signal(-61, -10, -73)},
		"lowest":      {cesq("1,1"), csq("0"), signal(-140, -19.5, -113)},
		"highest":     {cesq("34,97,255,255,255"), csq("31"), signal(-44, -3, -51)},
		"unknown":     {cesq("255,255"), csq("99"), rf.Signal{}},
		"below range": {cesq("0,0"), csq("99"), rf.Signal{}},
		"unreadable":  {cesq("x"), csq("2"), rf.Signal{RSSI: new(rf.DBm(-109))}},
		"unanswered":  {exchange{Command: "AT+CESQ"}, csq("2"), rf.Signal{RSSI: new(rf.DBm(-109))}},
		"no +CESQ":    {reply("AT+CESQ", "ERROR"), csq("2"), rf.Signal{RSSI: new(rf.DBm(-109))}},
	} {
		bubble(t, name, func(t *testing.T) {
			script := []exchange{c.cesq, c.csq}
			if c.cesq.Reply == "" {
				script = []exchange{c.cesq, probe, c.csq}
			}
			got, err := play(t, script...).Signal(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, c.want)
		})
	}
	bubble(t, "errors", func(t *testing.T) {
		m := play(t, reply("AT+CESQ", "ERROR"), reply("AT+CSQ", "ERROR"), ok("AT+CESQ"), ok("AT+CSQ", "what?"),
			reply("AT+CESQ", "ERROR"), reply("AT+CSQ", "+CME ERROR: 10"))
		for _, want := range []string{"refused AT+CSQ", "cannot read the answer to AT+CSQ", "SIM not inserted"} {
			_, err := m.Signal(t.Context())
			assert.Mentions(t, err, want)
			assert.Equal(t, errors.Is(err, atcmd.ErrUnsupported), want != "SIM not inserted")
		}
	})
}

func TestEnableWarnings(t *testing.T) {
	const list, all = `AT+CSCB=0,"4352-4356,4370-4399",""`, `AT+CSCB=1,"",""`
	routed := func(rest ...exchange) []exchange {
		return append([]exchange{ok("AT+CMGF=0"), ok("AT+CNMI=2,1,2,0,0"), ok("AT+CNMI?", "+CNMI: 2,1,2,0,0"), ok("AT+CSCB=0")}, rest...)
	}
	back := func(value string) exchange { return ok("AT+CSCB?", "+CSCB: "+value) }
	no := func(command string) exchange { return reply(command, "+CMS ERROR: 303") }
	for name, c := range map[string]struct {
		script              []exchange
		failed, unsupported bool
	}{
		"list":           {script: routed(ok(list), back(`0,"4352-4356,4370-4399",""`))},
		"list reworded":  {script: routed(ok(list), back(`0,"50, 4352,4353-4359,4370-4400","0-255"`))},
		"list cut short": {script: routed(ok(list), back(`0,"4352-4356,4370-4398",""`), ok(all), back(`1,"",""`))},
		"bare mode":      {script: routed(no(list), no(all), ok("AT+CSCB=1"), back("1"))},
		"text mode": {script: []exchange{
			no("AT+CMGF=0"), ok("AT+CMGF=1"), no("AT+CNMI=2,1,2,0,0"), ok("AT+CNMI=2,0,2,0,0"), ok("AT+CNMI?", "+CNMI: 2,0,0,0,0"),
			ok("AT+CNMI=1,0,2,0,0"), no("AT+CNMI?"), no("AT+CSCB=0"), ok(list), back(`0,"4352-4399"`),
		}},
		"rejects warnings": {routed(no(list), no(all), ok("AT+CSCB=1"), back(`1,"4370",""`)), true, true},
		"says OK to all":   {routed(ok(list), ok("AT+CSCB?"), ok(all), ok("AT+CSCB?"), ok("AT+CSCB=1"), ok("AT+CSCB?")), true, true},
		"no messaging":     {[]exchange{no("AT+CMGF=0"), no("AT+CMGF=1")}, true, true},
		"no USIM":          {[]exchange{reply("AT+CMGF=0", "+CMS ERROR: 310")}, true, false},
		"silent":           {routed(exchange{Command: list}), true, false},
	} {
		bubble(t, name, func(t *testing.T) {
			err := play(t, c.script...).EnableWarnings(t.Context())
			if (err != nil) != c.failed || errors.Is(err, atcmd.ErrUnsupported) != c.unsupported {
				t.Errorf("got %v, want failed %t and unsupported %t", err, c.failed, c.unsupported)
			}
		})
	}
}

func TestDocListsTheProfilesCommands(t *testing.T) {
	doc, err := os.ReadFile("doc.go")
	assert.NoError(t, err)
	profile, err := os.ReadFile("profiles/generic.yaml")
	assert.NoError(t, err)
	_, settings, _ := strings.Cut(string(profile), "\ninit:")
	commands := regexp.MustCompile(`AT[^\s'\]]+`).FindAllString(settings, -1)
	assert.Equal(t, len(commands), 20)
	for _, command := range commands {
		if command = strings.TrimRight(command, `",`); !strings.Contains(string(doc), command) {
			t.Errorf("doc.go does not list %s", command)
		}
	}
}
