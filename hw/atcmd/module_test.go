package atcmd_test

import (
	"errors"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/emulator/modememu"
	"ltebench/internal/testkit/assert"
)

// emulate needs a bubble.
func emulate(t *testing.T, vendor, profile string) (*atcmd.Modem, *modememu.Module) {
	t.Helper()
	module, err := modememu.NewModule(vendor)
	assert.NoError(t, err)
	p, err := atcmd.LoadProfile(profile)
	assert.NoError(t, err)
	near, far := net.Pipe()
	go module.Serve(far)
	m := atcmd.NewModem(near, atcmd.Options{Profile: p})
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	return m, module
}

func state(module *modememu.Module) (s modememu.State) {
	module.Update(func(now *modememu.State) { s = *now })
	return s
}

func unsupported(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, atcmd.ErrUnsupported) {
		t.Errorf("got %v, want ErrUnsupported", err)
	}
}

func genericStatus() atcmd.Status {
	return atcmd.Status{
		Registration: new(atcmd.Home), IMSRegistered: new(false), SIM: atcmd.SIMReady,
		TAC: new(uint16(0x2a)), CellID: new(uint32(0x19b01)),
		Signal: rf.Signal{RSRP: new(rf.DBm(-85)), RSRQ: new(rf.DB(-10)), RSSI: new(rf.DBm(-59))},
	}
}

// gaps lists the keys that a built-in profile does not give: data_on, data_off,
// bands, sinr, earfcn, band or pci.
func gaps() map[string][]string {
	return map[string][]string{"sierra": {"pci"}, "telit": {"pci"}, "ublox": {"data_off"}}
}

func TestEachProfileOnItsModule(t *testing.T) {
	for _, name := range atcmd.Profiles()[1:] {
		bubble(t, name, func(t *testing.T) {
			has := func(key string) bool { return !slices.Contains(gaps()[name], key) }
			works := func(key string, err error) bool {
				t.Helper()
				if has(key) {
					assert.NoError(t, err)
				} else {
					unsupported(t, err)
				}
				return has(key)
			}
			m, module := emulate(t, name, name)
			ctx := t.Context()
			assert.NoError(t, errors.Join(m.Init(ctx), m.EnableWarnings(ctx)))
			if works("data_on", m.StartData(ctx)) {
				assert.Equal(t, state(module).Data, true)
			}
			if works("data_off", m.StopData(ctx)) {
				assert.Equal(t, state(module).Data, false)
			}
			id, err := m.Identify(ctx)
			assert.NoError(t, err)
			assert.Equal(t, atcmd.ProfileFor(id), name)
			if bands, err := m.Bands(ctx); works("bands", err) {
				assert.Equal(t, bands, []rf.Band{1, 3, 7, 20, 66})
			}

			want := genericStatus()
			if has("sinr") {
				want.Signal.SINR = new(rf.DB(18))
			}
			if has("earfcn") {
				want.EARFCN = new(rf.EARFCN(3100))
			}
			if has("band") {
				want.Band = new(rf.Band(7))
			}
			if has("pci") {
				want.PCI = new(uint16(11))
			}
			got, err := m.Status(ctx)
			assert.NoError(t, err)
			assert.Equal(t, got, want)

			module.Update(func(s *modememu.State) { s.InRange = false })
			got, err = m.Status(ctx)
			assert.NoError(t, err)
			assert.Equal(t, got, atcmd.Status{Registration: new(atcmd.Searching), IMSRegistered: new(false), SIM: atcmd.SIMReady})
		})
	}
}

func TestEachProfileFallsBack(t *testing.T) {
	for _, name := range atcmd.Profiles() {
		bubble(t, name, func(t *testing.T) {
			m, module := emulate(t, "generic", name)
			got, err := m.Status(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, genericStatus())
			// Only +CEREG=2 tells the cell here, and it must be put back.
			changes := slices.DeleteFunc(module.Commands(), func(c string) bool { return !strings.Contains(c, "=") || strings.Contains(c, "QENG") })
			assert.Equal(t, changes, []string{"AT+CEREG=2", "AT+CEREG=0"})
			assert.NoError(t, m.Init(t.Context()))
			_, err = m.Bands(t.Context())
			unsupported(t, err)
			unsupported(t, m.StartData(t.Context()))
		})
	}
}

func TestStatusOfAnUnhelpfulDevice(t *testing.T) {
	queries := []string{"AT+CMEE?", "AT+CEREG?", "AT+CIREG?", `AT+QENG="servingcell"`, "AT+QCSQ", "AT+CESQ", "AT+CSQ", "AT+CPIN?"}
	for name, c := range map[string]struct {
		reply string
		takes time.Duration
	}{
		"ERROR":    {frame("ERROR"), time.Second},
		"OK":       {frame("OK"), time.Second},
		"SIM busy": {frame("+CME ERROR: 14"), time.Second},
		"nonsense": {frame("+CESQ: ,,", "+CEREG:", "?", "OK"), time.Second},
		"silence":  {"", time.Minute},
	} {
		bubble(t, name, func(t *testing.T) {
			m, module := emulate(t, "generic", "quectel")
			for _, query := range queries {
				module.Override(query, c.reply)
			}
			began := time.Now()
			got, err := m.Status(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, atcmd.Status{})
			if took := time.Since(began); took > c.takes {
				t.Errorf("it took %v", took)
			}
		})
	}
	bubble(t, "dead", func(t *testing.T) {
		near, _ := net.Pipe()
		m, began := atcmd.NewModem(near, atcmd.Options{}), time.Now()
		if _, err := m.Status(t.Context()); !errors.Is(err, atcmd.ErrTimeout) || time.Since(began) != 10*time.Second {
			t.Errorf("got %v after %v, want one time-out", err, time.Since(began))
		}
		assert.NoError(t, m.Close())
	})
}

func TestSIM(t *testing.T) {
	for answer, want := range map[string]atcmd.SIMState{
		"+CPIN: READY|OK": atcmd.SIMReady, `+CPIN:"ready"|OK`: atcmd.SIMReady, "+CPIN: SIM PIN2|OK": atcmd.SIMReady,
		"+CPIN: SIM PIN|OK": atcmd.SIMNeedsPIN, "+CME ERROR: 11": atcmd.SIMNeedsPIN, "+CPIN: SIM PUK|OK": atcmd.SIMNeedsPUK,
		"+CME ERROR: 10": atcmd.SIMAbsent, "+CME ERROR: (U)SIM failure": atcmd.SIMAbsent, "+CPIN: NOT INSERTED|OK": atcmd.SIMAbsent,
		"ERROR": atcmd.SIMUnknown, "OK": atcmd.SIMUnknown, "+CPIN: PH-NET PIN|OK": atcmd.SIMUnknown,
	} {
		bubble(t, answer, func(t *testing.T) {
			got, err := play(t, reply("AT+CPIN?", strings.Split(answer, "|")...)).SIM(t.Context())
			assert.NoError(t, err)
			assert.Equal(t, got, want)
		})
	}
}
