package androidtest

import (
	"context"
	"fmt"
	"math"
)

// Number is the last caller's, which a real dump shows too.
const Number = "+15555550123"

// dumpsys prints the layout of Android 11 and later, whatever the API level: two
// slots, of which the second is empty, and a history.
func (p *Phone) dumpsys(_ context.Context, c call) int {
	if c.line() != "telephony.registry" {
		return c.fail(0, "Can't find service: %s", c.line())
	}
	var r Radio
	off := p.Airplane()
	if !off && p.config.Radio != nil {
		r = p.config.Radio()
	}
	c.print("last known state:")
	for slot, r := range []Radio{r, {}} {
		c.print(fmt.Sprintf("  Phone Id=%d\n    mCallState=0\n    mCallIncomingNumber=%s\n    mServiceState=%s", slot, Number, serviceState(r, off)))
		c.print(p.callStates(slot))
		c.print(fmt.Sprintf("    mSignalStrength=SignalStrength:{mCdma=Invalid,mGsm=Invalid,mLte=CellSignalStrengthLte: rssi=%d rsrp=%d rsrq=%d rssnr=%d cqi=2147483647 ta=2147483647 level=3,mNr=Invalid,primary=CellSignalStrengthLte}",
			rounded(r.Signal.RSSI), rounded(r.Signal.RSRP), rounded(r.Signal.RSRQ), rounded(r.Signal.SINR)))
	}
	return c.print("local logs:\n  2024-01-01T10:00:00.000 - notifyServiceStateForSubscriber: subId=1 phoneId=0 state=" +
		serviceState(Radio{Registered: true, TAC: 99, CellID: 99}, false) + "\nregistrations: count=0")
}

func rounded[T ~float64](value *T) int {
	if value == nil {
		return math.MaxInt32
	}
	return int(math.Round(float64(*value)))
}

func serviceState(r Radio, off bool) string {
	state, registration, number, technology, cell := "1(OUT_OF_SERVICE)", "NOT_REG_SEARCHING", 0, "UNKNOWN", "null"
	if off {
		state, registration = "3(POWER_OFF)", "UNKNOWN"
	} else if r.Registered {
		state, registration, number, technology = "0(IN_SERVICE)", "HOME", 14, "LTE"
		cell = fmt.Sprintf("CellIdentityLte:{ mCi=%d mPci=2147483647 mTac=%d mAdditionalPlmns={} mCsgInfo=null}", r.CellID, r.TAC)
	}
	return fmt.Sprintf("{mVoiceRegState=%[1]s, mDataRegState=%[1]s, getRilVoiceRadioTechnology=%[3]d(%[4]s), getRilDataRadioTechnology=%[3]d(%[4]s), mIsEmergencyOnly=false, "+
		"mNetworkRegistrationInfos=[NetworkRegistrationInfo{ domain=PS transportType=WLAN registrationState=NOT_REG_OR_SEARCHING accessNetworkTechnology=IWLAN rejectCause=0 cellIdentity=null}, "+
		"NetworkRegistrationInfo{ domain=PS transportType=WWAN registrationState=%[2]s accessNetworkTechnology=%[4]s rejectCause=0 cellIdentity=%[5]s}]}",
		state, registration, number, technology, cell)
}
