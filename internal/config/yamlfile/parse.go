package yamlfile

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// The limits on a file's tree, counted with its aliases expanded.
const (
	MaxDepth = 32
	MaxNodes = 20_000
	maxText  = 4 * MaxSize // in all its keys and values
	maxKeys  = 1000        // at one indentation under one key; the parser's time grows with their square
)

// Parse reads one YAML document. file is its name in errors.
func Parse(file string, data []byte) (root *Node, err error) {
	text, err := plainText(file, data)
	if err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // the library indexes past the end of some broken input
			root, err = nil, Pos{File: file}.Errorf("this is not valid YAML: check its brackets, quotes and indentation")
		}
	}()
	tokens := lexer.Tokenize(text)
	if err := checkTokens(file, tokens); err != nil {
		return nil, err
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, syntaxError(file, err)
	}
	c := converter{file: file, anchors: map[string]ast.Node{}}
	for _, doc := range parsed.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body == nil || directive {
			continue
		}
		if root != nil {
			return nil, c.pos(doc.Body).Errorf("a second document starts here: put it in a file of its own")
		}
		if root, err = c.convert(doc.Body, 1); err != nil {
			return nil, err
		}
	}
	if root == nil || root.Kind == Empty {
		return nil, Pos{File: file}.Errorf("the file is empty")
	}
	return root, nil
}

// checkTokens refuses what would make the parser slow, before it runs.
func checkTokens(file string, tokens token.Tokens) error {
	brackets, dashes := 0, 0
	var open blocks
	for i, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets--
		case token.SequenceEntryType:
			open.enter(t.Position.Column)
		case token.MappingValueType:
			if brackets == 0 && i > 0 && open.addKey(keyColumn(tokens[:i])) > maxKeys {
				return Pos{file, t.Position.Line}.Errorf("more than %d keys side by side: split the file", maxKeys)
			}
		}
		if dashes++; t.Type != token.SequenceEntryType && t.Type != token.MappingKeyType {
			dashes = 0
		}
		if at := (Pos{file, t.Position.Line}); brackets > MaxDepth || dashes > MaxDepth {
			return tooDeep(at)
		} else if i > 3*MaxNodes {
			return tooMany(at)
		}
	}
	return nil
}

// blocks counts the keys of the indented mappings that are open, the outermost first.
type blocks []struct{ column, keys int }

// enter closes those that are indented further than column.
func (b *blocks) enter(column int) {
	for len(*b) > 0 && (*b)[len(*b)-1].column > column {
		*b = (*b)[:len(*b)-1]
	}
}

func (b *blocks) addKey(column int) (keys int) {
	if b.enter(column); len(*b) == 0 || (*b)[len(*b)-1].column < column {
		*b = append(*b, struct{ column, keys int }{column: column})
	}
	last := &(*b)[len(*b)-1]
	last.keys++
	return last.keys
}

// keyColumn is where the key at the end of tokens starts, with its anchor or alias.
func keyColumn(tokens token.Tokens) int {
	last := len(tokens) - 1
	first := last
	for i := last - 1; i >= max(last-2, 0) && tokens[i].Position.Line == tokens[last].Position.Line; i-- {
		if tokens[i].Type == token.AnchorType || tokens[i].Type == token.AliasType {
			first = i
		}
	}
	return tokens[first].Position.Column
}

func tooDeep(at Pos) error { return at.Errorf("nested more than %d deep: flatten it", MaxDepth) }

func tooMany(at Pos) error {
	return at.Errorf("more than %d values, with aliases expanded: split the file", MaxNodes)
}

// syntaxError leaves out the library's excerpt of the file, which may hold a key.
func syntaxError(file string, err error) error {
	const remedy = "check the brackets and indentation here, and put text that holds a colon, a comma or # in quotes"
	if e, ok := errors.AsType[yaml.Error](err); ok && e.GetToken() != nil {
		return Pos{file, e.GetToken().Position.Line}.Errorf("%s: %s", e.GetMessage(), remedy)
	}
	return Pos{File: file}.Errorf("this is not valid YAML: %s", remedy)
}

type converter struct {
	file    string
	anchors map[string]ast.Node
	nodes   int
	text    int // bytes
}

func (c *converter) pos(n ast.Node) Pos { return Pos{c.file, n.GetToken().Position.Line} }

func (c *converter) convert(n ast.Node, depth int) (*Node, error) {
	node := &Node{Pos: c.pos(n)}
	if c.nodes++; c.nodes > MaxNodes {
		return nil, tooMany(node.Pos)
	}
	if depth > MaxDepth {
		return nil, tooDeep(node.Pos)
	}
	switch n := n.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		c.anchors[n.Name.GetToken().Value] = n.Value
		return c.convert(n.Value, depth)
	case *ast.AliasNode:
		name := n.Value.GetToken().Value
		target, ok := c.anchors[name]
		if !ok {
			return nil, node.Errorf("no &%s comes before this alias: put text that starts with * in quotes", name)
		}
		return c.convert(target, depth+1)
	case *ast.TagNode:
		return nil, node.Errorf("YAML tags are not read: put text that starts with ! in quotes")
	case *ast.MappingValueNode:
		return c.mapping(node, []*ast.MappingValueNode{n}, depth)
	case *ast.MappingNode:
		return c.mapping(node, n.Values, depth)
	case *ast.SequenceNode:
		node.Kind = List
		for _, value := range n.Values {
			item, err := c.convert(value, depth+1)
			if err != nil {
				return nil, err
			}
			node.Items = append(node.Items, item)
		}
	case *ast.LiteralNode:
		node.Kind, node.Text, node.Quoted = Scalar, strings.TrimSpace(n.Value.Value), true
	case ast.ScalarNode:
		t := n.GetToken()
		node.Kind, node.Text = Scalar, t.Value
		node.Quoted = t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
	default:
		return nil, node.Errorf("this YAML form is not read: write plain keys, values and lists")
	}
	if c.text += len(node.Text); c.text > maxText {
		return nil, node.Errorf("more than %d MiB of text, with aliases expanded: shorten this value", maxText>>20)
	}
	return node, nil
}

func (c *converter) mapping(node *Node, pairs []*ast.MappingValueNode, depth int) (*Node, error) {
	node.Kind = Map
	lines := map[string]int{}
	for _, pair := range pairs {
		key, err := c.convert(pair.Key, depth+1)
		if err != nil {
			return nil, err
		}
		if key.Kind != Scalar {
			return nil, key.Errorf("a key must be a single word or number")
		}
		if line, twice := lines[fold(key.Text)]; twice {
			return nil, key.Errorf("%q was already given on line %d: keep one", key.Text, line)
		}
		lines[fold(key.Text)] = key.Line
		value, err := c.convert(pair.Value, depth+1)
		if err != nil {
			return nil, err
		}
		if value.Kind == Empty {
			value.Pos = key.Pos
		}
		node.Entries = append(node.Entries, Entry{key, value})
	}
	return node, nil
}
