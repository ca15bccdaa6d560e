package handset

import (
	"slices"

	"ltebench/internal/virtual/imsclient"
	"ltebench/internal/virtual/mobilenode"
)

// Fault is a firmware bug that the handset can be given.
type Fault string

const (
	neverAttaches     Fault = "never-attaches"
	wrongRES          Fault = "wrong-res"
	noAttachComplete  Fault = "no-attach-complete"
	silentSwitchOff   Fault = "silent-switch-off"
	ignoresPaging     Fault = "ignores-paging"
	staleRegistration Fault = "stale-registration"
	stopsSearching    Fault = "stops-searching"
	compressedRSRP    Fault = "compressed-rsrp"

	dropsPackets      Fault = "drops-packets"
	noBearerAfterIdle Fault = "no-bearer-after-idle"
	slowDownlink      Fault = "slow-downlink"
	slowUplink        Fault = "slow-uplink"

	ignoresETWSPaging       Fault = "ignores-etws-paging"
	ignoresCMASPaging       Fault = "ignores-cmas-paging"
	noWarningsWhenConnected Fault = "no-warnings-when-connected"
	noWarningsOnCamping     Fault = "no-warnings-on-camping"
	losesLastSegment        Fault = "loses-last-segment"
	garblesWarningText      Fault = "garbles-warning-text"
	showsDuplicates         Fault = "shows-duplicates"
	ignoresSerialNumber     Fault = "ignores-serial-number"

	neverReselects             Fault = "never-reselects"
	noTrackingAreaUpdate       Fault = "no-tracking-area-update"
	noMeasurementReport        Fault = "no-measurement-report"
	ignoresHandover            Fault = "ignores-handover"
	failsHandover              Fault = "fails-handover"
	noDataAfterHandover        Fault = "no-data-after-handover"
	neverReestablishes         Fault = "never-reestablishes"
	noDataAfterReestablishment Fault = "no-data-after-reestablishment"
	rejectsDedicatedBearer     Fault = "rejects-dedicated-bearer"
	ignoresBearerDeactivation  Fault = "ignores-bearer-deactivation"
	skipsGrantsInMBSFN         Fault = "skips-grants-in-mbsfn-subframes"
	takesMBSFNPHICHForACK      Fault = "takes-mbsfn-phich-for-ack"
	takesMBSFNPHICHForNACK     Fault = "takes-mbsfn-phich-for-nack"

	noMCCHAtPowerOn                Fault = "no-mcch-at-power-on"
	keepsMCCHAfterReselection      Fault = "keeps-mcch-after-reselection"
	keepsMCCHAfterHandover         Fault = "keeps-mcch-after-handover"
	stopsAtUnnotifiedMCCHChange    Fault = "stops-at-unnotified-mcch-change"
	ignoresMCCHNotification        Fault = "ignores-mcch-notification"
	dropsMTCHBesideMCCH            Fault = "drops-mtch-beside-mcch"
	dropsMTCHBesideMSI             Fault = "drops-mtch-beside-msi"
	readsOnlyFirstMCHSubframe      Fault = "reads-only-first-mch-subframe"
	noCountingResponse             Fault = "no-counting-response"
	answersOneCountOnly            Fault = "answers-one-count-only"
	answersOneCountTwice           Fault = "answers-one-count-twice"
	noMBMSWhenIdle                 Fault = "no-mbms-when-idle"
	noMBMSWhenWeak                 Fault = "no-mbms-when-weak"
	noMBMSOnSCell                  Fault = "no-mbms-on-scell"
	noMBMSOnNonServingCell         Fault = "no-mbms-on-non-serving-cell"
	stopsMBMSAfterReselection      Fault = "stops-mbms-after-reselection"
	stopsMBMSAfterHandover         Fault = "stops-mbms-after-handover"
	stopsMBMSOnBearerRelease       Fault = "stops-mbms-on-bearer-release"
	stopsMBMSOnSCellAddition       Fault = "stops-mbms-on-scell-addition"
	stopsMBMSWhenSCellBecomesPCell Fault = "stops-mbms-when-scell-becomes-pcell"
	ignoresMBMSFrequency           Fault = "ignores-mbms-frequency"

	noInterestIndication             Fault = "no-interest-indication"
	indicatesServingFrequency        Fault = "indicates-serving-frequency"
	noMBMSPriority                   Fault = "no-mbms-priority"
	noInterestRepeatAfterHandover    Fault = "no-interest-repeat-after-handover"
	noInterestRepeatAfterLinkFailure Fault = "no-interest-repeat-after-link-failure"
	noInterestAfterCellWithoutSIB15  Fault = "no-interest-after-cell-without-sib15"

	// These spoil the conditions of a check, and must not be taken for a verdict.
	ignoresTestWarnings Fault = "ignores-test-warnings"
	idlesForWarnings    Fault = "idles-for-warnings"
	rebootsAfterWarning Fault = "reboots-after-warning"
	backgroundTraffic   Fault = "background-traffic"
	laggingRSRP         Fault = "lagging-rsrp"
	noTestMode          Fault = "no-test-mode"
	noTestLoop          Fault = "no-test-loop"
	noPacketCounter     Fault = "no-packet-counter"
)

// Faults describes every fault.
func Faults() map[Fault]string {
	all := map[Fault]string{
		neverAttaches:     "camps on a cell but never asks to attach",
		wrongRES:          "computes a wrong RES",
		noAttachComplete:  "does not answer ATTACH ACCEPT",
		silentSwitchOff:   "switches off without detaching",
		ignoresPaging:     "does not answer a page",
		staleRegistration: "goes on reporting that it is registered when it has no cell",
		stopsSearching:    "never searches again once it is out of service",
		compressedRSRP:    "reports RSRP that moves half as far as the level",

		dropsPackets:      "loses every fifth downlink packet",
		noBearerAfterIdle: "carries no data on bearers that were set up again after idle",
		slowDownlink:      "handles only 300 kbit/s of downlink",
		slowUplink:        "handles only 200 kbit/s of uplink",

		ignoresETWSPaging:       "overlooks etws-Indication in Paging",
		ignoresCMASPaging:       "overlooks cmas-Indication in Paging",
		noWarningsWhenConnected: "does not read Paging while connected",
		noWarningsOnCamping:     "reads warnings only when paged, not on finding a cell",
		losesLastSegment:        "never takes the last segment of a warning",
		garblesWarningText:      "joins a warning's segments one octet out of place",
		showsDuplicates:         "has no duplicate detection",
		ignoresSerialNumber:     "takes any warning with a known identifier for a duplicate",

		neverReselects:             "stays on its cell for as long as that is suitable",
		noTrackingAreaUpdate:       "does not notice a new tracking area",
		noMeasurementReport:        "takes a measurement configuration and never reports",
		ignoresHandover:            "stays on its cell when it is told to hand over",
		failsHandover:              "does not reach the target of a handover, and re-establishes the connection",
		noDataAfterHandover:        "carries no data after a handover",
		neverReestablishes:         "goes idle at a radio link failure",
		noDataAfterReestablishment: "carries no data after a re-establishment",
		rejectsDedicatedBearer:     "rejects every dedicated bearer",
		ignoresBearerDeactivation:  "does not answer the deactivation of a bearer",
		skipsGrantsInMBSFN:         "does not look for uplink grants in MBSFN subframes",
		takesMBSFNPHICHForACK:      "does not read the PHICH in MBSFN subframes, and assumes ACK",
		takesMBSFNPHICHForNACK:     "does not read the PHICH in MBSFN subframes, and assumes NACK",

		noMCCHAtPowerOn:                "does not read the MCCH of its first cell for an interest from before",
		keepsMCCHAfterReselection:      "keeps the old area's SIB13 and MCCH after a reselection",
		keepsMCCHAfterHandover:         "keeps the old area's SIB13 and MCCH after a handover",
		stopsAtUnnotifiedMCCHChange:    "stops receiving when the MCCH changes with no notification",
		ignoresMCCHNotification:        "overlooks the MCCH change notification",
		dropsMTCHBesideMCCH:            "takes only the MCCH out of a MAC PDU that also has MTCH data",
		dropsMTCHBesideMSI:             "loses MTCH data in the MAC PDU with the scheduling information",
		readsOnlyFirstMCHSubframe:      "reads only the first subframe of each scheduling period",
		noCountingResponse:             "does not answer MBMSCountingRequest",
		answersOneCountOnly:            "takes a second MBMSCountingRequest for a repeat",
		answersOneCountTwice:           "answers its first MBMSCountingRequest again a second later, and no other",
		noMBMSWhenIdle:                 "receives MBMS only while connected",
		noMBMSWhenWeak:                 "receives no MBMS below -95 dBm",
		noMBMSOnSCell:                  "receives no MBMS on an SCell",
		noMBMSOnNonServingCell:         "receives MBMS only on serving cells",
		stopsMBMSAfterReselection:      "stops receiving MBMS at a reselection",
		stopsMBMSAfterHandover:         "stops receiving MBMS at a handover",
		stopsMBMSOnBearerRelease:       "stops receiving MBMS when a unicast bearer is released",
		stopsMBMSOnSCellAddition:       "stops receiving MBMS when an SCell is added",
		stopsMBMSWhenSCellBecomesPCell: "stops receiving MBMS when its SCell becomes the PCell",
		ignoresMBMSFrequency:           "gives its service's frequency no priority in reselection",

		noInterestIndication:             "never sends MBMSInterestIndication",
		indicatesServingFrequency:        "indicates interest in the serving frequency, wherever the service is",
		noMBMSPriority:                   "leaves mbms-Priority out of its interest indication",
		noInterestRepeatAfterHandover:    "does not repeat an interest indication that a handover followed within a second",
		noInterestRepeatAfterLinkFailure: "does not repeat an interest indication that a link failure followed within a second",
		noInterestAfterCellWithoutSIB15:  "does not indicate its interest again after a cell without SIB15",

		ignoresTestWarnings: "discards warnings with test identifiers, as a retail phone rightly may",
		idlesForWarnings:    "drops its connection to read a warning",
		rebootsAfterWarning: "restarts its AT interpreter 7 s after a warning, losing its settings",
		backgroundTraffic:   "sends a packet of its own every 3 s, as a retail phone rightly may",
		laggingRSRP:         "answers with the signal of 5 s before, as a modem rightly may",
		noTestMode:          "does not answer ACTIVATE TEST MODE, like many a retail phone",
		noTestLoop:          "enters the test mode, but does not answer CLOSE UE TEST LOOP",
		noPacketCounter:     "closes the test loop, but does not answer a request for its packet counters",
	}
	describeIn(all, imsclient.Faults())
	describeIn(all, accessFaults())
	describeIn(all, callAccessFaults())
	describeIn(all, mobilenode.Faults())
	describeIn(all, proseFaults())
	return all
}

func describeIn[F ~string](all map[Fault]string, more map[F]string) {
	for name, text := range more {
		all[Fault(name)] = text
	}
}

func (h *Handset) has(f Fault) bool { return slices.Contains(h.Faults, f) }
