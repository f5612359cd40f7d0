package expr

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// Scope holds compiled names and labels. It needs no syntax tree.
type Scope struct {
	Names, Labels map[string]Term
	// hasSymbols says that the values of some variable have texts.
	hasSymbols bool
}

type kind uint8

const (
	undeclared kind = iota
	constantKind
	formulaKind
	variableKind
	labelKind
	propertyKind
)

func (k kind) String() string {
	return [...]string{"", "constant", "formula", "variable", "label", "property"}[k]
}

// binding is what a name stands for. Definitions are compiled on first use, so
// their order does not matter.
type binding struct {
	syntax.Definition
	kind          kind
	started, done bool
	term          Term
	// primes lists the variables that a formula reads as x'.
	primes []int
}

// View changes what names mean, in formulas too, but not in constants.
type View struct {
	// Renamed replaces names, as in a copied module.
	Renamed  map[syntax.Symbol]syntax.Symbol
	formulas map[syntax.Symbol]*binding
}

// SetView applies a view, or none, to the expressions compiled from now on.
func (c *Compiler) SetView(v *View) { c.view = v }

// Renamed returns what the view makes of a name.
func (c *Compiler) Renamed(symbol syntax.Symbol) syntax.Symbol {
	if c.view != nil {
		if renamed, ok := c.view.Renamed[symbol]; ok {
			return renamed
		}
	}
	return symbol
}

func (c *Compiler) declare(b binding) {
	name := c.tree.Names[b.Symbol]
	if old := &c.names[b.Symbol]; old.kind != undeclared {
		c.tree.Failf(b.Pos, "%s is also declared as a %s on line %d", name, old.kind, c.tree.Line(old.Pos))
	}
	if _, ok := c.outer.Names[name]; ok {
		c.tree.Failf(b.Pos, "%s is already declared in the model", name)
	}
	c.names[b.Symbol] = b
}

// DeclareVariable makes name stand for an entry of Env.Values.
func (c *Compiler) DeclareVariable(name syntax.Name, index int, isBool bool) {
	c.declare(binding{Definition: syntax.Definition{Name: name}, kind: variableKind, done: true, term: Variable(index, isBool)})
}

// Declare makes definitions known, with the given values for open constants.
func (c *Compiler) Declare(definitions syntax.Definitions, given map[string]string) {
	const bytesEach = 512
	input.Reserve(bytesEach * (len(definitions.Constants) + len(definitions.Formulas) + len(definitions.Labels)))
	for _, d := range definitions.Constants {
		b := binding{Definition: d, kind: constantKind}
		if text, ok := given[c.tree.Names[d.Symbol]]; ok && d.Value == 0 {
			b.term, b.done = c.givenValue(d, text), true
		}
		c.declare(b)
	}
	for _, d := range definitions.Formulas {
		c.declare(binding{Definition: d, kind: formulaKind})
	}
	c.declareLabels(definitions.Labels)
}

// Scope compiles every definition, used or not.
func (c *Compiler) Scope() *Scope {
	scope := &Scope{Names: map[string]Term{}, Labels: map[string]Term{}}
	for symbol, name := range c.tree.Names {
		if b := &c.names[symbol]; b.kind != undeclared {
			// A formula that reads x' means nothing in a property.
			if t := c.resolve(b); b.primes == nil {
				scope.Names[name] = t
			}
			if len(scope.Names)&0xfff == 0 {
				c.poll(b.Pos)
			}
		}
	}
	inOrder := func(a, b string) int { return cmp.Compare(c.labels[a].Pos, c.labels[b].Pos) }
	for _, name := range slices.SortedFunc(maps.Keys(c.labels), inOrder) {
		scope.Labels[name] = c.resolve(c.labels[name])
	}
	return scope
}

// IsFormula reports whether the tree defines a formula of that name.
func (c *Compiler) IsFormula(symbol syntax.Symbol) bool { return c.names[symbol].kind == formulaKind }

// VariableIndex returns the number of the variable that an assignment names.
func (c *Compiler) VariableIndex(name syntax.Name) int {
	symbol := c.Renamed(name.Symbol)
	b, text := &c.names[symbol], c.tree.Names[symbol]
	switch b.kind {
	case undeclared:
		c.tree.Failf(name.Pos, "unknown variable %q%s", text, suggest.Hint(text, c.declared(variableKind)))
	case constantKind, formulaKind:
		c.tree.Failf(name.Pos, "%s is a %s, and only a variable can be updated", text, b.kind)
	}
	return b.term.test.Variable
}

func (c *Compiler) declared(kinds ...kind) []string {
	var names []string
	for symbol := range c.names {
		if slices.Contains(kinds, c.names[symbol].kind) {
			names = append(names, c.tree.Names[symbol])
		}
	}
	return names
}

func (c *Compiler) name(name syntax.Name) Term {
	b := &c.names[name.Symbol]
	// Formulas expand before renaming, so their own names are not replaced.
	if b.kind != formulaKind {
		name.Symbol = c.Renamed(name.Symbol)
		b = &c.names[name.Symbol]
	}
	switch view := c.view; {
	case b.kind == undeclared:
		return c.outerName(name)
	case view == nil:
	case b.kind == formulaKind:
		if view.formulas == nil {
			view.formulas = map[syntax.Symbol]*binding{}
		}
		if view.formulas[name.Symbol] == nil {
			view.formulas[name.Symbol] = &binding{Definition: b.Definition, kind: formulaKind}
		}
		b = view.formulas[name.Symbol]
	}
	t := c.resolve(b)
	if b.primes != nil {
		c.notePrimes(name.Pos, "the formula "+c.tree.Names[name.Symbol]+" reads a next value, which", b.primes...)
	}
	return t
}

// lookup returns what a name stands for in the tree, the outer scope or the fallback.
func (c *Compiler) lookup(symbol syntax.Symbol) (_ Term, found bool) {
	if b := &c.names[symbol]; b.kind != undeclared {
		return c.resolve(b), true
	}
	text := c.tree.Names[symbol]
	if t, ok := c.outer.Names[text]; ok || c.Fallback == nil {
		return t, ok
	}
	other := c.Fallback()
	return other.lookup(syntax.Symbol(max(0, slices.Index(other.tree.Names, text))))
}

func (c *Compiler) knownNames() []string {
	known := slices.AppendSeq(c.declared(constantKind, formulaKind, variableKind), maps.Keys(c.outer.Names))
	if c.Fallback != nil {
		known = append(known, c.Fallback().declared(constantKind, formulaKind)...)
	}
	return known
}

func (c *Compiler) outerName(name syntax.Name) Term {
	t, ok := c.lookup(name.Symbol)
	if ok {
		return t
	}
	text := c.tree.Names[name.Symbol]
	hint := suggest.Hint(text, c.knownNames())
	if _, isLabel := c.outer.Labels[text]; isLabel {
		hint = `; a label needs double quotes: "` + text + `"`
	}
	c.tree.Failf(name.Pos, "unknown variable, constant or formula %q%s", input.Shorten(text), hint)
	return t
}

func (c *Compiler) resolve(b *binding) Term {
	if !b.done {
		c.define(b)
	}
	return b.term
}

func (c *Compiler) define(b *binding) {
	name := c.tree.Names[b.Symbol]
	if b.started {
		var cycle strings.Builder
		for _, link := range c.pending[slices.Index(c.pending, b):] {
			cycle.WriteString(c.tree.Names[link.Symbol] + " → ")
		}
		c.tree.Failf(b.Pos, "the %s %s is recursive: %s", b.kind, name, input.Shorten(cycle.String()+name))
	}
	if b.started, c.pending = true, append(c.pending, b); len(c.pending) > c.maxDepth {
		c.tooDeep(b.Pos)
	}
	switch view := c.view; b.kind {
	case constantKind:
		if b.Value == 0 {
			c.RequireConstants()
		}
		c.view = nil
		b.term = c.Constant(b.Value, b.Type, "the value of the "+b.Type.String()+" constant "+name)
		c.view = view
	case labelKind:
		b.term = c.Typed(b.Value, syntax.BoolType, "a label")
	default:
		outer := c.primes
		c.primes = &b.primes
		b.term = c.compile(b.Value)
		c.primes = outer
	}
	b.done, c.pending = true, c.pending[:len(c.pending)-1]
}
