package rig

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestStoredUSIMState(t *testing.T) {
	const imsi = "001010123456063"
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	path := filepath.Join(os.Getenv("XDG_STATE_HOME"), "bench", "usim-"+imsi+".json")
	open := func(text string) (*usimState, error) {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return openUSIMState(imsi)
	}
	u, err := open(`{"format":1,"sqn":4128,"warning_serial":77}`)
	if err != nil {
		t.Fatal(err)
	}
	if serial, err := u.nextSerial(); serial != 78 || u.SQN != 4128 || err != nil {
		t.Errorf("format 1 gave serial %d, SQN %d and %v", serial, u.SQN, err)
	}
	if u, err = openUSIMState(imsi); err != nil || u.Serial != 78 || u.SQN != 4128 {
		t.Errorf("the next run finds %+v and %v", u, err)
	}
	for text, remedy := range map[string]string{`{"format":2,"sqn":1}`: "upgrade", `{"format":1,"sq`: "delete it"} {
		_, err := open(text)
		if err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), remedy) {
			t.Errorf("%s gave %v", text, err)
		}
		if kept, _ := os.ReadFile(path); string(kept) != text {
			t.Errorf("%s became %s", text, kept)
		}
	}
}
