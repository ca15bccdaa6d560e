package s1ap

import (
	"fmt"
	"slices"
	"strings"

	"ltebench/internal/proto/per"
)

// CauseGroup is the layer that a Cause comes from.
type CauseGroup uint8

// The groups.
const (
	GroupRadioNetwork CauseGroup = iota
	GroupTransport
	GroupNAS
	GroupProtocol
	GroupMisc
)

func (g CauseGroup) String() string {
	return nameOf(g, "radioNetwork", "transport", "nas", "protocol", "misc")
}

// Cause is a reason (clause 9.2.1.3). Causes compare with ==.
type Cause struct {
	Group CauseGroup
	Value uint8 // the position in the group's enumeration
}

// The common causes. They are variables only because Go has no struct constants.
var (
	CauseUnspecified                   = Cause{GroupRadioNetwork, 0}
	CauseSuccessfulHandover            = Cause{GroupRadioNetwork, 2}
	CauseHandoverCancelled             = Cause{GroupRadioNetwork, 4}
	CauseFailureInTarget               = Cause{GroupRadioNetwork, 6}
	CauseTargetNotAllowed              = Cause{GroupRadioNetwork, 7}
	CauseRelocationTimeout             = Cause{GroupRadioNetwork, 8}
	CauseCellNotAvailable              = Cause{GroupRadioNetwork, 10}
	CauseUnknownTarget                 = Cause{GroupRadioNetwork, 11}
	CauseNoRadioResourcesInTarget      = Cause{GroupRadioNetwork, 12}
	CauseUnknownMMEUEID                = Cause{GroupRadioNetwork, 13}
	CauseUnknownENBUEID                = Cause{GroupRadioNetwork, 14}
	CauseUnknownPairOfUEIDs            = Cause{GroupRadioNetwork, 15}
	CauseHandoverDesirable             = Cause{GroupRadioNetwork, 16}
	CauseUserInactivity                = Cause{GroupRadioNetwork, 20}
	CauseRadioConnectionLost           = Cause{GroupRadioNetwork, 21}
	CauseRadioResourcesNotAvailable    = Cause{GroupRadioNetwork, 25}
	CauseRadioInterfaceFailure         = Cause{GroupRadioNetwork, 26}
	CauseInteractionWithOtherProcedure = Cause{GroupRadioNetwork, 29}
	CauseUnknownERABID                 = Cause{GroupRadioNetwork, 30}
	CauseMultipleERABIDInstances       = Cause{GroupRadioNetwork, 31}
	CauseAlgorithmsNotSupported        = Cause{GroupRadioNetwork, 32}
	CauseS1HandoverTriggered           = Cause{GroupRadioNetwork, 33}
	CauseX2HandoverTriggered           = Cause{GroupRadioNetwork, 35}
	CauseQCINotSupported               = Cause{GroupRadioNetwork, 37}
	CauseTransportUnavailable          = Cause{GroupTransport, 0}
	CauseNormalRelease                 = Cause{GroupNAS, 0}
	CauseDetach                        = Cause{GroupNAS, 2}
	CauseNASUnspecified                = Cause{GroupNAS, 3}
	CauseTransferSyntaxError           = Cause{GroupProtocol, 0}
	CauseAbstractSyntaxErrorReject     = Cause{GroupProtocol, 1}
	CauseNotCompatibleWithState        = Cause{GroupProtocol, 3}
	CauseSemanticError                 = Cause{GroupProtocol, 4}
	CauseOMIntervention                = Cause{GroupMisc, 3}
	CauseUnknownPLMN                   = Cause{GroupMisc, 5}
)

// causeValues has each group's enumeration, with "..." at its extension marker.
var causeValues = [...][]string{
	GroupRadioNetwork: strings.Fields(`unspecified tx2relocoverall-expiry successful-handover
		release-due-to-eutran-generated-reason handover-cancelled partial-handover
		ho-failure-in-target-EPC-eNB-or-target-system ho-target-not-allowed tS1relocoverall-expiry
		tS1relocprep-expiry cell-not-available unknown-targetID no-radio-resources-available-in-target-cell
		unknown-mme-ue-s1ap-id unknown-enb-ue-s1ap-id unknown-pair-ue-s1ap-id
		handover-desirable-for-radio-reason time-critical-handover resource-optimisation-handover
		reduce-load-in-serving-cell user-inactivity radio-connection-with-ue-lost load-balancing-tau-required
		cs-fallback-triggered ue-not-available-for-ps-service radio-resources-not-available
		failure-in-radio-interface-procedure invalid-qos-combination interrat-redirection
		interaction-with-other-procedure unknown-E-RAB-ID multiple-E-RAB-ID-instances
		encryption-and-or-integrity-protection-algorithms-not-supported s1-intra-system-handover-triggered
		s1-inter-system-handover-triggered x2-handover-triggered ... redirection-towards-1xRTT
		not-supported-QCI-value invalid-CSG-Id release-due-to-pre-emption`),
	GroupTransport: strings.Fields(`transport-resource-unavailable unspecified ...`),
	GroupNAS:       strings.Fields(`normal-release authentication-failure detach unspecified ... csg-subscription-expiry`),
	GroupProtocol: strings.Fields(`transfer-syntax-error abstract-syntax-error-reject
		abstract-syntax-error-ignore-and-notify message-not-compatible-with-receiver-state semantic-error
		abstract-syntax-error-falsely-constructed-message unspecified ...`),
	GroupMisc: strings.Fields(`control-processing-overload not-enough-user-plane-processing-resources
		hardware-failure om-intervention unspecified unknown-PLMN ...`),
}

func (g CauseGroup) known() bool { return int(g) < len(causeValues) }

// rootSize is how many of a known group's values precede the extension marker.
func (g CauseGroup) rootSize() int { return slices.Index(causeValues[g], "...") }

// String gives the ASN.1 names, such as "radioNetwork/user-inactivity".
func (c Cause) String() string {
	if c.Group.known() {
		i := int(c.Value)
		if i >= c.Group.rootSize() {
			i++
		}
		if names := causeValues[c.Group]; i < len(names) {
			return fmt.Sprintf("%s/%s", c.Group, names[i])
		}
	}
	return fmt.Sprintf("%s/%d", c.Group, c.Value)
}

// Texts lists what String can give.
func (Cause) Texts() (texts []string) {
	for group := range causeValues {
		for value := range 256 {
			texts = append(texts, Cause{CauseGroup(group), uint8(value)}.String())
		}
	}
	return texts
}

var ieCause = ieType[Cause]{2, "Cause", codeCause}

func codeCause(c *per.Codec, v *Cause) {
	group := CauseGroup(c.ExtensibleIndex("the cause group", int(v.Group), len(causeValues)))
	per.Store(c, &v.Group, group)
	switch {
	case group.known():
		per.Store(c, &v.Value, uint8(c.ExtensibleIndex("the cause", int(v.Value), group.rootSize())))
	case c.Decoding():
		c.SkipOpen()
	default:
		c.Failf("there is no cause group %d", group)
	}
}
