// Package runfile reads and writes single files of a run folder, and locks it.
// It is what the public readers in results share with the writer in runfolder.
package runfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const (
	// JournalName is the file that makes a folder a run folder.
	JournalName = "journal.jsonl"
	// ProgressPattern names the files that say how much of the run InfluxDB has.
	ProgressPattern = "influx-*.json"
)

// IsFolder reports whether dir is a run folder, though perhaps one that cannot be read.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, JournalName))
	return !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR)
}

// Create makes a file that must not exist yet.
func Create(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
}

// Replace lets a reader see the old content or the new, never a part.
func Replace(path string, write func(io.Writer) error) error {
	file, err := Create(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()))
	if err != nil {
		return err
	}
	content := bufio.NewWriterSize(file, 64<<10)
	if err = write(content); err != nil {
		err = fmt.Errorf("encode %s: %w", path, err)
	}
	err = cmp.Or(content.Flush(), err) // a full disk is the cause, whoever met it first
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}
