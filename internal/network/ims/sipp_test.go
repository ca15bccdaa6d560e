package ims_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/network/gateway"
	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/network/ims"
	"ltebench/internal/network/ims/imstest"
	"ltebench/internal/proto/security"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/orchestrator"
	"ltebench/results"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// The ICSI is written out here, so that the IMS's own constants are checked.
const (
	icsi    = "urn:urn-7:3gpp-service.ims.icsi.mmtel"
	icsiTag = `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"`
)

// sipp is a rig whose device is SIPp, on the kernel's IP stack. It has no radio.
type sipp struct {
	// The methods that its plans do not call.
	rigapi.Radio
	rigapi.Network
	rigapi.Telephone
	rigapi.IMS

	t         *testing.T
	network   *imstest.Network
	transport string
	keys      map[string]string // those of the call that differ
	exits     chan error
	running   int
}

const sippPort = 5070

func (s *sipp) start(scenario string) {
	const deadline = "60s"
	args := []string{
		gateway.IPv4().String(), "-sf", "testdata/" + scenario, "-m", "1", "-t", s.transport, "-nostdin", "-max_socket", "16",
		"-i", s.network.Link.Addresses(gatewaytest.Bearer).IPv4.String(), "-p", fmt.Sprint(sippPort), "-ci", "127.0.0.1",
		"-timeout", deadline, "-timeout_error", "-auth_uri", imstest.Domain,
	}
	for key, value := range map[string]string{
		"domain": imstest.Domain, "imsi": imstest.IMSI, "icsi": icsiTag, "contact_tag": icsiTag, "accept_tag": icsiTag, "preferred": icsi,
	} {
		args = append(args, "-key", key, cmp.Or(s.keys[key], value))
	}
	command := exec.CommandContext(s.t.Context(), testenv.Tool(s.t, "sipp"), args...)
	s.running++
	go func() {
		out, err := command.CombinedOutput()
		if err != nil {
			err = fmt.Errorf("SIPp with %s: %w\n%s", scenario, err, out)
		}
		s.exits <- err
	}()
}

func (s *sipp) wait() (err error) {
	for ; s.running > 0; s.running-- {
		err = errors.Join(err, <-s.exits)
	}
	return err
}

func (s *sipp) SwitchOn(context.Context) error {
	s.start("register.xml")
	return s.wait()
}

func (s *sipp) Call(context.Context, rigapi.CallOrder) error {
	s.start("call.xml")
	return nil
}

func (s *sipp) Do(_ context.Context, order rigapi.IMSOrder) error {
	if order.Command == rigapi.IMSEnd {
		return s.network.End("")
	}
	s.start("answer.xml")
	// A refused connection is not tried again, so wait for the port. State 07 is UDP's, and 0A is listening.
	table, state := "udp", "07"
	if s.transport == "t1" {
		table, state = "tcp", "0A"
	}
	for open := false; !open && len(s.exits) == 0; time.Sleep(10 * time.Millisecond) {
		sockets, err := os.ReadFile("/proc/self/net/" + table)
		if err != nil {
			return err
		}
		open = strings.Contains(string(sockets), fmt.Sprintf(":%04X 00000000:0000 %s", sippPort, state))
	}
	return s.network.Call(ims.Call{From: string(order.Number)})
}

func (*sipp) SwitchOff(context.Context) error { return nil }
func (*sipp) Signal(context.Context) (rf.Signal, error) {
	return rf.Signal{RSRP: new(rf.DBm(-85))}, nil
}
func (*sipp) InService(context.Context) (bool, error) { return true, nil }
func (*sipp) Prepare(context.Context, bool) error     { return nil }
func (*sipp) Forget(context.Context) error            { return nil }
func (*sipp) Stop(context.Context) error              { return nil }
func (*sipp) Verify(context.Context) error            { return nil }
func (*sipp) State() testplans.State                  { return testplans.SwitchedOff }

func (*sipp) Start(context.Context, rigapi.Setup, *rigapi.Warning) ([]rf.Cell, error) {
	return []rf.Cell{{Name: "1"}}, nil
}

func (*sipp) Apply(context.Context, testplans.Row) ([]rf.DB, error) { return []rf.DB{0}, nil }

// run returns a plan's result, once SIPp too has been content.
func (s *sipp) run(path string) results.Case {
	plan := assert.Must(assert.Must(testplans.Open()).Load(path))
	rig := rigapi.Rig{Radio: s, Levels: s, Network: s, Device: s, Telephone: s, IMS: s, Bench: rigapi.Bench{
		Abilities: []ability.Ability{ability.HasIMSClient}, PICS: map[string]bool{"pc_MMTEL": true},
		Carry: func(rigapi.Setup, []testplans.Row) ([]journal.Difference, error) { return nil, nil },
	}}
	j := s.network.Link.Journal
	seq := j.Last()
	if err := errors.Join(orchestrator.Run(s.t.Context(), j, rig, []*orchestrator.Case{assert.Must(orchestrator.Compile(plan))}, journal.Schedule{}, nil), s.wait()); err != nil {
		s.t.Fatal(err, "\n", names(s.network.Link.Messages(seq)))
	}
	var r results.Run
	for _, e := range j.After(seq) {
		r.Apply(e)
	}
	return r.Cases[0]
}

// startSIPp returns nil outside the test's namespace.
func startSIPp(t *testing.T) *sipp {
	testenv.Tool(t, "sipp")
	if !testenv.InNamespace(t) {
		return nil
	}
	s := &sipp{t: t, network: imstest.Start(t, security.Milenage, false), transport: "u1", exits: make(chan error, 2)}
	s.network.NoZeroInRES = true
	s.network.Link.PlugIntoKernel()
	return s
}

func TestSIPpAsTheHandset(t *testing.T) {
	s := startSIPp(t)
	if s == nil {
		return
	}
	for _, s.transport = range []string{"u1", "t1"} {
		for _, plan := range []string{"testdata/sipp-originating.yaml", "testdata/sipp-terminating.yaml"} {
			if c := s.run(plan); c.Verdict != journal.Pass {
				t.Fatalf("%s with -t %s: %s: %s", c.ID, s.transport, c.Verdict, c.Reason)
			}
		}
	}
	if got := s.network.Bearers(); len(got) < 7 || !slices.Equal(got[:4], []string{"+1", "-1", "+1", "-1"}) {
		t.Errorf("the voice bearer: %v", got)
	}
}

func TestSIPpWithoutTheICSIFails(t *testing.T) {
	s := startSIPp(t)
	if s == nil {
		return
	}
	for tp, key := range map[int]string{1: "contact_tag", 2: "accept_tag", 3: "preferred"} {
		s.keys = map[string]string{key: "audio"}
		c := s.run("testdata/sipp-originating.yaml")
		if c.Verdict != journal.Fail || len(c.Checks) != tp || c.Checks[tp-1].TP != tp || c.Checks[tp-1].Verdict != journal.Fail {
			t.Errorf("with no ICSI in %s: %s: %s\n%+v", key, c.Verdict, c.Reason, c.Checks)
		}
	}
}
