package runfile

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// ErrLive says that a bench holds the folder's lock.
var ErrLive = errors.New("it is still being written")

// Lock marks a folder as being written. The kernel lifts it when its holder
// dies, which is how a dead run is told from a live one.
type Lock struct{ dir *os.File }

// WaitForLock is for a new folder, which only a reader can hold, and briefly.
func WaitForLock(dir string) (*Lock, error) { return lock(dir, unix.LOCK_EX) }

// TryLock returns ErrLive if the folder is locked.
func TryLock(dir string) (*Lock, error) { return lock(dir, unix.LOCK_EX|unix.LOCK_NB) }

// TryLockFile locks a file, which it makes if need be. NFS locks a file only if it is open for writing.
func TryLockFile(path string) (*Lock, error) {
	return lockOpened(path, os.O_WRONLY|os.O_CREATE, unix.LOCK_EX|unix.LOCK_NB)
}

func lock(path string, how int) (*Lock, error) { return lockOpened(path, os.O_RDONLY, how) }

func lockOpened(path string, flags, how int) (*Lock, error) {
	dir, err := os.OpenFile(path, flags, 0o644)
	if err != nil {
		return nil, err
	}
	for err = unix.EINTR; errors.Is(err, unix.EINTR); {
		err = unix.Flock(int(dir.Fd()), how)
	}
	if err == nil {
		return &Lock{dir}, nil
	}
	_ = dir.Close()
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, ErrLive
	}
	return nil, fmt.Errorf("lock %s: %w", path, err)
}

// SyncFolder makes the folder's list of files outlast a power cut. Some file
// systems cannot sync a folder; the files are safe there anyway.
func (l *Lock) SyncFolder() { _ = l.dir.Sync() }

// Release unlocks the folder.
func (l *Lock) Release() error {
	// Closing alone would leave the lock with a child that is between fork and exec.
	return errors.Join(unix.Flock(int(l.dir.Fd()), unix.LOCK_UN), l.dir.Close())
}

// Live reports whether a bench is still writing the run folder.
func Live(dir string) (bool, error) {
	held, err := lock(dir, unix.LOCK_SH|unix.LOCK_NB)
	if errors.Is(err, ErrLive) {
		return true, nil
	} else if err != nil {
		return false, err
	}
	return false, held.Release()
}
