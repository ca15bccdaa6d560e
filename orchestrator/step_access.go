package orchestrator

import (
	"context"
	"fmt"
	"strings"
	"time"

	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

func init() {
	define[indicateStep]("indicate", stimulus)
	define[sendDataStep]("send_data", stimulus)
	define[quietStep]("quiet", stimulus)
}

// indicateStep sets what the network's next accepts say.
type indicateStep struct {
	Indicators rigapi.Indicators `yaml:"indicate,required"`
}

func (i *indicateStep) String() string {
	unless := func(indicated bool) string {
		if indicated {
			return ""
		}
		return "no "
	}
	return fmt.Sprintf("from now on indicate %sIMS voice in S1 mode, %sIMS voice in Iu mode, and %sISR", unless(i.Indicators.S1Voice), unless(i.Indicators.IuVoice), unless(i.Indicators.ISR))
}

func (*indicateStep) compile(*compiler, *step) error { return nil }

func (i *indicateStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Indicator.Indicate(ctx, i.Indicators)
}

// sendDataStep has applications on the device send a packet.
type sendDataStep struct {
	Applications []string `yaml:"send_data,required"`
}

func (d *sendDataStep) String() string {
	return "make " + strings.Join(d.Applications, " and ") + " on the device send data"
}

func (d *sendDataStep) compile(_ *compiler, s *step) error {
	const most = 8
	if len(d.Applications) == 0 || len(d.Applications) > most {
		return s.Args.Errorf("send_data takes 1 to %d applications, such as [mail]", most)
	}
	for _, name := range d.Applications {
		if err := rigapi.CheckApplication(name); err != nil {
			return s.Args.Errorf("%w", err)
		}
	}
	return nil
}

func (*sendDataStep) survey(s *survey) { s.need(ability.RunsApplications) }

func (d *sendDataStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Applications.SendData(ctx, d.Applications)
}

// quietStep releases the device, and makes sure that it does not connect unasked.
type quietStep struct {
	For time.Duration `yaml:"quiet"`
}

func (q *quietStep) String() string {
	return "release the device, and see that it has no traffic of its own for " + q.For.String()
}

func (q *quietStep) compile(c *compiler, _ *step) error {
	c.spent = q.For
	return nil
}

func (*quietStep) survey(s *survey) { s.state = testplans.Idle }

func (q *quietStep) run(ctx context.Context, f *flow) (string, error) {
	f.expectState(testplans.Idle)
	if err := f.makeIdle(ctx); err != nil {
		return "", err
	}
	_, connected, err := f.await(ctx, f.journal.Last(), q.For, isMessage(journal.NAS, "SERVICE REQUEST", "GMM SERVICE REQUEST"))
	if connected {
		return "", inconclusivef("the device connected by itself: stop its background traffic")
	}
	return "", err
}

// unusedUTRAN stands in for the probe of a UTRAN cell, of which the device gives no RSRP.
func (f *flow) unusedUTRAN(cells []string) *outcome {
	for _, cell := range cells {
		if testcell.IsUTRAN(cell) && !f.witnessed(cell) {
			return inconclusivef("the device never used the UTRAN Cell %s, whose level the bench cannot probe: check that path", cell)
		}
	}
	return nil
}
