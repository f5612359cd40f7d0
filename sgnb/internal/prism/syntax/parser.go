package syntax

import (
	"context"
	"math"
	"strconv"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

type parser struct {
	lexer
	tree *Tree
	// depth counts open brackets and prefixes, up to maxDepth.
	depth, maxDepth int
	// inProperty allows labels and P; inPath allows temporal operators too.
	inProperty, inPath bool
	// primes allows x' as an operand.
	primes bool
	// inBound is set in a step bound, which another expression follows directly.
	inBound bool
	// expressionStart is the number of the first node of the outermost expression.
	expressionStart int
	// pathStart is the number of the first node of the innermost path formula.
	pathStart int
}

func newParser(ctx context.Context, source *input.Source, limits input.Limits) *parser {
	if len(source.Text) >= math.MaxInt32 {
		source.Failf(0, "%w: the text has 2 GB or more", input.ErrLimit)
	}
	limits = limits.WithDefaults()
	p := &parser{maxDepth: limits.Nesting, tree: &Tree{Source: source}}
	p.guard = newGuard(ctx, source, limits)
	p.tree.Nodes = input.Make[Node](room(source, 6))[:1]
	p.init(source.Text)
	return p
}

func (p *parser) finish() *Tree {
	p.tree.Names = p.names
	return p.tree
}

func (p *parser) pos() input.Pos { return input.Pos(p.start) }

func (p *parser) add(op Op, pos input.Pos, a, b int32) Expr {
	e := len(p.tree.Nodes)
	if e&0xffff == 0 {
		p.check(e-p.expressionStart, input.ExpressionNodes)
		p.poll()
	}
	if e == cap(p.tree.Nodes) {
		p.tree.Nodes = grown(p, p.tree.Nodes, input.Nodes)
	}
	p.tree.Nodes = append(p.tree.Nodes, Node{Op: op, Pos: pos, A: a, B: b})
	return Expr(e)
}

// word returns the current token if it is a name, and otherwise "".
func (p *parser) word() string {
	if p.token != tokenName {
		return ""
	}
	return p.names[p.value]
}

func (p *parser) isWord(word Symbol) bool { return p.token == tokenName && Symbol(p.value) == word }

func (p *parser) peek() token {
	saved := p.cursor
	p.next()
	next := p.token
	p.cursor = saved
	return next
}

func (p *parser) accept(t token) bool {
	if p.token != t {
		return false
	}
	p.next()
	return true
}

func (p *parser) acceptWord(word Symbol) bool { return p.isWord(word) && p.accept(tokenName) }

func (p *parser) expect(t token, what string) {
	if p.token != t {
		p.expected(what)
	}
	p.next()
}

// semicolon reports a missing one where it belongs, not at the next line's first word.
func (p *parser) semicolon() {
	if p.token != ';' && p.token != tokenIllegal && p.startsLine() {
		p.tree.Failf(input.Pos(p.lastEnd), `expected ";", found %s`, p.found())
	}
	p.expect(';', `";"`)
}

func (p *parser) startsLine() bool {
	for i := p.lastEnd; i < p.start; i++ {
		if p.text[i] == '\n' {
			return true
		}
	}
	return false
}

func (p *parser) found() string {
	switch p.token {
	case tokenEnd:
		return "the end of the text"
	case tokenString:
		return "the label " + strconv.Quote(input.Shorten(p.names[p.value]))
	}
	return strconv.Quote(input.Shorten(p.text[p.start:p.end]))
}

func (p *parser) expected(what string) {
	if p.token == tokenIllegal {
		p.tree.Failf(p.pos(), "%s", p.illegal())
	}
	p.tree.Failf(p.pos(), "expected %s, found %s", what, p.found())
}

func (p *parser) unsupported(pos input.Pos, what string) {
	p.tree.Failf(pos, "%s %w", what, input.ErrUnsupported)
}

func (p *parser) identifier(what string) Name {
	if p.token != tokenName || Symbol(p.value) <= lastReserved {
		p.expected(what)
	}
	return p.take()
}

// take returns the current name or string, and moves on.
func (p *parser) take() Name {
	name := Name{Symbol(p.value), p.pos()}
	p.next()
	return name
}

// definition parses a constant, formula or label, if one starts here.
func (p *parser) definition(into *Definitions) bool {
	var d Definition
	switch word := p.word(); word {
	case "const", "rate", "prob":
		p.next()
		if word != "const" {
			d.Type = DoubleType
		} else if p.peek() == tokenName {
			d.Type = p.constantType()
		}
		d.Name = p.identifier("the name of a constant")
		if p.accept('=') {
			d.Value = p.expression()
		}
		p.semicolon()
		into.Constants = declare(p, into.Constants, d)
	case "formula":
		p.next()
		into.Formulas = declare(p, into.Formulas, p.definedAs(p.identifier("the name of a formula")))
	case "label":
		if p.next(); p.token != tokenString {
			p.expected("the name of a label, in double quotes")
		}
		into.Labels = declare(p, into.Labels, p.definedAs(p.take()))
	default:
		return false
	}
	return true
}

func (p *parser) constantType() Type {
	t := IntType
	switch p.word() {
	case "int":
	case "double", "rate", "prob":
		t = DoubleType
	case "bool":
		t = BoolType
	default:
		// "const N" and a missing semicolon look the same.
		saved := p.cursor
		p.next()
		untyped := p.startsLine()
		if p.cursor = saved; untyped {
			return t
		}
		p.expected("int, double or bool")
	}
	p.next()
	return t
}

func (p *parser) definedAs(name Name) Definition {
	p.expect('=', `"="`)
	d := Definition{Name: name, Value: p.expression()}
	p.semicolon()
	return d
}
