package eventlog_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/internal/run/eventlog"
	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func note(text string) journal.Event { return journal.Event{Note: &journal.Note{Text: text}} }

func isNote(text string) func(journal.Event) bool {
	return func(e journal.Event) bool { return e.Note != nil && e.Note.Text == text }
}

func TestStamps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []string
		j := eventlog.New(func(e journal.Event) { got = append(got, fmt.Sprintf("%d %v %s/%s", e.Seq, e.Time, e.Case, e.Step)) })
		for _, e := range []journal.Event{
			{Seq: 9, Case: "x", RunStart: &journal.RunStart{}},
			{CaseStart: &journal.CaseStart{ID: "14.1"}},
			{StepStart: &journal.StepStart{Label: "3"}},
			{StepStart: &journal.StepStart{Label: "1", Parallel: true}},
			{CaseEnd: &journal.CaseEnd{}},
			note("between cases"),
		} {
			j.Append(e)
			time.Sleep(time.Second)
		}
		assert.Equal(t, got, []string{"1 0s /", "2 1s 14.1/", "3 2s 14.1/3", "4 3s 14.1/3", "5 4s 14.1/3", "6 5s /"})
		assert.Equal(t, j.Last(), 6)
		assert.Equal(t, j.Now(), 6*time.Second)
	})
}

func TestAfterKeepsToTheCase(t *testing.T) {
	j := eventlog.New()
	j.Append(note("old"))
	j.Append(journal.Event{CaseStart: &journal.CaseStart{}})
	j.Append(note("new"))
	for seq, want := range map[int][]int{-1: {2, 3}, 0: {2, 3}, 2: {3}, 3: nil, 9: nil} {
		var got []int
		for _, e := range j.After(seq) {
			got = append(got, e.Seq)
		}
		assert.Equal(t, got, want)
	}
}

func TestWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j, late := eventlog.New(), errors.New("late")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Hour, late)
		defer cancel()
		j.Append(note("a"))
		time.AfterFunc(time.Second, func() { j.Append(note("b")) })
		time.AfterFunc(time.Minute, func() { j.Append(note("a")) })
		for _, c := range []struct {
			after, seq int
			err        error
			at         time.Duration
		}{
			{0, 1, nil, 0},           // in the past
			{1, 3, nil, time.Minute}, // in the future
			{3, 0, late, time.Hour},
			{1, 3, nil, time.Hour}, // the past counts even after the deadline
		} {
			e, err := j.Wait(ctx, c.after, isNote("a"))
			if e.Seq != c.seq || !errors.Is(err, c.err) || j.Now() != c.at {
				t.Errorf("got event %d and %v at %v, want %+v", e.Seq, err, j.Now(), c)
			}
		}
	})
}

func TestConcurrentEventsAreSeenOnceAndInOrder(t *testing.T) {
	const writers, each = 8, 200
	var sunk, offered, want []int
	j := eventlog.New(func(e journal.Event) { sunk = append(sunk, e.Seq) })
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range each {
				j.Append(note(""))
			}
		})
	}
	_, err := j.Wait(t.Context(), 0, func(e journal.Event) bool {
		offered = append(offered, e.Seq)
		return e.Seq == writers*each
	})
	group.Wait()
	for i := range writers * each {
		want = append(want, i+1)
	}
	assert.Equal(t, err, nil)
	assert.Equal(t, sunk, want)
	assert.Equal(t, offered, want)
}

func TestBabblingDeviceIsCutOff(t *testing.T) {
	j, babble := eventlog.New(), note("babble")
	for range 200_010 {
		j.Append(babble)
	}
	j.Append(journal.Event{CaseEnd: &journal.CaseEnd{}})
	if tail := j.After(200_000); len(tail) != 2 || tail[0].Trouble == nil || tail[1].CaseEnd == nil {
		t.Fatalf("the journal ends in %+v, want one Trouble and the CaseEnd", tail)
	}
	j.Append(journal.Event{CaseStart: &journal.CaseStart{}})
	j.Append(babble)
	assert.Equal(t, len(j.After(0)), 2)
}
