package orchestrator

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
)

// truth is true, false, or undecided for want of a field. What is undecided does not hold.
type truth struct {
	holds     bool
	undecided error
}

func absent(field string) error { return fmt.Errorf("%s is absent", field) }

func (a truth) not() truth {
	return truth{holds: !a.holds && a.undecided == nil, undecided: a.undecided}
}

func (a truth) or(b truth) truth {
	if a.holds || b.holds {
		return truth{holds: true}
	}
	return truth{undecided: cmp.Or(a.undecided, b.undecided)}
}

func (a truth) and(b truth) truth { return a.not().or(b.not()).not() }

// term is a compiled expression.
type term func(env map[string]any) truth

// compileTerm keeps and, or, not and ?: from the library, which would stop at the
// first absent field even where the other side decides. It changes the tree.
func compileTerm(node ast.Node, own fieldKinds) (term, error) {
	switch n := node.(type) {
	case *ast.UnaryNode:
		if n.Operator == "not" || n.Operator == "!" {
			inner, err := compileTerm(n.Node, own)
			return func(env map[string]any) truth { return inner(env).not() }, err
		}
	case *ast.BinaryNode:
		if join := connective(n.Operator); join != nil {
			left, leftErr := compileTerm(n.Left, own)
			right, rightErr := compileTerm(n.Right, own)
			return func(env map[string]any) truth { return join(left(env), right(env)) }, cmp.Or(leftErr, rightErr)
		}
	case *ast.ConditionalNode:
		cond, condErr := compileTerm(n.Cond, own)
		yes, yesErr := compileTerm(n.Exp1, own)
		no, noErr := compileTerm(n.Exp2, own)
		return choice(cond, yes, no), cmp.Or(condErr, yesErr, noErr)
	}
	// The optimizer stays off, as both halves of a < b < c have the one node b.
	program, err := expr.Compile("nil", append(functions(), expr.Function(presentName, present),
		expr.Patch(graft{node}), expr.Patch(demandFields{own}), expr.Optimize(false))...)
	return func(env map[string]any) truth {
		result, err := expr.Run(program, env)
		if err != nil {
			return truth{undecided: errors.New(brief(err))}
		}
		return truth{holds: result == true}
	}, err
}

// graft hands the library a tree, though it compiles only text. Printing the
// tree would not do: that drops brackets, as from (a + b)[0:1].
type graft struct{ tree ast.Node }

func (g graft) Visit(node *ast.Node) { *node = g.tree }

func choice(cond, yes, no term) term {
	return func(env map[string]any) truth {
		switch c := cond(env); {
		case c.undecided != nil:
			return c
		case c.holds:
			return yes(env)
		}
		return no(env)
	}
}

func connective(operator string) func(a, b truth) truth {
	switch operator {
	case "and", "&&":
		return truth.and
	case "or", "||":
		return truth.or
	}
	return nil
}

const (
	hasName     = "has"
	presentName = "$present"
)

// functions is those that a condition may call.
func functions() []expr.Option {
	has := func(args ...any) (any, error) { return args[0] != nil, nil }
	options := []expr.Option{expr.DisableAllBuiltins(), expr.Function(hasName, has, new(func(any) bool))}
	for _, name := range []string{"abs", "len", "min", "max"} {
		options = append(options, expr.EnableBuiltin(name))
	}
	return options
}

// present takes a field's value and its name.
func present(args ...any) (any, error) {
	if args[0] == nil {
		return nil, absent(fmt.Sprint(args[1]))
	}
	return args[0], nil
}

// demandFields makes reading an absent field an error, except in has. Left
// alone, the library would find two absent fields equal.
type demandFields struct{ own fieldKinds }

func (d demandFields) Visit(node *ast.Node) {
	if isField(*node, d.own) {
		name := &ast.StringNode{Value: (*node).String()}
		ast.Patch(node, &ast.CallNode{Callee: &ast.IdentifierNode{Value: presentName}, Arguments: []ast.Node{*node, name}})
	} else if call, ok := (*node).(*ast.CallNode); ok && calls(call, hasName) {
		// Arguments are visited first, so this one has been wrapped.
		if inner, ok := call.Arguments[0].(*ast.CallNode); ok && calls(inner, presentName) {
			call.Arguments[0] = inner.Arguments[0]
		}
	}
}

func isField(node ast.Node, own fieldKinds) bool {
	if id, ok := node.(*ast.IdentifierNode); ok {
		_, isOwn := own[id.Value]
		return isOwn
	}
	_, isMember := node.(*ast.MemberNode)
	return isMember
}

func calls(call *ast.CallNode, function string) bool {
	callee, ok := call.Callee.(*ast.IdentifierNode)
	return ok && callee.Value == function
}
