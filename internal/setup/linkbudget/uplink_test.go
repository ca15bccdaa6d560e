package linkbudget

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"ltebench/hw/rf"
)

// TestUplinkArrivesInRange plays a device by TS 36.213 clause 5.1.1.1, from what SIB2 can carry.
func TestUplinkArrivesInRange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		mhz, link := []int{3, 5, 10, 20}[random.IntN(4)], Link{rf.DBm(-70 + 25*random.Float64()), rf.DB(38 + 22*random.Float64())}
		plan, err := PlanUplink(mhz, 0, link)
		if err != nil {
			t.Fatalf("%+v: %v", link, err)
		}
		noise := thermalPerBlock.Plus(bestNoiseFigure + max(quietGain-plan.RxGain, 0))
		for level := link.EPREAt0dB; level >= max(qRxLevMin, plan.Weakest); level-- {
			for _, blocks := range []int{1, prachBlocks, 5 * mhz} {
				pathLoss := rf.DB(plan.Alpha) * plan.ReferenceSignalPower.Above(level)
				sent := min(max(plan.P0PUSCH.Plus(decibels(blocks)+pathLoss), ueMinPower), ueMaxPower)
				received := sent.Plus(-link.UplinkLoss - link.EPREAt0dB.Above(level))
				snr, headroom := received.Above(noise)-decibels(blocks), fullScaleAtNoGain.Above(received.Plus(plan.RxGain+crestFactor))
				if blocks <= prachBlocks && snr < -0.5 || headroom < -0.5 || math.IsNaN(float64(snr)) {
					t.Fatalf("%+v at %s, %d blocks, with %+v: SNR %s, headroom %s", link, level, blocks, plan, snr, headroom)
				}
			}
		}
		if link.balance() < 10 && plan.Weakest > qRxLevMin {
			t.Errorf("%+v reaches only %s", link, plan.Weakest)
		}
	}
}

func TestUplinkThatCannotBePlanned(t *testing.T) {
	for want, links := range map[string][]Link{"differs by 11 dB": {{-50, 50}, {-55, 44}}, "SIB2 holds": {{-5, 120}}} {
		if _, err := PlanUplink(5, 0, links...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: %v", links, err)
		}
	}
	if plan, err := PlanUplink(5, 33, Link{-55, 50}); err != nil || plan.RxGain != 33 {
		t.Errorf("with a gain given: %+v, %v", plan, err)
	}
}
