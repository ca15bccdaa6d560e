package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"

	"ltebench/internal/proto/security"
)

const usimStateFormat = 1

// usimState is what must outlast a run because a real device remembers it too.
// The zero value is kept nowhere, which suits a model that starts afresh.
type usimState struct {
	Format int    `json:"format"`
	SQN    uint64 `json:"sqn"`
	Serial uint16 `json:"warning_serial"`

	path string
	mu   sync.Mutex
}

// openUSIMState reads the file for a USIM, which follows the device from bench to bench.
func openUSIMState(imsi string) (*usimState, error) {
	dir := os.Getenv("XDG_STATE_HOME")
	if dir == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return nil, fmt.Errorf("%w: set HOME or XDG_STATE_HOME", err)
		}
		dir = filepath.Join(home, ".local", "state")
	}
	// With no record, a random start is the best guess at an unused serial number.
	u := &usimState{Format: usimStateFormat, Serial: uint16(rand.Uint32()), path: filepath.Join(dir, "bench", "usim-"+imsi+".json")}
	data, err := os.ReadFile(u.path)
	if errors.Is(err, fs.ErrNotExist) {
		return u, u.save()
	}
	if err == nil {
		err = json.Unmarshal(data, u)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: delete it, which costs one resynchronisation", u.path, err)
	}
	if u.Format > usimStateFormat { // saving it would drop what this release does not know
		return nil, fmt.Errorf("%s has format %d, from a newer bench: upgrade this one", u.path, u.Format)
	}
	return u, nil
}

func (u *usimState) nextSerial() (uint16, error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.Serial++
	return u.Serial, u.save()
}

func (u *usimState) saveSQN(sqn security.SQN) error {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.SQN = uint64(sqn)
	return u.save()
}

func (u *usimState) save() error {
	if u.path == "" {
		return nil
	}
	data, err := json.Marshal(u)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(u.path), 0o700)
	}
	if err == nil {
		err = os.WriteFile(u.path+".new", data, 0o600)
	}
	if err == nil {
		err = os.Rename(u.path+".new", u.path)
	}
	return err
}
