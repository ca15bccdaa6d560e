package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"ltebench/internal/run/runfile"
)

const batchSize = 5000

// Synced counts what a sync did. Each run folder is in one of the last four.
type Synced struct {
	Points   int // sent and stored
	Sent     int // runs that InfluxDB now has whole
	UpToDate int // runs that it had whole already
	Busy     int // runs still being written, of which it has what can be sent so far
	Failed   int // runs of which it may lack something; the error says why
}

// Sync sends InfluxDB what it lacks of one run folder. It may be repeated,
// interrupted or run twice at once, and never stores a point twice.
//
// Of a run that is still being written it sends the finished cases; on virtual
// time, nothing until the run has ended or died.
func Sync(ctx context.Context, cfg Influx, runDir string) (Synced, error) {
	return syncFolders(ctx, cfg, []string{runDir})
}

// SyncAll is Sync for each run folder in outDir, oldest first. A folder that
// fails does not stop the others, and the error joins all the reasons.
func SyncAll(ctx context.Context, cfg Influx, outDir string) (Synced, error) {
	dirs, err := List(outDir)
	if err != nil {
		return Synced{}, err
	} else if runfile.IsFolder(outDir) {
		dirs = []string{outDir}
	}
	return syncFolders(ctx, cfg, dirs)
}

func syncFolders(ctx context.Context, cfg Influx, dirs []string) (Synced, error) {
	if err := cfg.Validate(); err != nil {
		return Synced{}, err
	}
	client := newInfluxClient(cfg)
	defer client.close()
	var (
		total Synced
		errs  []error
	)
	for _, dir := range dirs {
		u := upload{client: client, progress: loadProgress(dir, cfg)}
		err := u.send(ctx, dir)
		err = cmp.Or(u.settle(), err)
		total.Points += u.points
		switch {
		case err != nil:
			total.Failed++
			if !errors.Is(err, client.down) {
				errs = append(errs, err)
			}
		case u.busy:
			total.Busy++
		case u.points > 0:
			total.Sent++
		default:
			total.UpToDate++
		}
	}
	return total, errors.Join(append(errs, client.down)...)
}

// upload is the sync of one run folder. It makes the next batch while the server
// stores the last.
type upload struct {
	progress progress
	batch    []byte
	batched  int // points
	busy     bool
	posting  chan error // gives the outcome of the batch under way; nil if there is none

	// While a batch is under way, the rest belongs to it.
	client   *influxClient
	points   int
	rejected error // once set, progress stays put but later batches are still offered
	unsaved  error // from the last try to save progress; a read-only folder is still sent whole
}

func (u *upload) send(ctx context.Context, dir string) error {
	if u.progress.Done {
		return nil
	}
	j, err := runfile.Open(dir)
	if err != nil {
		return err
	}
	defer j.Close()
	u.progress.Size = j.Size
	ends, err := j.Ends()
	if err != nil {
		return err
	}
	last := ends[len(ends)-1]
	if u.busy = j.Live && last.RunEnd == nil; last.Seq == 0 {
		return nil
	}
	maker := pointMaker{ends: ends, skip: u.progress.Seq, emit: func(number int, p *point) error {
		if u.batched == batchSize {
			if err := u.flush(ctx, false); err != nil {
				return err
			}
		}
		u.batch, u.batched, u.progress.Seq = p.appendTo(u.batch), u.batched+1, min(number, last.Seq)
		return nil
	}}
	for e, err := range j.Events() {
		if err != nil {
			return err
		}
		if start := e.RunStart; start != nil {
			if u.busy && start.VirtualTime {
				return nil
			}
			u.progress.Run, u.progress.Rig = start.ID, start.Rig
		}
		if err := u.stopped(ctx); err != nil {
			return err
		}
		if err := maker.add(e); err != nil {
			return err
		}
	}
	if !u.busy {
		if err := maker.finish(); err != nil {
			return err
		}
	}
	if err := cmp.Or(u.flush(ctx, !u.busy), u.settle()); err != nil {
		return err
	}
	return cmp.Or(u.rejected, u.unsaved)
}

// stopped is why no more can be sent, as far as is known without waiting.
func (u *upload) stopped(ctx context.Context) error {
	if u.posting != nil && ctx.Err() == nil {
		return nil
	}
	if err := u.settle(); err != nil {
		return err
	}
	if ctx.Err() != nil && u.client.down == nil {
		u.client.down = u.client.explain(ctx, nil)
	}
	return u.client.down
}

// flush sets the batch under way, once the one before it is stored.
func (u *upload) flush(ctx context.Context, done bool) error {
	if err := u.settle(); err != nil || u.batched == 0 {
		return err
	}
	u.progress.Done = done
	lines, points, reached, outcome := string(u.batch), u.batched, u.progress, make(chan error)
	u.batch, u.batched, u.posting = u.batch[:0], 0, outcome
	go func() { outcome <- u.post(ctx, lines, points, reached) }()
	return nil
}

// settle waits for the batch under way, if there is one.
func (u *upload) settle() error {
	if u.posting == nil {
		return nil
	}
	defer func() { u.posting = nil }()
	return <-u.posting
}

func (u *upload) post(ctx context.Context, lines string, points int, reached progress) error {
	switch err := u.client.write(ctx, lines); {
	case errors.Is(err, errRejected):
		u.rejected = cmp.Or(u.rejected, fmt.Errorf("run %s: %w", reached.Run, err))
	case err != nil:
		return err
	default:
		u.points += points
	}
	if u.rejected == nil {
		u.unsaved = reached.save()
	}
	return nil
}
