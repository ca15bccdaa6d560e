package hostif

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/vishvananda/netlink"

	"ltebench/internal/testkit/testenv"
)

const asKilledRun = "BENCH_TEST_AS_KILLED_RUN"

var deafServer = netip.AddrPortFrom(gateway4, 9)

func TestMain(m *testing.M) {
	testenv.GuestInit()
	if name := os.Getenv(asKilledRun); name != "" {
		fmt.Println(sendUntilStuck(name))
		time.Sleep(time.Hour)
	}
	m.Run()
}

func sendUntilStuck(name string) error {
	ctx := context.Background()
	i, err := Open(ctx, name, true)
	if err == nil {
		err = i.Connect(ctx, device4, gateway4)
	}
	if err != nil {
		return err
	}
	conn, err := i.DialContext(ctx, "tcp", deafServer.String())
	for err == nil {
		_ = conn.SetWriteDeadline(time.Now().Add(time.Second))
		_, err = conn.Write(make([]byte, 1<<16))
	}
	if os.IsTimeout(err) && conn != nil {
		fmt.Println("stuck")
		time.Sleep(time.Hour)
		return conn.Close()
	}
	return err
}

// The kernel deletes a veth or a TUN with its namespace, so this takes a USB interface.
func TestInterfaceComesBackAfterSIGKILL(t *testing.T) {
	if !testenv.InGuest() {
		t.Parallel()
		testenv.Guest{Modules: []string{"dummy_hcd", "cdc_ether", "usb_f_ecm", "usb_f_rndis", "g_ether"}}.Run(t)
		return
	}
	// The gadget's end is there first, as usb0.
	var name string
	ok(t, (&Interface{patience: time.Minute}).await(t.Context(), func() error {
		found, _ := filepath.Glob("/sys/bus/usb/drivers/cdc_ether/*/net/*")
		if len(found) == 0 {
			return errAbsent
		}
		name = filepath.Base(found[0])
		return nil
	}))
	link, err := find(name)
	ok(t, err)
	// With no ARP the bench asks no DHCP server, and sends frames to its own MAC address.
	ok(t, netlink.LinkSetARPOff(link), netlink.LinkSetHardwareAddr(named("usb0"), link.Attrs().HardwareAddr),
		netlink.LinkSetARPOff(named("usb0")), addAddress("usb0", "198.18.0.1/24"))
	listener, err := net.Listen("tcp", deafServer.String())
	ok(t, err)
	defer func() { _ = listener.Close() }()

	run := exec.CommandContext(t.Context(), os.Args[0])
	run.Env = append(os.Environ(), asKilledRun+"="+name)
	out, err := run.StdoutPipe()
	ok(t, err, run.Start())
	if line, err := bufio.NewReader(out).ReadString('\n'); line != "stuck\n" {
		t.Fatalf("%q, %v", line, err)
	}
	wantError(t, Check(name, true), "no network interface")
	ok(t, run.Process.Kill())
	_ = run.Wait()

	next, err := Open(t.Context(), name, true)
	ok(t, err)
	ok(t, next.Connect(t.Context(), device4, gateway4))
	conn, err := next.DialContext(t.Context(), "tcp", deafServer.String())
	ok(t, err)
	ok(t, conn.Close(), next.Close(), Check(name, true))
}
