package syntax

import (
	"context"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// The levels of precedence, from loosest to tightest.
const (
	levelConditional = iota + 1
	levelImplies
	levelIff
	levelOr
	levelAnd
	levelNot
	levelEquality
	levelRelation
	levelSum
	levelProduct
	levelPower
	levelNegate
)

type infix struct {
	op    Op
	level uint8
}

var infixes = [256]infix{
	'?': {Conditional, levelConditional}, tokenImplies: {Implies, levelImplies}, tokenIff: {Iff, levelIff},
	'|': {Or, levelOr}, '&': {And, levelAnd},
	'=': {Equal, levelEquality}, tokenNotEqual: {NotEqual, levelEquality},
	'<': {Less, levelRelation}, tokenLessEqual: {LessEqual, levelRelation},
	'>': {Greater, levelRelation}, tokenGreaterEqual: {GreaterEqual, levelRelation},
	'+': {Add, levelSum}, '-': {Subtract, levelSum},
	'*': {Multiply, levelProduct}, '/': {Divide, levelProduct}, '^': {Power, levelPower},
}

// ParseExpression parses a text that is one expression, without labels or P.
func ParseExpression(ctx context.Context, source *input.Source, limits input.Limits) (_ *Tree, _ Expr, err error) {
	defer input.Catch(&err)
	p := newParser(ctx, source, limits)
	e := p.expression()
	p.expect(tokenEnd, "the end of the expression")
	return p.finish(), e, nil
}

func (p *parser) expression() Expr { return p.nested(levelConditional) }

func (p *parser) nested(level uint8) Expr {
	if p.depth == 0 {
		p.expressionStart = len(p.tree.Nodes)
	}
	if p.depth++; p.depth > p.maxDepth {
		p.tree.Failf(p.pos(), "%w: expressions nest more than %d deep", input.ErrLimit, p.maxDepth)
	}
	e := p.binary(level)
	p.depth--
	return e
}

// binary parses an expression whose operators are all at the given level or tighter.
func (p *parser) binary(level uint8) Expr {
	start := p.start
	left := p.operand()
	for {
		if p.inPath {
			p.noteInPath(left, start)
		}
		if infixes[p.token].level < level || p.inProperty && p.atShield() {
			return left
		}
		in, pos := infixes[p.token], p.pos()
		p.next()
		var right Expr
		switch in.op {
		case Conditional:
			then := p.expression()
			p.expect(':', `":" and the value for a false condition`)
			right = p.add(branches, pos, int32(then), int32(p.expression()))
		case Implies, Power:
			right = p.nested(in.level)
		default:
			right = p.binary(in.level + 1)
		}
		left = p.add(in.op, pos, int32(left), int32(right))
	}
}

func (p *parser) operand() Expr {
	pos, value := p.pos(), p.value
	if p.inProperty {
		if e := p.propertyOperand(); e != 0 {
			return e
		}
	}
	switch p.token {
	case tokenInt:
		if value < 0 {
			p.tree.Failf(pos, "integer overflow: %s does not fit 32 bits; add .0 to make it a double", p.found())
		}
		p.next()
		return p.add(Int, pos, value, 0)
	case tokenDouble:
		length := p.end - p.start
		p.check(length, input.TokenBytes)
		p.next()
		return p.add(Double, pos, int32(length), 0)
	case tokenName:
		return p.named()
	case '!':
		p.next()
		return p.add(Not, pos, int32(p.nested(levelNot)), 0)
	case '-':
		p.next()
		return p.add(Negate, pos, int32(p.nested(levelNegate)), 0)
	case '(':
		p.next()
		e := p.pathOrExpression()
		p.expect(')', `")"`)
		p.tree.Nodes[e].Bracketed = true
		return e
	case '|':
		p.doubledBar()
	case tokenString:
		p.tree.Failf(pos, "a label can be used only in a property, outside its bounds; use a formula here")
	}
	p.expected("an expression")
	return 0
}

// doubledBar fails if the current "|" follows another.
func (p *parser) doubledBar() {
	switch pos := p.pos() - 1; {
	case pos < 0 || p.text[pos] != '|':
	case p.inPath:
		p.tree.Failf(pos, `conditional probabilities (Storm's ||) are %w; for "or", write |`, input.ErrUnsupported)
	default:
		p.tree.Failf(pos, `there is no operator ||; for "or", write |`)
	}
}

func (p *parser) named() Expr {
	switch pos := p.pos(); Symbol(p.value) {
	case wordTrue:
		p.next()
		return p.add(Bool, pos, 1, 0)
	case wordFalse:
		p.next()
		return p.add(Bool, pos, 0, 0)
	}
	if p.inProperty && Symbol(p.value) <= lastReserved && p.atCompared() {
		name := p.take()
		return p.add(Ident, name.Pos, int32(name.Symbol), 0)
	}
	name := p.identifier("an expression")
	if p.token == '\'' && p.primes {
		p.next()
		return p.add(Primed, name.Pos, int32(name.Symbol), 0)
	}
	if p.token != '(' || !p.atArguments(p.names[name.Symbol]) {
		return p.add(Ident, name.Pos, int32(name.Symbol), 0)
	}
	p.next()
	if p.names[name.Symbol] == "func" {
		name = p.identifier("the name of a function")
		p.expect(',', `","`)
	}
	arguments := []Expr{p.expression()}
	for p.accept(',') {
		arguments = input.Append(arguments, p.expression())
	}
	p.expect(')', `"," or ")"`)
	list := len(p.tree.arguments)
	p.tree.arguments = append(append(input.Grow(p.tree.arguments, len(arguments)+1), Expr(len(arguments))), arguments...)
	return p.add(Call, name.Pos, int32(name.Symbol), int32(list))
}

// atArguments reports whether the current bracket holds the arguments of the name
// before it. In "F<=k (x=1)" it starts the next expression.
func (p *parser) atArguments(name string) bool {
	if !isFunction(name) {
		return p.start == p.lastEnd && !p.inBound
	}
	return !p.inBound || !p.atCondition()
}

// Functions returns the names of the built-in functions.
func Functions() []string {
	return []string{"min", "max", "floor", "ceil", "round", "pow", "mod", "log"}
}

func isFunction(name string) bool { return name == "func" || slices.Contains(Functions(), name) }
