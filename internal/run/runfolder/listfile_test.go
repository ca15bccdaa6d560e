package runfolder

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"ltebench/internal/testkit/assert"
)

// counter publishes the numbers from 1 on, under a head whose length goes up and down.
type counter struct {
	listFile
	n       int
	entries string
}

func newCounter(t *testing.T) *counter {
	c := &counter{}
	assert.NoError(t, c.open(filepath.Join(t.TempDir(), "list")))
	t.Cleanup(func() { _ = c.close() })
	return c
}

// next returns the edition, after checking that it is on show.
func (c *counter) next(t *testing.T, last bool) string {
	t.Helper()
	c.n++
	entry := fmt.Sprintf("%0100d,", c.n)
	c.entries += entry
	head, tail := strings.Repeat("h", 1+c.n%7), strings.Repeat("t", c.n*37%300)
	assert.NoError(t, c.add([]byte(entry)))
	assert.NoError(t, c.publish([]byte(head), []byte(tail), false, last))
	text, err := os.ReadFile(c.path)
	assert.NoError(t, err)
	if want := head + c.entries + tail; strings.ReplaceAll(string(text), " ", "") != want || last && string(text) != want {
		t.Fatalf("edition %d is %q", c.n, text)
	}
	return string(text)
}

func bytesWritten(t *testing.T) (n int) {
	text, err := os.ReadFile("/proc/self/io")
	assert.NoError(t, err)
	_, rest, _ := strings.Cut(string(text), "wchar:")
	_, err = fmt.Sscan(rest, &n)
	assert.NoError(t, err)
	return n
}

func TestAnEditionCostsOnlyWhatIsNew(t *testing.T) {
	c := newCounter(t)
	before := bytesWritten(t)
	for range 500 {
		c.next(t, false)
	}
	size := len(c.next(t, true))
	// Each one written whole would make it 250 times.
	if written := bytesWritten(t) - before; written > 10*size {
		t.Errorf("%d bytes were written for a file of %d", written, size)
	}
	if left, _ := os.ReadDir(filepath.Dir(c.path)); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestAnEditionThatSomeoneHoldsNeverChanges(t *testing.T) {
	for name, hold := range map[string]func(t *testing.T, path string) (read func() ([]byte, error)){
		"open": func(t *testing.T, path string) func() ([]byte, error) {
			file, err := os.Open(path)
			assert.NoError(t, err)
			t.Cleanup(func() { _ = file.Close() })
			return func() ([]byte, error) { return io.ReadAll(file) }
		},
		"linked": func(t *testing.T, path string) func() ([]byte, error) {
			assert.NoError(t, os.Link(path, path+".old"))
			return func() ([]byte, error) { return os.ReadFile(path + ".old") }
		},
		"moved": func(t *testing.T, path string) func() ([]byte, error) {
			assert.NoError(t, os.Rename(path, path+".old"))
			return func() ([]byte, error) { return os.ReadFile(path + ".old") }
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCounter(t)
			var held string
			for range 20 {
				held = c.next(t, false)
			}
			read := hold(t, c.path)
			for range 5 {
				c.next(t, false)
			}
			if text, err := read(); err != nil || string(text) != held {
				t.Errorf("it became %q, %v", text, err)
			}
		})
	}
}

// Samba and NFS servers hold leases for their clients. The kernel makes a writer
// wait for one for 45 s, and then takes it away.
func TestAFileServersLeaseIsNotWaitedFor(t *testing.T) {
	c := newCounter(t)
	for range 20 {
		c.next(t, false)
	}
	file, err := os.Open(c.path)
	assert.NoError(t, err)
	defer func() { _ = file.Close() }()
	_, err = unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	assert.NoError(t, err)
	for range 5 {
		c.next(t, false)
	}
	// Only a lease that is still there can be given up.
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_UNLCK); err != nil {
		t.Errorf("the lease was waited out: %v", err)
	}
}

func TestAnEditionThatSomeoneEditedIsNotBuiltOn(t *testing.T) {
	c := newCounter(t)
	for range 30 {
		c.next(t, false)
		if c.n == 20 {
			assert.NoError(t, os.WriteFile(c.path, []byte("edited"), 0o644))
		}
	}
}
