package trace

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"ltebench/results/journal"
)

// Field is what one field of a message can hold.
type Field struct {
	Kind journal.Kind
	// Texts lists all its values, and is nil unless it is an enumeration.
	Texts func() []string
}

// Kinds are the fields that a message can have.
type Kinds map[string]Field

func (k Kinds) add(t reflect.Type, prefix string) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		k.add(t.Elem(), prefix)
	case reflect.Struct:
		for field := range t.Fields() {
			if name := field.Tag.Get(tagCount); name != "" {
				k.merge(prefix+name, Field{Kind: journal.NumberKind})
			}
			if name := field.Tag.Get(tagPresent); name != "" {
				k.merge(prefix+name, Field{Kind: journal.BoolKind})
			}
			switch name := field.Tag.Get(tagKey); {
			case name == "":
			case name == tagInline:
				k.add(field.Type, prefix+field.Tag.Get(tagFirst))
			case isNumbered(field.Type):
				k.merge(prefix+name, Field{Kind: journal.NumberKind})
				k.merge(prefix+name+textSuffix, Field{journal.TextKind, textsOf(field)})
			default:
				k.merge(prefix+name, Field{kindOf(field.Type), textsOf(field)})
			}
		}
	}
}

// merge lets a name that occurs twice have the texts of both.
func (k Kinds) merge(name string, f Field) {
	switch first, seen := k[name]; {
	case !seen:
		k[name] = f
	case first.Texts == nil || f.Texts == nil:
		k[name] = Field{Kind: first.Kind}
	default:
		k[name] = Field{first.Kind, func() []string { return slices.Concat(first.Texts(), f.Texts()) }}
	}
}

// enumerated is a type that lists its own values.
type enumerated interface{ Texts() []string }

func textsOf(field reflect.StructField) func() []string {
	if texts := field.Tag.Get(tagTexts); texts != "" {
		return func() []string { return strings.Fields(texts) }
	}
	t := field.Type
	if t.Kind() == reflect.Pointer || isPlainList(t) {
		t = t.Elem()
	}
	if e, ok := reflect.TypeAssert[enumerated](reflect.Zero(t)); ok {
		return e.Texts
	}
	if t.Kind() != reflect.Uint8 || !t.Implements(reflect.TypeFor[fmt.Stringer]()) {
		return nil
	}
	return func() (texts []string) {
		for octet := range 256 {
			texts = append(texts, fmt.Sprint(reflect.ValueOf(uint8(octet)).Convert(t)))
		}
		return texts
	}
}
