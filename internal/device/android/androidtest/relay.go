package androidtest

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
)

// Every emulated program, adb too, is a script that runs the test's own binary as
// a relay. The relay sends its arguments as a line of JSON, and then its input.
// It gets back packets as in adb's shell protocol: a kind, a length and data.
const relayFlag = "-androidtest-relay"

// The kinds of packet.
const (
	stdoutPacket = 1
	stderrPacket = 2
	exitPacket   = 3
)

func init() {
	if len(os.Args) > 3 && os.Args[1] == relayFlag {
		os.Exit(relay(os.Args[2], os.Args[3:]))
	}
}

func relay(socket string, args []string) int {
	const hungUp = 255
	conn, err := net.Dial("unix", socket)
	if err == nil {
		err = json.NewEncoder(conn).Encode(args)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return hungUp
	}
	go func() { _, _ = io.Copy(conn, os.Stdin) }()
	for {
		var head struct {
			Kind   byte
			Length uint32
		}
		if binary.Read(conn, binary.LittleEndian, &head) != nil {
			return hungUp
		}
		data := make([]byte, head.Length)
		if _, err := io.ReadFull(conn, data); err != nil {
			return hungUp
		}
		switch head.Kind {
		case exitPacket:
			return int(data[0])
		case stdoutPacket:
			_, _ = os.Stdout.Write(data)
		default:
			_, _ = os.Stderr.Write(data)
		}
	}
}

// call is one run of an emulated program.
type call struct {
	args     []string // after its name
	in       io.Reader
	out, err io.Writer
}

// fail prints a complaint, and returns an exit status.
func (c call) fail(status int, format string, args ...any) int {
	_, _ = fmt.Fprintf(c.err, format+"\n", args...)
	return status
}

func (c call) print(text string) int {
	_, _ = io.WriteString(c.out, text+"\n")
	return 0
}

// packets writes one kind of packet.
type packets struct {
	to   io.Writer
	kind byte
}

func (p packets) Write(data []byte) (int, error) {
	_, err := p.to.Write(append(binary.LittleEndian.AppendUint32([]byte{p.kind}, uint32(len(data))), data...))
	return len(data), err
}

// serve runs a program for a relay, until either of them ends.
func (p *Phone) serve(ctx context.Context, conn net.Conn) {
	ctx, cancel := context.WithCancel(ctx)
	var feeder sync.WaitGroup
	defer feeder.Wait()
	defer cancel()
	in, feed := io.Pipe()
	context.AfterFunc(ctx, func() { _, _ = conn.Close(), in.Close() })
	reader := bufio.NewReader(conn)
	var args []string
	if line, _ := reader.ReadBytes('\n'); json.Unmarshal(line, &args) != nil || len(args) == 0 {
		return
	}
	feeder.Go(func() {
		_, _ = io.Copy(feed, reader)
		cancel()
	})
	status := p.programs()[args[0]](ctx, call{args[1:], in, packets{conn, stdoutPacket}, packets{conn, stderrPacket}})
	_, _ = packets{conn, exitPacket}.Write([]byte{byte(status)})
}
