package nas

import "fmt"

// EMMCause is the value of clause 9.9.3.9.
type EMMCause uint8

// The EMM causes.
const (
	EMMIMSIUnknownInHSS             EMMCause = 2
	EMMIllegalUE                    EMMCause = 3
	EMMIMEINotAccepted              EMMCause = 5
	EMMIllegalME                    EMMCause = 6
	EMMEPSServicesNotAllowed        EMMCause = 7
	EMMAllServicesNotAllowed        EMMCause = 8
	EMMUEIdentityCannotBeDerived    EMMCause = 9
	EMMImplicitlyDetached           EMMCause = 10
	EMMPLMNNotAllowed               EMMCause = 11
	EMMTrackingAreaNotAllowed       EMMCause = 12
	EMMRoamingNotAllowed            EMMCause = 13
	EMMEPSServicesNotAllowedInPLMN  EMMCause = 14
	EMMNoSuitableCells              EMMCause = 15
	EMMMSCNotReachable              EMMCause = 16
	EMMNetworkFailure               EMMCause = 17
	EMMCSDomainNotAvailable         EMMCause = 18
	EMMESMFailure                   EMMCause = 19
	EMMMACFailure                   EMMCause = 20
	EMMSynchFailure                 EMMCause = 21
	EMMCongestion                   EMMCause = 22
	EMMSecurityCapabilitiesMismatch EMMCause = 23
	EMMSecurityModeRejected         EMMCause = 24
	EMMNotAuthorizedForCSG          EMMCause = 25
	EMMNonEPSAuthentication         EMMCause = 26
	EMMServiceOptionNotAuthorized   EMMCause = 35
	EMMCSServiceNotAvailable        EMMCause = 39
	EMMNoBearerActive               EMMCause = 40
	EMMSevereNetworkFailure         EMMCause = 42
	EMMSemanticallyIncorrect        EMMCause = 95
	EMMInvalidMandatoryInformation  EMMCause = 96
	EMMMessageTypeNotImplemented    EMMCause = 97
	EMMMessageTypeNotCompatible     EMMCause = 98
	EMMIENotImplemented             EMMCause = 99
	EMMConditionalIEError           EMMCause = 100
	EMMMessageNotCompatible         EMMCause = 101
	EMMProtocolError                EMMCause = 111
)

var emmCauses = map[EMMCause]string{
	EMMIMSIUnknownInHSS:             "IMSI unknown in HSS",
	EMMIllegalUE:                    "illegal UE",
	EMMIMEINotAccepted:              "IMEI not accepted",
	EMMIllegalME:                    "illegal ME",
	EMMEPSServicesNotAllowed:        "EPS services not allowed",
	EMMAllServicesNotAllowed:        "EPS services and non-EPS services not allowed",
	EMMUEIdentityCannotBeDerived:    "UE identity cannot be derived by the network",
	EMMImplicitlyDetached:           "implicitly detached",
	EMMPLMNNotAllowed:               "PLMN not allowed",
	EMMTrackingAreaNotAllowed:       "tracking area not allowed",
	EMMRoamingNotAllowed:            "roaming not allowed in this tracking area",
	EMMEPSServicesNotAllowedInPLMN:  "EPS services not allowed in this PLMN",
	EMMNoSuitableCells:              "no suitable cells in tracking area",
	EMMMSCNotReachable:              "MSC temporarily not reachable",
	EMMNetworkFailure:               "network failure",
	EMMCSDomainNotAvailable:         "CS domain not available",
	EMMESMFailure:                   "ESM failure",
	EMMMACFailure:                   "MAC failure",
	EMMSynchFailure:                 "synch failure",
	EMMCongestion:                   "congestion",
	EMMSecurityCapabilitiesMismatch: "UE security capabilities mismatch",
	EMMSecurityModeRejected:         "security mode rejected, unspecified",
	EMMNotAuthorizedForCSG:          "not authorized for this CSG",
	EMMNonEPSAuthentication:         "non-EPS authentication unacceptable",
	EMMServiceOptionNotAuthorized:   "requested service option not authorized in this PLMN",
	EMMCSServiceNotAvailable:        "CS service temporarily not available",
	EMMNoBearerActive:               "no EPS bearer context activated",
	EMMSevereNetworkFailure:         "severe network failure",
	EMMSemanticallyIncorrect:        "semantically incorrect message",
	EMMInvalidMandatoryInformation:  "invalid mandatory information",
	EMMMessageTypeNotImplemented:    "message type non-existent or not implemented",
	EMMMessageTypeNotCompatible:     "message type not compatible with the protocol state",
	EMMIENotImplemented:             "information element non-existent or not implemented",
	EMMConditionalIEError:           "conditional IE error",
	EMMMessageNotCompatible:         "message not compatible with the protocol state",
	EMMProtocolError:                "protocol error, unspecified",
}

func (c EMMCause) String() string { return causeText(c, emmCauses) }

// Number is how the specification cites the cause.
func (c EMMCause) Number() int { return int(c) }

// ESMCause is the value of clause 9.9.4.4.
type ESMCause uint8

// The ESM causes.
const (
	ESMOperatorBarring             ESMCause = 8
	ESMInsufficientResources       ESMCause = 26
	ESMUnknownAPN                  ESMCause = 27
	ESMUnknownPDNType              ESMCause = 28
	ESMUserAuthenticationFailed    ESMCause = 29
	ESMRejectedByGateway           ESMCause = 30
	ESMRequestRejected             ESMCause = 31
	ESMServiceOptionNotSupported   ESMCause = 32
	ESMServiceOptionNotSubscribed  ESMCause = 33
	ESMServiceOptionOutOfOrder     ESMCause = 34
	ESMPTIInUse                    ESMCause = 35
	ESMRegularDeactivation         ESMCause = 36
	ESMQoSNotAccepted              ESMCause = 37
	ESMNetworkFailure              ESMCause = 38
	ESMReactivationRequested       ESMCause = 39
	ESMTFTSemanticError            ESMCause = 41
	ESMTFTSyntaxError              ESMCause = 42
	ESMInvalidBearerIdentity       ESMCause = 43
	ESMFilterSemanticError         ESMCause = 44
	ESMFilterSyntaxError           ESMCause = 45
	ESMPTIMismatch                 ESMCause = 47
	ESMLastPDNDisconnection        ESMCause = 49
	ESMIPv4Only                    ESMCause = 50
	ESMIPv6Only                    ESMCause = 51
	ESMSingleAddressOnly           ESMCause = 52
	ESMInformationNotReceived      ESMCause = 53
	ESMNoSuchPDNConnection         ESMCause = 54
	ESMMultiplePDNConnections      ESMCause = 55
	ESMCollision                   ESMCause = 56
	ESMUnsupportedQCI              ESMCause = 59
	ESMTooManyBearers              ESMCause = 65
	ESMInvalidPTI                  ESMCause = 81
	ESMSemanticallyIncorrect       ESMCause = 95
	ESMInvalidMandatoryInformation ESMCause = 96
	ESMMessageTypeNotImplemented   ESMCause = 97
	ESMMessageTypeNotCompatible    ESMCause = 98
	ESMIENotImplemented            ESMCause = 99
	ESMConditionalIEError          ESMCause = 100
	ESMMessageNotCompatible        ESMCause = 101
	ESMProtocolError               ESMCause = 111
)

var esmCauses = map[ESMCause]string{
	ESMOperatorBarring:             "operator determined barring",
	ESMInsufficientResources:       "insufficient resources",
	ESMUnknownAPN:                  "missing or unknown APN",
	ESMUnknownPDNType:              "unknown PDN type",
	ESMUserAuthenticationFailed:    "user authentication failed",
	ESMRejectedByGateway:           "request rejected by Serving GW or PDN GW",
	ESMRequestRejected:             "request rejected, unspecified",
	ESMServiceOptionNotSupported:   "service option not supported",
	ESMServiceOptionNotSubscribed:  "requested service option not subscribed",
	ESMServiceOptionOutOfOrder:     "service option temporarily out of order",
	ESMPTIInUse:                    "PTI already in use",
	ESMRegularDeactivation:         "regular deactivation",
	ESMQoSNotAccepted:              "EPS QoS not accepted",
	ESMNetworkFailure:              "network failure",
	ESMReactivationRequested:       "reactivation requested",
	ESMTFTSemanticError:            "semantic error in the TFT operation",
	ESMTFTSyntaxError:              "syntactical error in the TFT operation",
	ESMInvalidBearerIdentity:       "invalid EPS bearer identity",
	ESMFilterSemanticError:         "semantic errors in packet filters",
	ESMFilterSyntaxError:           "syntactical errors in packet filters",
	ESMPTIMismatch:                 "PTI mismatch",
	ESMLastPDNDisconnection:        "last PDN disconnection not allowed",
	ESMIPv4Only:                    "PDN type IPv4 only allowed",
	ESMIPv6Only:                    "PDN type IPv6 only allowed",
	ESMSingleAddressOnly:           "single address bearers only allowed",
	ESMInformationNotReceived:      "ESM information not received",
	ESMNoSuchPDNConnection:         "PDN connection does not exist",
	ESMMultiplePDNConnections:      "multiple PDN connections for a given APN not allowed",
	ESMCollision:                   "collision with network initiated request",
	ESMUnsupportedQCI:              "unsupported QCI value",
	ESMTooManyBearers:              "maximum number of EPS bearers reached",
	ESMInvalidPTI:                  "invalid PTI value",
	ESMSemanticallyIncorrect:       "semantically incorrect message",
	ESMInvalidMandatoryInformation: "invalid mandatory information",
	ESMMessageTypeNotImplemented:   "message type non-existent or not implemented",
	ESMMessageTypeNotCompatible:    "message type not compatible with the protocol state",
	ESMIENotImplemented:            "information element non-existent or not implemented",
	ESMConditionalIEError:          "conditional IE error",
	ESMMessageNotCompatible:        "message not compatible with the protocol state",
	ESMProtocolError:               "protocol error, unspecified",
}

func (c ESMCause) String() string { return causeText(c, esmCauses) }

// Number is how the specification cites the cause.
func (c ESMCause) Number() int { return int(c) }

func causeText[T ~uint8](cause T, names map[T]string) string {
	name, ok := names[cause]
	if !ok {
		name = "unknown cause"
	}
	return fmt.Sprintf("%s (#%d)", name, uint8(cause))
}
