package doctor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"ltebench/hw/sdr"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/host/usb"
	"ltebench/internal/network/s1"
	"ltebench/internal/proto/gtpu"
	"ltebench/udev"
)

// read gives a file of the PC, or nothing.
func (e *exam) read(path string) string {
	text, _ := os.ReadFile(filepath.Join(e.Host.Root, path))
	return string(text)
}

// anyHolds reports whether one of the files that match holds just that word.
func (e *exam) anyHolds(pattern, word string) bool {
	paths, _ := fs.Glob(os.DirFS(e.Host.Root), pattern)
	return slices.ContainsFunc(paths, func(path string) bool { return strings.TrimSpace(e.read(path)) == word })
}

// atPorts is the bench file's port, or else those of the modules on USB.
func (e *exam) atPorts() (ports []string) {
	if e.File != nil {
		return slices.DeleteFunc([]string{e.File.DUT.ATPort}, func(p string) bool { return p == "" })
	}
	for _, m := range e.Host.Modules() {
		ports = append(ports, m.Port)
	}
	return ports
}

func (e *exam) permissions(ctx context.Context) {
	nodes := e.atPorts()
	radios, _ := sdr.List(usb.WithBus(ctx, e.Host.USB)) // a later link reports a bus that cannot be read
	for _, u := range radios {
		nodes = append(nodes, u.Node)
	}
	devices, _ := e.Host.USB.Devices()
	for _, d := range devices {
		// Those vendors' power sensors and serial adapters are not the bench's to open.
		for _, i := range d.Interfaces {
			if d.IsMiniCircuits() && i.HIDRaw != "" {
				nodes = append(nodes, i.HIDRaw)
			} else if d.IsAdaura() && i.TTY != "" {
				nodes = append(nodes, i.TTY)
			}
		}
	}
	var open, denied []string
	for _, node := range nodes {
		if err := usb.Access(node); err == nil {
			open = append(open, node)
		} else if errors.Is(err, fs.ErrPermission) {
			denied = append(denied, node)
		}
	}
	switch {
	case denied != nil:
		e.found(NoPermission, "this user may not open %s", strings.Join(denied, ", "))
	case open != nil:
		e.ok("this user may open %s", strings.Join(open, ", "))
	default:
		e.skip("no instrument is plugged in")
	}
}

func (e *exam) rules(context.Context) {
	// The first of these hides the others from udev.
	for _, dir := range []string{usb.RulesDir, "/run/udev/rules.d", "/usr/local/lib/udev/rules.d", "/usr/lib/udev/rules.d", "/lib/udev/rules.d"} {
		switch path := filepath.Join(dir, usb.RulesName); e.read(path) {
		case "":
			continue
		case udev.Rules():
			e.ok("%s is up to date", path)
		default:
			e.found(RulesDiffer, "%s differs from the rules of this version", path)
		}
		return
	}
	e.found(RulesMissing, "the bench's rules are not installed")
}

var mmIgnores = regexp.MustCompile(`(?m)^E:ID_MM_(DEVICE|PORT)_IGNORE=1$`)

// modemManager asks udev's database, since rules that are installed may not have been applied.
func (e *exam) modemManager(context.Context) {
	if !e.anyHolds("proc/[0-9]*/comm", "ModemManager") {
		e.ok("it is not running")
		return
	}
	var exposed []string
	for _, port := range e.atPorts() {
		var node unix.Stat_t
		if unix.Stat(port, &node) == nil && !mmIgnores.MatchString(e.read(fmt.Sprintf("run/udev/data/c%d:%d", unix.Major(node.Rdev), unix.Minor(node.Rdev)))) {
			exposed = append(exposed, port)
		}
	}
	if exposed != nil {
		e.found(ModemManager, "it is running, and may send its own commands to %s", strings.Join(exposed, ", "))
	} else {
		e.ok("it is running, and has no AT port of the bench to take")
	}
}

var (
	noRealTimeLimit = regexp.MustCompile(`(?m)^Max realtime priority +0 `)
	capabilities    = regexp.MustCompile(`(?m)^CapEff:\s*([0-9a-f]+)`)
)

// tuning looks for the usual causes of late samples.
func (e *exam) tuning(context.Context) {
	if e.File != nil && e.File.Radios[0].ENB == benchfile.External {
		return
	}
	sound := true
	warn := func(when bool, f Fault, text string) {
		if sound = sound && !when; when {
			e.found(f, "%s", text)
		}
	}
	var effective uint64
	if m := capabilities.FindStringSubmatch(e.read("proc/self/status")); m != nil {
		effective, _ = strconv.ParseUint(m[1], 16, 64)
	}
	memory, _ := strconv.Atoi(strings.TrimSpace(e.read("sys/module/usbcore/parameters/usbfs_memory_mb")))
	const kernelDefault = 16 // MB; 0 is no limit
	warn(e.anyHolds("sys/devices/system/cpu/cpu[0-9]*/cpufreq/scaling_governor", "powersave"), Powersave, "the processor's governor is powersave")
	warn(noRealTimeLimit.MatchString(e.read("proc/self/limits")) && effective&(1<<unix.CAP_SYS_NICE) == 0, NoRealTime, "this user cannot give srsenb's threads real-time priority")
	warn(e.File != nil && len(e.File.Radios) > 1 && memory > 0 && memory <= kernelDefault, USBMemory, fmt.Sprintf("all SDRs share %d MB of USB buffers", memory))
	if sound {
		e.ok("no setting is known to delay samples")
	}
}

func (e *exam) sctp(context.Context) {
	var address netip.Addr
	if e.File != nil {
		address = e.File.Network.Address
	}
	switch {
	case s1.HaveSCTP():
		e.ok("the kernel has SCTP")
	case address.IsValid() && !address.IsLoopback():
		e.found(NoSCTPForENB, "the kernel has no SCTP, which an external eNB needs")
	default:
		e.found(NoSCTP, "the kernel has no SCTP, so S1AP goes over loopback UDP")
	}
	if !address.IsValid() || slices.Contains(e.failed, "lock") {
		return
	}
	if conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, gtpu.Port))); err != nil {
		e.found(ForeignAddress, "the core cannot listen on network.address: %v", err)
	} else {
		_ = conn.Close()
	}
}
