package child

import (
	"bufio"
	"errors"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"ltebench/internal/testkit/assert"
)

const patience = 30 * time.Second

// start returns a function that waits for the program's next line.
func start(t *testing.T, spec Spec) (*Process, func() string) {
	t.Helper()
	lines := make(chan string, 100)
	spec.Output = func(line string) { lines <- line }
	p, err := Start(spec)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { p.Stop(0) })
	return p, func() string {
		t.Helper()
		select {
		case line := <-lines:
			return line
		case <-time.After(patience):
			t.Fatal("the program printed nothing more")
			return ""
		}
	}
}

// uplinks returns the two values of Spec.Uplink, or one where namespaces are forbidden.
func uplinks() []string {
	spec := play("litter")
	spec.Uplink = "test0"
	if p, err := Start(spec); err != nil || p.Wait() != nil {
		return []string{""}
	}
	return []string{"", "test0"}
}

func awaitDeath(t *testing.T, pid string, cause func()) {
	t.Helper()
	number, err := strconv.Atoi(strings.TrimSpace(pid))
	if err != nil {
		t.Fatalf("the program printed %q in place of its number", pid)
	}
	fd, err := unix.PidfdOpen(number, 0)
	cause()
	if errors.Is(err, unix.ESRCH) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Close(fd) }()
	for {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, int(patience.Milliseconds()))
		if n == 1 {
			return
		} else if !errors.Is(err, unix.EINTR) {
			_ = unix.PidfdSendSignal(fd, unix.SIGKILL, nil, 0)
			t.Fatal("the program is still running")
		}
	}
}

func TestWhatAProgramGets(t *testing.T) {
	t.Setenv("BENCH_USIM_K", "00112233")
	t.Setenv("UHD_IMAGES_DIR", "/images")
	for _, uplink := range uplinks() {
		var stream []string
		spec := play("tell")
		spec.Home, spec.Secret, spec.Uplink = "/lasting", []byte("hush"), uplink
		spec.Streams = []func(string){func(line string) { stream = append(stream, line) }}
		p, next := start(t, spec)
		p.Type("typed")
		if exit, ok := errors.AsType[*exec.ExitError](p.Wait()); !ok || exit.ExitCode() != 3 {
			t.Errorf("Wait = %v, want status 3", p.Wait())
		}
		want := []string{"terminals true true", "input typed", "secret hush", "environment /lasting /images true", "unfinished"}
		if diff := cmp.Diff(want, append([]string{next(), next(), next(), next()}, stream...)); diff != "" {
			t.Errorf("uplink %q: %s", uplink, diff)
		}
	}
}

func TestStop(t *testing.T) {
	for _, uplink := range uplinks() {
		polite, stubborn := play("linger", "until asked"), play("linger")
		polite.Uplink, stubborn.Uplink = uplink, uplink

		p, next := start(t, polite)
		next()
		if !p.Stop(patience) || p.Wait() != nil || next() != "goodbye" {
			t.Errorf("uplink %q: a polite program ended with %v", uplink, p.Wait())
		}
		p, next = start(t, stubborn)
		awaitDeath(t, next(), func() {
			if p.Stop(50*time.Millisecond) || p.Wait() == nil {
				t.Errorf("uplink %q: a killed program counts as graceful", uplink)
			}
		})
	}
}

func TestDescendantsGoToo(t *testing.T) {
	p, next := start(t, play("litter"))
	awaitDeath(t, next(), func() { <-p.Done() })
}

func TestProgramDiesWithAKilledBench(t *testing.T) {
	for _, mode := range append(uplinks(), "sctp", "wrapped") {
		spec := play("bench", mode)
		bench := exec.CommandContext(t.Context(), spec.Path, spec.Args...)
		out := assert.Must(bench.StdoutPipe())
		check(bench.Start())
		pid, _ := bufio.NewReader(out).ReadString('\n')
		awaitDeath(t, pid, func() { _, _ = bench.Process.Kill(), bench.Wait() })
	}
}

func TestProgramOutlivesTheThreadThatStartedIt(t *testing.T) {
	lines := make(chan string, 2)
	spec := play("linger", "until asked")
	spec.Output = func(line string) { lines <- line }
	started := make(chan *Process)
	go func() {
		runtime.LockOSThread() // the thread ends with the goroutine
		started <- assert.Must(Start(spec))
	}()
	p := <-started
	select {
	case <-lines:
	case <-p.Done():
	}
	if p.Stop(patience); p.Wait() != nil {
		t.Errorf("the program ended with %v", p.Wait())
	}
}

func TestMissingProgram(t *testing.T) {
	if _, err := Start(Spec{Path: "no-such-program"}); !errors.Is(err, exec.ErrNotFound) {
		t.Errorf("Start = %v", err)
	}
	spec := play("tell")
	spec.Dir = t.TempDir() + "/absent"
	if _, err := Start(spec); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("Start in a missing directory = %v", err)
	}
}

func TestLongLinesAreCut(t *testing.T) {
	var got []string
	long := strings.Repeat("x", 5*maxLine)
	readLines(strings.NewReader("a\r\n"+long+"\n\nb"), func(line string) { got = append(got, line) })
	if !slices.Equal(got, []string{"a", long[:maxLine], "", "b"}) {
		t.Errorf("got %d lines: %.20q", len(got), got)
	}
}

func TestSCTPOverUDP(t *testing.T) {
	server := assert.Must(net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer func() { _ = server.Close() }()
	spec := play("sctp", strconv.Itoa(server.LocalAddr().(*net.UDPAddr).Port))
	spec.SCTPOverUDP = true
	_, next := start(t, spec)

	check(server.SetDeadline(time.Now().Add(patience)))
	datagram := make([]byte, 100)
	n, from, err := server.ReadFrom(datagram)
	if err != nil || string(datagram[:n]) != "request" {
		t.Fatalf("got %q, %v; the program says %q", datagram[:n], err, next())
	}
	assert.Must(server.WriteTo([]byte("answer"), from))
	if got := next(); got != "answer" {
		t.Errorf("the program read %q", got)
	}
	if got := next(); got != "6 protocol not available" {
		t.Errorf("TCP was tampered with: %q", got)
	}
}

func TestTwoProgramsShareAPortThatEachWantsEverywhere(t *testing.T) {
	// While this socket is open, nobody can have the port on every interface.
	sender := assert.Must(net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer func() { _ = sender.Close() }()
	at := func(host string) netip.AddrPort {
		return netip.AddrPortFrom(netip.MustParseAddr(host), uint16(sender.LocalAddr().(*net.UDPAddr).Port))
	}
	programs := map[netip.AddrPort]func() string{}
	for i, host := range []string{"127.0.0.2", "127.0.0.3"} {
		named := at("127.0.1." + strconv.Itoa(i+1))
		spec := play("listen", named.String(), at("0.0.0.0").String())
		spec.Confine, spec.SCTPOverUDP = at(host), i == 0
		_, next := start(t, spec)
		if first, second := next(), next(); first != named.String() || second != spec.Confine.String() {
			t.Fatalf("the program got %q and %q, want %v and %v", first, second, named, spec.Confine)
		}
		programs[spec.Confine] = next
	}
	for address, next := range programs {
		assert.Must(sender.WriteToUDPAddrPort([]byte(address.String()), address))
		if got := next(); got != address.String() {
			t.Errorf("the program at %v read %q", address, got)
		}
	}

	spec := play("listen", at("0.0.0.0").String())
	spec.Confine = at("127.0.0.1")
	if _, next := start(t, spec); next() != "failed: address already in use" {
		t.Error("the program did not learn that its address is taken")
	}
}

func needTUN(t *testing.T) {
	t.Helper()
	if unix.Access("/dev/net/tun", unix.R_OK|unix.W_OK) != nil || len(uplinks()) == 1 {
		t.Skip("this user cannot have a TUN device in a network namespace")
	}
}

func TestDialThroughTheProgramsInterface(t *testing.T) {
	needTUN(t)
	spec := play("tun", "test0")
	spec.Uplink = "test0"
	p, next := start(t, spec)
	if got := next(); got != "up" {
		t.Fatal(got)
	}
	if _, err := net.InterfaceByName("test0"); err == nil {
		t.Fatal("the interface is on the host")
	}
	// The program itself answers for this address, which is outside its subnet.
	const peer = "198.51.100.1:7"
	conn, err := p.DialContext(t.Context(), "udp", peer)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	if !strings.HasPrefix(conn.LocalAddr().String(), "192.0.2.2:") {
		t.Fatalf("the socket is at %v, outside the namespace", conn.LocalAddr())
	}
	check(conn.SetDeadline(time.Now().Add(patience)))
	assert.Must(conn.Write([]byte("there and back")))
	echo := make([]byte, 100)
	if n, err := conn.Read(echo); string(echo[:n]) != "there and back" {
		t.Errorf("read %q, %v", echo[:n], err)
	}
	for _, bad := range [][2]string{{"tcp", "localhost:7"}, {"tcp", "[::1]:7"}, {"unix", peer}} {
		if _, err := p.DialContext(t.Context(), bad[0], bad[1]); err == nil || !strings.Contains(err.Error(), "IPv4") {
			t.Errorf("dialling %v: %v", bad, err)
		}
	}
	p.Stop(patience)
	if _, err := p.DialContext(t.Context(), "udp", peer); err == nil {
		t.Error("dialled through a program that has ended")
	}
}

func TestDialBeforeTheInterfaceExists(t *testing.T) {
	needTUN(t)
	spec := play("linger")
	spec.Uplink = "test0"
	p, _ := start(t, spec)
	if _, err := p.DialContext(t.Context(), "udp", "127.0.0.1:7"); err == nil || !strings.Contains(err.Error(), "test0 is not up") {
		t.Errorf("DialContext = %v", err)
	}
}

// Root runs the tests again as a user without any capability.
func TestWithoutPrivileges(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("the other tests have run without privileges")
	}
	cmd := exec.CommandContext(t.Context(), assert.Must(os.Executable()), "-test.v", "-test.run=SCTP|Dial|Killed|Gets")
	user := []syscall.SysProcIDMap{{ContainerID: 1000, HostID: 0, Size: 1}}
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWUSER, UidMappings: user, GidMappings: user}
	out, err := cmd.CombinedOutput()
	if cmd.Process == nil {
		t.Skipf("user namespaces are forbidden: %v", err)
	} else if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Logf("%s", out)
}
