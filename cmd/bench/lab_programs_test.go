package main

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"ltebench/internal/host/child"
	"ltebench/internal/host/usb"
	"ltebench/internal/rig"
)

// This file is the side of a lab that runs in other processes. The test program
// plays the bench and the lab's programs, and each calls the lab for its part.

// labCall opens a connection to a lab.
type labCall struct {
	Name    string
	PID     int
	Dir     string
	Env     []string
	Device  usb.Device
	Request usb.Request
	Port    string
	On      bool
}

func labAddress(root string) string { return fmt.Sprintf("@lab/%x", sha256.Sum256([]byte(root))) }

func callLab(root string, call labCall) (net.Conn, error) {
	conn, err := net.Dial("unix", labAddress(root))
	if err == nil {
		err = json.NewEncoder(conn).Encode(call)
	}
	return conn, err
}

// playProgram acts as a program in root/bin. Each line from the lab names the
// file that it goes to, and each line of input goes to the lab.
func playProgram(path string) int {
	dir, _ := os.Getwd()
	conn, err := callLab(filepath.Dir(filepath.Dir(path)), labCall{Name: strings.Join(append([]string{filepath.Base(path)}, os.Args[1:]...), " "), PID: os.Getpid(), Dir: dir, Env: os.Environ()})
	if err != nil {
		fmt.Println(err)
		return 1
	}
	go func() { _, _ = io.Copy(conn, os.Stdin) }()
	files := map[string]string{"console": "/dev/stdout", "log": child.StreamPath(0), "report": child.StreamPath(1)}
	for lines := bufio.NewScanner(conn); lines.Scan(); {
		to, text, _ := strings.Cut(lines.Text(), " ")
		if to == "exit" {
			return len(text)
		}
		if f, err := os.OpenFile(files[to], os.O_WRONLY|os.O_APPEND|syscall.O_NOCTTY, 0); err == nil {
			_, _ = fmt.Fprintln(f, text)
			_ = f.Close()
		}
	}
	return 0
}

// playBench is the real program on a lab's PC. SIGUSR1 makes it panic where nothing can recover.
func playBench(root string) int {
	crash := make(chan os.Signal, 1)
	signal.Notify(crash, syscall.SIGUSR1)
	go func() { panic(<-crash) }()
	return mainOn(rig.Host{Root: root, USB: remoteBus{usb.At(root), root}})
}

// remoteBus reads the lab's sysfs, and leaves to the lab what takes a kernel.
type remoteBus struct {
	usb.Bus
	root string
}

func (b remoteBus) do(call labCall) error {
	conn, err := callLab(b.root, call)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	if complaint, _ := io.ReadAll(conn); len(complaint) > 0 {
		return errors.New(string(complaint))
	}
	return nil
}

func (b remoteBus) Reset(d usb.Device) error { return b.do(labCall{Name: "reset", Device: d}) }
func (b remoteBus) Switchable(port string) error {
	return b.do(labCall{Name: "switchable", Port: port})
}

func (b remoteBus) SetPower(port string, on bool) error {
	return b.do(labCall{Name: "power", Port: port, On: on})
}

func (b remoteBus) Control(d usb.Device, r usb.Request, data []byte) (int, error) {
	return len(data), b.do(labCall{Name: "control", Device: d, Request: r})
}
