package atcmd

import (
	"context"
	"io"
)

// Reopening returns the options with a way to make a new link, as Open sets one.
func (o Options) Reopening(reopen func(context.Context) (io.ReadWriteCloser, error)) Options {
	o.reopen = reopen
	return o
}
