package androidtest

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
)

const android9 = 28 // the first with `cmd connectivity airplane-mode`

func (p *Phone) programs() map[string]func(context.Context, call) int {
	return map[string]func(context.Context, call) int{
		"adb": p.adb, "getprop": p.getprop, "cat": p.cat, "dumpsys": p.dumpsys, "cmd": p.cmd, "settings": p.settings,
		"am": p.am, "input": p.input, "log": p.logProgram, "logcat": p.logcat, "ip": p.ip, "toybox": p.toybox,
	}
}

func (c call) line() string { return strings.Join(c.args, " ") }

func (c call) unknown() int { return c.fail(2, "not emulated: %q", c.args) }

func (p *Phone) getprop(_ context.Context, c call) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return c.print(p.properties[c.line()])
}

func (p *Phone) cat(_ context.Context, c call) int {
	if c.line() != "/proc/sys/kernel/random/boot_id" {
		return c.unknown()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return c.print(fmt.Sprintf("5d1c0b7e-52f1-4c0a-9a55-%012x", p.boots))
}

func (p *Phone) cmd(_ context.Context, c call) int {
	switch line := c.line(); {
	case p.config.SDK < android9:
		return c.fail(0, "No shell command implementation.")
	case line == "connectivity airplane-mode" && p.Airplane():
		return c.print("enabled")
	case line == "connectivity airplane-mode":
		return c.print("disabled")
	case line == "connectivity airplane-mode enable", line == "connectivity airplane-mode disable":
		return p.setAirplane(c, c.args[2] == "enable")
	}
	return c.unknown()
}

func (p *Phone) setAirplane(c call, on bool) int {
	if p.config.SetAirplane != nil && on != p.Airplane() {
		if err := p.config.SetAirplane(on); err != nil {
			return c.fail(255, "%v", err)
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.airplane, p.setting = on, on
	clear(p.warned) // as Android does with a test USIM
	return 0
}

func (p *Phone) settings(_ context.Context, c call) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch c.line() {
	case "get global airplane_mode_on":
		return c.print(map[bool]string{false: "0", true: "1"}[p.setting])
	case "put global airplane_mode_on 0", "put global airplane_mode_on 1":
		p.setting = c.args[3] == "1"
		return 0
	}
	return c.unknown()
}

// am sends the protected broadcast only for root, which service.adb.root stands for.
func (p *Phone) am(_ context.Context, c call) int {
	if strings.HasPrefix(c.line(), "start -a android.intent.action.CALL -d tel:") {
		return p.startCall(c, c.args[4])
	}
	state, ok := strings.CutPrefix(c.line(), "broadcast -a android.intent.action.AIRPLANE_MODE --ez state ")
	if !ok {
		return c.unknown()
	}
	c.print("Broadcasting: Intent { act=android.intent.action.AIRPLANE_MODE (has extras) }")
	p.mu.Lock()
	root := p.properties["service.adb.root"] == "1"
	p.mu.Unlock()
	if !root {
		return c.fail(255, "java.lang.SecurityException: Permission Denial: not allowed to send broadcast android.intent.action.AIRPLANE_MODE from pid=4321, uid=2000")
	}
	c.print("Broadcast completed: result=0")
	return p.setAirplane(c, state == "true")
}

func (p *Phone) ip(_ context.Context, c call) int {
	if len(c.args) != 3 || c.args[0] != "route" || c.args[1] != "get" {
		return c.unknown()
	}
	return c.print(c.args[2] + " dev rmnet_data0 table 1003 uid 2000\n    cache")
}

func (p *Phone) toybox(ctx context.Context, c call) int {
	switch {
	case len(c.args) == 0 && p.config.Dial == nil:
		return c.print("cat log mv netstat")
	case len(c.args) == 0:
		return c.print("cat log mv nc\nnetcat netstat")
	case len(c.args) != 3 || c.args[0] != "nc" || p.config.Dial == nil:
		return c.unknown()
	}
	conn, err := p.config.Dial(ctx, "tcp", net.JoinHostPort(c.args[1], c.args[2]))
	if err != nil {
		return c.fail(1, "nc: connect: %v", err)
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	go func() { _, _ = io.Copy(conn, c.in) }()
	if _, err := io.Copy(c.out, conn); err != nil {
		return c.fail(1, "nc: read: %v", err)
	}
	return 0
}
