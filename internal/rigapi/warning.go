package rigapi

import "context"

// Warning is a public warning.
type Warning struct {
	MessageID    uint16
	SerialNumber uint16
	Text         string
}

// Warner is the network's side of public warnings.
type Warner interface {
	// NextSerial counts on from the last call, even one of an earlier run.
	NextSerial() (uint16, error)
	// Broadcast replaces any warning on air, even an equal one, and returns
	// once every eNB has confirmed it. It needs LiveWarnings.
	Broadcast(ctx context.Context, w Warning) error
	// Announce pages, so that an idle device hears of the warning given to Start.
	Announce(ctx context.Context) error
}

// WarningListener makes a device report the warnings that it receives.
type WarningListener interface {
	EnableWarnings(ctx context.Context) error
}
