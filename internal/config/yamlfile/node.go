// Package yamlfile reads the YAML that users write, strictly and with limits.
//
// A scalar stays the text that was typed until a Go type claims it, so 15.10 is
// not 15.1, 00101 keeps its zeros and Off is not false. Every error names the
// file and the line.
package yamlfile

import (
	"fmt"
	"strings"
)

// Pos is a place in a file. Decode fills a struct field of this type.
type Pos struct {
	File string
	Line int // 0 for the file as a whole
}

func (p Pos) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Errorf returns an error that starts with the place.
func (p Pos) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
}

// Kind is the shape of a Node.
type Kind uint8

// The shapes.
const (
	Empty Kind = iota
	Scalar
	List
	Map
)

func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys and values"}[k]
}

// Node is a value in a file. Nodes may be shared, so none is changed once read.
type Node struct {
	Pos
	Kind    Kind
	Text    string // of a Scalar
	Quoted  bool
	Items   []*Node // of a List
	Entries []Entry // of a Map, in the file's order
}

// Entry is a key of a Map and its value.
type Entry struct{ Key, Value *Node }

// Is reports whether the key is name, whatever its letter case and separators.
func (e Entry) Is(name string) bool { return fold(e.Key.Text) == fold(name) }

var separators = strings.NewReplacer("-", "_", " ", "_")

func fold(key string) string { return separators.Replace(strings.ToLower(key)) }

// Get returns the value of a key, or nil. n may be nil.
func (n *Node) Get(key string) *Node {
	if n == nil {
		return nil
	}
	for _, e := range n.Entries {
		if e.Is(key) {
			return e.Value
		}
	}
	return nil
}

// Without returns a copy of a Map that lacks the keys.
func (n *Node) Without(keys ...string) *Node {
	rest := *n
	rest.Entries = nil
entries:
	for _, e := range n.Entries {
		for _, key := range keys {
			if e.Is(key) {
				continue entries
			}
		}
		rest.Entries = append(rest.Entries, e)
	}
	return &rest
}

// With returns a copy of a Map in which e replaces the entry with its key, or
// comes last if there is none.
func (n *Node) With(e Entry) *Node {
	merged := *n
	merged.Entries = append([]Entry(nil), n.Entries...)
	for i, old := range merged.Entries {
		if old.Is(e.Key.Text) {
			merged.Entries[i] = e
			return &merged
		}
	}
	merged.Entries = append(merged.Entries, e)
	return &merged
}

// Rewrite returns a copy of the tree with f applied to each value, leaves
// first. key is the nearest key above the value.
func (n *Node) Rewrite(f func(key string, value *Node) *Node) *Node { return n.rewrite("", f) }

func (n *Node) rewrite(key string, f func(string, *Node) *Node) *Node {
	c := *n
	c.Items, c.Entries = nil, nil
	for _, item := range n.Items {
		c.Items = append(c.Items, item.rewrite(key, f))
	}
	for _, e := range n.Entries {
		c.Entries = append(c.Entries, Entry{e.Key, e.Value.rewrite(fold(e.Key.Text), f)})
	}
	return f(key, &c)
}

// CheckSize applies MaxNodes to a tree that was put together after parsing.
func (n *Node) CheckSize() error {
	queue := []*Node{n}
	for i := 0; i < len(queue); i++ {
		queue = append(queue, queue[i].Items...)
		for _, e := range queue[i].Entries {
			queue = append(queue, e.Value)
		}
		if len(queue) > MaxNodes {
			return tooMany(queue[i].Pos)
		}
	}
	return nil
}
