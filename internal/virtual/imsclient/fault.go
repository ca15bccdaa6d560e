package imsclient

// Fault is a firmware bug of the client.
type Fault string

const (
	noSecurityAgreement    Fault = "ims-without-ipsec"
	wrongDigest            Fault = "wrong-ims-digest"
	wrongSecurityVerify    Fault = "wrong-security-verify"
	noICSIInRegister       Fault = "no-icsi-in-register"
	noRegistrationEvent    Fault = "no-registration-event"
	ignoresShortening      Fault = "ignores-shortened-registration"
	keepsOldSAs            Fault = "keeps-old-security-associations"
	staysDeregistered      Fault = "stays-deregistered"
	noICSIInContact        Fault = "no-icsi-in-contact"
	unescapedICSI          Fault = "unescaped-icsi"
	noAcceptContact        Fault = "no-accept-contact"
	noPreferredService     Fault = "no-preferred-service"
	escapedService         Fault = "escaped-preferred-service"
	noICSIInResponses      Fault = "no-icsi-in-responses"
	chokesOnFeatureCaps    Fault = "chokes-on-feature-caps"
	noRequestsOverTCP      Fault = "no-sip-requests-over-tcp"
	missesVoiceBearer      Fault = "misses-voice-bearer"
	ringsEarly             Fault = "rings-before-preconditions"
	sendsNoSpeech          Fault = "sends-no-rtp"
	hearsNoSpeech          Fault = "receives-no-rtp"
	hangsUpSilently        Fault = "hangs-up-without-bye"
	videoAsVoice           Fault = "video-call-without-video"
	emergencyAsOrdinary    Fault = "emergency-call-to-number"
	noEarlyMediaSupport    Fault = "no-p-early-media"
	alertsAt183            Fault = "alerts-at-183"
	neverAlerts            Fault = "never-shows-alerting"
	deafToEarlyMedia       Fault = "ignores-early-media"
	keepsFailedCall        Fault = "keeps-showing-failed-call"
	noRequestTimeout       Fault = "no-request-timeout"
	shortRequestTimeout    Fault = "request-timeout-of-2s"
	timesOutAfterResponse  Fault = "request-timeout-outlives-100"
	ignoresCongestion      Fault = "keeps-calling-in-congestion"
	ignoresT3325           Fault = "keeps-calling-in-t3325"
	hidesCaller            Fault = "hides-caller"
	showsLastCaller        Fault = "shows-last-caller"
	noPrivacy              Fault = "no-privacy-header"
	keepsPrivacy           Fault = "keeps-withholding-identity"
	showsDialledNumber     Fault = "shows-dialled-as-connected"
	holdsLocally           Fault = "holds-by-muting"
	resumesAsSendonly      Fault = "resumes-as-sendonly"
	answersHoldSendrecv    Fault = "answers-hold-with-sendrecv"
	sendsWhileHeld         Fault = "sends-rtp-while-held"
	busyInsteadOfWaiting   Fault = "no-call-waiting"
	acceptsWithoutHolding  Fault = "accepts-waiting-call-without-hold"
	rejectsActiveCall      Fault = "rejects-the-wrong-call"
	wrongFactory           Fault = "wrong-conference-factory"
	refersOneParty         Fault = "refers-one-party"
	swapsReplacesTags      Fault = "swaps-replaces-tags"
	staysAfterTransfer     Fault = "stays-after-transfer"
	deflectsAsBusy         Fault = "deflects-as-busy"
	noMessageSubscription  Fault = "no-message-summary-subscription"
	ignoresMessageSummary  Fault = "ignores-message-summary"
	keepsMessageIndicator  Fault = "keeps-message-indicator"
	ussdWithoutPackage     Fault = "ussd-without-recv-info"
	dropsUSSDText          Fault = "drops-ussd-in-bye"
	dropsUSSDReply         Fault = "empty-ussd-reply"
	wrongRule              Fault = "xcap-changes-wrong-rule"
	neverDeactivates       Fault = "xcap-never-deactivates"
	interrogatesFromMemory Fault = "xcap-answers-from-memory"
	hidesCallWithoutICSI   Fault = "hides-calls-without-icsi"

	// A sound device may do these, so they must bring no fail.
	refusesWithoutICSI Fault = "refuses-calls-without-icsi"
	turnsRTCPOff       Fault = "turns-rtcp-off"
	givesUpUnanswered  Fault = "gives-up-unanswered-calls"
)

// Faults describes every fault.
func Faults() map[Fault]string {
	return map[Fault]string{
		noSecurityAgreement:    "registers with the IMS without a security agreement",
		wrongDigest:            "takes RES in hex for the password of IMS AKA",
		wrongSecurityVerify:    "repeats its own offer in Security-Verify",
		noICSIInRegister:       "registers without the ICSI of MMTel",
		noRegistrationEvent:    "does not subscribe to its registration state",
		ignoresShortening:      "overlooks that its registration has been shortened",
		keepsOldSAs:            "answers a second IMS challenge over the old security associations",
		staysDeregistered:      "does not register again after the network has deactivated its registration",
		noICSIInContact:        "leaves the ICSI out of the Contact of an INVITE",
		unescapedICSI:          "does not escape the ICSI in the feature tags of a call",
		noAcceptContact:        "sends no Accept-Contact",
		noPreferredService:     "sends no P-Preferred-Service",
		escapedService:         "escapes the ICSI in P-Preferred-Service",
		noICSIInResponses:      "leaves the ICSI out of the Contact of its responses",
		hidesCallWithoutICSI:   "answers a call without the ICSI with 180, and does not tell its user",
		chokesOnFeatureCaps:    "gives a call up when a response has Feature-Caps",
		noRequestsOverTCP:      "ignores SIP requests that come over TCP",
		missesVoiceBearer:      "does not tell its IMS client of the voice bearer",
		ringsEarly:             "rings before a call's preconditions are met",
		sendsNoSpeech:          "sends no RTP",
		hearsNoSpeech:          "receives no RTP",
		hangsUpSilently:        "ends a call without BYE or CANCEL",
		videoAsVoice:           "offers only audio in a video call",
		emergencyAsOrdinary:    "sends an emergency call to the dialled number, not to the service URN",
		noEarlyMediaSupport:    "leaves P-Early-Media out of its INVITE",
		alertsAt183:            "shows a call as alerting at 183",
		neverAlerts:            "does not show a call as alerting at 180",
		deafToEarlyMedia:       "takes no media before a call is answered",
		keepsFailedCall:        "goes on showing a call that has been refused",
		noRequestTimeout:       "has no timer RequestTimeout",
		shortRequestTimeout:    "runs RequestTimeout for 2 s",
		timesOutAfterResponse:  "does not stop RequestTimeout at 100 Trying",
		ignoresCongestion:      "does not cancel its INVITE when a service request meets congestion",
		ignoresT3325:           "does not cancel its INVITE when T3325 starts",
		hidesCaller:            "shows no caller's number",
		showsLastCaller:        "shows the last caller's number for one who withholds it",
		noPrivacy:              "does not ask for its identity to be withheld",
		keepsPrivacy:           "withholds its identity when told to present it",
		showsDialledNumber:     "shows the dialled number as the one that answered",
		holdsLocally:           "holds a call by muting it, with no new offer",
		resumesAsSendonly:      "offers sendonly again to resume a call",
		answersHoldSendrecv:    "answers an offer of sendonly with sendrecv",
		sendsWhileHeld:         "goes on sending RTP while it is held",
		busyInsteadOfWaiting:   "answers a second call with 486",
		acceptsWithoutHolding:  "accepts a waiting call without holding the active one",
		rejectsActiveCall:      "ends the active call when told to reject the waiting one",
		wrongFactory:           "calls another URI than the conference factory",
		refersOneParty:         "brings only the first party into a conference",
		swapsReplacesTags:      "swaps the two tags in Replaces",
		staysAfterTransfer:     "keeps its call with the transferee after a transfer",
		deflectsAsBusy:         "answers 486 when told to deflect a call",
		noMessageSubscription:  "does not subscribe to its message summary",
		ignoresMessageSummary:  "does not show that messages wait",
		keepsMessageIndicator:  "never clears its message waiting indicator",
		ussdWithoutPackage:     "starts USSD without the info package in Recv-Info",
		dropsUSSDText:          "does not show the USSD text in a BYE",
		dropsUSSDReply:         "leaves the user's text out of a USSD reply",
		wrongRule:              "changes the rule beside the one that its user names",
		neverDeactivates:       "leaves a service on when told to turn it off",
		interrogatesFromMemory: "reports a service's default without asking the network",

		refusesWithoutICSI: "refuses a call whose Accept-Contact lacks the ICSI, as it rightly may",
		turnsRTCPOff:       "turns RTCP off in its session descriptions, as it rightly may",
		givesUpUnanswered:  "gives up a call that has not been answered in 20 s, as it rightly may",
	}
}
