package lock

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/internal/testkit/assert"
)

func TestCloseFreesAFileThatAChildStillHas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "port")
	assert.NoError(t, os.WriteFile(path, nil, 0o600))
	first := assert.Must(Open(path))
	if _, err := Open(path); !errors.Is(err, unix.EWOULDBLOCK) {
		t.Errorf("a second Open gave %v", err)
	}
	inherited := assert.Must(unix.FcntlInt(first.Fd(), unix.F_DUPFD_CLOEXEC, 0)) // as fork does
	defer func() { _ = unix.Close(inherited) }()
	assert.NoError(t, first.Close())
	second, err := Open(path)
	assert.NoError(t, err)
	assert.NoError(t, second.Close())
}
