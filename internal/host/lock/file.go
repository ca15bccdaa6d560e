package lock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// File is an open device that no other program can lock until Close.
type File struct{ *os.File }

// Open opens the device at path and locks it. If another has the lock, the error is unix.EWOULDBLOCK.
func Open(path string) (File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return File{}, err
	}
	f := File{file}
	if err := f.flock(unix.LOCK_EX | unix.LOCK_NB); err != nil {
		_ = file.Close()
		return File{}, err
	}
	return f, nil
}

// Close unlocks first: closing alone would leave the lock with a child that is between fork and exec.
func (f File) Close() error {
	_ = f.flock(unix.LOCK_UN) // it fails only on a file that is closed already, as Close then says
	return f.File.Close()
}

// flock avoids Fd, after which Close would not interrupt Read.
func (f File) flock(how int) error {
	raw, err := f.SyscallConn()
	if err != nil {
		return err
	}
	var refused error
	err = raw.Control(func(fd uintptr) { refused = unix.Flock(int(fd), how) })
	return errors.Join(err, refused)
}
