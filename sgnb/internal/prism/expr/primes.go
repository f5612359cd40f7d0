package expr

import (
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

// NewValue compiles the right side of an assignment. If primes are allowed, it
// also returns the variables that it reads as x', which Env.Next must hold.
func (c *Compiler) NewValue(e syntax.Expr, want syntax.Type, primes bool) (_ Term, awaits []int) {
	const what = "the new value of this variable"
	if !primes {
		return c.Typed(e, want, what), nil
	}
	c.primes = new([]int)
	t := c.Typed(e, want, what)
	awaits, c.primes = *c.primes, nil
	return t, awaits
}

func (c *Compiler) primed(name syntax.Name) Term {
	index := c.VariableIndex(name)
	c.notePrimes(name.Pos, c.tree.Names[name.Symbol]+"' is a next value, which", index)
	t := Term{Type: c.names[c.Renamed(name.Symbol)].term.Type, form: codeForm, code: &code{reads: ReadsOthers, cost: 1}}
	if t.Type == syntax.BoolType {
		t.code.boolean = func(env *Env) bool { return env.Next[index] != 0 }
	} else {
		t.code.integer = func(env *Env) int { return env.Next[index] }
	}
	return t
}

func (c *Compiler) notePrimes(pos input.Pos, what string, variables ...int) {
	if c.primes == nil {
		c.tree.Failf(pos, "%s can be read only on the right side of an update, in a csg", what)
	}
	for _, v := range variables {
		if !slices.Contains(*c.primes, v) {
			*c.primes = append(*c.primes, v)
		}
	}
}
