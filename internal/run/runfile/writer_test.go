package runfile

import (
	"bytes"
	"errors"
	"slices"
	"syscall"
	"testing"

	"ltebench/results/journal"
)

type smallDisk struct {
	stored bytes.Buffer
	room   int
}

func (d *smallDisk) Write(b []byte) (int, error) {
	n, _ := d.stored.Write(b[:min(len(b), d.room-d.stored.Len())])
	if n < len(b) {
		return n, syscall.ENOSPC
	}
	return n, nil
}

func TestFullDiskLeavesNoHole(t *testing.T) {
	disk := &smallDisk{room: 10}
	w := NewWriter(disk)
	for _, e := range []journal.Event{{Seq: 1, RunStart: &journal.RunStart{Format: 1}}, {Seq: 2}} {
		if err := w.Write(e); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("got %v, want a full disk", err)
		}
	}
	disk.room = 1000
	if err := w.Write(journal.Event{Seq: 3}); err != nil {
		t.Fatal(err)
	}
	var got []int
	for e, err := range Events("journal", &disk.stored) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, e.Seq)
	}
	if !slices.Equal(got, []int{1, 2, 3}) {
		t.Errorf("the journal holds events %v", got)
	}
}
