package core

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"ltebench/internal/network/s1"
	"ltebench/internal/proto/s1ap"
	"ltebench/results/journal"
)

const (
	// enbTimeout is how long an eNB may take to answer.
	enbTimeout = 10 * time.Second
	// maxAssociations bounds what peers can make the core hold.
	maxAssociations = 64
)

// enb is one S1 association.
type enb struct {
	link     s1.Conn
	id       s1ap.GlobalENBID
	tacs     []uint16
	up       bool // S1 Setup has succeeded
	retired  bool
	sendErr  error
	warnings []*warningRequest
	pulse    pulse
}

func (e *enb) String() string { return fmt.Sprintf("eNB %#x", e.id.ID) }

// WaitENBs returns once at least n eNBs are set up and not retired.
func (c *Core) WaitENBs(ctx context.Context, n int) error {
	s, err := c.WaitState(ctx, func(s State) bool { return s.ENBs >= n })
	if err != nil {
		return fmt.Errorf("%d of %d eNBs have connected to the core network: %w", s.ENBs, n, err)
	}
	return nil
}

// RetireENBs announces that the eNBs with these ids, or all if none is given,
// are about to stop. The core uses them no more, and their loss is no Trouble.
// A UE that was connected through one becomes idle, and stays registered.
//
// The associations stay open, because an eNB that still runs would reconnect.
func (c *Core) RetireENBs(ctx context.Context, ids ...uint32) error {
	return c.do(ctx, func() error {
		for _, e := range c.serving() {
			if len(ids) == 0 || slices.Contains(ids, e.id.ID) {
				e.retired = true
				c.abandon(e, fmt.Errorf("%v was stopped", e))
			}
		}
		return nil
	})
}

// StartENB calls start, which starts the eNB with that id. One that fails to
// start may have set up S1 first: its loss is no Trouble, and it is retired.
func (c *Core) StartENB(ctx context.Context, id uint32, start func() error) error {
	mark := func(starting *uint32) error {
		return c.do(context.WithoutCancel(ctx), func() error {
			c.starting = starting
			return nil
		})
	}
	if err := mark(&id); err != nil {
		return err
	}
	err := start()
	if err != nil {
		_ = c.RetireENBs(context.WithoutCancel(ctx), id) // fails only once the core is closed
	}
	_ = mark(nil) // likewise
	return err
}

func (c *Core) serving() []*enb {
	return slices.DeleteFunc(slices.Clone(c.enbs), func(e *enb) bool { return !e.up || e.retired })
}

func (c *Core) accept() {
	for {
		link, err := c.config.S1.Accept()
		if err != nil {
			if !errors.Is(err, net.ErrClosed) {
				c.troublef("the S1 listener failed: %v", err)
			}
			return
		}
		if !c.post(func() { c.associate(link) }) {
			_ = link.Close()
		}
	}
}

func (c *Core) associate(link s1.Conn) {
	if len(c.enbs) == maxAssociations {
		// Over UDP, a peer that has gone leaves its association behind.
		unused := slices.IndexFunc(c.enbs, func(e *enb) bool { return !e.up || e.retired })
		if unused < 0 {
			_ = link.Close()
			return
		}
		c.lose(c.enbs[unused], io.EOF)
	}
	e := &enb{link: link}
	c.enbs = append(c.enbs, e)
	c.workers.Go(func() {
		for {
			pdu, err := link.Receive()
			if err != nil {
				c.post(func() { c.lose(e, err) })
				return
			}
			if !c.post(func() { c.receiveS1AP(e, pdu) }) {
				return
			}
		}
	})
}

// lose ends an association.
func (c *Core) lose(e *enb, why error) {
	i := slices.Index(c.enbs, e)
	if i < 0 {
		return
	}
	c.enbs = slices.Delete(c.enbs, i, i+1)
	_ = e.link.Close() // it has failed already
	if e.sendErr != nil {
		why = e.sendErr
	} else if errors.Is(why, io.EOF) {
		why = errors.New("the eNB closed it")
	}
	why = fmt.Errorf("the S1 association with %v is lost: %w", e, why)
	if starting := c.starting != nil && *c.starting == e.id.ID; e.up && !e.retired && !starting {
		c.enbTrouble(why.Error())
	}
	c.abandon(e, why)
}

func (c *Core) enbTrouble(reason string) {
	c.config.Journal.Append(journal.Event{Trouble: &journal.Trouble{Part: "eNB", Reason: reason}})
}

// abandon ends all that goes through e, without signalling.
func (c *Core) abandon(e *enb, why error) {
	for _, conn := range c.connections {
		if conn.enb == e {
			c.drop(c.sourceLeg(conn), why)
		}
	}
	c.failWarnings(e, why)
	c.dropPulse(e, why)
}
