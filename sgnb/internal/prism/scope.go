package prism

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/solver/game"
)

// definitions keeps the names of a model's text for its properties.
type definitions struct {
	scope  *expr.Scope
	limits input.Limits
}

func (d *definitions) Labels() []string { return slices.Sorted(maps.Keys(d.scope.Labels)) }

func (d *definitions) Label(ctx context.Context, m *model.Model, name string) (game.Set, error) {
	return StatesWhere(ctx, m, d.scope.Labels[name])
}

// scopeOf returns all the names that a property may use in m, and the limits that m was built under.
func scopeOf(m *model.Model) (*expr.Scope, input.Limits) {
	scope := &expr.Scope{Names: map[string]expr.Term{}, Labels: map[string]expr.Term{}}
	for name, states := range m.BuiltInLabels() {
		scope.Labels[name] = expr.Predicate(states.Has)
	}
	if d, ok := m.Definitions.(*definitions); ok {
		scope.Names = d.scope.Names
		maps.Copy(scope.Labels, d.scope.Labels)
		// The text declares no enumeration, but an unfolded model has one.
		for i, v := range m.Game.Variables() {
			if symbols := v.Symbols(); symbols != nil {
				scope.Names = maps.Clone(scope.Names)
				scope.AddEnumeration(v.Name, i, symbols)
			}
		}
		return scope, d.limits
	}
	for i, v := range m.Game.Variables() {
		if symbols := v.Symbols(); symbols != nil {
			scope.AddEnumeration(v.Name, i, symbols)
		} else if names := m.ValueNames[v.Name]; names != nil && !v.Bool {
			scope.AddNamedInt(v.Name, i, names)
		} else {
			scope.Names[v.Name] = expr.Variable(i, v.Bool)
		}
	}
	for _, name := range m.Game.Labels() {
		states, _ := m.Game.Label(name)
		scope.Labels[name] = expr.Predicate(states.Has)
	}
	return scope, input.Limits{}
}

// Compiler returns a compiler for the parts of the property, which knows the names
// of m, of the property's own text, and of m's property file. It reports errors by input.Abort.
func (p *Property) Compiler(ctx context.Context, m *model.Model, results expr.Results) *expr.Compiler {
	c := p.file.compiler(ctx, m, results, &expr.Warnings{})
	if file, ok := m.PropertyFile.(*Properties); ok && file != p.file {
		// A fault in the file must not stop a property that needs nothing from it.
		c.Fallback = sync.OnceValue(func() *expr.Compiler { return file.compiler(ctx, m, results, c.Warnings) })
	}
	return c
}

func (p *Properties) compiler(ctx context.Context, m *model.Model, results expr.Results, warnings *expr.Warnings) *expr.Compiler {
	scope, limits := scopeOf(m)
	c := expr.NewCompiler(ctx, p.parsed.Tree, scope, limits)
	c.Results, c.Warnings = results, warnings
	c.Declare(p.parsed.Definitions, p.constants)
	for _, other := range p.parsed.List {
		if other.Symbol != 0 && other.Err == nil {
			c.DeclareProperty(other)
		}
	}
	return c
}
