package guest

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	testenv.GuestInit()
	m.Run()
}

// TestOnARealKernel is one test, as each boot takes seconds.
func TestOnARealKernel(t *testing.T) {
	if !testenv.InGuest() {
		testenv.Guest{
			Modules: append([]string{
				"sctp", "dummy_hcd is_super_speed=1", "usbhid", "hid-generic", "cdc-acm", "option", "cdc_ether",
				"usb_f_fs", "usb_f_hid", "usb_f_acm", "usb_f_serial", "usb_f_ecm",
			}, espModules...),
			Programs: []string{udevd, "udevadm", "sh", "chgrp", "chmod", "uhd_find_devices"},
			Files:    debianRules(t),
		}.Run(t)
		return
	}
	assert.NoError(t, unix.Mount("configfs", "/sys/kernel/config", "configfs", 0, ""))
	startUdev(t)
	t.Run("udev", testUdev)
	t.Run("B210", testB210)
	t.Run("port power", testPortPower)
	t.Run("HID attenuator", testHIDAttenuator)
	t.Run("serial attenuator", testSerialAttenuator)
	t.Run("vanishing ttyACM", testVanishingPort)
	t.Run("attach over SCTP", testAttach)
	t.Run("IMS behind ESP", testIMS)
}

// patience is for an emulated machine on a loaded one.
const patience = time.Minute

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	if ok, _ := usb.Await(t.Context(), patience, func() (bool, error) { return done(), nil }); !ok {
		t.Fatalf("waited in vain for %s", what)
	}
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, out)
	}
	return string(out)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	assert.NoError(t, os.WriteFile(path, []byte(text), 0o644))
}

// Debian's numbers for the groups.
const dialout, plugdev = 20, 46

// asTechnician runs a subtest without root, in the groups that the manual names.
func asTechnician(t *testing.T, name string, test func(*testing.T)) {
	asUser(t, name, []uint32{dialout, plugdev}, test)
}

// asUser changes the user of one thread, which ends with the subtest. The
// programs that the subtest starts inherit that, and its other goroutines do not.
func asUser(t *testing.T, name string, groups []uint32, test func(*testing.T)) {
	t.Run(name, func(t *testing.T) {
		const user = 1000
		runtime.LockOSThread()
		_, _, a := unix.RawSyscall(unix.SYS_SETGROUPS, uintptr(len(groups)), uintptr(unsafe.Pointer(unsafe.SliceData(groups))), 0)
		_, _, b := unix.RawSyscall(unix.SYS_SETRESGID, user, user, user)
		_, _, c := unix.RawSyscall(unix.SYS_SETRESUID, user, user, user)
		if a != 0 || b != 0 || c != 0 {
			t.Fatal("cannot give up root:", a, b, c)
		}
		test(t)
	})
}
