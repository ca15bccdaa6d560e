// Package cbs codes cell broadcast messages (TS 23.041) and their text
// (TS 23.038): the CB Data that S1AP and SIB11/SIB12 carry, and the forms in
// which a modem hands a broadcast to its host.
package cbs

import "fmt"

// MessageID says what kind of broadcast a message is (TS 23.041 clause 9.4.1.2.2).
type MessageID uint16

// The public warning identifiers. Those for which IsTest is false may sound a
// real alarm on any handset that hears them.
const (
	ETWSEarthquake           MessageID = 4352
	ETWSTsunami              MessageID = 4353
	ETWSEarthquakeAndTsunami MessageID = 4354
	ETWSTest                 MessageID = 4355
	ETWSOther                MessageID = 4356

	CMASPresidential    MessageID = 4370
	CMASExtreme         MessageID = 4371 // the first of two
	CMASSevere          MessageID = 4373 // the first of six
	CMASChildAbduction  MessageID = 4379
	CMASMonthlyTest     MessageID = 4380
	CMASExercise        MessageID = 4381
	CMASOperatorDefined MessageID = 4382
	CMASPublicSafety    MessageID = 4396
	CMASStateLocalTest  MessageID = 4398

	CMASMonthlyTestAdditionalLanguage    MessageID = 4393
	CMASExerciseAdditionalLanguage       MessageID = 4394
	CMASStateLocalTestAdditionalLanguage MessageID = 4399
)

// The ranges include the identifiers kept for extensions.
const (
	lastETWS MessageID = 4359
	lastCMAS MessageID = 4399
)

// IsETWS reports whether id belongs to the Earthquake and Tsunami Warning System.
func (id MessageID) IsETWS() bool { return ETWSEarthquake <= id && id <= lastETWS }

// IsCMAS reports whether id belongs to the Commercial Mobile Alert System.
func (id MessageID) IsCMAS() bool { return CMASPresidential <= id && id <= lastCMAS }

// IsTest reports whether id marks a warning as a test or an exercise.
func (id MessageID) IsTest() bool {
	switch id {
	case ETWSTest, CMASMonthlyTest, CMASExercise, CMASStateLocalTest,
		CMASMonthlyTestAdditionalLanguage, CMASExerciseAdditionalLanguage, CMASStateLocalTestAdditionalLanguage:
		return true
	}
	return false
}

// Scope is the area within which a serial number names one message.
type Scope uint8

// The geographical scopes.
const (
	ScopeCellImmediate Scope = iota
	ScopePLMN
	ScopeTrackingArea
	ScopeCell
)

// SerialNumber tells apart messages with one identifier (TS 23.041 clause 9.4.1.2.1).
type SerialNumber uint16

// In an ETWS message, the top two bits of the message code are flags.
const (
	CodeUserAlert uint16 = 1 << 9
	CodePopup     uint16 = 1 << 8
)

// NewSerialNumber packs the low 10 bits of code and the low 4 of update, so
// that both wrap as counters do.
func NewSerialNumber(scope Scope, code uint16, update uint8) SerialNumber {
	return SerialNumber(uint16(scope)<<14 | code&0x3ff<<4 | uint16(update&0xf))
}

// Scope is the geographical scope.
func (s SerialNumber) Scope() Scope { return Scope(s >> 14) }

// MessageCode is the 10-bit message code.
func (s SerialNumber) MessageCode() uint16 { return uint16(s) >> 4 & 0x3ff }

// UpdateNumber counts changes to the content of one message.
func (s SerialNumber) UpdateNumber() uint8 { return uint8(s & 0xf) }

// Disaster is the 7-bit value in a WarningType.
type Disaster uint8

// The warning type values.
const (
	Earthquake Disaster = iota
	Tsunami
	EarthquakeAndTsunami
	Test
	Other
)

func (d Disaster) String() string {
	if d > Other {
		return fmt.Sprintf("warning type %d", uint8(d))
	}
	return [...]string{"earthquake", "tsunami", "earthquake and tsunami", "test", "other"}[d]
}

// WarningType is what an ETWS primary notification says (TS 23.041 clause 9.3.24).
type WarningType struct {
	Type      Disaster
	UserAlert bool
	Popup     bool
}

// Octets is the coding in S1AP and SIB10.
func (w WarningType) Octets() [2]byte {
	b := [2]byte{byte(w.Type) << 1}
	if w.UserAlert {
		b[0] |= 0x01
	}
	if w.Popup {
		b[1] |= 0x80
	}
	return b
}

// WarningTypeFromOctets is the inverse of Octets.
func WarningTypeFromOctets(b [2]byte) WarningType {
	return WarningType{Type: Disaster(b[0] >> 1), UserAlert: b[0]&0x01 != 0, Popup: b[1]&0x80 != 0}
}
