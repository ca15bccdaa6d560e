package attenuator

import (
	"context"
	"errors"
	"fmt"

	"ltebench/hw/rf"
)

// unit is the Attenuator of every driver: it checks, takes turns and reads back.
type unit struct {
	name     string
	info     Info
	protocol protocol
	link     *link           // nil where each command has a connection of its own
	works    map[string]bool // what is known of each form of group
	turn     chan struct{}   // keeps a setting and its read-back together
	life     context.Context // ends at Close
	end      context.CancelFunc
}

func (u *unit) String() string { return u.name }

func (u *unit) Info() Info { return u.info }

func (u *unit) Set(ctx context.Context, channel int, db rf.DB) error {
	return u.setAll(ctx, []setting{{channel, db}})
}

func (u *unit) Get(ctx context.Context, channel int) (db rf.DB, err error) {
	if err := u.info.checkChannel(channel); err != nil {
		return 0, u.named(err)
	}
	err = u.exclusively(ctx, func(ctx context.Context) error {
		read, err := u.read(ctx, []int{channel})
		db = sum(read)
		return err
	})
	return db, err
}

func (u *unit) Close() error {
	u.end()
	u.turn <- struct{}{}
	defer func() { <-u.turn }()
	return u.link.close()
}

func (u *unit) named(err error) error { return fmt.Errorf("attenuator %s: %w", u.name, err) }

func (u *unit) exclusively(ctx context.Context, do func(context.Context) error) error {
	select {
	case u.turn <- struct{}{}:
		defer func() { <-u.turn }()
	case <-ctx.Done():
	}
	if u.life.Err() != nil {
		return u.named(errors.New("it is closed"))
	} else if ctx.Err() != nil {
		return u.named(ctx.Err())
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(u.life, cancel)()
	if err := do(ctx); err != nil {
		u.link.distrust()
		return u.named(err)
	}
	return nil
}

func (u *unit) setAll(ctx context.Context, asked []setting) error {
	var settings []setting
	for _, s := range asked {
		if err := u.info.Check(s.channel, s.db); err != nil {
			return u.named(err)
		}
		settings = append(settings, setting{s.channel, u.info.Round(s.db)})
	}
	return u.exclusively(ctx, func(ctx context.Context) error {
		if len(settings) == 1 {
			return u.singly(ctx, settings)
		}
		return u.together(ctx, settings)
	})
}

// together gives up a form for good only if it has never worked and another way
// then does, since a unit that is stuck or unplugged fails them all.
func (u *unit) together(ctx context.Context, settings []setting) (err error) {
	groups, covered, err := u.protocol.groups(ctx, settings)
	if err != nil {
		return err
	}
	var failed []string
	defer func() {
		for _, form := range failed {
			if err == nil && !u.works[form] {
				u.works[form] = false
			}
		}
	}()
	for _, g := range groups {
		if works, known := u.works[g.form]; known && !works {
			continue
		}
		if err = g.send(ctx); err == nil {
			err = u.confirm(ctx, covered)
		}
		if err == nil {
			u.works[g.form] = true
			return nil
		} else if ctx.Err() != nil {
			return err
		}
		u.link.distrust()
		failed, settings = append(failed, g.form), covered
		if !answered(err) {
			break
		}
	}
	return u.singly(ctx, settings)
}

func (u *unit) singly(ctx context.Context, settings []setting) (err error) {
	// A setting with no reply, or one before a restart, is lost with the connection.
	for range 2 {
		session := u.link.session()
		for _, s := range settings {
			if err := u.protocol.send(ctx, s); err != nil {
				return err
			}
		}
		if err = u.confirm(ctx, settings); !answered(err) || u.link.session() == session {
			break
		}
	}
	return err
}

func (u *unit) confirm(ctx context.Context, settings []setting) error {
	read, err := u.read(ctx, channelsOf(settings))
	if err != nil {
		return fmt.Errorf("reading back: %w", err)
	}
	for i, s := range settings {
		if (read[i] - s.db).Abs() > tolerance {
			return &ReadBackError{Channel: s.channel, Set: s.db, Read: read[i]}
		}
	}
	return nil
}

func (u *unit) read(ctx context.Context, channels []int) ([]rf.DB, error) {
	read, err := u.protocol.read(ctx, channels)
	if err != nil {
		return nil, err
	}
	for i, db := range read {
		if db < 0 || db > min(u.info.Max, greatestMax)+tolerance {
			return nil, refusalf("channel %d reads %v, which is not an attenuation from 0 to %v: check any max= in the URL", channels[i], db, u.info.Max)
		}
	}
	return read, nil
}
