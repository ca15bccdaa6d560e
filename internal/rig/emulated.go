package rig

import (
	"context"
	"net"
	"net/http"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/emulator/attenemu"
)

// The emulated attenuator of the virtual and soft-rf rigs.
const (
	modelAttenuator = "RC4DAT-6G-95"
	modelChannels   = 4
	// virtualEPREAt0dB leaves a cell Off at full attenuation.
	virtualEPREAt0dB rf.DBm = -55
	modelUplinkLoss  rf.DB  = 60
)

// openEmulated steers an emulated attenuator through the real driver.
func (a *assembly) openEmulated(ctx context.Context, unit *attenemu.MiniCircuits) error {
	entry, dial := benchfile.Attenuator{Name: modelAttenuator, Device: "minicircuits+http://emulated"}, unit.DialContext
	if !a.VirtualTime() {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		server := &http.Server{Handler: unit, ReadHeaderTimeout: 5 * time.Second}
		go func() { _ = server.Serve(listener) }() // the driver reports it if this fails
		a.onClose(server.Close)
		entry.Device, dial = "minicircuits+http://"+listener.Addr().String(), nil
	}
	return a.openLevels(ctx, []benchfile.Attenuator{entry}, dial)
}
