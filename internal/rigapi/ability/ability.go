// Package ability names what a plan may need and a bench may lack.
package ability

// Ability is something that not every bench can do. Its value says what is
// wrong when a plan needs it and the bench lacks it.
type Ability string

// What an eNB may be able to do.
const (
	LiveWarnings    Ability = "the eNB has no Write-Replace Warning, and restarting it to change a warning would end the connection under test"
	StartupWarnings Ability = "the eNB cannot broadcast warnings"
	RRCTrace        Ability = "the eNB gives no trace of RRC"

	TakesCellConfig   Ability = "the bench cannot set what the eNB broadcasts"
	ModifiesSI        Ability = "the eNB cannot change its system information while on air"
	BroadcastsSIB15   Ability = "the eNB has no SIB15"
	TakesOrders       Ability = "the eNB takes no order to reconfigure the device or to hand it over"
	HandsOverOnReport Ability = "the bench cannot set the eNB's measurements"
	ConfiguresSCells  Ability = "the eNB takes no order to add or release an SCell"
	ControlsMAC       Ability = "the eNB gives no control of its uplink grants and HARQ feedback"

	CarriesMBMS  Ability = "the bench cannot set up eMBMS on the eNB"
	ChangesMCCH  Ability = "the eNB cannot change its MCCH while on air, or notify a change"
	CountsMBMS   Ability = "the eNB has no MBMS counting"
	SchedulesMCH Ability = "the eNB cannot put MTCH data in the first MAC PDU of a scheduling period"
)

// What the network may offer.
const (
	OffersIPv4 Ability = "the network offers no IPv4: see network.ip in the bench file"
	OffersIPv6 Ability = "the network offers no IPv6: see network.ip in the bench file"
)

// What a device and its driver may be able to do.
const (
	ShowsWarnings       Ability = "the device cannot show public warnings"
	AttachesOnCommand   Ability = "the device takes no command to attach or detach"
	UpdatesTrackingArea Ability = "the device has no tracking area update"
	Reselects           Ability = "the device does not look for a better cell while it is idle"
	CountsInLoop        Ability = "the device has no MBMS counter in its test loop"
	SendsTraffic        Ability = "the bench cannot make the device send traffic: set dut.data in the bench file"
)

// What the cases of access control need.
const (
	HasUTRAN          Ability = "the bench has no UTRAN cell"
	BroadcastsSSAC    Ability = "the eNB cannot broadcast SSAC"
	BroadcastsSkip    Ability = "the eNB cannot broadcast ac-BarringSkip"
	IsHomeNetwork     Ability = "the network is not the USIM's home: make network.plmn the start of its IMSI"
	TakesProvisioning Ability = "the device has none of the settings of IMS voice and access control"
	RunsApplications  Ability = "the bench cannot make a named application on the device send data"
)

// ProvesHomeAgent is the ability to authenticate the home agent to the device.
const ProvesHomeAgent Ability = "the home agent has no certificate that the device could trust: set network.home_agent in the bench file"

// What calls need.
const (
	HasIMSClient   Ability = "the device has no IMS client"
	DialsEmergency Ability = "a leak would put an emergency call through to a real network: set rf.emergency_calls once the shielding is proven"
)

// HasSidelink is the ability to send to the device, and to hear it, as another UE.
const HasSidelink Ability = "the bench has no sidelink, which needs the virtual rig with its own eNB"

// SharesPC3Schema is true only of the virtual handset, whose XML is by the same guess as the bench's.
const SharesPC3Schema Ability = "the XML schema of the bench's PC3 responses is unconfirmed"
