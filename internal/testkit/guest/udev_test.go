package guest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"ltebench/internal/host/usb"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/udev"
)

const udevd = "/lib/systemd/systemd-udevd"

// debianRules leaves out what other packages added, such as UHD's mode 0666.
func debianRules(t *testing.T) []string {
	testenv.Tool(t, "udevadm")
	files := strings.Fields(run(t, testenv.Tool(t, "dpkg-query"), "--listfiles", "udev"))
	return slices.DeleteFunc(files, func(path string) bool { return filepath.Ext(path) != ".rules" })
}

// startUdev installs the rules as a technician does: while udev runs, with the root hubs already there.
func startUdev(t *testing.T) {
	assert.NoError(t, os.MkdirAll(usb.RulesDir, 0o755))
	write(t, "/etc/passwd", "root:x:0:0::/:/bin/sh\n")
	write(t, "/etc/group", fmt.Sprintf("root:x:0:\ndialout:x:%d:\nplugdev:x:%d:\n", dialout, plugdev))
	var log strings.Builder
	daemon := exec.Command(udevd)
	daemon.Env = append(os.Environ(), "SYSTEMD_LOG_TARGET=console")
	daemon.Stderr = &log
	assert.NoError(t, daemon.Start())
	t.Cleanup(func() {
		_ = daemon.Process.Signal(unix.SIGTERM)
		_ = daemon.Wait()
		for line := range strings.Lines(log.String()) {
			if strings.Contains(line, "bench") {
				t.Errorf("udev complains: %s", line)
			}
		}
	})
	await(t, "udev", func() bool { return exec.Command("udevadm", "control", "--ping").Run() == nil })
	write(t, filepath.Join(usb.RulesDir, usb.RulesName), udev.Rules())
	write(t, filepath.Join(usb.RulesDir, "70-bench-hubs.rules"), udev.HubRules())
	write(t, usb.RulesDir+"/69-bench-local.rules", `ATTRS{idVendor}=="1209", ATTRS{idProduct}=="0002", ENV{BENCH_AT_INTERFACE}="02"`+"\n")
	// Replaying every device of the machine would take long.
	run(t, "sh", "-c", usb.ReloadRules+" --subsystem-match=usb --settle")
}

func testUdev(t *testing.T) {
	const granted, untouched = "usb 660 plugdev uaccess", "usb 664 root"
	const port = "tty 660 dialout uaccess ID_MM_DEVICE_IGNORE"
	const unmanaged, at = granted + " ID_MM_DEVICE_IGNORE", port + " dut-at dut-at-1-1"
	id := func(vendor, product uint16) usb.ID { return usb.ID{Vendor: vendor, Product: product} }
	raw, twoACM := []string{"ffs.a"}, []string{"acm.0", "acm.1"}
	for _, c := range []struct {
		name string
		gadget
		want []string
	}{
		{"bladeRF", gadget{id: id(0x2cf0, 0x5250), functions: raw, super: true}, []string{granted}},
		{"LimeSDR Mini", gadget{id: id(0x403, 0x601f), product: "LimeSDR Mini", functions: raw}, []string{granted}},
		{"other FT601", gadget{id: id(0x403, 0x601f), functions: raw}, []string{untouched}},
		{"Mini-Circuits", gadget{id: id(0x20ce, 0x23), functions: []string{"hid.0"}},
			[]string{granted, "hidraw 660 plugdev uaccess minicircuits-1-1"}},
		{"Adaura", gadget{id: id(0x4d8, 0xeef5), functions: []string{"acm.0"}}, []string{unmanaged, port + " adaura adaura-1-1"}},
		{"Quectel", gadget{id: id(0x2c7c, 0x125), functions: []string{"gser.0", "gser.1", "gser.2", "gser.3"}},
			[]string{unmanaged, port, port, at, port}},
		{"u-blox", gadget{id: id(0x1546, 0x110a), functions: append(twoACM, "ecm.0")},
			[]string{unmanaged, at, port, "net ID_MM_DEVICE_IGNORE NM_UNMANAGED"}},
		{"module in a local file", gadget{id: id(0x1209, 2), functions: twoACM}, []string{unmanaged, port, at}},
		{"phone", gadget{id: id(0x18d1, 0x4ee7), functions: []string{"ffs.a", "acm.0"}, class: [3]byte{0xff, 0x42, 1}},
			[]string{unmanaged, "tty 660 dialout"}},
		{"stranger", gadget{id: id(0x1209, 1), functions: []string{"acm.0", "hid.0", "ecm.0"}},
			[]string{untouched, "tty 660 dialout", "hidraw 600 root", "net"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := c.create(t).plug(t)
			nodes, got := describe(t, d)
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
			asTechnician(t, "technician", func(t *testing.T) {
				for i, node := range nodes {
					if err := open(node); (err != nil) != strings.Contains(got[i], "root") {
						t.Errorf("opening %s (%s): %v", node, got[i], err)
					}
				}
			})
		})
	}
	run(t, "udevadm", "settle")
	if links, _ := filepath.Glob("/dev/bench/*"); len(links) > 0 {
		t.Errorf("%v outlived their devices", links)
	}
}

func open(node string) error {
	file, err := os.OpenFile(node, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// describe sums up what udev made of each node of the device, and then of its network interfaces.
func describe(t *testing.T, d usb.Device) (nodes, summaries []string) {
	nodes = []string{d.Node}
	var networks []string
	for _, i := range d.Interfaces {
		if node := i.TTY + i.HIDRaw; node != "" {
			nodes = append(nodes, node)
		}
		if i.Net != "" {
			networks = append(networks, "/sys/class/net/"+i.Net)
		}
	}
	paths := slices.Concat(nodes, networks)
	links, _ := filepath.Glob("/dev/bench/*")
	records := strings.Split(run(t, "udevadm", append([]string{"info"}, paths...)...), "\n\n")
	for i, path := range paths {
		properties := map[string]string{}
		for line := range strings.Lines(records[i]) {
			key, value, _ := strings.Cut(strings.TrimSpace(strings.TrimPrefix(line, "E: ")), "=")
			properties[key] = value
		}
		words := []string{properties["SUBSYSTEM"]}
		if i < len(nodes) {
			var stat unix.Stat_t
			assert.NoError(t, unix.Stat(path, &stat))
			words = append(words, fmt.Sprintf("%o", stat.Mode&0o777), map[uint32]string{0: "root", dialout: "dialout", plugdev: "plugdev"}[stat.Gid])
		}
		if strings.Contains(properties["TAGS"], ":uaccess:") {
			words = append(words, "uaccess")
		}
		for _, key := range []string{"ID_MM_DEVICE_IGNORE", "NM_UNMANAGED"} {
			if properties[key] == "1" {
				words = append(words, key)
			}
		}
		for _, link := range links {
			if target, _ := filepath.EvalSymlinks(link); target == path {
				words = append(words, filepath.Base(link))
			}
		}
		summaries = append(summaries, strings.Join(words, " "))
	}
	return nodes, summaries
}

func expectRemedy(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, fs.ErrPermission) || !strings.Contains(err.Error(), "udev rules") {
		t.Errorf("got %v, want a refusal that names the udev rules", err)
	}
}
