package attenuator_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"ltebench/hw/attenuator"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/attenemu"
)

func emulated(t *testing.T, model string) (attenuator.Attenuator, *attenemu.MiniCircuits) {
	t.Helper()
	unit := attenemu.NewMiniCircuits(model)
	a, err := attenuator.Open(t.Context(), "minicircuits+http://att.invalid", attenuator.Options{DialContext: unit.DialContext})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	return a, unit
}

// serve puts a handler on loopback and returns its host and port.
func serve(t *testing.T, h http.HandlerFunc) string {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error is %v, want one with %q", err, part)
		}
	}
}

func TestCommandsOnTheWire(t *testing.T) {
	for _, c := range []struct {
		info    attenuator.Info
		channel int
		want    []string
	}{
		{attenuator.Info{Model: "RC4DAT-6G-95", Channels: 4, Max: 95, Step: 0.25}, 2, []string{"/:CHAN:2:SETATT:12.5", "/:CHAN:2:ATT?"}},
		{attenuator.Info{Model: "RC8DAT-8G-95PE", Channels: 8, Max: 95, Step: 0.25}, 8, []string{"/:CHAN:8:SETATT:12.5", "/:CHAN:8:ATT?"}},
		{attenuator.Info{Model: "RCDAT-6000-110", Channels: 1, Max: 110, Step: 0.25}, 1, []string{"/:SETATT=12.5", "/:ATT?"}},
		{attenuator.Info{Model: "RUDAT-13G-90", Channels: 1, Max: 90, Step: 0.5}, 1, []string{"/:SETATT=12.5", "/:ATT?"}},
	} {
		t.Run(c.info.Model, func(t *testing.T) {
			unit := attenemu.NewMiniCircuits(c.info.Model)
			var mu sync.Mutex
			var got []string
			host := serve(t, func(w http.ResponseWriter, r *http.Request) {
				mu.Lock()
				defer mu.Unlock()
				got = append(got, r.RequestURI)
				unit.ServeHTTP(w, r)
			})
			a, err := attenuator.Open(t.Context(), "minicircuits+http://"+host, attenuator.Options{})
			if err != nil {
				t.Fatal(err)
			}
			c.info.Serial, c.info.Firmware = "12400010001", "EMULATED"
			if diff := cmp.Diff(c.info, a.Info()); diff != "" {
				t.Error(diff)
			}
			if err := a.Set(t.Context(), c.channel, 12.5); err != nil || unit.Attenuation(c.channel) != 12.5 {
				t.Errorf("Set: %v; the path has %v", err, unit.Attenuation(c.channel))
			}
			mu.Lock()
			defer mu.Unlock()
			if diff := cmp.Diff(append([]string{"/:MN?", "/:SN?", "/:FIRMWARE?"}, c.want...), got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	a, unit := emulated(t, "RC4DAT-6G-95")
	if err := a.Set(t.Context(), 1, 0); err != nil {
		t.Fatal(err)
	}
	unit.OnChange(func(channel int, db rf.DB) { t.Errorf("channel %d moved to %v", channel, db) })
	for _, c := range []struct {
		channel int
		db      rf.DB
		want    string
	}{
		{1, 95.25, "0 to 95 dB"}, {1, -0.25, "0 to 95 dB"}, {1, rf.DB(math.NaN()), "0 to 95 dB"},
		{1, 10.2, "10.25 dB"}, {0, 10, "channels 1 to 4"}, {5, 10, "channels 1 to 4"},
	} {
		err := a.Set(t.Context(), c.channel, c.db)
		wantError(t, err, c.want, "att.invalid")
		if _, ok := errors.AsType[*attenuator.SettingError](err); !ok {
			t.Errorf("%v is not a SettingError", err)
		}
	}
	_, err := a.Get(t.Context(), 5)
	wantError(t, err, "channels 1 to 4")
	_ = a.Close()
	wantError(t, a.Set(t.Context(), 1, 5), "closed")
}

func TestFaultyUnit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, unit := emulated(t, "RC4DAT-6G-95")
		unit.SetFault(attenemu.Stuck)
		got, _ := errors.AsType[*attenuator.ReadBackError](a.Set(t.Context(), 3, 20))
		if diff := cmp.Diff(&attenuator.ReadBackError{Channel: 3, Set: 20, Read: 95}, got); diff != "" {
			t.Error(diff)
		}

		unit.SetFault(attenemu.Refusing)
		wantError(t, a.Set(t.Context(), 3, 20), "failed to set channel 3")

		unit.SetFault(attenemu.Silent)
		start := time.Now()
		wantError(t, a.Set(t.Context(), 3, 20), "no answer in 3s")
		if waited := time.Since(start); waited != 3*time.Second {
			t.Errorf("waited %v", waited)
		}
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		if err := a.Set(ctx, 3, 20); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled Set: %v", err)
		}

		unit.SetFault(attenemu.StuckRF)
		if err := a.Set(t.Context(), 3, 20); err != nil || unit.Attenuation(3) != 95 {
			t.Errorf("Set: %v; the path has %v", err, unit.Attenuation(3))
		}
		unit.SetFault(attenemu.Healthy)
		if err := a.Set(t.Context(), 3, 20); err != nil || unit.Attenuation(3) != 20 {
			t.Errorf("Set: %v; the path has %v", err, unit.Attenuation(3))
		}
	})
}

func TestOddReplies(t *testing.T) {
	for _, c := range []struct{ name, target, reply, want string }{
		{"padding", "/:ATT?", " 10.0\r\n\x00", ""},
		{"no firmware query", "/:FIRMWARE?", "-99 Unrecognized Command. MN:RCDAT-6000-110 SN:1", ""},
		{"clamped", "/:SETATT=10", "2", "clamped"},
		{"no status", "/:SETATT=10", "-99 Unrecognized Command.", "not a status"},
		{"bare error code", "/:ATT?", "-99", "not an attenuation"},
		{"NaN", "/:ATT?", "NaN", "not an attenuation"},
		{"empty", "/:ATT?", "", "not an attenuation"},
		{"a switch", "/:MN?", "MN=RC-4SPDT-A18", `unknown model "MN=RC-4SPDT-A18"`},
		{"flood", "/:MN?", strings.Repeat("x", 1<<20), "exceeds"},
	} {
		t.Run(c.name, func(t *testing.T) {
			unit := attenemu.NewMiniCircuits("RCDAT-6000-110")
			host := serve(t, func(w http.ResponseWriter, r *http.Request) {
				if r.RequestURI != c.target {
					unit.ServeHTTP(w, r)
					return
				}
				_, _ = io.WriteString(w, c.reply)
			})
			a, err := attenuator.Open(t.Context(), "minicircuits+http://"+host, attenuator.Options{})
			if err == nil {
				err = a.Set(t.Context(), 1, 10)
			}
			if c.want != "" {
				wantError(t, err, c.want)
			} else if err != nil || strings.Contains(a.Info().Firmware, "-99") {
				t.Errorf("error %v, attenuator %v", err, a)
			}
		})
	}
}

func TestRedirectIsNotFollowed(t *testing.T) {
	var reached atomic.Bool
	other := serve(t, func(http.ResponseWriter, *http.Request) { reached.Store(true) })
	host := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "http://"+other, http.StatusFound) })
	_, err := attenuator.Open(t.Context(), "minicircuits+http://"+host, attenuator.Options{})
	wantError(t, err, "302")
	if reached.Load() {
		t.Error("the redirect was followed")
	}
}

func TestPasswordIsSentAndNeverShown(t *testing.T) {
	const secret = "s3cret"
	hidden := func(shown any) {
		t.Helper()
		if shown == nil || strings.Contains(fmt.Sprint(shown), secret) {
			t.Errorf("got %v, want something without the password", shown)
		}
	}
	unit := attenemu.NewMiniCircuits("RCDAT-6000-110")
	unit.SetPassword(secret)
	host := serve(t, unit.ServeHTTP)
	for userinfo, option := range map[string]string{":" + secret + "@": "", secret + "@": "", "": secret, ":old@": secret} {
		a, err := attenuator.Open(t.Context(), "minicircuits+http://"+userinfo+host, attenuator.Options{Password: option})
		if err != nil {
			t.Fatal(err)
		}
		hidden(a)
	}
	_, err := attenuator.Open(t.Context(), "minicircuits+http://"+host, attenuator.Options{})
	wantError(t, err, "password")
	_, err = attenuator.Open(t.Context(), "minicircuits+http://"+host, attenuator.Options{Password: secret + "\r\n"})
	hidden(err)

	inBody := serve(t, func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, "no page "+r.RequestURI) })
	notHTTP := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			_, _ = io.WriteString(conn, r.RequestURI+"\r\n")
			_ = conn.Close()
		}
	})
	for _, echo := range []string{inBody, notHTTP} {
		_, err = attenuator.Open(t.Context(), "minicircuits+http://"+echo, attenuator.Options{Password: secret})
		hidden(err)
		wantError(t, err, "PWD=***")
	}
	for _, form := range []string{"http://:%s@h", ":%s@h", "minicircuits+http://:%s", "minicircuits+http://:%s@h:x", "minicircuits+http://h/PWD=%s", "u:%s@http://h"} {
		hidden(attenuator.CheckURL(fmt.Sprintf(form, secret)))
	}
}

func TestCheckURL(t *testing.T) {
	for _, good := range []string{"minicircuits+http://att1.example", "minicircuits+http://att1.example:8080/", "MiniCircuits+HTTP://[::1]"} {
		if err := attenuator.CheckURL(good); err != nil {
			t.Errorf("%s: %v", good, err)
		}
	}
	for bad, want := range map[string]string{
		"":                             "no scheme",
		"att1.example":                 "no scheme",
		"http://att1.example":          `unknown attenuator scheme "http"`,
		"minicircuits+http://":         "no host",
		"minicircuits+http://a:70000":  "port",
		"minicircuits+http://a/:ATT?":  "nothing may follow",
		"minicircuits+http://a b":      "malformed",
		"minicircuits+http://:a%20b@h": "password",
	} {
		wantError(t, attenuator.CheckURL(bad), want, "minicircuits+http://HOST[:PORT]")
	}
}
