package telephony_test

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"

	"ltebench/hw/atcmd"
	"ltebench/hw/atcmd/atcmdtest"
	"ltebench/internal/device/telephony"
	"ltebench/internal/testkit/assert"
)

// play fails the test unless the modem sends exactly these commands after its probe.
func play(t *testing.T, script ...atcmdtest.Exchange) (telephony.Modem, *telephony.Display) {
	display := new(telephony.Display)
	link := atcmdtest.NewPlayback(slices.Insert(script, 0, atcmdtest.OK("AT+CMEE?", "+CMEE: 0"))...)
	m := atcmd.NewModem(link, atcmd.Options{OnLine: display.Read})
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	return telephony.Modem{Modem: m}, display
}

func refuse(command, result string) atcmdtest.Exchange {
	return atcmdtest.Exchange{Command: command, Reply: atcmdtest.Frame(result)}
}

func TestDial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const profile = `AT+CDEFMP=1,"m=audio\0D\0Am=video"`
		m, display := play(t,
			refuse("AT+COLP=0", "ERROR"), atcmdtest.OK("ATD+15550101I;"),
			atcmdtest.OK("AT+COLP=1"), atcmdtest.OK("ATD+15550101;", `+COLP: "15550102",145`),
			atcmdtest.OK("AT+COLP=0"), atcmdtest.OK(profile), atcmdtest.OK(`AT+CDU=1,"tel:+15550101",1,1`, "+CDU: 1"),
			atcmdtest.OK("AT+COLP=0"), refuse(profile, "ERROR"),
			atcmdtest.OK("AT+COLP=0"), refuse("ATD112;", "NO CARRIER"),
			atcmdtest.OK(`AT+CSCS="IRA"`), atcmdtest.OK(`AT+CUSD=1,"*100#",15`, `+CUSD: 1,"One, two: 3",15`))
		ctx := t.Context()
		assert.NoError(t, m.Dial(ctx, telephony.Dial{Number: "+15550101", Withhold: new(true)}))
		assert.NoError(t, m.Dial(ctx, telephony.Dial{Number: "+15550101", ConnectedLine: true}))
		assert.NoError(t, m.Dial(ctx, telephony.Dial{Number: "+15550101", Video: true}))
		assert.Equal(t, errors.Is(m.Dial(ctx, telephony.Dial{Number: "+15550101", Video: true}), atcmd.ErrUnsupported), true)
		assert.Mentions(t, m.Dial(ctx, telephony.Dial{Number: "112"}), "NO CARRIER")
		assert.Mentions(t, m.Dial(ctx, telephony.Dial{Number: "1;+CFUN=0"}), "not a telephone number")
		assert.Mentions(t, m.SendUSSD(ctx, `";+CFUN=0`), "without quotes")
		assert.NoError(t, m.SendUSSD(ctx, "*100#"))
		assert.Equal(t, []string{display.ConnectedLine(), display.USSD()}, []string{"+15550102", "One, two: 3"})
		display.Clear()
		assert.Equal(t, display.ConnectedLine()+display.USSD(), "")
	})
}

func TestCalls(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, _ := play(t,
			atcmdtest.OK("AT+CLCC", `+CLCC: 1,1,0,1,0,"",128`, "RING", `+CLCC: 2,0,1,0,1,"15550101",145,"A, B"`, `+CLCC: 3,1,5,0,0,"anonymous",129`, `+CLCC: 4,0,6,0,0`),
			atcmdtest.OK("AT+CLCC", "+CLCC: 1,0"),
			atcmdtest.OK("AT+CIND=?", `+CIND: ("signal",(0-5)),("Voicemail",(0,1))`), atcmdtest.OK("AT+CIND?", "+CIND: 0,1"),
			atcmdtest.OK("AT+CIND=?", `+CIND: ("signal",(0-5)),("message",(0,1))`))
		calls, err := m.Calls(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, calls, []telephony.Call{{State: telephony.Held, Conference: true, Number: "+15550101"}, {State: telephony.Waiting}})
		_, err = m.Calls(t.Context())
		assert.Mentions(t, err, "cannot read the answer")
		waiting, err := m.MessagesWait(t.Context())
		assert.Equal(t, waiting && err == nil, true)
		_, err = m.MessagesWait(t.Context())
		assert.Equal(t, errors.Is(err, atcmd.ErrUnsupported), true)
	})
}

func TestServices(t *testing.T) {
	on, off := telephony.ServiceStatus{Active: true}, telephony.ServiceStatus{}
	diverted := telephony.ServiceStatus{Active: true, Number: "+15550101"}
	synctest.Test(t, func(t *testing.T) {
		m, _ := play(t, atcmdtest.OK(`AT+CCFC=1,3,"+15550101",145`), atcmdtest.OK("AT+CCFC=1,0"), atcmdtest.OK(`AT+CLCK="OI",1,"0000"`), atcmdtest.OK("AT+CCWA=0,1"),
			atcmdtest.OK("AT+CCFC=1,2", `+CCFC: 1,1,"+15550101",145`, "+CCFC: 0,2"), atcmdtest.OK(`AT+CLCK="AO",2`, "+CLCK: 1,8"),
			atcmdtest.OK("AT+CLIR?", "+CLIR: 0,3"), atcmdtest.OK("AT+CLIP?", "+CLIP: 1,0"), atcmdtest.OK("AT+COLP?", "+COLP: 0,1"), atcmdtest.OK("AT+COLR", "+COLR: 1"), atcmdtest.OK("AT+CCWA=0,2"))
		ctx := t.Context()
		assert.NoError(t, errors.Join(m.SetService(ctx, telephony.DivertBusy, diverted), m.SetService(ctx, telephony.DivertBusy, off),
			m.SetService(ctx, telephony.BarInternational, on), m.SetService(ctx, telephony.CallWaiting, on)))
		var got []telephony.ServiceStatus
		for _, s := range []telephony.Service{telephony.DivertBusy, telephony.BarOutgoing, telephony.CLIR, telephony.CLIP, telephony.COLP, telephony.COLR} {
			status, err := m.Service(ctx, s)
			assert.NoError(t, err)
			got = append(got, status)
		}
		assert.Equal(t, got, []telephony.ServiceStatus{diverted, off, on, off, on, on})
		_, err := m.Service(ctx, telephony.CallWaiting)
		assert.Mentions(t, err, "cannot read the answer")
	})
}

func TestAServiceThatTheDeviceDoesNotKnowIsNotInactive(t *testing.T) {
	for s, answer := range map[telephony.Service]string{telephony.CLIP: "+CLIP: 0,2", telephony.CLIR: "+CLIR: 0,2", telephony.COLP: "+COLP: 0,2", telephony.COLR: "+COLR: 2"} {
		synctest.Test(t, func(t *testing.T) {
			m, _ := play(t, atcmdtest.OK(string(s), answer))
			if status, err := m.Service(t.Context(), s); !errors.Is(err, atcmd.ErrUnsupported) {
				t.Errorf("%s: %+v, %v", answer, status, err)
			}
		})
	}
}
