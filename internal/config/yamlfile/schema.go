package yamlfile

import (
	"encoding"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Schema is a JSON Schema of draft 7, which editors know best. The zero value allows anything.
type Schema struct {
	Draft         string              `json:"$schema,omitempty"`
	Title         string              `json:"title,omitempty"`
	Ref           string              `json:"$ref,omitempty"`
	Type          []string            `json:"type,omitempty"`
	Enum          []any               `json:"enum,omitempty"`
	Examples      []string            `json:"examples,omitempty"`
	Pattern       string              `json:"pattern,omitempty"`
	Minimum       *float64            `json:"minimum,omitempty"`
	Maximum       *float64            `json:"maximum,omitempty"`
	Items         *Schema             `json:"items,omitempty"`
	Properties    map[string]*Schema  `json:"properties,omitempty"`
	Others        *Schema             `json:"additionalProperties,omitempty"`
	PropertyNames *Schema             `json:"propertyNames,omitempty"`
	Required      []string            `json:"required,omitempty"`
	Dependencies  map[string][]string `json:"dependencies,omitempty"`
	AnyOf         []*Schema           `json:"anyOf,omitempty"`
	AllOf         []*Schema           `json:"allOf,omitempty"`
	If            *Schema             `json:"if,omitempty"`
	Then          *Schema             `json:"then,omitempty"`
	Else          *Schema             `json:"else,omitempty"`
	Definitions   map[string]*Schema  `json:"definitions,omitempty"`

	// Never makes it the schema false, which allows nothing.
	Never bool `json:"-"`
}

// MarshalJSON writes the schema.
func (s *Schema) MarshalJSON() ([]byte, error) {
	if s.Never {
		return []byte("false"), nil
	}
	type plain Schema
	return json.Marshal((*plain)(s))
}

// Document is s as a file of its own, for a file format that CheckFormat guards.
func (s Schema) Document(title string, newest int) ([]byte, error) {
	s.Draft, s.Title = "http://json-schema.org/draft-07/schema#", title
	s.Required = append([]string{"format"}, s.Required...)
	s.Properties["format"] = &Schema{Type: []string{"integer"}, Minimum: new(1.0), Maximum: new(float64(newest))}
	text, err := json.MarshalIndent(&s, "", "  ")
	return append(text, '\n'), err
}

// ScalarSchema is any single value, since each is read as the text that was typed.
func ScalarSchema() *Schema { return &Schema{Type: []string{"string", "number", "boolean"}} }

// MapSchema has any keys, each with such a value.
func MapSchema(value *Schema) *Schema { return &Schema{Type: []string{"object"}, Others: value} }

// Describer derives schemas from the types that Decode fills. A schema has only
// the usual spelling of each key and choice, though Decode takes any letter case.
type Describer struct {
	// Instead is what may stand in the place of any value, or nil.
	Instead *Schema

	open []reflect.Type // the structs being described, as one may hold itself
}

// Value describes a value of type t.
func (d Describer) Value(t reflect.Type) *Schema {
	s := d.Shape(t)
	if slices.Contains(s.Type, "string") && s.Pattern == "" || reflect.ValueOf(*s).IsZero() {
		return s
	}
	return d.Or(s)
}

// Or lets Instead stand for s.
func (d Describer) Or(s *Schema) *Schema {
	if d.Instead == nil {
		return s
	}
	return &Schema{AnyOf: []*Schema{s, d.Instead}}
}

// List also takes a single item, as a slice does.
func (d Describer) List(item *Schema) *Schema {
	return &Schema{If: &Schema{Type: []string{"array"}}, Then: &Schema{Items: item}, Else: item}
}

// Shape is Value with nothing in its place.
func (d Describer) Shape(t reflect.Type) *Schema {
	if t == reflect.TypeFor[*Node]() || slices.Contains(d.open, t) {
		return &Schema{}
	}
	// No file can hold this text, so a type that has choices answers with them.
	const probe = "\x00"
	switch target := reflect.New(t).Interface().(type) {
	case Unmarshaler:
		return d.selfReading(t, target.UnmarshalNode(&Node{Kind: Scalar, Text: probe}))
	case encoding.TextUnmarshaler:
		return choicesIn(target.UnmarshalText([]byte(probe)))
	case *time.Duration:
		return &Schema{Type: []string{"string"}, Pattern: `^([0-9.]+ *(ns|us|µs|ms|s|sec|m|min|h) *)+$`}
	}
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.Pointer:
		return d.Shape(t.Elem())
	case t.Kind() == reflect.Struct:
		return d.object(t)
	case t.Kind() == reflect.Slice:
		return d.List(d.Value(t.Elem()))
	case t.Kind() == reflect.Map:
		s := MapSchema(d.Value(t.Elem()))
		if slices.Contains(d.Shape(t.Key()).Type, "integer") {
			s.PropertyNames = &Schema{Pattern: `^(-?[0-9]+|0x[0-9A-Fa-f]+)$`}
		}
		return s
	case t.Kind() == reflect.Bool:
		return &Schema{Enum: []any{true, false, "yes", "no"}}
	case zero.CanFloat():
		return &Schema{Type: []string{"number"}}
	case zero.CanInt():
		return &Schema{Type: []string{"integer"}}
	case zero.CanUint():
		return &Schema{Type: []string{"integer"}, Minimum: new(0.0), Maximum: new(math.Exp2(float64(min(t.Bits(), 53))) - 1)}
	}
	return ScalarSchema()
}

// selfReading holds a type with an UnmarshalNode to what can be seen of it: its
// tags if it is given keys, and its choices if it is given a word.
func (d Describer) selfReading(t reflect.Type, answer error) *Schema {
	if t.Kind() != reflect.Struct {
		return &Schema{}
	}
	keys := d.object(t)
	if len(keys.Properties) == 0 {
		return &Schema{}
	}
	return &Schema{AnyOf: []*Schema{keys, choicesIn(answer), {Type: []string{"array"}}}}
}

func choicesIn(err error) *Schema {
	refusal, ok := errors.AsType[*choiceError](err)
	if !ok {
		return ScalarSchema()
	}
	s := &Schema{}
	for _, choice := range refusal.choices {
		s.Enum = append(s.Enum, choice)
		// An editor does not take these for text unless they are in quotes.
		if number, err := strconv.ParseFloat(choice, 64); err == nil {
			s.Enum = append(s.Enum, number)
		} else if choice == "true" || choice == "false" {
			s.Enum = append(s.Enum, choice == "true")
		}
	}
	return s
}

func (d Describer) object(t reflect.Type) *Schema {
	d.open = append(slices.Clone(d.open), t)
	s := &Schema{Type: []string{"object"}, Properties: map[string]*Schema{}, Others: &Schema{Never: true}}
	for _, f := range reflect.VisibleFields(t) {
		key, option, _ := strings.Cut(f.Tag.Get("yaml"), ",")
		if key == "" {
			continue
		}
		if s.Properties[key] = d.Value(f.Type); option == "required" {
			s.Required = append(s.Required, key)
		}
	}
	return s
}
