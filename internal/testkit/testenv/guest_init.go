package testenv

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const (
	guestJobPath  = "/bench-guest.json"
	guestVariable = "BENCH_TEST_GUEST"
	guestPassed   = "the guest's tests passed"
)

type guestJob struct {
	Modules []module
	Args    []string
}

type module struct{ Path, Parameters string }

// GuestInit returns at once, unless the test program is the init of a Guest.
// Then it sets the machine up, runs the tests in another process and powers off.
func GuestInit() {
	text, err := os.ReadFile(guestJobPath)
	if os.Getpid() != 1 || InGuest() || err != nil {
		return
	}
	if err := runGuest(text); err != nil {
		log := make([]byte, 8<<10)
		n, _ := unix.Klogctl(unix.SYSLOG_ACTION_READ_ALL, log)
		fmt.Printf("%v; the kernel's log ends:\n%s\n", err, log[:max(n, 0)])
	} else {
		fmt.Println(guestPassed)
	}
	_ = unix.IoctlSetInt(unix.Stdout, unix.TCSBRK, 1) // tcdrain
	_ = unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF)
	os.Exit(1)
}

func runGuest(text []byte) error {
	var job guestJob
	if err := json.Unmarshal(text, &job); err != nil {
		return err
	}
	for _, m := range [][2]string{{"proc", "/proc"}, {"sysfs", "/sys"}, {"devtmpfs", "/dev"}, {"devpts", "/dev/pts"}, {"tmpfs", "/run"}, {"tmpfs", "/tmp"}} {
		if err := errors.Join(os.MkdirAll(m[1], 0o755), unix.Mount(m[0], m[1], m[0], 0, "")); err != nil {
			return fmt.Errorf("mount %s: %w", m[1], err)
		}
	}
	for _, m := range job.Modules {
		// ENODEV: it is one of several alternatives, and for another processor.
		if err := m.load(); err != nil && !errors.Is(err, unix.ENODEV) {
			return fmt.Errorf("load %s: %w", m.Path, err)
		}
	}
	if err := netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: "lo"}}); err != nil {
		return err
	}
	tests := exec.Command("/init", job.Args...)
	tests.Env = []string{guestVariable + "=1", "BENCH_TEST_STRICT=1", "PATH=/usr/bin", "HOME=/tmp"}
	tests.Stdout, tests.Stderr = os.Stdout, os.Stderr
	return tests.Run()
}

func (m module) load() error {
	file, err := os.Open(m.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	flags := 0
	if !strings.HasSuffix(m.Path, ".ko") {
		flags = unix.MODULE_INIT_COMPRESSED_FILE
	}
	return unix.FinitModule(int(file.Fd()), m.Parameters, flags)
}
