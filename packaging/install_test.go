// Package packaging holds the Debian package, the systemd units and the CI examples.
package packaging

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	assert.NoError(t, err)
	return string(data)
}

// ends runs a command that must end with a status, and returns its output.
func ends(t *testing.T, status int, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%v: %v, want status %d\n%s", cmd, err, status, out)
	}
	return string(out)
}

// tool runs a program at the top of the source.
func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, name), args...)
	cmd.Dir, cmd.Env = "..", append(os.Environ(), "PATH="+os.Getenv("PATH")+":/usr/sbin:/sbin", "INFLUX_HOST=http://builder.example")
	return ends(t, 0, cmd)
}

// openDir is a temporary folder that another user can enter.
func openDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	assert.NoError(t, errors.Join(os.Chmod(dir, 0o755), os.Chmod(filepath.Dir(dir), 0o755)))
	return dir
}

// user is an ordinary one with an empty home, who has the bench in bin.
type user struct {
	home, bin  string
	credential *syscall.Credential
}

func newUser(t *testing.T, bin string) user {
	u := user{home: openDir(t), bin: bin}
	if os.Geteuid() == 0 {
		const nobody = 65534
		u.credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		assert.NoError(t, os.Chown(u.home, nobody, nobody))
	}
	return u
}

func (u user) command(t *testing.T, script string, env ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "/bin/sh", "-ec", script)
	cmd.Dir, cmd.Env = u.home, append(env, "HOME="+u.home, "PATH="+u.bin+":/usr/bin:/bin")
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: u.credential}
	return cmd
}

func runsInEmptyFolder(t *testing.T, bin, version string) {
	u := newUser(t, bin)
	out := ends(t, 0, u.command(t, `test "$(id -u)" != 0; bench --version; bench run 14; cat bench-runs/*-virtual/run.json`))
	assert.Contains(t, out, version, `"complete": true`, `"pass": 2`)
}

func TestGoInstall(t *testing.T) {
	if testing.Short() {
		t.Skip("building the bench is left out by -short")
	}
	source, err := filepath.Abs("..")
	assert.NoError(t, err)
	if _, err := os.Stat(filepath.Join(source, ".git")); err != nil {
		testenv.Missing(t, "a git repository")
	}
	if exec.CommandContext(t.Context(), testenv.Tool(t, "unshare"), "--map-root-user", "--mount", "true").Run() != nil {
		testenv.Missing(t, "the right to make a user namespace")
	}
	clone, bin := t.TempDir(), openDir(t)
	tool(t, "git", "clone", "--quiet", "--depth=1", "file://"+source, clone)
	// The build cache goes by path, so the clone takes the source's place.
	tool(t, "unshare", "--map-root-user", "--mount", "sh", "-ec",
		`mount --bind "$1" "$2"; cd "$2"; GOBIN="$3" go install -buildvcs=true -ldflags=-w ./cmd/bench`, "sh", clone, source, bin)
	version := tool(t, "git", "-C", clone, "rev-parse", "HEAD")[:12]
	if tags := strings.Fields(tool(t, "git", "-C", clone, "tag", "--points-at=HEAD", "--sort=-version:refname", "v*")); len(tags) > 0 {
		version = tags[0][1:]
	}
	runsInEmptyFolder(t, bin, version)
}

func TestDebianPackage(t *testing.T) {
	if testing.Short() {
		t.Skip("building the bench is left out by -short")
	}
	testenv.Tool(t, "systemd-sysusers")
	dist, root := t.TempDir(), openDir(t)
	tool(t, "make", "deb", "VERSION=1.2.3~rc1", "DIST="+dist)
	deb := filepath.Join(dist, "ltebench_1.2.3~rc1_"+strings.TrimSpace(tool(t, "dpkg", "--print-architecture"))+".deb")

	// The root has no other package, so its scripts use this machine's programs.
	assert.NoError(t, os.MkdirAll(filepath.Join(root, "var/lib/dpkg"), 0o755))
	dpkg := func(args ...string) string {
		return tool(t, "unshare", append([]string{
			"--map-root-user", "dpkg", "--root=" + root, "--log=" + filepath.Join(dist, "log"), "--force-script-chrootless",
		}, args...)...)
	}
	dpkg("--install", deb)
	bin := filepath.Join(root, "usr/bin")

	t.Run("run", func(t *testing.T) { runsInEmptyFolder(t, bin, "bench 1.2.3~rc1 ") })
	t.Run("units", func(t *testing.T) { testUnits(t, root) })
	t.Run("CI examples", func(t *testing.T) { testExamples(t, root) })
	t.Run("files", func(t *testing.T) {
		for path, text := range map[string]string{
			"etc/passwd":                                                     "ltebench:x:",
			"usr/lib/udev/rules.d/70-bench.rules":                            read(t, "../udev/70-bench.rules"),
			"usr/share/ltebench/udev/70-bench-hubs.rules":                    "plugdev",
			"usr/share/ltebench/schemas/plan.json":                           `"step_expect"`,
			"usr/share/ltebench/schemas/bench.json":                          `"shielded-box"`,
			"usr/share/bash-completion/completions/bench":                    "complete -F _bench bench",
			"usr/share/zsh/vendor-completions/_bench":                        "#compdef bench",
			"usr/share/ltebench/grafana/dashboards/bench-nightly.json":       "Cases by night",
			"usr/share/ltebench/grafana/provisioning/dashboards/bench.yaml":  `"/usr/share/ltebench/grafana/dashboards"`,
			"usr/share/ltebench/grafana/provisioning/datasources/bench.yaml": `"http://localhost:8086"`,
		} {
			assert.Contains(t, read(t, root, path), text)
		}
		if info, err := os.Stat(filepath.Join(root, "etc/ltebench/nightly.env")); err != nil || info.Mode() != 0o600 {
			t.Errorf("the file for secrets: %v, %v", info, err)
		}
		if _, err := os.Stat(filepath.Join(root, "etc/systemd")); err == nil {
			t.Error("installing has enabled a unit")
		}
		if changed := dpkg("--verify", "ltebench"); changed != "" {
			t.Error(changed)
		}
	})

	dpkg("--remove", "ltebench")
	assert.Contains(t, read(t, root, "etc/ltebench/nightly.env"), "BENCH_FILE")
	dpkg("--purge", "ltebench")
	for _, path := range []string{"usr", "etc/ltebench"} {
		if _, err := os.Stat(filepath.Join(root, path)); err == nil {
			t.Errorf("a purge leaves %s", path)
		}
	}
}
