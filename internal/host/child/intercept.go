package child

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The structures of seccomp_unotify(2).
type (
	notification struct {
		id         uint64
		pid, flags uint32
		call       int32
		arch       uint32
		ip         uint64
		args       [6]uint64
	}
	response struct {
		id    uint64
		value int64
		errno int32 // negative
		flags uint32
	}
	addFD struct {
		id                          uint64
		flags, from, to, childFlags uint32
	}
)

// intercept makes the calling thread, and what it forks from now on, hand us the
// system calls that Spec.SCTPOverUDP and Spec.Confine change. The thread must be
// locked for good.
func intercept(spec Spec) (stop func(), err error) {
	fd, err := installFilter(spec)
	if errors.Is(err, unix.EACCES) {
		// Without CAP_SYS_ADMIN, a filter is allowed only to those who give up set-uid programs.
		if err = unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err == nil {
			fd, err = installFilter(spec)
		}
	}
	if err != nil && spec.Confine.IsValid() {
		return nil, fmt.Errorf("keeping its port %d on one address needs seccomp notifications (Linux 5.9): %w", spec.Confine.Port(), err)
	} else if err != nil {
		return nil, fmt.Errorf("carrying SCTP over UDP needs seccomp notifications (Linux 5.9); load the sctp module instead: %w", err)
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		return nil, errors.Join(err, unix.Close(fd))
	}
	listener := os.NewFile(uintptr(fd), "seccomp")
	raw, err := listener.SyscallConn()
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = raw.Read(func(fd uintptr) bool { // ends when the listener is closed
			for pending(fd) {
				answer(fd, spec)
			}
			return false
		})
	}()
	return func() { _ = listener.Close(); <-done }, nil
}

func installFilter(spec Spec) (listener int, err error) {
	arch, ok := map[string]uint32{
		"amd64":   unix.AUDIT_ARCH_X86_64,
		"arm":     unix.AUDIT_ARCH_ARM,
		"arm64":   unix.AUDIT_ARCH_AARCH64,
		"riscv64": unix.AUDIT_ARCH_RISCV64,
	}[runtime.GOARCH]
	if !ok {
		return 0, fmt.Errorf("%w on %s", errors.ErrUnsupported, runtime.GOARCH)
	}
	load := func(offset uint32) unix.SockFilter {
		return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: offset}
	}
	skip := func(value uint32, ifEqual, otherwise uint8) unix.SockFilter {
		return unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: value, Jt: ifEqual, Jf: otherwise}
	}
	verdict := func(action uint32) unix.SockFilter {
		return unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: action}
	}
	const callAt, archAt, secondArgumentAt, thirdArgumentAt = 0, 4, 24, 32 // little-endian
	allow, notify := verdict(unix.SECCOMP_RET_ALLOW), verdict(unix.SECCOMP_RET_USER_NOTIF)
	filter := []unix.SockFilter{load(archAt), skip(arch, 1, 0), allow, load(callAt)}
	if spec.Confine.IsValid() {
		filter = append(filter, skip(unix.SYS_BIND, 0, 1), notify)
	}
	if spec.SCTPOverUDP {
		// Nothing else needs to be caught: sctp_sendmsg and sctp_recvmsg are sendmsg
		// and recvmsg with a control message of the SCTP level, which UDP ignores. So
		// each message travels as one datagram, without its stream and protocol numbers.
		filter = append(filter,
			skip(unix.SYS_SOCKET, 0, 3),
			load(thirdArgumentAt),
			skip(unix.IPPROTO_SCTP, 0, 6),
			notify,

			skip(unix.SYS_SETSOCKOPT, 1, 0),
			skip(unix.SYS_GETSOCKOPT, 0, 3),
			load(secondArgumentAt),
			skip(unix.IPPROTO_SCTP, 0, 1),
			verdict(unix.SECCOMP_RET_ERRNO), // with errno 0, the call succeeds and does nothing
		)
	}
	filter = append(filter, allow)
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	// The filter is no sandbox, so it need not slow the program with speculation barriers.
	const flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
	fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&program)))
	if errno != 0 {
		return 0, errno
	}
	return int(fd), nil
}

// pending is needed because receiving blocks even on a non-blocking listener.
func pending(listener uintptr) bool {
	fds := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(fds, 0); !errors.Is(err, unix.EINTR) {
			return fds[0].Revents&unix.POLLIN != 0
		}
	}
}

// answer completes one call. It fails only if the caller has gone.
func answer(listener uintptr, spec Spec) {
	var call notification
	if _, errno := ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(&call)); errno != 0 {
		return
	}
	reply := response{id: call.id}
	var err error
	if call.call == unix.SYS_BIND {
		reply.flags, err = confine(listener, call, spec.Confine)
	} else {
		reply.value, err = giveUDPSocket(listener, call)
	}
	if errno, failed := errors.AsType[unix.Errno](err); failed {
		reply = response{id: call.id, errno: -int32(errno)}
	}
	_, _ = ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&reply))
}

// giveUDPSocket answers socket(2).
func giveUDPSocket(listener uintptr, call notification) (int64, error) {
	family, kind := int(call.args[0]), int(call.args[1])
	fd, err := unix.Socket(family, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC|kind&unix.SOCK_NONBLOCK, unix.IPPROTO_UDP)
	if err != nil {
		return 0, err
	}
	defer func() { _ = unix.Close(fd) }()
	return give(listener, addFD{id: call.id, from: uint32(fd), childFlags: uint32(kind & unix.SOCK_CLOEXEC)})
}

// confine answers bind(2). If that asks for the port on every interface, the
// caller's socket is swapped for one that has it on a single address.
func confine(listener uintptr, call notification, to netip.AddrPort) (flags uint32, err error) {
	var asked [8]byte // the family, the port and the address of a sockaddr_in
	if call.args[2] < uint64(len(asked)) {
		return unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE, nil
	}
	local := unix.Iovec{Base: &asked[0]}
	local.SetLen(len(asked))
	if _, err := unix.ProcessVMReadv(int(call.pid), []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(call.args[1]), Len: len(asked)}}, 0); err != nil {
		return 0, err
	}
	address := netip.AddrPortFrom(netip.AddrFrom4([4]byte(asked[4:])), binary.BigEndian.Uint16(asked[2:]))
	if binary.NativeEndian.Uint16(asked[:]) != unix.AF_INET || address != netip.AddrPortFrom(netip.IPv4Unspecified(), to.Port()) {
		return unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE, nil
	}
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, unix.IPPROTO_UDP)
	if err != nil {
		return 0, err
	}
	defer func() { _ = unix.Close(fd) }()
	if err := unix.Bind(fd, &unix.SockaddrInet4{Addr: to.Addr().As4(), Port: int(to.Port())}); err != nil {
		return 0, err
	}
	_, err = give(listener, addFD{id: call.id, flags: unix.SECCOMP_ADDFD_FLAG_SETFD, from: uint32(fd), to: uint32(call.args[0])})
	return 0, err
}

// give returns the number that the descriptor has in the caller.
func give(listener uintptr, add addFD) (int64, error) {
	fd, errno := ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_ADDFD, unsafe.Pointer(&add))
	if errno != 0 {
		return 0, errno
	}
	return int64(fd), nil
}

func ioctl(fd, request uintptr, argument unsafe.Pointer) (uintptr, unix.Errno) {
	for {
		if result, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, request, uintptr(argument)); errno != unix.EINTR {
			return result, errno
		}
	}
}
