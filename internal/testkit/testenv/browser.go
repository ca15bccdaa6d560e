package testenv

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

const browserPatience = 2 * time.Minute

// Browser is one tab of headless Chromium, driven over the DevTools pipe.
type Browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	id       int
	session  string
	loaded   bool

	// Requests is the URL of all that the page has asked for, be it refused, but for the page itself.
	Requests []string
	// Console is all that it has logged, thrown or been refused.
	Console []string
}

// StartBrowser must be called InNamespace, where Chromium can reach only loopback.
func StartBrowser(t *testing.T) *Browser {
	t.Helper()
	if os.Getenv(namespaceVariable) == "" {
		t.Fatal("StartBrowser needs InNamespace")
	}
	program, home := Tool(t, "chromium"), t.TempDir()
	theirCommands, commands, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	// In the namespace the test is root, for whom Chromium has no sandbox.
	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), program, "--headless", "--no-sandbox", "--remote-debugging-pipe",
		"--disable-gpu", "--disable-dev-shm-usage", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--disable-extensions", "--user-data-dir="+filepath.Join(home, "profile"), "about:blank")
	var log bytes.Buffer
	cmd.Env = append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME=", "XDG_CACHE_HOME=")
	cmd.ExtraFiles, cmd.Stderr = []*os.File{theirCommands, theirReplies}, &log
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, 10*time.Second
	err = cmd.Start()
	_, _ = theirCommands.Close(), theirReplies.Close()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_, _, _ = cmd.Wait(), commands.Close(), replies.Close()
		if t.Failed() {
			t.Logf("Chromium said:\n%s", &log)
		}
	})
	_ = replies.SetReadDeadline(time.Now().Add(browserPatience))

	b := &Browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	target := b.call("Target.createTarget", devtoolsParams{URL: "about:blank"}).TargetID
	b.session = b.call("Target.attachToTarget", devtoolsParams{TargetID: target, Flatten: true}).SessionID
	for _, domain := range []string{"Page", "Network", "Log", "Runtime"} {
		b.call(domain+".enable", devtoolsParams{})
	}
	return b
}

// Open loads a file, and starts Requests and Console afresh.
func (b *Browser) Open(path string) {
	b.t.Helper()
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.Requests, b.Console, b.loaded = nil, nil, false
	if refusal := b.call("Page.navigate", devtoolsParams{URL: address}).ErrorText; refusal != "" {
		b.t.Fatalf("%s: %s", address, refusal)
	}
	for !b.loaded {
		b.receive()
	}
	// Once it has been drawn, the page has asked for its fonts and backgrounds too.
	b.Strings(`new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done([]))))`)
	if len(b.Requests) == 0 || b.Requests[0] != address {
		b.t.Fatalf("the browser asked for %q, and not first for %s", b.Requests, address)
	}
	b.Requests = b.Requests[1:]
}

// Strings evaluates JavaScript that gives an array of strings. The page's policy does not bind it.
func (b *Browser) Strings(expression string) (values []string) {
	b.t.Helper()
	r := b.call("Runtime.evaluate", devtoolsParams{Expression: expression, ReturnByValue: true, AwaitPromise: true})
	if err := json.Unmarshal(r.Result.Value, &values); err != nil || r.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s (%v)", expression, r.ExceptionDetails, err)
	}
	return values
}

// Texts is the text of each element that a CSS selector finds.
func (b *Browser) Texts(selector string) []string {
	b.t.Helper()
	return b.Strings(fmt.Sprintf(`Array.from(document.querySelectorAll(%q), e => e.textContent)`, selector))
}

type devtoolsParams struct {
	URL           string `json:"url,omitempty"`
	TargetID      string `json:"targetId,omitempty"`
	Flatten       bool   `json:"flatten,omitempty"`
	Expression    string `json:"expression,omitempty"`
	ReturnByValue bool   `json:"returnByValue,omitempty"`
	AwaitPromise  bool   `json:"awaitPromise,omitempty"`
}

type devtoolsResult struct {
	TargetID, SessionID, ErrorText string
	Result                         struct{ Value json.RawMessage }
	ExceptionDetails               json.RawMessage
}

type devtoolsMessage struct {
	ID            int
	Method        string
	Params, Error json.RawMessage
	Result        devtoolsResult
}

func (b *Browser) call(method string, params devtoolsParams) devtoolsResult {
	b.t.Helper()
	b.id++
	command, err := json.Marshal(struct {
		ID      int            `json:"id"`
		Session string         `json:"sessionId,omitempty"`
		Method  string         `json:"method"`
		Params  devtoolsParams `json:"params"`
	}{b.id, b.session, method, params})
	if err == nil {
		_, err = b.commands.Write(append(command, 0))
	}
	if err != nil {
		b.t.Fatal(err)
	}
	for {
		if m := b.receive(); m.Error != nil {
			b.t.Fatalf("%s: %s", method, m.Error)
		} else if m.ID == b.id {
			return m.Result
		}
	}
}

func (b *Browser) receive() (m devtoolsMessage) {
	b.t.Helper()
	data, err := b.replies.ReadBytes(0)
	if err == nil {
		err = json.Unmarshal(data[:len(data)-1], &m)
	}
	if err != nil {
		b.t.Fatalf("reading from Chromium: %v", err)
	}
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = len(b.Requests) > 0 // the blank page asks for nothing
	case "Network.requestWillBeSent":
		var sent struct{ Request struct{ URL string } }
		if err := json.Unmarshal(m.Params, &sent); err != nil {
			b.t.Fatal(err)
		}
		b.Requests = append(b.Requests, sent.Request.URL)
	case "Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown":
		b.Console = append(b.Console, string(m.Params))
	case "Page.javascriptDialogOpening":
		b.t.Fatalf("the page opened a dialog: %s", m.Params)
	}
	return m
}
