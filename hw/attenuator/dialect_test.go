package attenuator_test

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
	"ltebench/internal/testkit/assert"
)

// rewriting makes an emulator into other firmware: the first of the patterns
// that matches is replaced by the text after it.
func rewriting(pairs ...string) func(string) string {
	return func(text string) string {
		for rest := pairs; len(rest) > 0; rest = rest[2:] {
			if pattern := regexp.MustCompile(rest[0]); pattern.MatchString(text) {
				return pattern.ReplaceAllString(text, rest[1])
			}
		}
		return text
	}
}

func (w *wire) rewriteReplies(pairs ...string) {
	w.onReply = func(_, reply string, send func(string)) { send(rewriting(pairs...)(reply)) }
}

// The commands are those of the published drivers, whatever our emulators take.
func TestARowOnTheWire(t *testing.T) {
	for _, c := range []struct {
		name, scheme string
		firmware     []string
		want         []string
	}{
		{"colons", "minicircuits+telnet", nil, []string{":SetAttPerChan:1:10:2:20.5", ":ATT?"}},
		{"underscores", "minicircuits+telnet", []string{`_`, ":", `(PerChan:\d:[\d.]+):[\d.:]+`, "$1"}, []string{":SetAttPerChan:1:10_2:20.5", ":ATT?"}},
		{"no SetAttPerChan", "minicircuits+telnet", []string{`PerChan`, "?"}, []string{":CHAN:1:SETATT:10", ":CHAN:2:SETATT:20.5", ":ATT?"}},
		{"SCPI in a report", "minicircuits+usb", nil, []string{"\x01:SetAttPerChan:1:10:2:20.5", "\x12"}},
		{"no SCPI", "minicircuits+usb", []string{`^\x01`, "\x02"}, []string{"\x13\x0a\x00\x01", "\x13\x14\x02\x02", "\x12"}},
		{"saa", "adaura", nil, []string{"status", "saa 10 20.5 33 95", "status"}},
		{"saa takes one value", "adaura", []string{`^(saa \S+) .*`, "$1"}, []string{"status", "set 1 10", "set 2 20.5", "status"}},
		{"SA", "jfw", nil, []string{"SA -R 1 10, 2 20.5", "RA 1", "RA 2"}},
		{"SMA", "jfw", []string{`^SA `, "?", `^SMA`, "SA", `^SAR`, "SA -R "}, []string{"SMA 1 10 2 20.5", "RA 1", "RA 2"}},
		{"SAR", "jfw", []string{`^SA `, "?", `^SAR`, "SA -R "}, []string{"SAR1 10", "SAR2 20.5", "RA 1", "RA 2"}},
		{"ATTN", "weinschel", nil, []string{"ATTN 1 10", "ATTN 2 20.5", "ATTN? 1", "ATTN? 2"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := connect(t, kindOf(c.scheme))
				w.onCommand = rewriting(c.firmware...)
				a := w.open()
				assert.NoError(t, a.Set(t.Context(), 3, 33))
				assert.NoError(t, setRow(t, a, 1, 2)) // finds out what works
				w.wantPaths(1, 2, 33, w.info.Max)
				w.sent()
				assert.NoError(t, setRow(t, a, 10, 20.5))
				w.wantPaths(10, 20.5, 33, w.info.Max)
				if diff := cmp.Diff(c.want, w.sent()); diff != "" {
					t.Error(diff)
				}
			})
		})
	}
}

func TestAFaultDoesNotCostTheGroupCommand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("minicircuits+telnet"))
		a := w.open()
		w.unit.SetFault(attenemu.Stuck)
		wantError(t, setRow(t, a, 1, 2), "reads back")
		w.unit.SetFault(attenemu.Healthy)
		assert.NoError(t, setRow(t, a, 1, 2))
		w.unplug()
		wantError(t, setRow(t, a, 3, 4), "connection is lost")
		w.plug()
		assert.NoError(t, setRow(t, a, 3, 4))
		if sent := w.sent(); sent[len(sent)-2] != ":SetAttPerChan:1:3:2:4" {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestRangeIsNeverGuessed(t *testing.T) {
	for _, c := range []struct {
		name, url         string
		commands, replies []string
		channels          int
		max, step         rf.DB
		want              string
	}{
		{name: "JFW", url: "jfw+tcp://h", want: "?max="},
		{name: "JFW's step", url: "jfw+telnet://h?max=95", channels: 4, max: 95, step: 1},
		{name: "JFW's half step", url: "jfw+tcp://h?max=95.5", want: "whole number of 1 dB steps"},
		{name: "JFW that tells", url: "jfw+tcp://h", commands: []string{"-V ", ""}, replies: []string{`5dB`, "5dB, Max 95.5dB, Step 0.5dB, Not Locked"}, channels: 4, max: 95.5, step: 0.5},
		{name: "JFW with no RAA", url: "jfw+tcp://h?max=95", commands: []string{"RAA", "?"}, want: "?channels="},
		{name: "part of a JFW", url: "jfw+tcp://h?max=95&channels=2", channels: 2, max: 95, step: 1},
		{name: "Adaura by name", url: "adaura+serial:///p", replies: []string{"36G95", "48G120"}, channels: 4, max: 120, step: 0.25},
		{name: "Adaura by defaults", url: "adaura+serial:///p", replies: []string{"R36G95", ""}, channels: 4, max: 95, step: 0.25},
		{name: "older Adaura", url: "adaura+serial:///p", replies: []string{`R36G95|95\.`, ""}, want: "?max="},
		{name: "older Adaura, stated", url: "adaura+serial:///p?max=63&step=0.5", replies: []string{`R36G95|Default.*`, ""}, channels: 4, max: 63, step: 0.5},
		{name: "Weinschel with no RFCONFIG", url: "weinschel+tcp://h", commands: []string{`RFCONFIG\? ATTN`, "?"}, want: "?max="},
		{name: "unknown Mini-Circuits", url: "minicircuits+telnet://:pw@h", replies: []string{"RC4DAT", "ZX"}, want: "?max="},
		{name: "unknown Mini-Circuits, stated", url: "minicircuits+telnet://:pw@h?max=95&channels=4", replies: []string{"RC4DAT", "ZX"}, channels: 4, max: 95, step: 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := connect(t, kindOf(strings.NewReplacer("jfw+telnet", "jfw", "+tcp", "").Replace(strings.Split(c.url, ":")[0])))
				w.onCommand = rewriting(c.commands...)
				w.rewriteReplies(c.replies...)
				a, err := attenuator.Open(t.Context(), c.url, w.options())
				if c.want != "" {
					wantError(t, err, c.want)
					return
				}
				assert.NoError(t, err)
				if info := a.Info(); info.Channels != c.channels || info.Max != c.max || info.Step != c.step {
					t.Errorf("got %+v", info)
				}
				assert.NoError(t, a.Close())
			})
		})
	}
}

func TestAnyRangeSetsButCannotHalt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("jfw"))
		opts := w.options()
		opts.AnyRange = true
		a, err := attenuator.Open(t.Context(), "jfw+tcp://h", opts)
		assert.NoError(t, err)
		defer func() { _ = a.Close() }()
		assert.NoError(t, a.Set(t.Context(), 1, 10.5))
		wantError(t, a.Set(t.Context(), 1, 200), "Syntax Error")
		wantError(t, a.Set(t.Context(), 1, a.Info().Max), "out of range")
		if err := attenuator.Halt(t.Context(), a); !errors.Is(err, attenuator.ErrUnknownRange) {
			t.Errorf("Halt: %v", err)
		}
		w.wantPaths(10.5)
	})
}

func TestWeinschelWithModulesThatDiffer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("weinschel"))
		w.onReply = func(command, reply string, send func(string)) {
			if strings.Contains(command, "ATTN 3") {
				reply = "3200T-1, 127, 1, 0, 0, \"127dB/1dB\"\r\n>"
			}
			send(reply)
		}
		_, err := attenuator.Open(t.Context(), w.url, w.options())
		wantError(t, err, "channels 1 and 3 differ")
	})
}

// The replies are as Fraunhofer's FUSECO documentation prints them.
func TestJFWRepliesWithTimeStamps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("jfw"))
		w.rewriteReplies("Atten #", "[17:22:52] Atten #")
		exercise(t, w)
	})
}

func TestTelnetPassword(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := connect(t, kindOf("minicircuits+telnet"))
		w.onReply = func(command, reply string, send func(string)) { send(command + reply) }
		for _, password := range []string{"", "s3cret"} {
			opts := w.options()
			opts.Password = password
			_, err := attenuator.Open(t.Context(), "minicircuits+telnet://h", opts)
			if wantError(t, err, "password is missing or wrong"); strings.Contains(err.Error(), "s3cret") {
				t.Error(err)
			}
		}
	})
}

func TestSomethingElseOnThePort(t *testing.T) {
	for _, k := range kinds() {
		if k.text == "" {
			continue
		}
		synctest.Test(t, func(t *testing.T) {
			w := connect(t, k)
			w.serve = func(rw io.ReadWriter) (err error) {
				for err == nil {
					_, err = io.WriteString(rw, strings.Repeat("\x1b[2Jnoise\r\n", 100))
				}
				return err
			}
			_, err := attenuator.Open(t.Context(), w.url, w.options())
			wantError(t, err, "is this an attenuator?")
		})
	}
}

func TestURLForms(t *testing.T) {
	for _, k := range kinds() {
		assert.NoError(t, attenuator.CheckURL(k.url))
	}
	for bad, want := range map[string]string{
		"adaura+serial://dev/ttyACM0": "three slashes",
		"adaura+serial://":            "three slashes",
		"minicircuits+usb://a:b":      "malformed",
		"minicircuits+usb:///dev/x":   "serial number",
		"jfw+tcp://:pw@h":             "no password",
		"jfw+tcp://h?max=0":           "greatest attenuation",
		"jfw+tcp://h?max=Inf":         "greatest attenuation",
		"jfw+tcp://h?max=9&step=10":   "smallest change",
		"jfw+tcp://h?step=NaN":        "smallest change",
		"jfw+tcp://h?channels=1000":   "1 to 256",
		"jfw+tcp://h?max=1&max=2":     "each once",
		"jfw+tcp://h?maximum=1":       "only ?max=",
	} {
		wantError(t, attenuator.CheckURL(bad), want)
	}
}
