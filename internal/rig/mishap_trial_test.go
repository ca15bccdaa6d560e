package rig

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
)

var (
	trials    = flag.Int("trials", 4*len(mishaps), "how many trials TestMishaps makes")
	firstSeed = flag.Int("seed", 1, "the seed of its first trial")
	only      = flag.String("mishap", "", "leave out the trials whose mishap lacks this in its name")
)

// hangLimit is on the rig's clock, and far above the guard timers of any case.
const hangLimit = 12 * time.Hour

// TestMishaps breaks the bench at a random point of a random case.
func TestMishaps(t *testing.T) {
	if !testenv.InNamespace(t) { // where it may mount a disk
		return
	}
	l := &ordeal{T: t, catalogue: virtualCatalogue(t), disk: mountDisk(t), influx: startInflux(t), courses: map[string]course{}}
	tally := map[string]map[journal.Verdict]int{}
	for seed := *firstSeed; seed < *firstSeed+*trials; seed++ {
		m, faulty := mishaps[seed%len(mishaps)], seed/len(mishaps)%2 == 1
		if !strings.Contains(m.name, *only) {
			continue
		}
		row := fmt.Sprintf("%s, %s handset", m.name, map[bool]string{false: "good", true: "faulty"}[faulty])
		if tally[row] == nil {
			tally[row] = map[journal.Verdict]int{}
		}
		tally[row][l.try(seed, m, faulty)]++
	}
	for _, row := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%s: %v", row, tally[row])
	}
	t.Logf("drawn from %d cases", len(l.catalogue.Cases))
}

type ordeal struct {
	*testing.T
	catalogue Job
	disk      *smallDisk
	influx    *flakyInflux
	courses   map[string]course
}

// course is how a case goes on a sound bench.
type course struct {
	verdict   journal.Verdict
	landmarks []time.Duration
}

// isLandmark leaves out what repeats while a case only waits.
func isLandmark(e journal.Event) bool {
	return e.StepStart != nil || e.Level != nil || e.Message != nil && e.Message.Layer != journal.AT && e.Case != ""
}

func (l *ordeal) courseOf(job Job) course {
	key := fmt.Sprint(job.Cases[0].Plan.ID, job.Faults)
	c, known := l.courses[key]
	if !known {
		job.Run(l.Context(), func(e journal.Event) {
			if isLandmark(e) {
				c.landmarks = append(c.landmarks, e.Time)
			} else if e.CaseEnd != nil {
				c.verdict = e.CaseEnd.Verdict
			}
		})
		l.courses[key] = c
	}
	return c
}

// draw picks a case, and for a faulty handset one of the faults that it must catch.
func (l *ordeal) draw(random *rand.Rand, faulty bool) Job {
	job := l.catalogue
	c := job.Cases[random.IntN(len(job.Cases))]
	job.Cases = []*orchestrator.Case{c}
	if faulty {
		var faults []string
		for _, purpose := range c.Plan.Purposes {
			faults = append(faults, purpose.Faults...)
		}
		job.Faults = []string{faults[random.IntN(len(faults))]}
	}
	return job
}

// point is a landmark and a delay. A third are at the instant of a landmark, a
// third before the next, and a third evenly spread over the case's time.
func (c course) point(random *rand.Rand) (landmark int, delay time.Duration) {
	landmark = random.IntN(len(c.landmarks) - 1)
	switch random.IntN(3) {
	case 0:
		delay = time.Duration(random.Float64() * float64(c.landmarks[landmark+1]-c.landmarks[landmark]))
	case 1:
		landmark, delay = 0, time.Duration(random.Float64()*float64(c.landmarks[len(c.landmarks)-1]-c.landmarks[0]))
	}
	return landmark, delay
}

// try returns the verdict of the first attempt.
func (l *ordeal) try(seed int, m mishap, faulty bool) journal.Verdict {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	job := l.draw(random, faulty)
	sound := l.courseOf(job)
	landmark, delay := sound.point(random)
	if random.IntN(4) == 0 {
		job.Request.Schedule = journal.Schedule{Retries: 1, Recover: true}
	}
	name := fmt.Sprintf("seed %d: %s %v, %s at %s", seed, job.Cases[0].Plan.ID, job.Faults, m.name, sound.landmarks[landmark]+delay)
	due, barred := journal.Pass, journal.Fail
	if faulty {
		due, barred = barred, due
	}
	if sound.verdict != due {
		l.Errorf("%s: %s even on a sound bench", name, sound.verdict)
	}

	v := &victim{random: random, cells: len(job.Cases[0].Plan.Initial.Levels), disk: l.disk, influx: l.influx}
	reached, struck := 0, false
	var fuse *time.Timer
	job.tamper = func(a *assembly) {
		v.watch(a)
		over := make(chan struct{})
		fuse = time.AfterFunc(2*hangLimit, func() { // until its landmark sets it
			defer close(over)
			struck = true
			m.strike(v)
		})
		hang := time.AfterFunc(hangLimit, func() { panic(name + ": the run hangs") })
		a.closers = slices.Insert(a.closers, 0, call(func() { hang.Stop() }))
		a.onClose(call(func() {
			time.Sleep(time.Nanosecond) // virtual: a mishap at the run's last instant comes first
			if !fuse.Stop() {
				<-over
			}
		}))
	}
	folder, err := runfolder.Create(l.disk.dir, time.Now(), journal.Virtual)
	assert.NoError(l.T, err)
	defer func() { assert.NoError(l.T, os.RemoveAll(folder.Dir())) }()
	var r results.Run
	job.Run(l.Context(), folder.Record, r.Apply, func(e journal.Event) {
		if isLandmark(e) {
			if reached++; reached == landmark+1 {
				fuse.Reset(delay)
			}
		}
	})
	if err := l.checkStored(folder, r, fmt.Sprint("trial", seed)); err != nil {
		l.Errorf("%s: %v", name, err)
	}
	if len(r.Cases) == 0 || !struck {
		l.Errorf("%s: %d results, and the mishap came: %v", name, len(r.Cases), struck)
		return ""
	}
	spares := strings.HasPrefix(m.name, "InfluxDB") || strings.HasPrefix(m.name, "disk")
	for _, c := range r.Cases {
		if c.Verdict == barred || c.Verdict == journal.Skipped || spares && c.Verdict != due || strings.Contains(c.Reason, "internal error") {
			l.Errorf("%s: attempt %d: %s: %s", name, c.Attempt, c.Verdict, c.Reason)
		}
	}
	return r.Cases[0].Verdict
}

// checkStored closes a folder. Unless the disk is still full, it must have all
// the results. If it is, the bench must say so, and the folder tell nothing false.
func (l *ordeal) checkStored(folder *runfolder.Folder, run results.Run, bucket string) error {
	filled := l.disk.full
	if l.disk.brief {
		l.disk.clear()
	}
	unsaved := folder.Close()
	stillFull := l.disk.full
	l.disk.clear()
	if unsaved != nil && !filled {
		return unsaved
	}
	want := verdicts(run)
	stored, err := results.Load(folder.Dir())
	if err != nil {
		return err
	}
	got := verdicts(stored)
	if stillFull && unsaved != nil {
		for i, c := range stored.Cases {
			if got[i] != want[i] && c.Verdict != journal.Error {
				return fmt.Errorf("the journal has %q in place of %q", got[i], want[i])
			}
		}
		return nil
	}
	if !slices.Equal(got, want) || stored.Finished == nil {
		return fmt.Errorf("the journal has %q in place of %q, and ends at %v", got, want, stored.Finished)
	}
	var summary results.Run
	text, _ := os.ReadFile(filepath.Join(folder.Dir(), results.RunFile))
	if json.Unmarshal(text, &summary) != nil || !slices.Equal(verdicts(summary), want) || summary.Finished == nil {
		err = fmt.Errorf("%s is not up to date", results.RunFile)
	}
	var junit struct {
		Cases []struct{} `xml:"testsuite>testcase"`
	}
	tests := len(want)
	if !run.Complete {
		tests++
	}
	text, _ = os.ReadFile(filepath.Join(folder.Dir(), results.JUnitFile))
	if xml.Unmarshal(text, &junit) != nil || len(junit.Cases) != tests || strings.Contains(string(text), "still going") {
		err = errors.Join(err, fmt.Errorf("%s is not up to date", results.JUnitFile))
	}
	return errors.Join(err, l.influx.catchUp(l.T, folder.Dir(), bucket))
}
