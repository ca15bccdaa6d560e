package lock

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

const holdName = "LOCK_TEST_HOLD"

func TestMain(m *testing.M) {
	if name := os.Getenv(holdName); name != "" {
		_, err := Take("a long run", name)
		fmt.Println(err)
		time.Sleep(time.Hour)
	}
	os.Exit(m.Run())
}

func take(t *testing.T, names ...string) *Lock {
	t.Helper()
	l, err := Take("this test", names...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l
}

func TestAllOrNone(t *testing.T) {
	a, b := t.TempDir(), t.TempDir()
	first := take(t, b, b)
	_, err := Take("another", a, b)
	if held, ok := errors.AsType[*HeldError](err); !ok || !strings.Contains(held.Holder, "this test, since 20") {
		t.Fatalf("Take = %v", err)
	}
	take(t, a)
	_ = first.Close()
	take(t, b)
}

func TestLockNamesItsHolderAndDiesWithIt(t *testing.T) {
	name := t.TempDir()
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(os.Environ(), holdName+"="+name)
	out, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "<nil>\n" {
		t.Fatal(line)
	}
	process := fmt.Sprintf("process %d of user ", cmd.Process.Pid)
	if _, err := Take("second", name); !strings.Contains(fmt.Sprint(err), process) {
		t.Errorf("Take = %v", err)
	}

	_ = cmd.Process.Signal(syscall.SIGSTOP)
	_, _ = syscall.Wait4(cmd.Process.Pid, nil, syscall.WUNTRACED, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Await(ctx, "second", name); !strings.Contains(fmt.Sprint(err), process) || !strings.Contains(fmt.Sprint(err), "suspended") {
		t.Errorf("Await = %v", err)
	}

	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	take(t, name)
}

func TestChildKeepsTheLock(t *testing.T) {
	name := t.TempDir()
	l := take(t, name)
	cmd := exec.CommandContext(t.Context(), "sleep", "1000")
	var err error
	if cmd.ExtraFiles, err = l.Files(); err != nil || cmd.Start() != nil {
		t.Fatal(err)
	}
	// After a visitor, the holder asks the shared socket for the next.
	if _, err := Take("second", name); err == nil {
		t.Fatal("it was taken twice")
	}
	if err := errors.Join(cmd.ExtraFiles[0].Close(), l.Close()); err != nil {
		t.Fatal(err)
	}
	if _, err := Take("second", name); err == nil {
		t.Fatal("the child does not hold it")
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	take(t, name)
}
