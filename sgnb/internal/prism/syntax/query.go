package syntax

import "github.com/sgnb/sgnb/sgnb/internal/input"

// propertyOperand parses an operand that only properties have, or returns 0.
// The operators' letters stay usable as variables wherever that is unambiguous,
// because games made in Go have fields such as X.
func (p *parser) propertyOperand() Expr {
	pos := p.pos()
	switch p.token {
	case tokenString:
		return p.add(LabelRef, pos, int32(p.take().Symbol), 0)
	case tokenOpenCoalition, '[':
		return p.strategic()
	case '<':
		if p.atShield() {
			p.unsupported(pos, "shields (Tempest) are")
		}
	}
	switch word := p.word(); word {
	case "P", "Pmin", "Pmax", "R", "Rmin", "Rmax":
		if len(word) > 1 || p.atOperator() {
			return p.query(pos, nil)
		}
	case "filter":
		if p.peek() == '(' {
			return p.filter()
		}
	case "E", "A":
		if p.peek() == '[' {
			p.unsupported(pos, "the path quantifiers E and A (CTL) are")
		}
	case "X", "F", "G":
		if p.followsEquals() {
			break
		}
		if p.inPath && p.atTemporal(word) {
			return p.temporal(0)
		}
		if next := p.peek(); next == tokenName || next == tokenString {
			p.tree.Failf(pos, "%s belongs inside a P operator, as in Pmax=? [ %s ... ]", word, word)
		}
	default:
		if what, ok := otherOperators[word]; ok && p.atOperator() {
			p.unsupported(pos, what)
		} else if what, ok := otherFunctions[word]; ok && p.peek() == '(' {
			p.unsupported(pos, what)
		}
	}
	return 0
}

const (
	intervalQueries = "queries on intervals of probabilities (minmax and the like) are"
	longRunQueries  = "long-run averages (Storm's LRA) are"
	timeQueries     = "expected times (Storm's T) are"
)

// otherOperators and otherFunctions name what PRISM, Storm and Tempest have beyond P and R.
var (
	otherOperators = map[string]string{
		"S":       "steady-state queries (S) are",
		"Pminmin": intervalQueries, "Pminmax": intervalQueries, "Pmaxmin": intervalQueries, "Pmaxmax": intervalQueries,
		"Rminmin": intervalQueries, "Rminmax": intervalQueries, "Rmaxmin": intervalQueries, "Rmaxmax": intervalQueries,
		"LRA": longRunQueries, "LRAmin": longRunQueries, "LRAmax": longRunQueries,
		"T": timeQueries, "Tmin": timeQueries, "Tmax": timeQueries,
	}
	otherFunctions = map[string]string{
		"multi": "multi-objective queries are", "quantile": "quantiles (Storm) are", "concat": "shields (Tempest) are",
	}
)

// strategic parses a coalition and its P operator.
func (p *parser) strategic() Expr {
	pos := p.pos()
	coalition := p.coalition()
	if p.token == ':' {
		p.unsupported(pos, "equilibria are")
	}
	if coalition.ForAll {
		p.expect(']', `"," or "]]"`)
		p.expect(']', `"]]"`)
	} else {
		p.expect(tokenCloseCoalition, `"," or ">>"`)
	}
	if p.token == '{' {
		p.unsupported(p.pos(), "options after a coalition are")
	}
	bracketed := p.accept('(')
	switch p.word() {
	case "P", "Pmin", "Pmax", "R", "Rmin", "Rmax":
	case "min", "max":
		p.unsupported(pos, "equilibria are")
	case "sure", "almost", "limit":
		p.unsupported(p.pos(), "the qualitative operators sure, almost and limit are")
	default:
		if what, ok := otherOperators[p.word()]; ok {
			p.unsupported(p.pos(), what)
		}
		if p.word() == "multi" || bracketed && (p.token == '(' || p.token == '!') {
			p.unsupported(pos, "multi-objective queries are")
		}
		p.expected("P or R after the coalition")
	}
	e := p.query(pos, coalition)
	if bracketed && !p.accept(')') {
		if infixes[p.token].level != 0 || p.token == ',' {
			p.unsupported(pos, "multi-objective queries are")
		}
		p.expected(`")"`)
	}
	return e
}

func (p *parser) coalition() *Coalition {
	c := &Coalition{ForAll: p.token == '['}
	if c.ForAll && p.peek() != '[' {
		p.expected("an expression")
	}
	if p.next(); c.ForAll {
		p.next()
	}
	if c.Everyone = p.accept('*'); c.Everyone {
		return c
	}
	for more := p.token != tokenCloseCoalition && p.token != ']'; more; more = p.accept(',') {
		if p.token != tokenName && p.token != tokenInt {
			p.expected("the name or number of a player")
		}
		c.Players = declare(p, c.Players, Name{p.intern(p.text[p.start:p.end]), p.pos()})
		p.next()
	}
	return c
}

func (p *parser) query(pos input.Pos, coalition *Coalition) Expr {
	q := QueryNode{Coalition: coalition}
	direction := p.word()[1:]
	if p.word()[0] == 'R' {
		q.Reward = &RewardNode{}
	}
	if p.next(); q.Reward != nil {
		p.rewardStructure(q.Reward)
	}
	if direction == "" && (p.word() == "min" || p.word() == "max") {
		direction = p.word()
		p.next()
	}
	switch p.word() {
	case "min", "max", "minmin", "minmax", "maxmin", "maxmax":
		p.unsupported(pos, intervalQueries)
	}
	switch direction {
	case "min":
		q.Direction = Min
	case "max":
		q.Direction = Max
	}
	q.Relation = infixes[p.token].op
	if infixes[p.token].level == levelRelation {
		p.next()
		q.Threshold = p.plain()
	} else {
		const what = `"=?" or a threshold such as ">=0.5"`
		p.expect('=', what)
		p.expect('?', what)
	}
	p.expect('[', `"[" and a path formula`)
	wasInPath := p.inPath
	p.inPath, p.pathStart = true, len(p.tree.Nodes)
	if q.Reward == nil || !p.rewardOperator(q.Reward) {
		q.Path = p.pathOrExpression()
	}
	p.inPath = wasInPath
	q.Text = p.text[pos:p.lastEnd]
	var filter FilterNode
	if p.token == '{' {
		filter = p.bracedFilter(q)
	}
	p.expect(']', `"]"`)
	p.tree.Queries = declare(p, p.tree.Queries, q)
	if filter.Operand = p.add(Query, pos, int32(len(p.tree.Queries)-1), 0); filter.Op == "" {
		return filter.Operand
	}
	return p.addFilter(pos, filter)
}

// plain parses a threshold or a step bound.
func (p *parser) plain() Expr {
	wasInPath := p.inPath
	p.inProperty, p.inPath, p.inBound = false, false, true
	e := p.expression()
	p.inProperty, p.inPath, p.inBound = true, wasInPath, false
	return e
}

func (p *parser) steps() Expr {
	e := p.plain()
	if n := p.tree.Nodes[e]; n.Op == Double {
		p.tree.Failf(n.Pos, "a step bound must be an int; continuous time is %w", input.ErrUnsupported)
	}
	return e
}

func (p *parser) pathOrExpression() Expr {
	start := p.start
	e := p.expression()
	for p.inPath && p.atBinaryTemporal() {
		e = p.temporal(e)
		p.noteInPath(e, start)
	}
	return e
}

// noteInPath notes the extent of the expression that has just ended within a path formula, and whether it is OfPaths.
func (p *parser) noteInPath(e Expr, start int) {
	t := p.tree
	if len(t.extents) > 0 && t.extents[len(t.extents)-1].of == e {
		return
	}
	t.extents = input.Append(t.extents, extent{e, Span{int32(start), int32(p.lastEnd)}})
	switch n := &t.Nodes[e]; n.Op {
	case Temporal:
		n.OfPaths = true
	case Not, And, Or, Implies, Iff:
		n.OfPaths = t.Nodes[n.A].OfPaths || t.Nodes[n.B].OfPaths
	}
}

// temporal parses a path operator, its bounds and its right operand.
func (p *parser) temporal(left Expr) Expr {
	pos := p.pos()
	t := TemporalNode{Operator: p.word()[0], Left: left}
	p.next()
	switch relation := p.token; relation {
	case '<', tokenLessEqual:
		p.next()
		t.High = StepBound{p.steps(), relation == '<'}
	case '>', tokenGreaterEqual:
		p.next()
		t.Low = StepBound{p.steps(), relation == '>'}
	case '=':
		p.next()
		t.Low.Steps = p.steps()
		t.High = t.Low
	case '[':
		if p.peek() == '[' {
			break
		}
		p.next()
		t.Low.Steps = p.steps()
		p.expect(',', `","`)
		t.High.Steps = p.steps()
		p.expect(']', `"]"`)
	case '{', '^':
		p.unsupported(p.pos(), "reward bounds are")
	}
	p.pathStart = 0
	t.Right = p.expression()
	p.tree.Temporals = declare(p, p.tree.Temporals, t)
	return p.add(Temporal, pos, int32(len(p.tree.Temporals)-1), 0)
}
