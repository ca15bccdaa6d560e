package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/wait"
	"ltebench/results"
	"ltebench/results/journal"
)

func influxFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "influx-url", Usage: "the `URL` of the InfluxDB that keeps the results", DefaultText: "$INFLUX_HOST, else the bench file's"},
		influxBucketFlag(),
	}
}

func influxBucketFlag() cli.Flag {
	return &cli.StringFlag{Name: "influx-bucket", Usage: "the bucket, or the 1.x database, `NAME`", DefaultText: "$INFLUX_BUCKET, else the bench file's, else bench"}
}

// influxTarget is nil if no server is named. The token comes only from the
// environment, so that it is in no file and no process list.
func influxTarget(c *cli.Context, file *benchfile.File) (*results.Influx, error) {
	target := &results.Influx{
		URL:    cmp.Or(c.String("influx-url"), os.Getenv("INFLUX_HOST"), file.InfluxDB.URL),
		Bucket: cmp.Or(c.String("influx-bucket"), os.Getenv("INFLUX_BUCKET"), file.InfluxDB.Bucket, "bench"),
		Org:    cmp.Or(os.Getenv("INFLUX_ORG"), file.InfluxDB.Org),
		Token:  os.Getenv("INFLUX_TOKEN"),
	}
	if target.URL != "" {
		return target, target.Validate()
	}
	if c.IsSet("influx-bucket") {
		return nil, errors.New("--influx-bucket needs a server: add --influx-url")
	}
	return nil, nil
}

func requireInflux(c *cli.Context) (*results.Influx, error) {
	file, err := loadBench(c)
	if err != nil {
		return nil, err
	}
	target, err := influxTarget(c, file)
	if target == nil && err == nil {
		err = errors.New("no InfluxDB is named: use --influx-url, INFLUX_HOST, or influxdb.url in the bench file")
	}
	return target, err
}

// sender keeps InfluxDB up to date with a run, and never holds the run up.
type sender struct {
	target *results.Influx
	dir    string
	due    chan struct{}
	done   chan struct{}
	wake   func() // ends its rest for good
	points int
}

// restFactor keeps the sender to a twentieth of the time. Each sync reads the
// whole journal, so after every case of a long run it would compete with the eNB.
const restFactor = 19

// longestRest keeps results coming after a sync that was long only because the server was slow.
const longestRest = time.Minute

func startSender(ctx context.Context, target *results.Influx, dir string) *sender {
	resting, wake := context.WithCancel(ctx)
	s := &sender{target: target, dir: dir, due: make(chan struct{}, 1), done: make(chan struct{}), wake: wake}
	go func() {
		defer close(s.done)
		pace(resting, s.due, func() {
			synced, _ := results.Sync(ctx, *target, dir) // finish tries again, and tells
			s.points += synced.Points
		})
	}()
	return s
}

// pace sends whenever that is due, and rests after it, until due is closed or ctx ends.
func pace(ctx context.Context, due <-chan struct{}, send func()) {
	for range due {
		began := time.Now()
		send()
		if wait.For(ctx, min(restFactor*time.Since(began), longestRest)) != nil {
			return
		}
	}
}

func (s *sender) record(e journal.Event) {
	if e.CaseEnd != nil && s.target != nil {
		select {
		case s.due <- struct{}{}:
		default:
		}
	}
}

// stop waits for a sync that is under way, but not for the rest after it.
func (s *sender) stop() {
	close(s.due)
	s.wake()
	<-s.done
}

// finish sends what is left. An outage is only a warning: the folder has it all.
func (s *sender) finish(c *cli.Context, out io.Writer) {
	s.stop()
	if s.target == nil {
		return
	}
	synced, err := results.Sync(c.Context, *s.target, s.dir)
	if err != nil {
		complain(c.App.ErrWriter, "warning: ", fmt.Errorf("%w\nnothing is lost: bench sync --out %s sends it later", err, c.String("out")))
		return
	}
	_, _ = fmt.Fprintf(out, "%d points sent to %s\n", s.points+synced.Points, s.target)
}
