package atcmd_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/testkit/assert"
)

func TestFraming(t *testing.T) {
	for name, raw := range map[string]string{
		"nominal":         "\r\n+CSQ: 20,99\r\n\r\nOK\r\n",
		"echo":            "AT+CSQ\r\r\n+CSQ: 20,99\r\n\r\nOK\r\n",
		"NULs":            "\x00\r\n\x00+CSQ: 20,99\r\n\x00\x00OK\r\n",
		"LF only":         "+CSQ: 20,99\nOK\n",
		"CR only":         "+CSQ: 20,99\rOK\r",
		"padded":          "\r\n +CSQ: 20,99 \r\n \r\nOK \r\n",
		"URCs":            frame("RING", "+CSQ: 20,99", "+CREG: 1", "+CPIN: READY", "NO CARRIER", "OK"),
		"URC before echo": frame("SMS DONE") + "AT+CSQ\r" + frame("+CSQ: 20,99", "OK"),
		"PDU-mode SMS":    "\r\n+CMT: ,3\r\n00AB11\r\n\r\n+CDS: 2\r\n0011\r\n" + frame("+CSQ: 20,99", "OK"),
		"an SMS says OK":  "\r\n+CMT: \"+1555\",,\"26/01/01,00:00:00+00\"\r\nOK\r\n" + frame("+CSQ: 20,99", "OK"),
		"lost payload":    frame("+CBM: 88", "+CSQ: 20,99", "OK"),
	} {
		bubble(t, name, func(t *testing.T) {
			port, dev, _ := pipe(t)
			go func() {
				dev.serve(probe, exchange{Command: "AT+CSQ"})
				for i := range len(raw) {
					dev.send(raw[i : i+1])
				}
			}()
			lines, err := port.Command(t.Context(), "AT+CSQ")
			assert.NoError(t, err)
			assert.Equal(t, lines, []string{"+CSQ: 20,99"})
			synctest.Wait()
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][2]string{
		{"AT+X", "ERROR"}, {"AT+X", "+CME ERROR: 10"}, {"AT+X", "+CME ERROR: operation not allowed"},
		{"AT+X", "+CMS ERROR: 303"}, {"AT+X", "COMMAND NOT SUPPORT"}, {"ATD123;", "NO CARRIER"}, {"ATD123;", "BUSY"},
	} {
		bubble(t, c[1], func(t *testing.T) {
			m := play(t, reply(c[0], c[1]), ok("AT"))
			_, err := m.Command(t.Context(), c[0])
			refused, _ := errors.AsType[*atcmd.RefusedError](err)
			assert.Equal(t, refused, &atcmd.RefusedError{Command: c[0], Result: c[1]})
			assert.NoError(t, m.Check(t.Context()))
		})
	}
}

func TestBadCommandsAreNotSent(t *testing.T) {
	m := play(t)
	for _, command := range []string{"", "A", "+CSQ", "AT\rAT+CFUN=0", "AT\x1a", "ATé", "AT" + strings.Repeat("x", 5000)} {
		_, err := m.Command(t.Context(), command)
		assert.Mentions(t, err, "is not an AT command")
	}
}

func TestTimeouts(t *testing.T) {
	for command, want := range map[string]time.Duration{
		"AT+CSQ": 10 * time.Second, "AT+CFUN?": 10 * time.Second, "at+cfun=1": 20 * time.Second,
		"AT+CGATT=1": 140 * time.Second, "AT+COPS=0": 180 * time.Second, "AT+COPS=?": 315 * time.Second,
	} {
		bubble(t, command, func(t *testing.T) {
			m, began := play(t, exchange{Command: command}), time.Now()
			if _, err := m.Command(t.Context(), command); !errors.Is(err, atcmd.ErrTimeout) || errors.Is(err, atcmd.ErrGone) {
				t.Errorf("got %v, want a time-out", err)
			}
			assert.Equal(t, time.Since(began), want)
		})
	}
}

func TestLateAnswerIsNotTrusted(t *testing.T) {
	silent := exchange{Command: probe.Command}
	for name, script := range map[string][]exchange{
		"late answer first": {{Command: probe.Command, Reply: frame("+CSQ: 1,99", "OK") + probe.Reply}, reply("AT+X", "ERROR")},
		"never answered":    {probe, reply("AT+X", "ERROR")},
		"probes dropped":    {silent, silent, probe, reply("AT+X", "ERROR")},
		"probes queued": {silent, silent, {Command: probe.Command, Reply: frame("OK") + probe.Reply},
			{Command: "AT+X", Reply: probe.Reply + probe.Reply + frame("ERROR")}},
		"slow probe":        {reply(probe.Command, "OK"), {Command: "AT+X", Reply: probe.Reply + frame("ERROR")}},
		"no such probe":     {reply(probe.Command, "OK", "ERROR"), reply("AT+X", "ERROR")},
		"restart meanwhile": {reply(probe.Command, "RDY"), probe, reply("AT+X", "ERROR")},
	} {
		bubble(t, name, func(t *testing.T) {
			m := play(t, append(append([]exchange{{Command: "AT+CSQ"}}, script...), ok("AT+Y", "+Y: 1"))...)
			if _, err := m.Command(t.Context(), "AT+CSQ"); !errors.Is(err, atcmd.ErrTimeout) {
				t.Fatalf("got %v, want a time-out", err)
			}
			_, err := m.Command(t.Context(), "AT+X")
			assert.Mentions(t, err, "refused AT+X: ERROR")
			lines, err := m.Command(t.Context(), "AT+Y")
			assert.NoError(t, err)
			assert.Equal(t, lines, []string{"+Y: 1"})
		})
	}
}

// A postamble must get through after a guard timer has cut an attach short.
func TestCommandWaitsOutACancelledOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, dev, _ := pipe(t)
		go func() {
			dev.serve(probe, exchange{Command: "AT+CGATT=1"})
			for busy := time.Now(); time.Since(busy) < time.Minute; {
				dev.expect(probe.Command)
			}
			dev.send(frame("ERROR") + probe.Reply)
			dev.serve(ok("AT+CFUN=0"))
		}()
		guard := errors.New("guard timer")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, guard)
		defer cancel()
		if _, err := port.Command(ctx, "AT+CGATT=1"); !errors.Is(err, guard) || errors.Is(err, atcmd.ErrTimeout) {
			t.Errorf("got %v, want the context's cause", err)
		}
		_, err := port.Command(t.Context(), "AT+CFUN=0")
		assert.NoError(t, err)
	})
}

func TestDeviceThatDoesNotRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, _, _ := pipe(t)
		for range 2 {
			if _, err := port.Command(t.Context(), "AT"); !errors.Is(err, atcmd.ErrTimeout) {
				t.Errorf("got %v, want a time-out", err)
			}
		}
	})
}

func TestSIMBusy(t *testing.T) {
	bubble(t, "for a while", func(t *testing.T) {
		m := play(t, reply("AT+CIMI", "+CME ERROR: 14"), reply("AT+CIMI", "+CME ERROR: SIM busy"),
			reply("AT+CIMI", "+CMS ERROR: 314"), ok("AT+CIMI", imsi))
		got, err := m.IMSI(t.Context())
		assert.NoError(t, err)
		assert.Equal(t, got, imsi)
	})
	bubble(t, "for ever", func(t *testing.T) {
		port, dev, _ := pipe(t)
		go func() {
			dev.serve(probe)
			for _, err := dev.in.ReadString('\r'); err == nil; _, err = dev.in.ReadString('\r') {
				_, _ = fmt.Fprint(dev.link, frame("+CME ERROR: 14"))
			}
		}()
		began := time.Now()
		_, err := port.Command(t.Context(), "AT+CIMI")
		assert.Mentions(t, err, "+CME ERROR: 14 (SIM busy)")
		assert.Equal(t, time.Since(began).Truncate(time.Second), 20*time.Second)
	})
}

func TestHangUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, dev, s := pipe(t)
		go func() {
			dev.serve(probe, ok("AT+CFUN=1,1"))
			_ = dev.link.Close()
		}()
		_, err := port.Command(t.Context(), "AT+CFUN=1,1")
		assert.NoError(t, err)
		for range 3 {
			if _, err := port.Command(t.Context(), "AT"); !errors.Is(err, atcmd.ErrGone) {
				t.Errorf("got %v, want ErrGone", err)
			}
		}
		if events := s.take(); len(events) != 1 || !errors.Is(events[0].(atcmd.Lost).Err, atcmd.ErrGone) {
			t.Errorf("got events %v, want one Lost", events)
		}
	})
}

func TestCloseInterruptsAndIsNoLoss(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, dev, s := pipe(t)
		go func() {
			dev.serve(probe, exchange{Command: "AT"})
			_ = port.Close()
		}()
		if _, err := port.Command(t.Context(), "AT"); !errors.Is(err, atcmd.ErrGone) {
			t.Errorf("got %v, want ErrGone", err)
		}
		assert.Equal(t, s.take(), nil)
	})
}

func TestResetFailsTheCommand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t, reply("AT+CGATT=1", "RDY", "+CPIN: READY"), probe, ok("AT"))
		if err := m.Attach(t.Context()); !errors.Is(err, atcmd.ErrReset) {
			t.Errorf("got %v, want ErrReset", err)
		}
		assert.NoError(t, m.Check(t.Context()))
		m.device.Send("\x00" + frame("^SYSSTART"))
		assert.Equal(t, m.take(), []atcmd.Event{atcmd.Reset{Banner: "RDY"}, atcmd.Reset{Banner: "^SYSSTART"}})
	})
}

func TestPromptIsCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t, exchange{Command: "AT+CMGS=5", Reply: "\r\n> "},
			exchange{Command: "\x1bAT+CMEE?", Reply: frame("OK") + probe.Reply}, ok("AT"))
		if _, err := m.Command(t.Context(), "AT+CMGS=5"); !errors.Is(err, atcmd.ErrUnsupported) {
			t.Errorf("got %v, want ErrUnsupported", err)
		}
		assert.NoError(t, m.Check(t.Context()))
	})
}

func TestLimits(t *testing.T) {
	for name, raw := range map[string]string{
		"long line":  frame(strings.Repeat("x", 1<<20)),
		"many lines": strings.Repeat(frame("0123456789"), 30_000),
	} {
		bubble(t, name, func(t *testing.T) {
			m := play(t, exchange{Command: "ATI", Reply: raw + frame("OK")}, ok("AT"))
			_, err := m.Command(t.Context(), "ATI")
			assert.Mentions(t, err, "too long")
			assert.NoError(t, m.Check(t.Context()))
			for _, line := range m.lines {
				if len(line.Raw()) > 8192 {
					t.Fatalf("a line of %d bytes was kept", len(line.Raw()))
				}
			}
		})
	}
}

func TestConcurrentCommandsGetTheirOwnAnswers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, dev, _ := pipe(t)
		go func() {
			dev.serve(probe)
			for command, err := dev.in.ReadString('\r'); err == nil; command, err = dev.in.ReadString('\r') {
				time.Sleep(9 * time.Second) // waiting for a turn must not count as a time-out
				_, _ = fmt.Fprint(dev.link, frame("re "+command, "OK"))
			}
		}()
		var callers sync.WaitGroup
		for i := range 20 {
			callers.Go(func() {
				command := fmt.Sprint("AT+N=", i)
				lines, _ := port.Command(t.Context(), command)
				assert.Equal(t, lines, []string{"re " + command})
			})
		}
		callers.Wait()
	})
}

const imsi = "001010123456063"

func TestLinesAreMasked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := play(t, ok("AT+CIMI", imsi),
			exchange{Command: `at+cpin="4711"`, Reply: `at+cpin="4711"` + "\r" + frame("ERROR")},
			ok(`AT+CSIM=4,"4711"`, `+CSIM: 4,"4711"`, "+CMT: ,2", "4711"))
		var errs []error
		for _, command := range []string{"AT+CIMI", `at+cpin="4711"`, `AT+CSIM=4,"4711"`, "AT+CPIN=\"4711\"\n"} {
			_, err := m.Command(t.Context(), command)
			errs = append(errs, err)
		}
		assert.Equal(t, fmt.Sprint(m.lines), `[> AT+CMEE? < +CMEE: 0 < OK > AT+CIMI < *** < OK > at+cpin=*** < at+cpin=*** < ERROR `+
			`> AT+CSIM=*** < +CSIM:*** < +CMT: ,2 < *** < OK]`)
		assert.Equal(t, m.lines[4].Raw(), imsi)
		if all := fmt.Sprintf("%#v %q", m.lines, errs); strings.Contains(all, imsi) || strings.Contains(all, `4711\"`) {
			t.Errorf("a secret shows in %s", all)
		}
	})
}
