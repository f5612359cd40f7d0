package expr

import (
	"cmp"
	"context"
	"strconv"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

// Compiler turns the expressions of one tree into terms. Its methods report
// errors by input.Abort.
type Compiler struct {
	// Results is needed for the text of a property.
	Results Results
	// Fallback, if set, makes the compiler of another text, whose definitions
	// serve for the names that are unknown otherwise.
	Fallback func() *Compiler
	// Warnings may be replaced by another compiler's before the first use.
	Warnings *Warnings

	ctx   context.Context
	tree  *syntax.Tree
	outer *Scope
	names []binding
	// labels holds those that the tree defines.
	labels map[string]*binding
	view   *View
	// pending lists the definitions being compiled, outermost first.
	pending []*binding
	// primes collects the variables that are read as x'. It is nil where none may be.
	primes *[]int
	// spine is a stack of the operators of left-leaning chains.
	spine           []syntax.Expr
	depth, maxDepth int
	limits          input.Limits
	// steps counts the nodes compiled, and operations those that left a function behind.
	steps, operations int
}

// NewCompiler returns a compiler that looks for names in outer, which may be
// nil, if the tree does not declare them.
func NewCompiler(ctx context.Context, tree *syntax.Tree, outer *Scope, limits input.Limits) *Compiler {
	limits = limits.WithDefaults()
	if outer == nil {
		outer = &Scope{}
	}
	return &Compiler{
		ctx: ctx, tree: tree, outer: outer, limits: limits, maxDepth: limits.Nesting, Warnings: &Warnings{},
		names: input.Make[binding](len(tree.Names))[:len(tree.Names)], labels: map[string]*binding{},
	}
}

// Tree returns the tree whose expressions c compiles.
func (c *Compiler) Tree() *syntax.Tree { return c.tree }

// Typed compiles e, which is described as what and must have the type want. An
// int passes for a double.
func (c *Compiler) Typed(e syntax.Expr, want syntax.Type, what string) Term {
	t := c.compile(e)
	if t.Type != want {
		c.require(&t, e, want, what)
	}
	return t
}

// Value compiles e, which is described as what and may be a number or a bool.
func (c *Compiler) Value(e syntax.Expr, what string) Term {
	t := c.compile(e)
	if t.Type == syntax.SymbolType {
		c.tree.Failf(c.tree.Start(e), "%s must be a number or a bool, but this is an enumeration%s", what, t.symbolAdvice())
	}
	return t
}

func (c *Compiler) require(t *Term, e syntax.Expr, want syntax.Type, what string) {
	if t.Type == want || t.Type == syntax.IntType && want == syntax.DoubleType {
		return
	}
	hint := ""
	if t.Type == syntax.DoubleType && want == syntax.IntType {
		hint = "; floor, ceil and round give an int"
	} else if t.Type == syntax.SymbolType {
		hint = t.symbolAdvice()
	}
	c.tree.Failf(c.tree.Start(e), "%s must be %s, but this is %s%s",
		what, [...]string{"an int", "a number", "a bool"}[want], article(t.Type), hint)
}

func article(t syntax.Type) string {
	return [...]string{"an int", "a double", "a bool", "an enumeration"}[t]
}

// Constant is Typed for an expression that must not depend on the state.
func (c *Compiler) Constant(e syntax.Expr, want syntax.Type, what string) Term {
	t := c.Typed(e, want, what)
	if !t.IsConstant() {
		var fault *Fault
		if t.isComputed() {
			c.tree.Failf(c.tree.Start(e), "%s must be constant, but this depends on a result", what)
		}
		if t.Reads() == 0 {
			_, fault = t.evaluate()
		}
		if fault != nil {
			fault.Source.Failf(fault.Pos, "%s", fault.Message)
		}
		c.tree.Failf(c.tree.Start(e), "%s must be constant, but this depends on the state", what)
	}
	if want == syntax.DoubleType {
		return t.toDouble()
	}
	return t
}

func (c *Compiler) compile(e syntax.Expr) Term {
	n := c.tree.Nodes[e]
	if c.steps++; c.steps&0xfff == 0 {
		c.poll(n.Pos)
	}
	switch n.Op {
	case syntax.Int:
		return IntConstant(int(n.A))
	case syntax.Bool:
		return BoolConstant(n.A != 0)
	case syntax.Double:
		return c.literal(n)
	}
	// One level of brackets holds at most one operator of each precedence, and
	// the parser has counted the brackets: only definitions can go deeper.
	const precedences, fitsStack = 12, 75_000
	if c.depth++; c.depth > min(c.maxDepth*precedences, fitsStack) {
		c.tooDeep(n.Pos)
	}
	t := c.compound(e, n)
	c.depth--
	return t
}

func (c *Compiler) literal(n syntax.Node) Term {
	text := c.tree.Text[n.Pos:][:n.A]
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		c.tree.Failf(n.Pos, "the number %s is too large for a double", input.Shorten(text))
	}
	return doubleConstant(value, Decimal(text))
}

func (c *Compiler) compound(e syntax.Expr, n syntax.Node) Term {
	switch n.Op {
	case syntax.Ident:
		return c.name(syntax.Name{Symbol: syntax.Symbol(n.A), Pos: n.Pos})
	case syntax.Primed:
		return c.primed(syntax.Name{Symbol: syntax.Symbol(n.A), Pos: n.Pos})
	case syntax.LabelRef:
		return c.label(syntax.Name{Symbol: syntax.Symbol(n.A), Pos: n.Pos})
	case syntax.Query, syntax.Filter:
		return c.Results.Result(c, e)
	case syntax.Temporal:
		c.tree.Failf(n.Pos, "a path formula has no value in a state; only !, &, |, =>, <=> and path operators take one as an operand")
	}
	t := c.operator(e, n)
	c.checkCost(&t, n.Pos)
	return t
}

func (c *Compiler) operator(e syntax.Expr, n syntax.Node) Term {
	switch n.Op {
	case syntax.Call:
		return c.call(n)
	case syntax.Not:
		operand := c.Typed(n.Left(), syntax.BoolType, `the operand of "!"`)
		return not(&operand)
	case syntax.Negate:
		// Unlike 0-x, this keeps the sign of a zero.
		operand, minusOne := c.Typed(n.Left(), syntax.DoubleType, `the operand of "-"`), IntConstant(-1)
		return c.site(n).arithmetic(multiply, &minusOne, &operand)
	case syntax.Conditional:
		return c.conditional(n)
	case syntax.Implies:
		premise := c.Typed(n.Left(), syntax.BoolType, `an operand of "=>"`)
		return or([]Term{not(&premise), c.Typed(n.Right(), syntax.BoolType, `an operand of "=>"`)})
	case syntax.Power:
		if right := c.tree.Nodes[n.Right()]; right.Op == syntax.Power && !right.Bracketed {
			c.Warn(n.Pos, "a^b^c is read as a^(b^c), as PRISM does, though its manual says (a^b)^c; add brackets to say which you mean")
		}
		base, exponent := c.compile(n.Left()), c.compile(n.Right())
		return c.binary(n, &base, &exponent)
	case syntax.And, syntax.Or:
		return c.junction(e, n.Op)
	}
	return c.chain(e)
}

func (c *Compiler) site(n syntax.Node) site { return site{c.tree.Source, n.Pos} }

// descend pushes the operators on the left edge of e that pass the test, and
// returns the operand below them.
func (c *Compiler) descend(e syntax.Expr, test func(syntax.Op) bool) syntax.Expr {
	for test(c.tree.Nodes[e].Op) {
		c.spine = input.Append(c.spine, e)
		e = c.tree.Nodes[e].Left()
	}
	return e
}

func (c *Compiler) pop() syntax.Node {
	last := len(c.spine) - 1
	n := c.tree.Nodes[c.spine[last]]
	c.spine = c.spine[:last]
	return n
}

func (c *Compiler) junction(e syntax.Expr, op syntax.Op) Term {
	join, what := and, `an operand of "&"`
	if op == syntax.Or {
		join, what = or, `an operand of "|"`
	}
	base := len(c.spine)
	first := c.descend(e, func(other syntax.Op) bool { return other == op })
	if len(c.spine)-base > maxCost {
		c.tree.Failf(c.tree.Nodes[e].Pos, "%w: this expression has more than %d operations", input.ErrLimit, maxCost)
	}
	operands := input.Make[Term](len(c.spine) - base + 1)
	operands = append(operands, c.Typed(first, syntax.BoolType, what))
	for len(c.spine) > base {
		operands = append(operands, c.Typed(c.pop().Right(), syntax.BoolType, what))
	}
	return join(operands)
}

// chain compiles binary operators from the left, without recursing along the chain.
func (c *Compiler) chain(e syntax.Expr) Term {
	base := len(c.spine)
	first := c.descend(e, func(op syntax.Op) bool { return op.GroupsLeft() && op != syntax.And && op != syntax.Or })
	var left Term
	if c.outer.hasSymbols && c.compareSymbol(c.tree.Nodes[c.spine[len(c.spine)-1]], &left) {
		c.pop()
	} else {
		left = c.compile(first)
	}
	for len(c.spine) > base {
		n := c.pop()
		right := c.compile(n.Right())
		left = c.binary(n, &left, &right)
		c.checkCost(&left, n.Pos)
	}
	return left
}

func (c *Compiler) binary(n syntax.Node, left, right *Term) Term {
	leftBool, rightBool := left.Type == syntax.BoolType, right.Type == syntax.BoolType
	switch {
	case leftBool && rightBool && (n.Op == syntax.Iff || n.Op == syntax.Equal):
		return equivalent(left, right)
	case leftBool && rightBool && n.Op == syntax.NotEqual:
		same := equivalent(left, right)
		return not(&same)
	case !left.isNumber() || !right.isNumber() || n.Op == syntax.Iff:
		c.tree.Failf(n.Pos, "%q cannot be applied to %s and %s%s", n.Op, article(left.Type), article(right.Type),
			cmp.Or(left.symbolAdvice(), right.symbolAdvice()))
	case n.Op >= syntax.Equal && n.Op <= syntax.GreaterEqual:
		if left.isComputed() || right.isComputed() {
			return c.computedComparison(n, left, right)
		}
		return compare(n.Op, left, right)
	}
	return c.site(n).arithmetic(operations[n.Op], left, right)
}

var operations = [...]operation{
	syntax.Add: add, syntax.Subtract: subtract, syntax.Multiply: multiply, syntax.Divide: divide, syntax.Power: power,
}

func (c *Compiler) conditional(n syntax.Node) Term {
	condition := c.Typed(n.Left(), syntax.BoolType, `the condition of "?"`)
	values := c.tree.Nodes[n.Right()]
	then, otherwise := c.compile(values.Left()), c.compile(values.Right())
	if then.Type != otherwise.Type || then.Type == syntax.SymbolType {
		if !then.isNumber() || !otherwise.isNumber() {
			c.tree.Failf(n.Pos, `"?" cannot choose between %s and %s`, article(then.Type), article(otherwise.Type))
		}
		then, otherwise = then.toDouble(), otherwise.toDouble()
	}
	return conditional(&condition, &then, &otherwise)
}
