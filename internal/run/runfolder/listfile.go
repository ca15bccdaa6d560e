package runfolder

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"

	"ltebench/internal/run/runfile"
)

// listFile is a file that is published again and again: a short head and tail,
// which change, around a list that only grows. A reader always gets a whole
// edition, yet publishing costs only what is new.
//
// To that end two files take turns. The hidden one, the spare, is brought up to
// date and then swaps names with the one on show. Where that cannot be done
// safely, a new file is written whole.
type listFile struct {
	path         string
	list         *os.File // has no name; the editions copy from it
	stored       int64    // the length of that
	refused      []byte   // the rest of the list, while the disk is full
	shown, spare edition
}

// edition is how one of the two files was left. The zero value stands for none.
type edition struct {
	info       fs.FileInfo
	head, list int64 // their lengths
}

func (l *listFile) open(path string) (err error) {
	l.path = path
	if l.list, err = os.CreateTemp(filepath.Dir(path), ".list"); err != nil {
		return err
	}
	return os.Remove(l.list.Name())
}

func (l *listFile) close() error { return l.list.Close() }

func (l *listFile) sparePath() string {
	return filepath.Join(filepath.Dir(l.path), "."+filepath.Base(l.path)+".spare")
}

// add keeps the entry even if it returns an error.
func (l *listFile) add(entry []byte) error {
	l.refused = append(l.refused, entry...)
	n, err := l.list.WriteAt(l.refused, l.stored)
	l.stored, l.refused = l.stored+int64(n), l.refused[n:]
	return err
}

// listFrom is the list, less its first bytes.
func (l *listFile) listFrom(skip int64) io.Reader {
	onDisk := min(skip, l.stored)
	return io.MultiReader(io.NewSectionReader(l.list, onDisk, l.stored-onDisk), bytes.NewReader(l.refused[skip-onDisk:]))
}

func (l *listFile) writeTo(w io.Writer, head, tail []byte) error {
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), l.listFrom(0), bytes.NewReader(tail)))
	return err
}

// publish shows a new edition. If durable, it outlasts a power cut once the
// folder is synced. The last edition is written whole, and leaves no spare.
func (l *listFile) publish(head, tail []byte, durable, last bool) error {
	next := l.spare
	l.spare = edition{}
	var file *os.File
	if !last && next.head >= int64(len(head)) {
		file = l.reuseSpare(next)
	}
	var err error
	if file == nil {
		next = edition{head: int64(len(head))}
		_ = os.Remove(l.sparePath()) // Create tells if it is still there
		if file, err = runfile.Create(l.sparePath()); err != nil {
			return err
		}
	}
	err = l.update(file, &next, head, tail)
	if err == nil && durable {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		if !last && unix.Renameat2(unix.AT_FDCWD, l.sparePath(), unix.AT_FDCWD, l.path, unix.RENAME_EXCHANGE) == nil {
			l.spare = l.shown
		} else {
			err = os.Rename(l.sparePath(), l.path)
		}
	}
	if err != nil {
		_ = os.Remove(l.sparePath())
		return err
	}
	l.shown = next
	return nil
}

// reuseSpare returns nil unless the spare is as it was left, and nobody else can
// see it change. The kernel grants a lease only on a file that no reader still
// has open from when it was on show.
func (l *listFile) reuseSpare(was edition) *os.File {
	// Without O_NONBLOCK, a file server's lease on it would hold up the run.
	file, err := os.OpenFile(l.sparePath(), os.O_WRONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil
	}
	info, err := file.Stat()
	if err == nil && os.SameFile(info, was.info) && info.Size() == was.info.Size() && info.ModTime().Equal(was.info.ModTime()) &&
		info.Sys().(*syscall.Stat_t).Nlink == 1 {
		if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_WRLCK); err == nil {
			return file
		}
	}
	_ = file.Close()
	return nil
}

// update leaves alone the part of the list that the file has. A head that has
// become shorter is filled up with spaces, which JSON and XML both ignore there.
func (l *listFile) update(file *os.File, e *edition, head, tail []byte) error {
	padding := bytes.Repeat([]byte{' '}, int(e.head)-len(head))
	if _, err := file.WriteAt(slices.Concat(head, padding), 0); err != nil {
		return err
	}
	added, err := io.Copy(io.NewOffsetWriter(file, e.head+e.list), l.listFrom(e.list))
	if err != nil {
		return err
	}
	e.list += added
	if _, err := file.WriteAt(tail, e.head+e.list); err != nil {
		return err
	}
	if err := file.Truncate(e.head + e.list + int64(len(tail))); err != nil {
		return err
	}
	e.info, err = file.Stat()
	return err
}
