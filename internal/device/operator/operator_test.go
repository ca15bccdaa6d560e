package operator

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

func TestPipedAnswersComeInOrder(t *testing.T) {
	k := New(strings.NewReader("y\r\n\n-85"))
	for _, want := range []string{"y", "", "-85"} {
		if got, err := k.Answer(t.Context(), func() {}); got != want || err != nil {
			t.Errorf("%q, %v; want %q", got, err, want)
		}
	}
	for range 2 {
		if _, err := k.Answer(t.Context(), func() {}); !errors.Is(err, io.EOF) {
			t.Errorf("at the end: %v", err)
		}
	}
}

func TestTypingAheadAnswersNothing(t *testing.T) {
	person, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = person.Close(), terminal.Close() }()
	k := New(terminal)
	_, _ = person.WriteString("y\n")
	// The echo shows that the terminal has taken the line.
	if _, err := io.ReadFull(person, make([]byte, len("y\r\n"))); err != nil {
		t.Fatal(err)
	}
	if got, err := k.Answer(t.Context(), func() { _, _ = person.WriteString("n\n") }); got != "n" || err != nil {
		t.Errorf("%q, %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := k.Answer(ctx, cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("a question that was given up: %v", err)
	}
	if got, err := k.Answer(t.Context(), func() { _, _ = person.WriteString("skip\n") }); got != "skip" || err != nil {
		t.Errorf("%q, %v", got, err)
	}
}

// A real shell starts this test again as a background job, and later brings it forward.
func TestQuestionInTheBackgroundTimesOut(t *testing.T) {
	const asJob = "BENCH_TEST_AS_JOB"
	if os.Getenv(asJob) != "" {
		k := New(os.Stdin)
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		_, err := k.Answer(ctx, func() {})
		answer, _ := k.Answer(t.Context(), func() { fmt.Println("first:", err) })
		fmt.Println("second:", answer)
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	shell := exec.CommandContext(ctx, "sh", "-mc", `"$0" -test.run="^$1$" & read line; fg`, os.Args[0], t.Name())
	shell.Env = append(os.Environ(), asJob+"=1")
	person, err := pty.Start(shell)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = person.Close(), shell.Wait() }()
	var screen string
	for lines := bufio.NewScanner(person); lines.Scan(); {
		if screen += lines.Text() + "\n"; strings.HasPrefix(lines.Text(), "first:") {
			go func() {
				for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
					_, _ = person.WriteString("y\n")
				}
			}()
		}
	}
	if !strings.Contains(screen, "first: context deadline exceeded") || !strings.Contains(screen, "second: y") {
		t.Error(screen)
	}
}
