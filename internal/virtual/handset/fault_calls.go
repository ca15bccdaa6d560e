package handset

// The faults of what decides whether a call may start, or go on.
const (
	ignoresSSAC            Fault = "ignores-ssac"
	ssacBarsWithoutIE      Fault = "ssac-bars-without-ie"
	ssacTakesVideoForVoice Fault = "ssac-takes-video-for-voice"
	ssacTakesVoiceForVideo Fault = "ssac-takes-voice-for-video"
	ssacHasOneTimer        Fault = "ssac-has-one-timer"
	ssacBarsEmergency      Fault = "ssac-bars-emergency"
	ssacBarsSpecialClasses Fault = "ssac-bars-special-classes"
	shortSSACBackOff       Fault = "short-ssac-back-off"
	longSSACBackOff        Fault = "long-ssac-back-off"
	constantSSACBackOff    Fault = "constant-ssac-back-off"
	ssacInUTRAN            Fault = "ssac-in-utran"
	keepsSSACTimers        Fault = "keeps-ssac-timers"
	ssacDrawsOnce          Fault = "ssac-draws-once"
	ssacDrawsLow           Fault = "ssac-draws-low"

	noVoiceStarted          Fault = "no-voice-started"
	noVideoStarted          Fault = "no-video-started"
	noSMSStarted            Fault = "no-sms-started"
	indicatesEitherMedia    Fault = "indicates-either-media"
	indicatesIncomingCalls  Fault = "indicates-incoming-calls"
	neverIndicatesEnd       Fault = "never-indicates-end"
	indicatesEndOfFirstCall Fault = "indicates-end-of-first-call"
	skipsBarringUnasked     Fault = "skips-barring-unasked"
	acBarsConnectedCalls    Fault = "ac-bars-connected-calls"
	callsWithHighPriority   Fault = "calls-with-high-priority"
	skipOverridesSSAC       Fault = "skip-overrides-ssac"
	indicatesRejectedCall   Fault = "indicates-rejected-call"

	dialsWithDataOff              Fault = "dials-with-data-off"
	exemptsNothing                Fault = "exempts-nothing"
	exemptsVideoWithVoice         Fault = "exempts-video-with-voice"
	usesHomeListWhenRoaming       Fault = "uses-home-list-when-roaming"
	usesRoamingListAtHome         Fault = "uses-roaming-list-at-home"
	noHomeListWhenRoaming         Fault = "no-home-list-when-roaming"
	prefersMOToUSIM               Fault = "prefers-mo-to-usim"
	keepsCallsWithDataOff         Fault = "keeps-calls-with-data-off"
	releasesExemptCalls           Fault = "releases-exempt-calls"
	dataOffStopsEmergency         Fault = "data-off-stops-emergency"
	noEmergencyCallWithDataOff    Fault = "no-emergency-call-with-data-off"
	keepsServicesWithDataOff      Fault = "keeps-services-with-data-off"
	staysUnregisteredAfterDataOff Fault = "stays-unregistered-after-data-off"
	registersAgainWithDataOff     Fault = "registers-again-with-data-off"
	keepsDataOffToItself          Fault = "keeps-data-off-to-itself"
	noDataOffInPDNRequest         Fault = "no-data-off-in-pdn-request"

	// A sound device may do this, so it must change no verdict of IMS.
	attachesWithIMSAPN Fault = "attaches-with-ims-apn"
)

func callAccessFaults() map[Fault]string {
	return map[Fault]string{
		ignoresSSAC:            "does not read SSAC in SIB2",
		ssacBarsWithoutIE:      "takes an absent SSAC configuration for a factor of 0",
		ssacTakesVideoForVoice: "checks a video call against the SSAC of voice",
		ssacTakesVoiceForVideo: "checks a voice call against the SSAC of video",
		ssacHasOneTimer:        "has one SSAC back-off timer for voice and video",
		ssacBarsEmergency:      "applies SSAC to an emergency call",
		ssacBarsSpecialClasses: "applies SSAC to an access class that the cell spares",
		shortSSACBackOff:       "backs off for 0.3 to 0.9 times the SSAC barring time",
		longSSACBackOff:        "backs off for 1.1 to 1.7 times the SSAC barring time",
		constantSSACBackOff:    "always backs off for just the SSAC barring time",
		ssacInUTRAN:            "goes on applying its last LTE cell's SSAC in UTRAN",
		keepsSSACTimers:        "lets its SSAC timers run on when it leaves E-UTRAN",
		ssacDrawsOnce:          "uses its first random number for every SSAC check",
		ssacDrawsLow:           "draws SSAC's random numbers from 0 to 0.5",

		noVoiceStarted:          "does not tell NAS that a voice call has started",
		noVideoStarted:          "does not tell NAS that a video call has started",
		noSMSStarted:            "does not tell NAS that an SMS over IP has started",
		indicatesEitherMedia:    "tells NAS of both voice and video, whichever the call has",
		indicatesIncomingCalls:  "tells NAS of an incoming call as if it were originating",
		neverIndicatesEnd:       "does not tell NAS that its calls have ended",
		indicatesEndOfFirstCall: "tells NAS that its calls have ended as soon as one has",
		skipsBarringUnasked:     "skips access class barring for calls though the cell does not allow that",
		acBarsConnectedCalls:    "applies access class barring to a call while it is connected",
		callsWithHighPriority:   "gets a call past access class barring with the cause highPriorityAccess",
		skipOverridesSSAC:       "spares a call SSAC where it may skip access class barring",
		indicatesRejectedCall:   "tells NAS of a call before SSAC has decided on it, and never of its rejection",

		dialsWithDataOff:              "makes calls that are not exempt from PS data off",
		exemptsNothing:                "takes no service for exempt from PS data off",
		exemptsVideoWithVoice:         "goes by the exemption of voice for video too",
		usesHomeListWhenRoaming:       "overlooks the exemptions for roaming",
		usesRoamingListAtHome:         "goes by the exemptions for roaming at home too",
		noHomeListWhenRoaming:         "exempts nothing when it roams with only the list for home",
		prefersMOToUSIM:               "prefers the management object's exemptions to the USIM's",
		keepsCallsWithDataOff:         "releases no call when PS data off is activated",
		releasesExemptCalls:           "releases every call when PS data off is activated",
		dataOffStopsEmergency:         "treats an emergency call as any other under PS data off",
		noEmergencyCallWithDataOff:    "refuses to dial an emergency call under PS data off",
		keepsServicesWithDataOff:      "stays registered for calls, and takes them, whatever PS data off exempts",
		staysUnregisteredAfterDataOff: "does not register for calls again when PS data off ends",
		registersAgainWithDataOff:     "registers for calls again soon after PS data off has stopped them",
		keepsDataOffToItself:          "does not report a change of PS data off to the network",
		noDataOffInPDNRequest:         "leaves its PS data off status out of its requests for PDN connections",

		attachesWithIMSAPN: "asks for the IMS PDN connection in its attach, and for no other, as it rightly may",
	}
}
