package journal

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// Kind is the type of a Value.
type Kind uint8

// The kinds.
const (
	TextKind Kind = iota
	NumberKind
	BoolKind
)

// Value is a text, a number or a truth value. Values compare with ==.
type Value struct {
	kind   Kind
	text   string
	number float64
}

// Text makes a Value.
func Text(s string) Value { return Value{kind: TextKind, text: s} }

// Number makes a Value.
func Number(n float64) Value { return Value{kind: NumberKind, number: n} }

// Bool makes a Value.
func Bool(b bool) Value { return Value{kind: BoolKind, text: strconv.FormatBool(b)} }

// Kind says which of the three v is.
func (v Value) Kind() Kind { return v.kind }

// Float is the number, or 0 for another kind.
func (v Value) Float() float64 { return v.number }

// Equal reports whether v == w.
func (v Value) Equal(w Value) bool { return v == w }

// String is the text, the number in full, "true" or "false".
func (v Value) String() string {
	if v.kind == NumberKind {
		return strconv.FormatFloat(v.number, 'f', -1, 64)
	}
	return v.text
}

// MarshalJSON writes the JSON type of the same kind.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.kind == TextKind {
		return json.Marshal(v.text)
	}
	return []byte(v.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	var parsed any
	if err := json.Unmarshal(data, &parsed); err != nil {
		return err
	}
	switch x := parsed.(type) {
	case string:
		*v = Text(x)
	case float64:
		*v = Number(x)
	case bool:
		*v = Bool(x)
	default:
		return fmt.Errorf("field value %.40s is not a text, a number or a truth value", data)
	}
	return nil
}
