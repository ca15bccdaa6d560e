package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"ltebench/internal/network/trace"
	"ltebench/internal/proto/gad"
	"ltebench/internal/rigapi"
	"ltebench/internal/rigapi/ability"
	"ltebench/internal/wait"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const provisionKey = "provision_areas"

func init() {
	define[areasStep](provisionKey, stimulus)
	define[locationStep]("update_location", stimulus)
	define[sendSidelinkStep]("send_sidelink", pause)
	define[countSidelinkStep]("count_sidelink", measurement)
}

// areasStep writes EF PROSE_RADIO_COM.
type areasStep struct {
	Areas []rigapi.Area `yaml:"provision_areas,required"`
}

func (p *areasStep) String() string {
	var areas []string
	for i, a := range p.Areas {
		var corners []string
		for _, corner := range a.Polygon {
			corners = append(corners, gad.Point(corner).String())
		}
		areas = append(areas, fmt.Sprintf("area %d on f%d (%s)", i+1, a.Frequency, strings.Join(corners, "; ")))
	}
	return "provision the USIM with " + strings.Join(areas, " and ")
}

func (p *areasStep) compile(c *compiler, s *step) error {
	switch {
	case c.plan.State != testplans.SwitchedOff || len(c.plan.Preamble) == 0 || c.plan.Preamble[0].Args != s.Args || s.If.Present():
		return s.Args.Errorf("a device reads its USIM as it starts: make this the first step of a preamble with state: switched-off, with no if")
	case len(p.Areas) == 0 || len(p.Areas) > rigapi.MaxAreas:
		return s.Args.Errorf("give 1 to %d areas", rigapi.MaxAreas)
	}
	return nil
}

func (*areasStep) survey(s *survey) { s.need(ability.HasSidelink) }

func (p *areasStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Sidelink.Provision(ctx, p.Areas)
}

// areas is how many the plan provisions.
func (c *compiler) areas() int {
	var p areasStep
	if len(c.plan.Preamble) == 0 || !c.plan.Preamble[0].Args.Get(provisionKey).Present() || c.plan.Preamble[0].Args.Decode(&p) != nil {
		return 0
	}
	return len(p.Areas)
}

// needAreas keeps a case from resting on what an earlier one left on the USIM.
func (c *compiler) needAreas(s *step) error {
	if c.areas() == 0 {
		return s.Args.Errorf("direct communication needs areas: start a preamble with state: switched-off with a %s step", provisionKey)
	}
	return nil
}

// watchSidelink makes a step that looks for packets judge only those from now
// on. A device that transmits never pauses, so older ones say nothing.
func (f *flow) watchSidelink(m messageType) {
	if m.name == (trace.STCH{}).Name() {
		f.read[m.layer] = f.journal.Last()
	}
}

// connected is a step that first sets up radio bearers, if the plan has left the device idle.
type connected struct{ connect procedureStep }

func (k *connected) compile(c *compiler, s *step) error {
	k.connect = procedureStep{Name: "radio-bearers"}
	return k.connect.compile(c, s)
}

func (k *connected) survey(s *survey) { k.connect.survey(s) }

func (k *connected) ensure(ctx context.Context, f *flow) (err error) {
	if f.expectedState() == testplans.Idle {
		_, err = k.connect.run(ctx, f)
	}
	return err
}

// locationWait lets a device act on its new position, which it does not confirm.
const locationWait = time.Second

// locationStep sends UPDATE UE LOCATION INFORMATION.
type locationStep struct {
	Position rigapi.Position `yaml:"update_location,required"`
	Altitude int16           `yaml:"altitude_m"`
	connected
}

func (l *locationStep) String() string {
	return fmt.Sprintf("tell the device that it stands at %s, at an altitude of %d m", gad.Point(l.Position), l.Altitude)
}

func (l *locationStep) compile(c *compiler, s *step) error {
	if l.Altitude < -32767 {
		return s.Args.Errorf("altitude_m goes from -32767 to 32767")
	}
	err := l.connected.compile(c, s)
	c.spent = locationWait
	return err
}

func (l *locationStep) run(ctx context.Context, f *flow) (string, error) {
	if err := l.ensure(ctx, f); err != nil {
		return "", err
	}
	if err := f.rig.ProSeControl.UpdateLocation(ctx, l.Position, l.Altitude); err != nil {
		return "", err
	}
	return "", wait.For(ctx, locationWait)
}

// The most that loop modes D and E can monitor for.
const (
	maxCodeBits  = 1<<9 - 1
	maxGroupBits = 1<<8 - 1
)

// sendSidelinkStep has the simulated UE send packets, or with a code announcements.
type sendSidelinkStep struct {
	Count int     `yaml:"send_sidelink"`
	Area  int     `yaml:"area"`
	Cell  string  `yaml:"cell"`
	Group *uint8  `yaml:"group"`
	Code  *uint16 `yaml:"code"`
}

func (x *sendSidelinkStep) burst() rigapi.Burst {
	if x.Code != nil {
		return rigapi.Burst{Count: x.Count, Discovery: true, Cell: x.Cell, To: *x.Code}
	}
	return rigapi.Burst{Count: x.Count, Area: x.Area, Cell: x.Cell, To: uint16(*cmp.Or(x.Group, new(uint8(1))))}
}

func (x *sendSidelinkStep) String() string {
	b, what, where := x.burst(), "packets to group", fmt.Sprint("area ", x.Area)
	if b.Discovery {
		what = "announcements of code"
	}
	if x.Cell != "" {
		where = "Cell " + x.Cell
	}
	return fmt.Sprintf("send %d sidelink %s %d in the pool of %s", b.Count, what, b.To, where)
}

func (x *sendSidelinkStep) compile(c *compiler, s *step) error {
	switch {
	case x.Count < 1 || x.Count > maxPackets:
		return s.Args.Errorf("send_sidelink takes 1 to %d packets: use repeat for more", maxPackets)
	case s.Args.Get("area").Present() == (x.Cell != ""):
		return s.Args.Errorf("say in whose pool to send: give either area or cell")
	case x.Code != nil && (x.Cell == "" || x.Group != nil || *x.Code > maxCodeBits):
		return s.Args.Errorf("code goes from 0 to %d, with cell and without group", maxCodeBits)
	case x.Cell == "" && c.areas() == 0:
		return c.needAreas(s)
	case x.Cell == "" && (x.Area < 1 || x.Area > c.areas()):
		return s.Args.Errorf("there is no area %d: the preamble provisions 1 to %d", x.Area, c.areas())
	}
	return c.acts(s, x.Cell)
}

func (*sendSidelinkStep) survey(s *survey) { s.need(ability.HasSidelink) }

func (x *sendSidelinkStep) run(ctx context.Context, f *flow) (string, error) {
	return "", f.rig.Sidelink.Send(ctx, x.burst())
}

// countSidelinkStep reads the counters of test loop mode D or E, and names them.
type countSidelinkStep struct {
	Name string `yaml:"count_sidelink,required"`
	connected
	counters fieldKinds
}

func (x *countSidelinkStep) String() string {
	return fmt.Sprintf("the device's counts of sidelink packets, named %q", x.Name)
}

func (x *countSidelinkStep) compile(c *compiler, s *step) error {
	switch c.plan.TestMode {
	case testplans.LoopD:
		x.counters = fieldKinds{"psdch": journal.NumberKind}
	case testplans.LoopE:
		x.counters = fieldKinds{"pscch": journal.NumberKind, "stch": journal.NumberKind}
	default:
		return s.Args.Errorf("the counters are those of test loop modes D and E: add test_mode: D or E to the preamble")
	}
	return cmp.Or(x.connected.compile(c, s), c.declare(s, x.Name, x.counters))
}

func (x *countSidelinkStep) run(ctx context.Context, f *flow) (string, error) {
	if err := x.ensure(ctx, f); err != nil {
		return "", err
	}
	f.floor = f.journal.Last()
	if err := f.rig.ProSeControl.RequestProSeCounters(ctx); err != nil {
		return "", err
	}
	counts := journal.Fields{}
	_, err := f.takeNext(ctx, journal.NAS, "UE TEST LOOP PROSE PACKET COUNTER RESPONSE", func(m *journal.Message) bool {
		for name := range x.counters {
			if value, present := m.Fields[name]; present {
				counts[name] = value
			}
		}
		return true
	})
	f.name(x.Name, counts)
	return describeFields(counts), err
}

// compileSidelink checks the keys of a step that closes or opens a loop of any mode.
func (l *loopStep) compileSidelink(c *compiler, s *step) error {
	limit, isSidelink := map[testplans.LoopMode]uint16{testplans.LoopD: maxCodeBits, testplans.LoopE: maxGroupBits}[l.mode]
	switch {
	case l.SidelinkLoop != rigapi.SidelinkLoop{} && (!isSidelink || l.Command == openLoop):
		return s.Args.Errorf("transmit and monitor go with closing a loop of mode D or E")
	case l.Monitor != nil && (l.Transmit || *l.Monitor > limit):
		return s.Args.Errorf("monitor goes from 0 to %d, in a loop that does not transmit", limit)
	case l.mode == testplans.LoopE:
		return c.needAreas(s)
	}
	return nil
}
