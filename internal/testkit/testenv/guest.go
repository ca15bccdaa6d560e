package testenv

import (
	"bytes"
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// Guest is a virtual machine with Debian's kernel and no network card, for
// tests that need what a CI machine's kernel lacks or forbids. The variable
// BENCH_TEST_KERNEL names a directory with an unpacked amd64 linux-image package.
type Guest struct {
	Modules  []string // to load, each with any parameters: "dummy_hcd num=2"
	Programs []string // names on PATH, or paths, to copy with their shared libraries
	Plugins  []string // shared libraries that a program loads by name
	Files    []string // to copy to the same paths
	Home     string   // a directory whose files to copy to GuestHome
	MaySkip  bool     // the test as a whole may skip in the guest
}

// GuestHome is where the guest has the files of Guest.Home.
const GuestHome = "/home"

// InGuest reports whether the test program is running in a Guest.
func InGuest() bool { return os.Getenv(guestVariable) != "" }

// Run boots the guest and runs the calling top-level test again inside it, as
// root. The test fails unless all of it passes there, and nothing skips. The
// package's TestMain must call GuestInit.
func (g Guest) Run(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("booting a kernel is left out by -short")
	}
	qemu := Tool(t, "qemu-system-x86_64")
	root := os.Getenv("BENCH_TEST_KERNEL")
	kernels, _ := filepath.Glob(filepath.Join(root, "boot", "vmlinuz-*"))
	if root == "" || len(kernels) == 0 || runtime.GOARCH != "amd64" {
		Missing(t, "a kernel for this machine in BENCH_TEST_KERNEL")
	}
	pattern := "^" + t.Name() + "$"
	if _, subtests, ok := strings.Cut(flag.Lookup("test.run").Value.String(), "/"); ok {
		pattern += "/" + subtests
	}
	initrd := filepath.Join(t.TempDir(), "initrd")
	image := g.image(t, kernels[0], []string{"-test.v", "-test.timeout=8m", "-test.run=" + pattern})
	if err := os.WriteFile(initrd, image, 0o600); err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithTimeout(t.Context(), 9*time.Minute)
	defer cancel()
	// The kernel's check of its timer fails at random on a loaded machine. The other options save time.
	cmd := exec.CommandContext(ctx, qemu, "-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio",
		"-no-reboot", "-cpu", "max", "-m", "1024", "-kernel", kernels[0], "-initrd", initrd,
		"-append", "console=ttyS0 loglevel=1 panic=-1 no_timer_check mitigations=off cryptomgr.notests")
	out, err := runTied(cmd)
	out = bytes.ReplaceAll(out, []byte("\r"), nil)
	has := func(text string) bool { return bytes.Contains(out, []byte(text)) }
	// The marks keep `go test -json` from taking the guest's lines for its own.
	t.Logf("the guest said:\n| %s", bytes.ReplaceAll(bytes.TrimSpace(out), []byte("\n"), []byte("\n| ")))
	if g.MaySkip && has(guestPassed) && has("--- SKIP: "+t.Name()+" (") {
		t.SkipNow()
	}
	if err != nil || !has(guestPassed) || !has("--- PASS: "+t.Name()+" (") || has("--- SKIP") || has("no tests to run") {
		t.Errorf("the guest did not pass (qemu: %v)", err)
	}
}
