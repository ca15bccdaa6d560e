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
	"github.com/expr-lang/expr/vm"

	"ltebench/internal/rigapi"
	"ltebench/results/journal"
	"ltebench/testplans"
)

const maxExpression = 1000 // characters

// fieldKinds is the fields of a message, or of anything else that a step names.
type fieldKinds map[string]journal.Kind

// condition is an expression that is true or false. A nil one is true.
type condition struct {
	source  string
	program *vm.Program
	items   []string // the PICS that it uses
	names   []string // what it uses of the names that steps give
}

func isPICS(name string) bool { return strings.HasPrefix(strings.ToLower(name), "pc_") }

type identifiers []string

func (ids *identifiers) Visit(node *ast.Node) {
	if id, ok := (*node).(*ast.IdentifierNode); ok && !slices.Contains(*ids, id.Value) {
		*ids = append(*ids, id.Value)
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
	options := []expr.Option{expr.DisableAllBuiltins()}
	for _, name := range []string{"abs", "len", "min", "max"} {
		options = append(options, expr.EnableBuiltin(name))
	}
	if _, err = expr.Compile(cond.source, append(options, expr.Env(env), expr.AsBool())...); err == nil {
		cond.program, err = expr.Compile(cond.source, append(options, expr.Function(presentName, present), expr.Patch(demandFields{m.fields}))...)
	}
	if err != nil {
		return nil, at.Errorf("%s: a condition is true or false, and here may use %s", brief(err), strings.Join(known, ", "))
	}
	operands := operandCheck{compiler: c, own: m}
	if ast.Walk(&tree.Node, &operands); operands.err != nil {
		return nil, at.Errorf("%w", operands.err)
	}
	return cond, nil
}

// demandFields makes reading an absent field an error. Left alone, the library
// would find two absent fields equal.
type demandFields struct{ own fieldKinds }

const presentName = "$present"

func (d demandFields) Visit(node *ast.Node) {
	_, isField := (*node).(*ast.MemberNode)
	if id, ok := (*node).(*ast.IdentifierNode); ok {
		_, isField = d.own[id.Value]
	}
	if isField {
		ast.Patch(node, &ast.CallNode{Callee: &ast.IdentifierNode{Value: presentName}, Arguments: []ast.Node{*node}})
	}
}

func present(args ...any) (any, error) {
	if args[0] == nil {
		return nil, errors.New("the field is absent")
	}
	return args[0], nil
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

// holds evaluates c. It does not hold if it needs a field that is absent.
func (c *condition) holds(b rigapi.Bench, values, own journal.Fields, named map[string]journal.Fields) bool {
	if c == nil {
		return true
	}
	env := natives(own)
	maps.Copy(env, natives(values))
	for _, item := range c.items {
		env[item], _ = b.Declares(item)
	}
	for _, name := range c.names {
		env[name] = natives(named[name])
	}
	result, err := expr.Run(c.program, env)
	return err == nil && result == true
}

// decide evaluates c before the run, if it depends on no step.
func (c *condition) decide(b rigapi.Bench, values journal.Fields) (holds, known bool) {
	if c != nil && len(c.names) > 0 {
		return false, false
	}
	return c.holds(b, values, nil, nil), true
}
