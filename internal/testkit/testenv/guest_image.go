package testenv

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// image returns the guest's initramfs, whose init is the running test program.
func (g Guest) image(t *testing.T, kernel string, args []string) []byte {
	a := &archive{t: t, has: map[string]bool{"/": true}}
	for _, dir := range mergedDirs {
		a.add("/usr/"+dir, unix.S_IFDIR|0o755, nil)
		a.add("/"+dir, unix.S_IFLNK|0o777, []byte("usr/"+dir))
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	a.addProgram("/init", self)
	for _, name := range g.Programs {
		if filepath.IsAbs(name) {
			a.addProgram(name, Tool(t, name))
		} else {
			a.addProgram("/usr/bin/"+name, Tool(t, name))
		}
	}
	for _, path := range g.Plugins {
		a.addProgram("/usr/lib/"+filepath.Base(path), path)
	}
	for _, path := range g.Files {
		a.addFile(path, path)
	}
	if g.Home != "" {
		files, err := os.ReadDir(g.Home)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range files {
			a.addFile(filepath.Join(GuestHome, f.Name()), filepath.Join(g.Home, f.Name()))
		}
	}
	job := guestJob{Args: args}
	for _, m := range resolveModules(t, kernel, g.Modules) {
		job.Modules = append(job.Modules, module{"/modules/" + filepath.Base(m.Path), m.Parameters})
		a.addFile("/modules/"+filepath.Base(m.Path), m.Path)
	}
	text, err := json.Marshal(job)
	if err != nil {
		t.Fatal(err)
	}
	a.add(guestJobPath, unix.S_IFREG|0o644, text)
	a.record("TRAILER!!!", 0, nil)
	return a.data
}

// resolveModules has modprobe list the files to load, in order. It leaves out what is built in.
func resolveModules(t *testing.T, kernel string, wanted []string) []module {
	base, version := filepath.Dir(filepath.Dir(kernel)), strings.TrimPrefix(filepath.Base(kernel), "vmlinuz-")
	if _, err := os.Stat(filepath.Join(base, "usr/lib/modules")); err == nil {
		base = filepath.Join(base, "usr")
	}
	// Debian makes the index when it installs a kernel, so an unpacked one has none.
	lock, err := os.Open(kernel)
	if err == nil {
		defer func() { _ = lock.Close() }()
		err = unix.Flock(int(lock.Fd()), unix.LOCK_EX)
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(base, "lib/modules", version, "modules.devname")); err != nil {
		output(t, Tool(t, "/sbin/depmod"), "--config", os.DevNull, "--basedir", base, version)
	}
	var modules []module
	for _, line := range wanted {
		args := append([]string{"--config", os.DevNull, "--dirname", base, "--set-version", version, "--show-depends"}, strings.Fields(line)...)
		for step := range strings.Lines(output(t, Tool(t, "/sbin/modprobe"), args...)) {
			words := strings.Fields(step)
			if words[0] == "insmod" && !slices.ContainsFunc(modules, func(m module) bool { return m.Path == words[1] }) {
				modules = append(modules, module{words[1], strings.Join(words[2:], " ")})
			}
		}
	}
	return modules
}

func output(t *testing.T, program string, args ...string) string {
	var complaint strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &complaint)
	}
	return string(out)
}

// These are links into /usr, as on Debian.
var mergedDirs = []string{"bin", "sbin", "lib", "lib64"}

var libraryPattern = regexp.MustCompile(`\s(/\S+) \(0x`)

// archive is in the cpio format that the kernel reads, "newc".
type archive struct {
	t    *testing.T
	data []byte
	has  map[string]bool
}

func (a *archive) addProgram(path, source string) {
	a.addFile(path, source)
	// ldd fails on a static program, which needs nothing.
	listing, _ := exec.CommandContext(a.t.Context(), Tool(a.t, "ldd"), source).Output()
	for _, match := range libraryPattern.FindAllStringSubmatch(string(listing), -1) {
		if library := match[1]; strings.HasPrefix(filepath.Base(library), "ld-") {
			a.addFile(library, library)
		} else {
			a.addFile("/usr/lib/"+filepath.Base(library), library) // where the loader looks without a cache
		}
	}
}

func (a *archive) addFile(path, source string) {
	content, err := os.ReadFile(source)
	if err != nil {
		a.t.Fatal(err)
	}
	if slices.Contains(mergedDirs, strings.Split(path, "/")[1]) {
		path = "/usr" + path
	}
	a.add(path, unix.S_IFREG|0o755, content)
}

func (a *archive) add(path string, mode int, content []byte) {
	if !a.has[path] {
		a.has[path] = true
		a.add(filepath.Dir(path), unix.S_IFDIR|0o755, nil)
		a.record(path[1:], mode, content)
	}
}

func (a *archive) record(name string, mode int, content []byte) {
	pad := func(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }
	a.data = append(a.data, "070701"...)
	for _, field := range [13]int{1: mode, 4: 1, 6: len(content), 11: len(name) + 1} {
		a.data = fmt.Appendf(a.data, "%08x", field)
	}
	a.data = pad(append(pad(append(a.data, name+"\x00"...)), content...))
}
