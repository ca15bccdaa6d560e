package telephony

import (
	"cmp"
	"sync/atomic"

	"ltebench/hw/atcmd"
	"ltebench/internal/proto/v250"
)

// Display keeps what a device reports only once. It is safe for concurrent use.
type Display struct{ ussd, connected atomic.Pointer[string] }

// Read takes every line of the port.
func (d *Display) Read(line atcmd.Line) {
	if line.Sent || line.Text == v250.Masked { // a short message may say anything
		return
	}
	// The answer to a query has no quoted text.
	name, value := v250.SplitResult(line.Raw())
	switch name {
	case "+CUSD":
		if text := v250.SplitFields(value).At(1); text.Quoted {
			d.ussd.Store(&text.Text)
		}
	case "+COLP":
		if f := v250.SplitFields(value); f.At(0).Quoted {
			d.connected.Store(new(numberAt(f, 0)))
		}
	}
}

// USSD is the last text from the network, or empty.
func (d *Display) USSD() string { return *cmp.Or(d.ussd.Load(), new("")) }

// ConnectedLine is the number that has answered a call, or empty.
func (d *Display) ConnectedLine() string { return *cmp.Or(d.connected.Load(), new("")) }

// Clear keeps what an earlier case or step has left from being taken for an answer.
func (d *Display) Clear() {
	d.ussd.Store(nil)
	d.connected.Store(nil)
}
