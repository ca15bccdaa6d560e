package attenuator

import (
	"io"

	"ltebench/internal/host/usb"
)

// On returns the options with an emulated USB and emulated serial ports.
func (o Options) On(bus usb.Bus, openSerial func(path string) (io.ReadWriteCloser, error)) Options {
	o.bus, o.openSerial = bus, openSerial
	return o
}
