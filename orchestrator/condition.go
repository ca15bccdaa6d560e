package orchestrator

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"

	"ltebench/internal/rigapi"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const (
	maxExpression = 1000 // characters
	maxNodes      = 2 * maxExpression
)

// fieldKinds is the fields of a message, or of anything else that a step names.
type fieldKinds map[string]journal.Kind

// condition is an expression that is true or false. A nil one is true.
type condition struct {
	source string
	term   term
	items  []string // the PICS that it uses
	names  []string // what it uses of the names that steps give
}

func isPICS(name string) bool { return strings.HasPrefix(strings.ToLower(name), "pc_") }

type identifiers []string

func (ids *identifiers) Visit(node *ast.Node) {
	if id, ok := (*node).(*ast.IdentifierNode); ok && !slices.Contains(*ids, id.Value) {
		*ids = append(*ids, id.Value)
	}
}

// nodeCount measures a tree in which a < b < c has b twice, so that each nesting
// doubles it. Past maxNodes it cuts the tree down, which ends the walk.
type nodeCount int

func (n *nodeCount) Visit(node *ast.Node) {
	if *n++; *n > maxNodes {
		*node = &ast.NilNode{}
	}
}

// condition type-checks an expression. It may use PICS, values and names given so far.
func (c *compiler) condition(at testplans.Args) (*condition, error) {
	return c.conditionOn(at, messageType{})
}

// conditionOn lets it use the fields of m too.
func (c *compiler) conditionOn(at testplans.Args, m messageType) (*condition, error) {
	if !at.Present() {
		return nil, nil
	}
	cond := &condition{source: at.Text()}
	if len(cond.source) > maxExpression {
		return nil, at.Errorf("this expression is longer than %d characters: split it into steps", maxExpression)
	}
	tree, err := parser.Parse(cond.source)
	if err != nil {
		return nil, at.Errorf("%s: write a condition such as a.count > b.count and not pc_IPv6, in quotes if it has commas", brief(err))
	}
	var size nodeCount
	if ast.Walk(&tree.Node, &size); size > maxNodes {
		return nil, at.Errorf("this expression nests too many comparisons such as a < b < c: split it into steps")
	}
	env := typesOf(m.fields)
	for name, v := range c.plan.Values {
		env[name] = typeOf(v.Kind())
	}
	for name, fields := range c.names {
		env[name] = typesOf(fields)
	}
	known := append(slices.Sorted(maps.Keys(env)), "any pc_ item")
	var used identifiers
	ast.Walk(&tree.Node, &used)
	for _, name := range used {
		if isPICS(name) {
			env[name], cond.items = types.Bool, append(cond.items, name)
		} else if c.names[name] != nil {
			cond.names = append(cond.names, name)
		}
	}
	if _, err = expr.Compile(cond.source, append(functions(), expr.Env(env), expr.AsBool())...); err != nil {
		return nil, at.Errorf("%s: a condition is true or false, and here may use %s", brief(err), strings.Join(known, ", "))
	}
	operands := operandCheck{compiler: c, own: m}
	if ast.Walk(&tree.Node, &operands); operands.err != nil {
		return nil, at.Errorf("%w", operands.err)
	}
	if cond.term, err = compileTerm(tree.Node, m.fields); err != nil {
		return nil, at.Errorf("%s: write this condition more simply", brief(err))
	}
	return cond, nil
}

func brief(err error) string {
	if e, ok := errors.AsType[*file.Error](err); ok {
		return e.Message
	}
	return err.Error()
}

func typeOf(k journal.Kind) types.Type {
	return map[journal.Kind]types.Type{
		journal.TextKind: types.String, journal.NumberKind: types.Float, journal.BoolKind: types.Bool,
	}[k]
}

func typesOf(fields fieldKinds) types.Map {
	m := types.Map{}
	for name, k := range fields {
		m[name] = typeOf(k)
	}
	return m
}

// natives is fields in the form that the expression library takes.
func natives(fields journal.Fields) map[string]any {
	m := map[string]any{}
	for name, v := range fields {
		switch v.Kind() {
		case journal.NumberKind:
			m[name] = v.Float()
		case journal.BoolKind:
			m[name] = v == journal.Bool(true)
		default:
			m[name] = v.String()
		}
	}
	return m
}

func (c *condition) evaluate(b rigapi.Bench, values, own journal.Fields, named map[string]journal.Fields) truth {
	if c == nil {
		return truth{holds: true}
	}
	env := natives(own)
	maps.Copy(env, natives(values))
	for _, item := range c.items {
		env[item], _ = b.Declares(item)
	}
	for _, name := range c.names {
		env[name] = natives(named[name])
	}
	return c.term(env)
}

// decide evaluates c before the run, if it depends on no step.
func (c *condition) decide(b rigapi.Bench, values journal.Fields) (holds, known bool) {
	if c != nil && len(c.names) > 0 {
		return false, false
	}
	return c.evaluate(b, values, nil, nil).holds, true
}
