package testenv

import (
	"flag"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/vishvananda/netlink"
)

const namespaceVariable = "BENCH_TEST_NAMESPACE"

// InNamespace runs a top-level test again, as root of a network namespace that
// has only loopback. It returns true in there. Outside it returns false once
// that run has passed, and whatever the run started has ended with it. The test
// becomes a parallel one, and what it mounts stays in there.
func InNamespace(t *testing.T) bool {
	t.Helper()
	if os.Getenv(namespaceVariable) == t.Name() {
		if err := netlink.LinkSetUp(loopback()); err != nil {
			Missing(t, "the right to set up a network namespace")
		}
		return true
	}
	t.Parallel()
	args := []string{"-test.run=^" + regexp.QuoteMeta(t.Name()) + "$", "-test.v", "-test.timeout=3m"}
	flag.Visit(func(f *flag.Flag) {
		if !strings.HasPrefix(f.Name, "test.") { // the test's own, which may ask for a long run
			args = append(args, "-"+f.Name+"="+f.Value.String(), "-test.timeout="+flag.Lookup("test.timeout").Value.String())
		}
	})
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env = append(os.Environ(), namespaceVariable+"="+t.Name())
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET | syscall.CLONE_NEWPID | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	out, err := runTied(cmd)
	switch {
	case cmd.ProcessState == nil:
		Missing(t, "the right to make a user namespace")
	case err == nil && strings.Contains(string(out), "--- SKIP: "+t.Name()+" "):
		t.Skipf("%s", out)
	case err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()+" "):
		t.Fatalf("%v\n%s", err, out)
	default:
		t.Logf("%s", out)
	}
	return false
}
