package core_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/proto/s1ap"
)

// checkENBs has the eNB give an answer, or none if that is nil.
func (r *rig) checkENBs(answer s1ap.Message) error {
	result := make(chan error)
	go func() { result <- r.CheckENBs(r.Context()) }()
	if next[*s1ap.MMEConfigurationUpdate](r.enb); answer != nil {
		r.enb.send(answer)
	}
	return <-result
}

func TestCheckENBs(t *testing.T) {
	hangsAfter := func(answer s1ap.Message) func(*rig) {
		return func(r *rig) {
			r.ok(r.checkENBs(answer))
			if err := r.checkENBs(nil); err == nil || !strings.Contains(err.Error(), "stopped answering") {
				r.Errorf("silence after an answer: %v", err)
			}
			r.ok(r.checkENBs(answer))
		}
	}
	play(t,
		scenario{"an eNB that acknowledges", nil, hangsAfter(&s1ap.MMEConfigurationUpdateAcknowledge{})},
		scenario{"an eNB that lacks the procedure", nil, hangsAfter(&s1ap.ErrorIndication{Cause: new(s1ap.CauseAbstractSyntaxErrorReject)})},
		scenario{"an eNB that ignores it", nil, func(r *rig) {
			r.ok(r.checkENBs(nil))
			r.ok(r.CheckENBs(r.Context()))
			r.attach() // which would meet a second question
		}})
}

func TestWatchENBs(t *testing.T) {
	yes, no := &s1ap.MMEConfigurationUpdateAcknowledge{}, &s1ap.ErrorIndication{Cause: new(s1ap.CauseAbstractSyntaxErrorReject)}
	watch := func(r *rig, answer s1ap.Message) {
		r.ok(r.checkENBs(answer))
		r.ok(r.WatchENBs(r.Context()))
	}
	answer := func(r *rig, delay time.Duration, answers ...s1ap.Message) {
		next[*s1ap.MMEConfigurationUpdate](r.enb)
		time.Sleep(delay)
		for _, m := range answers {
			r.enb.send(m)
		}
		synctest.Wait()
	}
	play(t,
		scenario{"a busy eNB leaves no trace", nil, func(r *rig) {
			watch(r, yes)
			seq := r.journal.Last()
			for range 5 {
				answer(r, 1999*time.Millisecond, yes)
			}
			r.ok(r.UnwatchENBs(r.Context()))
			if r.enb.quiet(); r.journal.Last() != seq {
				r.Errorf("journaled: %+v", r.journal.After(seq))
			}
		}},
		scenario{"a late answer is one trouble", nil, func(r *rig) {
			watch(r, yes)
			answer(r, 2001*time.Millisecond, yes)
			r.wantTrouble("frozen")
			r.enb.quiet()
			watch(r, yes)
			answer(r, time.Minute)
			r.wantTrouble("frozen")
		}},
		scenario{"a check does not wait out a freeze", nil, func(r *rig) {
			if watch(r, yes); r.checkENBs(nil) == nil {
				r.Error("silence passed the check")
			}
			r.wantTrouble("frozen")
		}},
		scenario{"an error about something else", nil, func(r *rig) {
			watch(r, yes)
			answer(r, 0, no, yes)
			answer(r, time.Minute)
			r.wantTrouble("frozen")
		}},
		scenario{"an eNB that refuses is left alone", nil, func(r *rig) {
			watch(r, no)
			r.enb.quiet()
			watch(r, yes)
			answer(r, 0, no)
			r.enb.quiet()
		}},
		scenario{"an eNB that was frozen at the first question", nil, func(r *rig) {
			watch(r, nil)
			r.enb.quiet()
			r.enb.send(yes)
			r.wantTrouble("frozen")
			watch(r, yes)
		}},
		scenario{"an eNB that is retired", nil, func(r *rig) {
			watch(r, yes)
			answer(r, time.Second)
			r.ok(r.RetireENBs(r.Context()))
			r.enb.quiet()
		}})
}
