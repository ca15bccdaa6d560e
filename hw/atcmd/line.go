package atcmd

// Line is one line on the port, without its terminator.
type Line struct {
	Sent bool // by the host
	// Text is safe to store: what may be an IMSI, an IMEI or an ICCID is masked,
	// and so are PINs, passwords, short messages and exchanges with the USIM.
	Text string

	raw func() string // a function, so that no formatting verb prints it
}

// Raw is the line with nothing masked. The caller must keep it out of logs.
func (l Line) Raw() string {
	if l.raw == nil {
		return l.Text
	}
	return l.raw()
}

func (l Line) String() string {
	if l.Sent {
		return "> " + l.Text
	}
	return "< " + l.Text
}
