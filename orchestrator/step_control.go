package orchestrator

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"time"

	"ltebench/internal/wait"
	"ltebench/results/journal"
)

func init() {
	define[waitStep]("wait", pause)
	define[checkStep]("check", measurement)
}

// waitStep lets time pass.
type waitStep struct {
	For time.Duration `yaml:"wait"`
}

func (w *waitStep) String() string { return "wait " + w.For.String() }

func (w *waitStep) compile(c *compiler, _ *step) error {
	c.spent = w.For
	return nil
}

func (w *waitStep) run(ctx context.Context, _ *flow) (string, error) { return "", wait.For(ctx, w.For) }

// checkStep compares what earlier steps have named.
type checkStep struct {
	Source string `yaml:"check"`
	cond   *condition
}

func (k *checkStep) String() string { return k.Source }

func (k *checkStep) compile(c *compiler, s *step) (err error) {
	if k.cond, err = c.condition(s.Args.Get("check")); err == nil && len(k.cond.names) == 0 {
		return s.Args.Errorf("this check does not depend on the device: use a name that an earlier step gave with as")
	}
	return err
}

// manyFields is the most that a check lists of one name. Of more, it lists those that it reads.
const manyFields = 20

func (k *checkStep) run(_ context.Context, f *flow) (string, error) {
	var parts []string
	for _, name := range k.cond.names {
		fields := maps.Clone(f.lookUp(name))
		if len(fields) > manyFields {
			maps.DeleteFunc(fields, func(field string, _ journal.Value) bool {
				return !regexp.MustCompile(`\.` + field + `\b`).MatchString(k.Source)
			})
		}
		parts = append(parts, fmt.Sprintf("%s has %s", name, describeFields(fields)))
	}
	seen := strings.Join(parts, "; ")
	if !f.evaluate(k.cond, nil).holds {
		return "", failf("%s", seen)
	}
	return seen, nil
}
