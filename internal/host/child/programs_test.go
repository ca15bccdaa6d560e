package child

import (
	"bufio"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"syscall"
	"testing"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"ltebench/internal/testkit/assert"
)

const playing = "play-program"

// TestMain lets the test binary play the programs that the tests supervise.
func TestMain(m *testing.M) {
	if len(os.Args) < 3 || os.Args[1] != playing {
		os.Exit(m.Run())
	}
	programs := map[string]func(args []string){
		"tell": tell, "linger": linger, "bench": bench, "sctp": sctpClient, "tun": tunEcho, "litter": litter,
		"wrap": wrap, "listen": listen,
	}
	programs[os.Args[2]](os.Args[3:])
}

func play(name string, args ...string) Spec {
	return Spec{Path: assert.Must(os.Executable()), Args: append([]string{playing, name}, args...)}
}

func check(err error) {
	if err != nil {
		fmt.Println("failed:", err)
		os.Exit(1)
	}
}

// tell prints what it was given.
func tell([]string) {
	stream := assert.Must(os.Create(StreamPath(0)))
	fmt.Println("terminals", term.IsTerminal(1), term.IsTerminal(int(stream.Fd())))
	fmt.Print("input ", assert.Must(bufio.NewReader(os.Stdin).ReadString('\n')))
	fmt.Println("secret", string(assert.Must(os.ReadFile(SecretPath))))
	fmt.Println("environment", os.Getenv("HOME"), os.Getenv("UHD_IMAGES_DIR"), os.Getenv("BENCH_USIM_K") == "")
	assert.Must(fmt.Fprint(stream, "unfinished"))
	os.Exit(3)
}

// linger prints its number and stays. If asked to, it ends on SIGTERM.
func linger(args []string) {
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	fmt.Println(os.Getpid())
	for range stop {
		if len(args) > 0 {
			fmt.Println("goodbye")
			return
		}
	}
}

// litter ends and leaves a program running.
func litter([]string) {
	spec := play("linger")
	cmd := exec.Command(spec.Path, spec.Args...)
	out := assert.Must(cmd.StdoutPipe())
	check(cmd.Start())
	fmt.Print(assert.Must(bufio.NewReader(out).ReadString('\n')))
}

// wrap runs a program as a script does that lacks exec. Like srsenb, that program
// ends on SIGHUP.
func wrap([]string) {
	spec := play("linger", "until asked")
	cmd := exec.Command(spec.Path, spec.Args...)
	cmd.Stdout = os.Stdout
	check(cmd.Run())
}

// bench supervises a program until it is killed itself.
func bench(args []string) {
	spec := play("linger")
	switch args[0] {
	case "wrapped":
		spec = play("wrap")
	case "sctp":
		spec.SCTPOverUDP = true
	default:
		spec.Uplink = args[0]
	}
	spec.Output = func(line string) { fmt.Println(line) }
	check(assert.Must(Start(spec)).Wait())
}

// sctpClient makes the calls that lksctp makes, and prints the answer it gets.
func sctpClient(args []string) {
	fd := assert.Must(unix.Socket(unix.AF_INET, unix.SOCK_SEQPACKET, unix.IPPROTO_SCTP))
	const rtoInfo, events, sendReceiveInfo = 0, 11, 1
	check(unix.SetsockoptString(fd, unix.IPPROTO_SCTP, events, "\x01\x00\x01"))
	assert.Must(unix.GetsockoptInt(fd, unix.IPPROTO_SCTP, rtoInfo))
	peer := &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}, Port: assert.Must(strconv.Atoi(args[0]))}
	check(unix.Connect(fd, peer))
	control := make([]byte, unix.CmsgSpace(32))
	header := (*unix.Cmsghdr)(unsafe.Pointer(&control[0]))
	header.Level, header.Type = unix.IPPROTO_SCTP, sendReceiveInfo
	header.SetLen(unix.CmsgLen(32))
	check(unix.Sendmsg(fd, []byte("request"), control, peer, 0))
	answer := make([]byte, 100)
	fmt.Println(string(answer[:assert.Must(unix.Read(fd, answer))]))

	tcp := assert.Must(unix.Socket(unix.AF_INET, unix.SOCK_STREAM, unix.IPPROTO_TCP))
	fmt.Println(assert.Must(unix.GetsockoptInt(tcp, unix.SOL_SOCKET, unix.SO_PROTOCOL)), unix.SetsockoptInt(tcp, unix.IPPROTO_TCP, 9999, 1))
}

// listen binds the given UDP addresses, says what it got, and prints what the last receives.
func listen(args []string) {
	var fd int
	for _, arg := range args {
		asked := netip.MustParseAddrPort(arg)
		fd = assert.Must(unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0))
		check(unix.Bind(fd, &unix.SockaddrInet4{Addr: asked.Addr().As4(), Port: int(asked.Port())}))
		got := assert.Must(unix.Getsockname(fd)).(*unix.SockaddrInet4)
		fmt.Println(netip.AddrPortFrom(netip.AddrFrom4(got.Addr), uint16(got.Port)))
	}
	datagram := make([]byte, 100)
	fmt.Println(string(datagram[:assert.Must(unix.Read(fd, datagram))]))
}

// tunEcho creates an interface and returns every UDP packet that is sent through it.
func tunEcho(args []string) {
	tun := assert.Must(unix.Open("/dev/net/tun", unix.O_RDWR, 0))
	request := assert.Must(unix.NewIfreq(args[0]))
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	check(unix.IoctlIfreq(tun, unix.TUNSETIFF, request))
	link := assert.Must(netlink.LinkByName(args[0]))
	check(netlink.AddrAdd(link, &netlink.Addr{IPNet: &net.IPNet{IP: net.IPv4(192, 0, 2, 2), Mask: net.CIDRMask(24, 32)}}))
	check(netlink.LinkSetUp(link))
	fmt.Println("up")
	for p := make([]byte, 1500); ; {
		if n, _ := unix.Read(tun, p); n > 28 && p[0] == 0x45 && p[9] == unix.IPPROTO_UDP {
			// Swapping the addresses and the ports keeps both checksums right.
			copy(p[12:], string(p[16:20])+string(p[12:16])+string(p[22:24])+string(p[20:22]))
			assert.Must(unix.Write(tun, p[:n]))
		}
	}
}
