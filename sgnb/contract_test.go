package sgnb_test

import (
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/sgnb/sgnb/"

var publicPackages = []string{module + "sgnb", module + "charts", module + "solver", module + "solver/game", module + "solver/certificate"}

// The importer of gophernotes skips generics and mishandles iter.Seq and
// aliases, and compiled code cannot see the methods of types declared in a cell.
func TestThePublicAPISuitsGophernotes(t *testing.T) {
	loaded := must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, publicPackages...))
	wantEqual(t, len(loaded), len(publicPackages))
	for _, p := range loaded {
		if len(p.Errors) > 0 || p.Types.Scope().Len() == 0 {
			t.Fatalf("%s did not load: %v", p.PkgPath, p.Errors)
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				checkObject(object, func(problem string) { t.Errorf("%s.%s %s", p.Name, name, problem) })
			}
		}
	}
}

func checkObject(object types.Object, fail func(problem string)) {
	name, isType := object.(*types.TypeName)
	if isType && name.IsAlias() {
		fail("is an alias")
		return
	}
	checkType(object.Type(), fail)
	if !isType {
		return
	}
	checkType(name.Type().Underlying(), fail)
	for method := range types.NewMethodSet(types.NewPointer(name.Type())).Methods() {
		if method.Obj().Exported() {
			checkType(method.Type(), func(problem string) { fail("has a method " + method.Obj().Name() + " that " + problem) })
		}
	}
}

func checkType(t types.Type, fail func(problem string)) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if t.TypeParams().Len() > 0 {
			fail("uses the generic type " + t.String())
		}
		if p := t.Obj().Pkg(); p != nil && (!t.Obj().Exported() || strings.Contains(p.Path(), "/internal/")) {
			fail("uses " + t.String() + ", which a cell cannot name")
		}
	case *types.Signature:
		if t.TypeParams().Len() > 0 {
			fail("is generic")
		}
		for parameter := range t.Params().Variables() {
			if isOwnInterface(parameter.Type()) {
				fail("takes the interface " + parameter.Type().String() + " where a func would do")
			}
			checkType(parameter.Type(), fail)
		}
		for result := range t.Results().Variables() {
			checkType(result.Type(), fail)
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() {
				checkType(field.Type(), fail)
			}
		}
	case *types.Map:
		checkType(t.Key(), fail)
		checkType(t.Elem(), fail)
	case interface{ Elem() types.Type }:
		checkType(t.Elem(), fail)
	}
}

// isOwnInterface reports whether only a cell's own type could satisfy t. Those
// of other packages, such as io.Writer, have compiled implementations.
func isOwnInterface(t types.Type) bool {
	methods, ok := t.Underlying().(*types.Interface)
	if !ok || methods.Empty() {
		return false
	}
	named, ok := types.Unalias(t).(*types.Named)
	return !ok || named.Obj().Pkg() != nil && strings.HasPrefix(named.Obj().Pkg().Path(), module)
}
