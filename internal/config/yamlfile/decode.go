package yamlfile

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
)

// Unmarshaler is a type that reads itself from a node.
type Unmarshaler interface{ UnmarshalNode(*Node) error }

// Decode fills what target points to.
//
// A struct takes the keys in its `yaml:"key"` and `yaml:"key,required"` tags
// and refuses any other. A slice also takes a single value, and a *Node takes
// anything. What the file leaves out keeps the value that it had.
func (n *Node) Decode(target any) error {
	return decode(n, unnamed, reflect.ValueOf(target).Elem())
}

func decode(n *Node, name string, v reflect.Value) error {
	if v.Type() == reflect.TypeFor[*Node]() {
		v.Set(reflect.ValueOf(n))
		return nil
	}
	if n.Kind == Empty {
		return n.Errorf("%s has no value: give one or delete it", name)
	}
	switch target := v.Addr().Interface().(type) {
	case Unmarshaler:
		return target.UnmarshalNode(n)
	case *time.Time:
		if target.UnmarshalText([]byte(n.Text)) != nil {
			return badValue(n, name, fmt.Errorf("%.40q is not a date and time such as 2026-03-01T12:00:00Z", n.Text))
		}
		return nil
	case encoding.TextUnmarshaler:
		if n.Kind != Scalar {
			return wrongKind(n, name, Scalar)
		}
		if err := target.UnmarshalText([]byte(n.Text)); err != nil {
			return badValue(n, name, err)
		}
		return nil
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return decode(n, name, v.Elem())
	case reflect.Struct:
		return decodeStruct(n, name, v)
	case reflect.Slice:
		return decodeSlice(n, name, v)
	case reflect.Map:
		return decodeMap(n, name, v)
	}
	if n.Kind != Scalar {
		return wrongKind(n, name, Scalar)
	}
	if err := setScalar(v, n.Text); err != nil {
		return badValue(n, name, err)
	}
	return nil
}

// unnamed stands for a value whose key Decode was not told.
const unnamed = "this entry"

func badValue(n *Node, name string, err error) error {
	if name == unnamed {
		return n.Errorf("%w", err)
	}
	return n.Errorf("%s: %w", name, err)
}

func wrongKind(n *Node, name string, want Kind) error {
	if want == Scalar {
		return n.Errorf("%s needs %s, not %s: put text that holds a colon or brackets in quotes", name, want, n.Kind)
	}
	return n.Errorf("%s needs %s, not %s: write key: value, with a space after the colon", name, want, n.Kind)
}

func decodeSlice(n *Node, name string, v reflect.Value) error {
	items := n.Items
	if n.Kind != List {
		items = []*Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if err := decode(item, name, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(n *Node, name string, v reflect.Value) error {
	if n.Kind != Map {
		return wrongKind(n, name, Map)
	}
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for _, e := range n.Entries {
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := decode(e.Key, name, key); err != nil {
			return err
		}
		if err := decode(e.Value, e.Key.Text, value); err != nil {
			return err
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

// fieldCache holds a []reflect.StructField for each reflect.Type, as plans have thousands of steps.
var fieldCache sync.Map

func visibleFields(t reflect.Type) []reflect.StructField {
	fields, known := fieldCache.Load(t)
	if !known {
		fields, _ = fieldCache.LoadOrStore(t, reflect.VisibleFields(t))
	}
	return fields.([]reflect.StructField)
}

func decodeStruct(n *Node, name string, v reflect.Value) error {
	if n.Kind != Map {
		return wrongKind(n, name, Map)
	}
	var keys, required []string
	var fields []reflect.Value
	for _, f := range visibleFields(v.Type()) {
		if f.Type == reflect.TypeFor[Pos]() {
			v.FieldByIndex(f.Index).Set(reflect.ValueOf(n.Pos))
		}
		key, option, _ := strings.Cut(f.Tag.Get("yaml"), ",")
		if key == "" {
			continue
		}
		keys, fields = append(keys, key), append(fields, v.FieldByIndex(f.Index))
		if option == "required" {
			required = append(required, key)
		}
	}
	for _, e := range n.Entries {
		i := slices.IndexFunc(keys, e.Is)
		if i < 0 {
			return UnknownKey(e.Key, keys)
		}
		if err := decode(e.Value, keys[i], fields[i]); err != nil {
			return err
		}
	}
	for _, key := range required {
		if n.Get(key) == nil {
			return n.Errorf("%q is missing: add it", key)
		}
	}
	return nil
}

// UnknownKey is the error for a key that is not one of valid.
func UnknownKey(key *Node, valid []string) error {
	if before, _, ok := strings.Cut(key.Text, ":"); ok {
		return key.Errorf("unknown key %q: put a space after the colon", before+":…")
	}
	return key.Errorf("unknown key %.60q: %s", key.Text, Choices(key.Text, valid))
}
