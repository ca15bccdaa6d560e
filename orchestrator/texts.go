package orchestrator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"

	"ltebench/internal/config/yamlfile"
)

// fieldTexts has all the values of each field that is an enumeration. A step
// that waits for any other could never see it, so that an F check could not fail.
type fieldTexts map[string]func() []string

func (f fieldTexts) check(field, text string, same func(a, b string) bool) error {
	if f[field] == nil {
		return nil
	}
	texts := f[field]()
	if slices.ContainsFunc(texts, func(t string) bool { return same(t, text) }) {
		return nil
	}
	var choices []string
	for _, t := range texts {
		if !isUnnamed(t) && !slices.Contains(choices, t) {
			choices = append(choices, t)
		}
	}
	return fmt.Errorf("%s is never %.60q: %s", field, text, yamlfile.Choices(text, choices))
}

// isUnnamed is true of a value that a decoder gives by its number, as in 7 or nas/7.
func isUnnamed(text string) bool {
	_, err := strconv.Atoi(text[strings.LastIndex(text, "/")+1:])
	return err == nil
}

// operandCheck finds, in a condition whose types are sound, a comparison whose
// result no device can change.
type operandCheck struct {
	*compiler
	own messageType
	err error
}

func (o *operandCheck) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		o.err = cmp.Or(o.err, o.unambiguous(n.Value))
	case *ast.CallNode:
		if calls(n, hasName) && !isField(n.Arguments[0], o.own.fields) {
			o.err = cmp.Or(o.err, fmt.Errorf("%.60s is always true: give it a field, as in has(first.ksi)", n))
		}
	case *ast.BinaryNode:
		switch n.Operator {
		case "==", "!=":
			o.err = cmp.Or(o.err, o.canEqual(n.Left, n.Right), o.canEqual(n.Right, n.Left))
		case "in":
			o.err = cmp.Or(o.err, o.canBeIn(n.Left, n.Right))
		}
	}
}

// unambiguous keeps a value or a name from hiding the message's field.
func (o *operandCheck) unambiguous(name string) error {
	_, isField := o.own.fields[name]
	if _, isValue := o.plan.Values[name]; isField && (isValue || o.names[name] != nil) {
		return fmt.Errorf("%s is both a field of %s and a name that the plan gives: choose another name", name, o.own.name)
	}
	return nil
}

func (o *operandCheck) canEqual(field, constant ast.Node) error {
	text, known := o.text(constant)
	if !known {
		return nil
	}
	exactly := func(a, b string) bool { return a == b }
	switch n := field.(type) {
	case *ast.IdentifierNode:
		return o.own.texts.check(n.Value, text, exactly)
	case *ast.MemberNode:
		name, isName := n.Node.(*ast.IdentifierNode)
		if member, known := n.Property.(*ast.StringNode); isName && known {
			return o.texts[name.Value].check(member.Value, text, exactly)
		}
	}
	return nil
}

func (o *operandCheck) canBeIn(left, right ast.Node) (err error) {
	switch n := right.(type) {
	case *ast.ArrayNode:
		for _, item := range n.Nodes {
			err = cmp.Or(err, o.canEqual(left, item))
		}
	case *ast.IdentifierNode:
		fields := o.names[n.Value]
		field, known := o.text(left)
		if _, listed := fields[field]; fields != nil && known && !listed {
			err = fmt.Errorf("%s has no field %.40q: %s", n.Value, field, yamlfile.Choices(field, slices.Sorted(maps.Keys(fields))))
		}
	}
	return err
}

// text is that of a literal, or of one of the plan's values.
func (o *operandCheck) text(node ast.Node) (text string, known bool) {
	switch n := node.(type) {
	case *ast.StringNode:
		return n.Value, true
	case *ast.IdentifierNode:
		value, known := o.plan.Values[n.Value]
		return value.String(), known
	}
	return "", false
}
