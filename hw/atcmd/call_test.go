package atcmd_test

import (
	"errors"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/internal/assert"
)

func TestDial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const profile = `AT+CDEFMP=1,"m=audio\0D\0Am=video"`
		m := play(t,
			reply("AT+COLP=0", "ERROR"), ok("ATD+15550101I;"),
			ok("AT+COLP=1"), ok("ATD+15550101;", `+COLP: "15550102",145`),
			ok("AT+COLP=0"), ok(profile), ok(`AT+CDU=1,"tel:+15550101",1,1`, "+CDU: 1"),
			ok("AT+COLP=0"), reply(profile, "ERROR"),
			ok("AT+COLP=0"), reply("ATD112;", "NO CARRIER"),
			ok(`AT+CSCS="IRA"`), ok(`AT+CUSD=1,"*100#",15`, `+CUSD: 1,"One, two: 3",15`))
		ctx := t.Context()
		assert.NoError(t, m.Dial(ctx, atcmd.Dial{Number: "+15550101", Withhold: new(true)}))
		assert.NoError(t, m.Dial(ctx, atcmd.Dial{Number: "+15550101", ConnectedLine: true}))
		assert.NoError(t, m.Dial(ctx, atcmd.Dial{Number: "+15550101", Video: true}))
		assert.Equal(t, errors.Is(m.Dial(ctx, atcmd.Dial{Number: "+15550101", Video: true}), atcmd.ErrUnsupported), true)
		assert.Mentions(t, m.Dial(ctx, atcmd.Dial{Number: "112"}), "NO CARRIER")
		assert.Mentions(t, m.Dial(ctx, atcmd.Dial{Number: "1;+CFUN=0"}), "not a telephone number")
		assert.Mentions(t, m.SendUSSD(ctx, `";+CFUN=0`), "without quotes")
		assert.NoError(t, m.SendUSSD(ctx, "*100#"))
		synctest.Wait()
		assert.Equal(t, m.take(), []atcmd.Event{atcmd.ConnectedLine{Number: "+15550102"}, atcmd.USSD{Text: "One, two: 3", Question: true}})
	})
}

func TestCalls(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t,
			ok("AT+CLCC", `+CLCC: 1,1,0,1,0,"",128`, "RING", `+CLCC: 2,0,1,0,1,"15550101",145,"A, B"`, `+CLCC: 3,1,5,0,0,"anonymous",129`, `+CLCC: 4,0,6,0,0`),
			ok("AT+CLCC", "+CLCC: 1,0"),
			ok("AT+CIND=?", `+CIND: ("signal",(0-5)),("Voicemail",(0,1))`), ok("AT+CIND?", "+CIND: 0,1"),
			ok("AT+CIND=?", `+CIND: ("signal",(0-5)),("message",(0,1))`))
		calls, err := m.Calls(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, calls, []atcmd.Call{{State: atcmd.Held, Conference: true, Number: "+15550101"}, {State: atcmd.Waiting}})
		_, err = m.Calls(t.Context())
		assert.Mentions(t, err, "cannot read the answer")
		waiting, err := m.MessagesWait(t.Context())
		assert.Equal(t, waiting && err == nil, true)
		_, err = m.MessagesWait(t.Context())
		assert.Equal(t, errors.Is(err, atcmd.ErrUnsupported), true)
	})
}

func TestServices(t *testing.T) {
	on, off := atcmd.ServiceStatus{Active: true}, atcmd.ServiceStatus{}
	diverted := atcmd.ServiceStatus{Active: true, Number: "+15550101"}
	synctest.Test(t, func(t *testing.T) {
		m := play(t, ok(`AT+CCFC=1,3,"+15550101",145`), ok("AT+CCFC=1,0"), ok(`AT+CLCK="OI",1,"0000"`), ok("AT+CCWA=0,1"),
			ok("AT+CCFC=1,2", `+CCFC: 1,1,"+15550101",145`, "+CCFC: 0,2"), ok(`AT+CLCK="AO",2`, "+CLCK: 1,8"),
			ok("AT+CLIR?", "+CLIR: 0,3"), ok("AT+CLIP?", "+CLIP: 1,0"), ok("AT+COLP?", "+COLP: 0,1"), ok("AT+COLR", "+COLR: 1"), ok("AT+CCWA=0,2"))
		ctx := t.Context()
		assert.NoError(t, errors.Join(m.SetService(ctx, atcmd.DivertBusy, diverted), m.SetService(ctx, atcmd.DivertBusy, off),
			m.SetService(ctx, atcmd.BarInternational, on), m.SetService(ctx, atcmd.CallWaiting, on)))
		var got []atcmd.ServiceStatus
		for _, s := range []atcmd.Service{atcmd.DivertBusy, atcmd.BarOutgoing, atcmd.CLIR, atcmd.CLIP, atcmd.COLP, atcmd.COLR} {
			status, err := m.Service(ctx, s)
			assert.NoError(t, err)
			got = append(got, status)
		}
		assert.Equal(t, got, []atcmd.ServiceStatus{diverted, off, on, off, on, on})
		_, err := m.Service(ctx, atcmd.CallWaiting)
		assert.Mentions(t, err, "cannot read the answer")
	})
}
