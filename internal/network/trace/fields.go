package trace

import (
	"fmt"
	"reflect"
	"sync"
	"time"

	"ltebench/results/journal"
)

// The struct tags. The journal tag names a field's value, or is "inline" for a
// part whose own fields count. The others add to it.
const (
	tagKey     = "journal"
	tagInline  = "inline"
	tagCount   = "count"   // names the length of a list
	tagPresent = "present" // names whether a pointer is set
	tagFirst   = "first"   // keeps only a list's first item, and prefixes its names
	tagTexts   = "texts"   // lists all the values of a plain string
)

// numbered is a value that specifications cite by its number, as they do a NAS
// cause. The field holds that, and one with textSuffix holds the words.
type numbered interface {
	Number() int
	fmt.Stringer
}

const textSuffix = "_text"

func isNumbered(t reflect.Type) bool { return t.Implements(reflect.TypeFor[numbered]()) }

// Fields returns the parts of a codec's message that carry a journal tag.
//
// A nil pointer and an empty text are absent. A duration is a number of seconds,
// and a level or a NAS cause a number; any other fmt.Stringer is text. Where a name
// occurs more than once, as it does in a list, the first value counts.
func Fields(message any) journal.Fields {
	fields := journal.Fields{}
	collect(reflect.ValueOf(message), "", fields)
	return fields
}

func collect(v reflect.Value, prefix string, into journal.Fields) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		collect(v.Elem(), prefix, into)
	case reflect.Slice:
		for i := range v.Len() {
			collect(v.Index(i), prefix, into)
		}
	case reflect.Struct:
		for _, tags := range taggedFields(v.Type()) {
			collectField(v.Field(tags.index), tags, prefix, into)
		}
	}
}

type fieldTags struct {
	index                       int
	name, count, present, first string
}

// tagCache holds a []fieldTags for each reflect.Type: reading tags costs more than decoding the message.
var tagCache sync.Map

func taggedFields(t reflect.Type) (all []fieldTags) {
	if known, ok := tagCache.Load(t); ok {
		return known.([]fieldTags)
	}
	for f := range t.Fields() {
		if f.Tag != "" {
			all = append(all, fieldTags{f.Index[0], f.Tag.Get(tagKey), f.Tag.Get(tagCount), f.Tag.Get(tagPresent), f.Tag.Get(tagFirst)})
		}
	}
	tagCache.Store(t, all)
	return all
}

func collectField(v reflect.Value, tags fieldTags, prefix string, into journal.Fields) {
	if tags.count != "" {
		keepFirst(into, prefix+tags.count, journal.Number(float64(v.Len())))
	}
	if tags.present != "" {
		keepFirst(into, prefix+tags.present, journal.Bool(!v.IsNil()))
	}
	name, first := tags.name, tags.first
	if name == "" {
		return
	}
	if first != "" || name != tagInline && isPlainList(v.Type()) {
		if v.Len() == 0 {
			return
		}
		v = v.Index(0)
	}
	if name == tagInline {
		collect(v, prefix+first, into)
	} else if value, present := valueOf(v); present {
		keepFirst(into, prefix+name, value)
		if n, ok := reflect.TypeAssert[numbered](v); ok {
			keepFirst(into, prefix+name+textSuffix, journal.Text(n.String()))
		}
	}
}

func keepFirst[V any](m map[string]V, name string, value V) {
	if _, seen := m[name]; !seen {
		m[name] = value
	}
}

// isPlainList reports whether t is a list that has no text of its own.
func isPlainList(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && !t.Implements(reflect.TypeFor[fmt.Stringer]())
}

func valueOf(v reflect.Value) (journal.Value, bool) {
	if v = reflect.Indirect(v); !v.IsValid() {
		return journal.Value{}, false
	}
	switch kind := kindOf(v.Type()); {
	case kind == journal.BoolKind:
		return journal.Bool(v.Bool()), true
	case v.Type() == reflect.TypeFor[time.Duration]():
		return journal.Number(time.Duration(v.Int()).Seconds()), true
	case kind == journal.NumberKind:
		return journal.Number(v.Convert(reflect.TypeFor[float64]()).Float()), true
	}
	text := fmt.Sprint(v.Interface())
	return journal.Text(text), text != ""
}

func kindOf(t reflect.Type) journal.Kind {
	if t.Kind() == reflect.Pointer || isPlainList(t) {
		t = t.Elem()
	}
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Duration](), zero.CanFloat(), isNumbered(t):
		return journal.NumberKind
	case t.Implements(reflect.TypeFor[fmt.Stringer]()):
		return journal.TextKind
	case t.Kind() == reflect.Bool:
		return journal.BoolKind
	case zero.CanInt(), zero.CanUint():
		return journal.NumberKind
	}
	return journal.TextKind
}
