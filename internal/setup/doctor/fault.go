package doctor

import (
	"maps"
	"slices"

	"ltebench/internal/host/usb"
)

// Status is how one finding stands.
type Status string

// The statuses.
const (
	OK      Status = "ok"
	Warning Status = "warning" // runs work, though perhaps not every case or not for long
	Failed  Status = "fault"   // runs do not work
	Skipped Status = "skipped" // it does not apply, or an earlier link has failed
)

// Fault names something that the doctor can find. Programs may rely on the names.
type Fault string

// The faults, in the order in which they are looked for.
const (
	NoBenchFile       Fault = "no-bench-file"
	BenchInUse        Fault = "bench-in-use"
	NoPermission      Fault = "no-permission"
	RulesMissing      Fault = "udev-rules-missing"
	RulesDiffer       Fault = "udev-rules-differ"
	ModemManager      Fault = "modemmanager"
	Powersave         Fault = "cpu-powersave"
	NoRealTime        Fault = "no-real-time-priority"
	USBMemory         Fault = "usb-memory"
	NoSCTP            Fault = "no-sctp"
	NoSCTPForENB      Fault = "no-sctp-for-enb"
	ForeignAddress    Fault = "foreign-address"
	NoKeys            Fault = "usim-keys"
	SDRMissing        Fault = "sdr-missing"
	SDRInUse          Fault = "sdr-in-use"
	SDRUnsuited       Fault = "sdr-unsuited"
	USBSlow           Fault = "usb-speed"
	USBTooSlow        Fault = "usb-too-slow"
	NoCommonClock     Fault = "no-common-clock"
	AttenuatorSilent  Fault = "attenuator-unreachable"
	AttenuatorChannel Fault = "attenuator-channel"
	AttenuatorStuck   Fault = "attenuator-stuck"
	NoLevel           Fault = "no-level"
	NotCalibrated     Fault = "not-calibrated"
	CalibrationOld    Fault = "calibration-old"
	CalibrationOther  Fault = "calibration-other-instruments"
	TooWeak           Fault = "path-too-weak"
	CannotTurnOff     Fault = "path-cannot-turn-off"
	ProgramMissing    Fault = "srsran-missing"
	ENBFails          Fault = "enb-fails"
	ENBAbsent         Fault = "enb-not-connected"
	SamplesLate       Fault = "samples-late"
	NoReference       Fault = "no-clock-reference"
	Leak              Fault = "leak"
	ENBNoWarnings     Fault = "enb-no-warnings"
	PortUnusable      Fault = "at-port"
	DeviceSilent      Fault = "device-silent"
	OtherProfile      Fault = "other-profile"
	DeviceNoWarnings  Fault = "device-no-warnings"
	PhoneUnreachable  Fault = "phone-unreachable"
	SIMAbsent         Fault = "sim-absent"
	SIMLocked         Fault = "sim-locked"
	OtherIMSI         Fault = "other-imsi"
	Roaming           Fault = "roaming"
	ForbiddenPLMN     Fault = "forbidden-plmn"
	BandOff           Fault = "band-off"
	NoInterface       Fault = "data-interface"
	NoPowerSwitch     Fault = "no-power-switch"
	InfluxDB          Fault = "influxdb"
)

type advice struct {
	status Status
	remedy string
}

const installRules = "bench udev | sudo tee " + usb.RulesDir + "/" + usb.RulesName + " && sudo sh -c '" + usb.ReloadRules + "'"

var faults = map[Fault]advice{
	NoBenchFile:       {Warning, "Run bench init, or name a file with --bench."},
	BenchInUse:        {Failed, "Wait for that command, or interrupt it. The lock ends with it."},
	NoPermission:      {Failed, "Install the udev rules, run sudo usermod -aG plugdev,dialout $USER, and log in again."},
	RulesMissing:      {Warning, installRules},
	RulesDiffer:       {Warning, "Move lines of your own to 69-bench-local.rules, then: " + installRules},
	ModemManager:      {Failed, "Install the udev rules, with a line for this module if they lack it, and replug it; or run sudo systemctl mask --now ModemManager."},
	Powersave:         {Warning, "If samples come late: echo performance | sudo tee /sys/devices/system/cpu/cpu*/cpufreq/scaling_governor"},
	NoRealTime:        {Warning, "Put the line `@plugdev - rtprio 99` in /etc/security/limits.d/bench.conf, and log in again."},
	USBMemory:         {Warning, "echo 256 | sudo tee /sys/module/usbcore/parameters/usbfs_memory_mb, or boot with usbcore.usbfs_memory_mb=256."},
	NoSCTP:            {Warning, "To use SCTP, run sudo modprobe sctp."},
	NoSCTPForENB:      {Failed, "Run sudo modprobe sctp."},
	ForeignAddress:    {Failed, "Set network.address to this PC's address on the eNB's network, and stop any other core network on it."},
	NoKeys:            {Failed, "Export the keys that came with the test USIM."},
	SDRMissing:        {Failed, "Check that lsusb lists it. bench init new.yaml writes down what is plugged in."},
	SDRInUse:          {Failed, "End the other program; sudo fuser -v with that node names it."},
	SDRUnsuited:       {Failed, "Change the bench file to suit the SDR."},
	USBSlow:           {Warning, "Use a USB 3 socket and cable, with no hub."},
	USBTooSlow:        {Failed, "Use a USB 3 socket and cable, or narrow network.bandwidth_mhz."},
	NoCommonClock:     {Warning, "Feed every SDR the same 10 MHz, and set clock: external or gpsdo."},
	AttenuatorSilent:  {Failed, "Check its power, its cable and its URL, and that no other program has it open."},
	AttenuatorChannel: {Failed, "Correct channel in that path."},
	AttenuatorStuck:   {Failed, "Cycle its power. If that does not help, replace it."},
	NoLevel:           {Failed, "Run bench calibrate."},
	NotCalibrated:     {Warning, "Run bench calibrate."},
	CalibrationOld:    {Warning, "Run bench calibrate."},
	CalibrationOther:  {Failed, "Put the instruments back, or run bench calibrate."},
	TooWeak:           {Failed, "Raise tx_gain or remove fixed loss, then run bench calibrate."},
	CannotTurnOff:     {Warning, "Lower tx_gain, add fixed loss or put a second attenuator in series, then run bench calibrate."},
	ProgramMissing:    {Failed, "Install srsRAN 4G, and put it on PATH or name it in radios[].program."},
	ENBFails:          {Failed, "Check that srsenb was built with this SDR's driver, and read its log."},
	ENBAbsent:         {Failed, "Start the eNB, and give it this address as its MME, with this PLMN. Let SCTP port 36412 and UDP port 2152 through the firewall."},
	SamplesLate:       {Failed, "Clear the warnings about the PC above, and close other programs."},
	NoReference:       {Failed, "Connect the reference, or set clock: internal."},
	Leak:              {Failed, "Take any antenna off the SDR, put loads on its unused ports, tighten the connectors and close the enclosure."},
	ENBNoWarnings:     {Warning, "For ETWS and CMAS cases, build srsRAN 4G from source newer than release 23.11."},
	PortUnusable:      {Failed, "Check dut.at_port. bench init new.yaml writes down what is plugged in."},
	DeviceSilent:      {Failed, "Check that the device is on, and that dut.at_port is its AT port and not a diagnostic or GNSS one."},
	OtherProfile:      {Warning, "Set dut.profile."},
	DeviceNoWarnings:  {Warning, "Run the warning cases with an operator, who reads the screen."},
	PhoneUnreachable:  {Failed, "Check that adb devices lists it as a device."},
	SIMAbsent:         {Failed, "Put the test USIM in, and restart the device."},
	SIMLocked:         {Failed, `Unlock it, and turn its PIN off: AT+CPIN="1234" and AT+CLCK="SC",0,"1234" with its own PIN, or in the phone's settings.`},
	OtherIMSI:         {Failed, "Change the card, or correct dut.usim.imsi; bench dut at AT+CIMI shows the card's."},
	Roaming:           {Warning, "Set network.plmn to the start of the IMSI, or turn data roaming on in the device."},
	ForbiddenPLMN:     {Failed, "Run bench dut clear-fplmn."},
	BandOff:           {Failed, "Set network.band to one that it has, or enable the band with the vendor's command."},
	NoInterface:       {Failed, "Set dut.data.interface to the name in ip link, and leave that interface to the bench; or delete dut.data."},
	NoPowerSwitch:     {Warning, "Use a hub that switches each port, and install the rules of bench udev --hubs; or delete dut.power."},
	InfluxDB:          {Failed, "Runs work meanwhile, and bench sync sends their results later."},
}

// Faults lists all that the doctor can find.
func Faults() []Fault { return slices.Sorted(maps.Keys(faults)) }
