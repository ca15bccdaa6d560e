package atcmd

// Event is something that the device reported unasked. It is a value of one of
// the types [Registration], [Page], [Warning], [PrimaryNotification],
// [Unreadable], [Vanished], [Reset] and [Lost]. More may be added.
type Event interface{ event() }

// Page is a part of a broadcast, reported as it arrives and whether or not the
// rest follows. A PDU that holds a whole message gives a Page for each page.
type Page struct {
	MessageID    uint16
	SerialNumber uint16
	Number       int // from 1
	Total        int
}

// Warning is a whole broadcast, reported after its last Page. One that the
// device repeats is reported again. A device that can only be set to accept
// all identifiers may also deliver broadcasts that are not public warnings.
type Warning struct {
	MessageID    uint16
	SerialNumber uint16
	Text         string
}

// PrimaryNotification is the first ETWS alert, which has no text (TS 23.041
// clause 9.4.1.3).
type PrimaryNotification struct {
	MessageID    uint16
	SerialNumber uint16
	WarningType  uint8 // 0 earthquake, 1 tsunami, 2 both, 3 test, 4 other
	UserAlert    bool
	Popup        bool
}

// Unreadable is a report that could not be decoded. It may have been a warning.
type Unreadable struct{ Err error }

// Vanished means that the link of a Modem from [Open] has failed, as it
// does when a USB device restarts. Commands wait for what follows: Reset if the
// link returns, or Lost. Whatever the device reports meanwhile is missed.
type Vanished struct{ Err error }

// Reset is a boot banner, or the return of a link that had vanished, which has
// no Banner. One restart may give both. The device has lost its settings, so
// call WaitReady, Init and EnableWarnings again.
type Reset struct{ Banner string }

// Lost is the last event of a port that failed. Close does not cause it.
type Lost struct{ Err error }

func (Registration) event()        {}
func (Page) event()                {}
func (Warning) event()             {}
func (PrimaryNotification) event() {}
func (Unreadable) event()          {}
func (Vanished) event()            {}
func (Reset) event()               {}
func (Lost) event()                {}
