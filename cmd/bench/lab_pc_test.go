package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"ltebench/internal/host/usb"
)

const modulePort = "1-4"

// startPC gives the lab a USB, and srsenb and UHD on its PATH.
func (l *lab) startPC() {
	t := l.t
	self, err := os.Executable()
	l.bin = filepath.Join(l.usb.Root, "bin")
	err = errors.Join(err, os.Mkdir(l.bin, 0o755), os.Symlink(self, l.bin+"/srsenb"), os.Symlink(self, l.bin+"/uhd_find_devices"))
	listener, unheard := net.Listen("unix", labAddress(l.usb.Root))
	if err = errors.Join(err, unheard); err != nil {
		t.Fatal(err)
	}
	var calls sync.WaitGroup
	calls.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			calls.Go(func() { l.serve(conn) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		calls.Wait()
	})
	l.usb.Plug(usb.Device{
		Port: modulePort, ID: usb.ID{Vendor: 0x2c7c, Product: 0x0125}, Manufacturer: "Quectel", Product: "EG25-G",
		Interfaces: []usb.Interface{{Number: 2, Driver: "option", TTY: l.port}},
	})
	// A B2xx forgets its firmware when it is reset.
	l.usb.OnControl = func(d usb.Device, _ usb.Request, data []byte) (int, error) {
		l.plugB210(d.Port, d.Serial)
		l.stalled.Store(false)
		return len(data), nil
	}
}

// plugB210 plugs in a radio that has no firmware yet.
func (l *lab) plugB210(port, serial string) {
	l.b210s.Store(port, serial)
	l.usb.Plug(usb.Device{Port: port, ID: usb.ID{Vendor: 0x2500, Product: 0x0020}, Manufacturer: "Cypress", Product: "WestBridge", Serial: "0000000004BE"})
}

func (l *lab) serve(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	in := bufio.NewReader(conn)
	var call labCall
	line, err := in.ReadBytes('\n')
	if err != nil || json.Unmarshal(line, &call) != nil {
		return
	}
	l.wantNoSecret("what "+call.Name+" is given", string(line))
	switch name, _, _ := strings.Cut(call.Name, " "); name {
	case "srsenb":
		l.playSrsenb(call, in, conn)
	case "uhd_find_devices":
		l.loadFirmware(conn)
	case "reset":
		err = l.usb.Reset(call.Device)
	case "control":
		_, err = l.usb.Control(call.Device, call.Request, nil)
	case "switchable":
		err = l.usb.Switchable(call.Port)
	case "power":
		l.hung.Store(false)
		err = l.usb.SetPower(call.Port, call.On)
	}
	if err != nil {
		_, _ = io.WriteString(conn, err.Error())
	}
}

func (l *lab) loadFirmware(out io.Writer) {
	devices, _ := l.usb.Devices()
	for _, d := range devices {
		serial, isB210 := l.b210s.Load(d.Port)
		if !isB210 {
			continue
		}
		if d.Manufacturer == "Cypress" {
			d.Manufacturer, d.Product, d.Serial, d.Speed = "Ettus Research LLC", "USRP B200", serial.(string), usb.Super
			if l.usb2.Load() {
				d.Speed = usb.High
			}
			l.usb.Plug(d)
		}
		_, _ = fmt.Fprintf(out, "console Device Address:\nconsole     serial: %s\nconsole     product: B210\nconsole     type: b200\n", serial)
	}
}
