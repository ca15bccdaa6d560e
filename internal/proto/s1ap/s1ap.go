// Package s1ap encodes and decodes the messages between an eNB and an MME
// (TS 36.413).
//
// Each message is a flat struct. Decode steps over whatever a struct has no
// field for, whatever its criticality: other IEs, iE-Extensions, and additions
// from later releases. A mandatory IE that is missing, or a known one that
// comes twice, is an error.
//
// To add a message, write its struct and a define entry in the file for its
// group of procedures. The entry's IE table serves both directions.
//
// The encoding is done by package per, which says why no library does it.
package s1ap

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"ltebench/internal/proto/per"
)

// What S1AP uses in SCTP (TS 36.412), and Wireshark's name for it.
const (
	Port      = 36412
	PPID      = 18
	Dissector = "s1ap"
)

// MaxSize is the longest PDU, in octets, that Decode accepts.
const MaxSize = 1 << 17

// Message is a pointer to one of this package's message structs.
type Message interface {
	// Name is the ASN.1 type name, such as "InitialUEMessage".
	Name() string
}

// Kind is a message's role in its procedure.
type Kind uint8

// The kinds.
const (
	InitiatingMessage Kind = iota
	SuccessfulOutcome
	UnsuccessfulOutcome
)

func (k Kind) String() string {
	return nameOf(k, "initiatingMessage", "successfulOutcome", "unsuccessfulOutcome")
}

// Criticality tells a receiver what to do with something it does not know.
type Criticality uint8

// The criticalities.
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string { return nameOf(c, "reject", "ignore", "notify") }

func nameOf[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprint(uint8(v))
}

// Unknown is a message that this package has no struct for.
type Unknown struct {
	Kind          Kind        `journal:"kind"`
	ProcedureCode uint8       `journal:"procedure_code"`
	Criticality   Criticality `journal:"criticality"`
	Value         []byte      // the message's own encoding
}

func (*Unknown) Name() string { return "Unknown" }

func (m *Unknown) code(c *per.Codec) {
	per.ExtensibleEnum(c, "kind of PDU", &m.Kind, 3, InitiatingMessage, SuccessfulOutcome, UnsuccessfulOutcome)
	per.Int(c, "procedureCode", &m.ProcedureCode, 0, 255)
	per.Int(c, "criticality", &m.Criticality, 0, 2)
	c.Octets(&m.Value)
}

// definition is all that the package knows about one message.
type definition struct {
	kind        Kind
	procedure   uint8
	criticality Criticality
	goType      reflect.Type
	zero        func() Message
	ies         func(Message) []ie
}

func define[T any, M interface {
	*T
	Message
}](kind Kind, procedure uint8, criticality Criticality, ies func(M) []ie) definition {
	return definition{
		kind: kind, procedure: procedure, criticality: criticality,
		goType: reflect.TypeFor[M](),
		zero:   func() Message { return M(new(T)) },
		ies:    func(m Message) []ie { return ies(m.(M)) },
	}
}

var definitions = slices.Concat(managementMessages, nasMessages, contextMessages, erabMessages, handoverMessages, pagingMessages, warningMessages)

func definitionOf(m Message) (definition, bool) {
	for _, d := range definitions {
		if d.goType == reflect.TypeOf(m) {
			return d, true
		}
	}
	return definition{}, false
}

// Messages returns a zero value of every message but Unknown.
func Messages() []Message {
	all := make([]Message, len(definitions))
	for i, d := range definitions {
		all[i] = d.zero()
	}
	return all
}

// Encode returns the S1AP-PDU that carries m.
func Encode(m Message) ([]byte, error) {
	pdu, err := envelope(m)
	var data []byte
	if err == nil {
		data, err = per.Encode(per.Aligned, pdu.code)
	}
	if err != nil {
		return nil, fmt.Errorf("encode %T: %w", m, err)
	}
	return data, nil
}

func envelope(m Message) (*Unknown, error) {
	if pdu, ok := m.(*Unknown); ok && pdu != nil {
		return pdu, nil
	}
	d, ok := definitionOf(m)
	if !ok || reflect.ValueOf(m).IsNil() {
		return nil, errors.New("not an S1AP message")
	}
	value, err := per.Encode(per.Aligned, func(c *per.Codec) { encodeIEs(c, d.ies(m)) })
	return &Unknown{d.kind, d.procedure, d.criticality, value}, err
}

// Decode reads one S1AP-PDU. The message keeps no reference to data.
func Decode(data []byte) (Message, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("decode S1AP: %d octets is more than the limit of %d", len(data), MaxSize)
	}
	if len(data) > 0 && data[0]&0x80 != 0 {
		return nil, errors.New("decode S1AP: the kind of PDU is none that TS 36.413 defines")
	}
	pdu := new(Unknown)
	if err := per.Decode(per.Aligned, data, pdu.code); err != nil {
		return nil, fmt.Errorf("decode S1AP: %w", err)
	}
	for _, d := range definitions {
		if d.kind != pdu.Kind || d.procedure != pdu.ProcedureCode {
			continue
		}
		m := d.zero()
		if err := per.Decode(per.Aligned, pdu.Value, func(c *per.Codec) { decodeIEs(c, d.ies(m)) }); err != nil {
			return nil, fmt.Errorf("decode S1AP %s: %w", m.Name(), err)
		}
		return m, nil
	}
	return pdu, nil
}
