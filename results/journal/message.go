package journal

import "encoding/hex"

// Message is something that crossed an interface, or that the device showed.
type Message struct {
	Layer     Layer     `json:"layer"`
	Direction Direction `json:"direction"`
	Name      string    `json:"name"` // as its specification spells it
	Cell      string    `json:"cell,omitempty"`
	Fields    Fields    `json:"fields,omitempty"`

	// PDU is the message as sent. It is absent where it would store a
	// stranger's identity.
	PDU Octets `json:"pdu,omitempty"`
	// Deciphered is PDU with the ciphered NAS inside it made readable.
	Deciphered Octets `json:"deciphered,omitempty"`
	// Dissector is Wireshark's name for the protocol of PDU, such as "s1ap".
	// Only a message that has one goes into the capture.
	Dissector string `json:"dissector,omitempty"`
}

// Layer is where a message was seen. Each layer is in order; two layers reach
// the journal by different routes and may overtake one another.
type Layer string

// The layers.
const (
	MAC  Layer = "mac" // of the virtual eNB, with no PDU
	RRC  Layer = "rrc"
	S1AP Layer = "s1ap"
	NAS  Layer = "nas"
	GTPU Layer = "gtpu"
	IP   Layer = "ip" // what the device exchanges with the services on the bench's user plane
	SIP  Layer = "sip"
	RTP  Layer = "rtp" // with RTCP
	XCAP Layer = "xcap"
	PC5  Layer = "pc5" // the sidelink, between the device and a simulated UE
	AT   Layer = "at"  // raw lines, also of adb
	DUT  Layer = "dut" // what the device shows its user
)

// Direction is Uplink for what comes from the device's side.
type Direction string

// The directions.
const (
	Uplink   Direction = "ul"
	Downlink Direction = "dl"
)

// Octets is bytes that are written as hex.
type Octets []byte

// MarshalText writes hex.
func (o Octets) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, o), nil }

// UnmarshalText reads hex.
func (o *Octets) UnmarshalText(text []byte) (err error) {
	*o, err = hex.AppendDecode(nil, text)
	return err
}

// Fields are the parts of a message that a plan may check.
type Fields map[string]Value
