package android

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/device/android/androidtest"
	"ltebench/internal/testkit/assert"
)

func TestParseDevices(t *testing.T) {
	got, err := parseDevices(`* daemon not running; starting now at tcp:5037
* daemon started successfully
List of devices attached
A1                     device usb:1-2 product:p model:Test_Phone_7 device:d transport_id:1
B2                     unauthorized usb:1-3 transport_id:2
C3	offline
D4                     no permissions (user in plugdev group; are your udev rules wrong?); see [a page] usb:1-5
(no serial number)     device usb:1-6
E` + "\x1b" + `5           recovery

`)
	assert.NoError(t, err)
	if len(got) != 6 || got[5].State != "recovery" || got[5].Serial == "E\x1b5" {
		t.Fatalf("%q", got)
	}
	want := []Device{{"A1", Ready, "Test Phone 7"}, {"B2", Unauthorized, ""}, {"C3", Offline, ""}, {"D4", NoPermissions, ""}, {"(no serial number)", Ready, ""}}
	if diff := cmp.Diff(want, got[:5]); diff != "" {
		t.Error(diff)
	}
}

func TestPick(t *testing.T) {
	two := []Device{{Serial: "A1", State: Offline}, {Serial: "B2", State: Ready}}
	if d, err := Pick(two, "B2"); err != nil || d != two[1] {
		t.Errorf("%v, %v", d, err)
	}
	_, err := Pick(two, "")
	wantError(t, err, nil, "dut.adb.serial to one of A1, B2")
	_, err = Pick(two, "C3")
	wantError(t, err, ErrUnreachable, `"C3"`)
}

func TestEachStateHasItsRemedy(t *testing.T) {
	t.Parallel()
	emulated, p, _ := openPhone(t, androidtest.Config{})
	for state, remedy := range map[State]string{Unauthorized: "Allow USB debugging", NoPermissions: "udev", Offline: "plug it in again", "": "plug it in again"} {
		emulated.SetState(string(state))
		_, opening := Open(t.Context(), Config{Program: emulated.Program})
		_, asking := p.Status(t.Context())
		for _, err := range []error{opening, asking} {
			wantError(t, err, ErrUnreachable, remedy)
			if errors.Is(err, ErrNotAllowed) != (state == Unauthorized || state == NoPermissions) {
				t.Errorf("%q: %v", state, err)
			}
		}
	}
}

func TestProgramThatIsNotADB(t *testing.T) {
	t.Parallel()
	program := filepath.Join(t.TempDir(), "adb")
	_, err := List(t.Context(), program)
	wantError(t, err, ErrNoADB, "apt install adb")
	assert.NoError(t, androidtest.WriteScript(program, "echo hello"))
	_, err = List(t.Context(), program)
	wantError(t, err, ErrNoADB, "hello")
	assert.NoError(t, androidtest.WriteScript(program, "exec yes"))
	_, err = List(t.Context(), program)
	wantError(t, err, nil, "more than 4 MiB")
}

// The server that adb starts outlives the bench.
func TestADBGetsNoKeys(t *testing.T) {
	t.Setenv("BENCH_USIM_K", "secret")
	t.Setenv("ADB_VENDOR_KEYS", "kept")
	program := filepath.Join(t.TempDir(), "adb")
	assert.NoError(t, androidtest.WriteScript(program, `echo "List of devices attached"; echo "$BENCH_USIM_K$ADB_VENDOR_KEYS device"`))
	if got, err := List(t.Context(), program); err != nil || len(got) != 1 || got[0].Serial != "kept" {
		t.Errorf("%v, %v", got, err)
	}
}
