package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// takeARig are the exported functions that only this module can call.
var takeARig = []string{"go orchestrator.Case: method Assess", "go orchestrator.Run: func"}

// addGoAPI adds what the public packages export, as the compiler sees it.
func (p promises) addGoAPI(t *testing.T) {
	list, err := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "ltebench/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	compiled := map[string]string{}
	var public []string
	for line := range strings.Lines(string(list)) {
		if f := strings.SplitN(strings.TrimSpace(line), " ", 3); len(f) == 3 {
			if compiled[f[0]] = f[2]; strings.HasPrefix(f[0], "ltebench/") && !strings.Contains(f[0], "/internal") && f[1] != "main" {
				public = append(public, f[0])
			}
		}
	}
	load := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for _, path := range public {
		pkg, err := load.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if !token.IsExported(name) {
				continue
			}
			subject := "go " + strings.TrimPrefix(path, "ltebench/") + "." + name
			for _, part := range partsOf(pkg.Scope().Lookup(name)) {
				if !strings.Contains(part, "internal/") {
					p.add(subject, part)
				} else if !slices.ContainsFunc(takeARig, func(known string) bool { return strings.HasPrefix(subject+": "+part, known) }) {
					t.Errorf("%s shows a type that no other program can name: %s", subject, part)
				}
			}
		}
	}
}

func partsOf(object types.Object) (parts []string) {
	spell := func(t types.Type) string {
		return types.TypeString(withoutNames(t), func(p *types.Package) string {
			if p == object.Pkg() {
				return ""
			}
			return strings.TrimPrefix(p.Path(), "ltebench/")
		})
	}
	switch o := object.(type) {
	case *types.Const:
		if o.Name() == "Format" { // the newest, which will rise
			return []string{"const " + spell(o.Type())}
		}
		return []string{fmt.Sprintf("const %s = %s", spell(o.Type()), o.Val().ExactString())}
	case *types.Var:
		return []string{"var " + spell(o.Type())}
	case *types.Func:
		return []string{spell(o.Type())}
	}
	if s, ok := object.Type().Underlying().(*types.Struct); ok {
		parts = append(parts, "struct")
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				key, _, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ",")
				parts = append(parts, strings.TrimSpace(fmt.Sprintf("field %s %s %s", f.Name(), spell(f.Type()), key)))
			}
		}
	} else { // an interface is one part, since a further method breaks its implementations
		parts = append(parts, spell(object.Type().Underlying()))
	}
	for m := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if m.Obj().Exported() {
			parts = append(parts, "method "+m.Obj().Name()+strings.TrimPrefix(spell(m.Type()), "func"))
		}
	}
	return parts
}

// withoutNames drops the names of parameters, on which no caller depends.
func withoutNames(t types.Type) types.Type {
	tuple := func(named *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range named.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", withoutNames(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	switch t := t.(type) {
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, tuple(t.Params()), tuple(t.Results()), t.Variadic())
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(token.NoPos, m.Pkg(), m.Name(), withoutNames(m.Type()).(*types.Signature)))
		}
		return types.NewInterfaceType(methods, nil)
	}
	return t
}

var jsonKey = regexp.MustCompile(`json:"(\w+)`)

// addJSONKeys adds the keys that the commands print. Those of run.json are in the Go API.
func (p promises) addJSONKeys(t *testing.T) {
	for _, path := range glob(t, "*.go", "../../internal/run/diff/*.go", "../../internal/setup/doctor/*.go") {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for _, key := range jsonKey.FindAllStringSubmatch(read(t, path), -1) {
			p.add("json keys", key[1])
		}
	}
}
