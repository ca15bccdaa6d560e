package benchfile

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"ltebench/hw/atcmd"
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/host/usb"
)

// DUT is the device under test.
type DUT struct {
	yamlfile.Pos
	Name           string          `yaml:"name"`
	Firmware       Firmware        `yaml:"firmware"` // only on a model rig
	ATPort         string          `yaml:"at_port"`
	Profile        string          `yaml:"profile"` // a name or a path
	MBMSCommand    Command         `yaml:"mbms_command"`
	ProSeCommand   Command         `yaml:"prose_command"`
	MOCommand      Command         `yaml:"mo_command"`
	DSMIPv6Command Command         `yaml:"dsmipv6_command"`
	ADB            *ADB            `yaml:"adb"`
	AskOperator    []Task          `yaml:"ask_operator"`
	Data           Data            `yaml:"data"`
	Power          *Power          `yaml:"power"`
	USIM           *USIM           `yaml:"usim"`
	PICS           map[string]bool `yaml:"pics"`
}

// ADB is an Android phone.
type ADB struct {
	Serial  string `yaml:"serial"` // empty for the only one
	Program string `yaml:"program"`
}

// Data says how the bench makes the device send traffic.
type Data struct {
	yamlfile.Pos
	Interface string `yaml:"interface"`
	Namespace bool   `yaml:"namespace"`
	ADB       bool   `yaml:"adb"`
}

// Power is the hub port that feeds the device.
type Power struct {
	yamlfile.Pos
	USBPort string        `yaml:"usb_port,required"`
	OffFor  time.Duration `yaml:"off_for"`
}

// Task is something that a person can do or see in the device's place.
type Task string

// The tasks.
const (
	AllTasks Task = "all"
	Switch   Task = "switch"
	Attach   Task = "attach"
	Service  Task = "service"
	RSRP     Task = "rsrp"
	Warnings Task = "warnings"
	Calls    Task = "calls"
	Services Task = "supplementary_services"
)

// UnmarshalText reads one of them.
func (t *Task) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(t, text, AllTasks, Switch, Attach, Service, RSRP, Warnings, Calls, Services)
}

// Asks reports whether the file leaves a task to the operator.
func (d DUT) Asks(t Task) bool {
	return slices.Contains(d.AskOperator, t) || slices.Contains(d.AskOperator, AllTasks)
}

var (
	validInterface = regexp.MustCompile(`^[\w.-]{1,15}$`)
	validADBSerial = regexp.MustCompile(`^(\w[\w.:-]{0,127})?$`)
)

func (d *DUT) check(node *yamlfile.Node) error {
	switch {
	case d.ATPort == "" && d.ADB == nil && !d.Asks(AllTasks):
		return d.Errorf("dut.at_port is missing: name the device's serial port, or write adb: {} for Android, or ask_operator: all")
	case d.Firmware != "":
		return d.Errorf("a real device names its own firmware: delete dut.firmware, and use --label for a build number")
	case d.ATPort != "" && d.ADB != nil:
		return d.Errorf("the bench drives a device by at_port or by adb: delete one")
	case d.ATPort == "" && d.Profile != "":
		return d.Errorf("a profile is for an AT port: add at_port, or delete profile")
	case d.ADB != nil && !validADBSerial.MatchString(d.ADB.Serial):
		return d.Errorf("%.40q is not an adb serial: copy it from adb devices", d.ADB.Serial)
	case d.USIM == nil:
		return d.Errorf("dut.usim is missing: give its imsi, algorithm and k_env")
	}
	if d.Power != nil {
		if err := usb.CheckPort(d.Power.USBPort); err != nil {
			return d.Power.Errorf("%w", err)
		}
	}
	if err := cmp.Or(d.checkCommands(node), d.checkData()); err != nil {
		return err
	}
	if _, err := atcmd.LoadProfile(d.Profile); err != nil {
		return d.Errorf("%w", err)
	}
	return nil
}

func (d *DUT) checkData() error {
	switch data := d.Data; {
	case data.Line == 0:
	case (data.Interface != "") == data.ADB:
		return data.Errorf("data takes either interface: NAME or adb: true")
	case data.ADB && d.ADB == nil:
		return data.Errorf("traffic through adb needs dut.adb: add it, or name an interface")
	case !data.ADB && !validInterface.MatchString(data.Interface):
		return data.Errorf("%.40q is not a network interface: copy its name from ip link", data.Interface)
	}
	return nil
}
