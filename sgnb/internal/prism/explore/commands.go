package explore

import (
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

type command struct {
	// The guard is the tests and then rest, which may be nil.
	tests, updates syntax.Span
	rest           func(*expr.Env) bool
	pos            input.Pos
	action, module int32
	// part is the rank of the module among those that share the action.
	part, player int32
	// settled says that the probabilities are constant, positive and sum to 1.
	settled bool
	// primed says that some update reads a next value, x'.
	primed bool
}

type update struct {
	// ratio is the probability, unless varying is set.
	ratio   expr.Ratio
	varying *varying
	// Constant values in the head word are set by mask and bits, and the others by assignments.
	mask, bits  uint64
	assignments syntax.Span
}

// varying is a probability that depends on the state, or that deserves a remark where it is used.
type varying struct {
	exact  func(*expr.Env) expr.Rational
	number uint32
	pos    input.Pos
	// reads masks the bits of the head word that decide it, alone unless readsTail is set.
	reads     uint64
	readsTail bool
}

type assignment struct {
	variable int
	// value gives the new value or, if it is nil, constant does.
	value    func(*expr.Env) int
	constant int
	pos      input.Pos
	// touches masks the bits of the head word that it reads or writes.
	touches uint64
}

func (c *compiler) compileCommands() {
	p := c.program
	numbers, next := c.numberActions()
	c.actionNumbers = numbers
	total := next[len(next)-1]
	p.commands, p.tests = input.Make[command](total)[:total], input.Make[expr.Test](total)
	p.updates = input.Make[update](len(c.model.Updates))
	p.guardReads = make([]expr.Reads, len(c.modules))
	lastModule := input.Make[int](len(p.actions))[:len(p.actions)]
	players := make([]int32, len(p.actions))
	for i, m := range c.modules {
		c.SetView(m.view)
		players[0] = c.playerOf(c.modulePlayer, m.Symbol)
		for _, source := range m.body.Commands {
			symbol := c.Renamed(source.Action)
			a := numbers[symbol]
			if a != 0 && lastModule[a] != i+1 {
				lastModule[a], players[a] = i+1, c.playerOf(c.actionPlayer, symbol)
				p.actions[a].parts++
			}
			compiled := &p.commands[next[a]]
			next[a]++
			*compiled = command{pos: source.Pos, action: a, module: int32(i), part: p.actions[a].parts - 1, player: players[a]}
			c.compileGuard(compiled, source.Guard)
			c.compileUpdates(compiled, c.model.Updates[source.Updates.First:source.Updates.End])
		}
	}
	c.SetView(nil)
}

// numberActions returns each action's number, by symbol, and where each
// action's commands start, followed by their total.
func (c *compiler) numberActions() (numbers []int32, starts []int) {
	p := c.program
	p.actions, starts = []action{{parts: 1}}, []int{0, 0}
	numbers = make([]int32, len(c.model.Names))
	for _, m := range c.modules {
		c.SetView(m.view)
		for _, source := range m.body.Commands {
			symbol := c.Renamed(source.Action)
			if symbol != 0 && numbers[symbol] == 0 {
				numbers[symbol] = int32(len(p.actions))
				p.actions, starts = input.Append(p.actions, action{name: c.model.Names[symbol]}), input.Append(starts, 0)
			}
			starts[numbers[symbol]+1]++
		}
	}
	for a := range p.actions {
		starts[a+1] += starts[a]
	}
	return numbers, starts
}

// compileGuard cuts the tests down to the values that their fields can hold. A
// test that none can pass is left empty, and the index drops its command.
func (c *compiler) compileGuard(into *command, e syntax.Expr) {
	p := c.program
	guard := c.Typed(e, syntax.BoolType, "a guard")
	p.guardReads[into.module] |= guard.Reads()
	first := len(p.tests)
	if guard.IsConstant() && guard.IntValue() == 0 {
		p.tests = input.Append(p.tests, expr.Test{Low: 1})
	} else {
		c.conjuncts, into.rest = guard.Conjuncts(c.conjuncts[:0])
		for _, t := range c.conjuncts {
			if f := p.fields[t.Variable]; t.Low > f.base || t.High < f.top() {
				p.tests = input.Append(p.tests, expr.Test{Variable: t.Variable, Low: max(t.Low, f.base), High: min(t.High, f.top())})
			}
		}
	}
	if len(p.tests) > c.limits.Most(input.Tests) {
		input.Abort(c.limits.TooManyParts(p.source, into.pos, input.Tests))
	}
	into.tests = syntax.Span{First: int32(first), End: int32(len(p.tests))}
}

func (c *compiler) compileUpdates(into *command, sources []syntax.Update) {
	p := c.program
	into.updates.First, into.settled = int32(len(p.updates)), true
	sum := 0.0
	for _, source := range sources {
		u := update{ratio: expr.OneIn(1)}
		if source.Probability != 0 {
			c.compileProbability(&u, source.Probability)
		}
		c.compileAssignments(&u, into, c.model.Assignments[source.Assignments.First:source.Assignments.End])
		if probability := u.ratio.Float(); probability != 0 {
			sum += probability
			into.settled = into.settled && u.varying == nil && probability > 0
			p.updates = input.Append(p.updates, u)
		}
	}
	into.updates.End = int32(len(p.updates))
	into.settled = into.settled && math.Abs(sum-1) <= model.SumRounding
	if into.settled {
		normalise(p.updates[into.updates.First:], p.modelType == model.DTMC)
	}
}

func (c *compiler) compileProbability(into *update, e syntax.Expr) {
	t := c.Typed(e, syntax.DoubleType, "a probability")
	if t.IsConstant() {
		ratio, accurate := t.ExactValue().Ratio()
		if p := ratio.Float(); accurate && (p <= 0 || p >= expr.MinProbability) {
			into.ratio = ratio
			return
		}
	}
	into.varying = c.newVarying(&t, c.model.Start(e))
}

func (c *compiler) newVarying(t *expr.Term, pos input.Pos) *varying {
	c.program.varying++
	v := &varying{exact: t.Exact(), number: uint32(c.program.varying), pos: pos}
	for i, f := range c.program.fields {
		if !t.Reads().Has(i) {
			continue
		}
		if f.word > 0 {
			v.readsTail = true
			break
		}
		v.reads |= f.bits()
	}
	return v
}

func (c *compiler) compileAssignments(into *update, of *command, sources []syntax.Assignment) {
	p, module := c.program, int(of.module)
	var late []lateAssignment
	c.serial++
	into.assignments.First = int32(len(p.assignments))
	for _, source := range sources {
		i := c.VariableIndex(source.Name)
		v, f := &p.variables[i], p.fields[i]
		if v.module != nobody && v.module != module {
			c.model.Failf(source.Pos, "the module %s cannot update %s, which belongs to the module %s", p.modules[module], v.Name, p.modules[v.module])
		}
		if c.assigned[i] == c.serial {
			c.model.Failf(source.Pos, "%s is set twice in one update", v.Name)
		}
		c.assigned[i] = c.serial
		want := syntax.IntType
		if v.Bool {
			want = syntax.BoolType
		}
		t, awaits := c.NewValue(source.Value, want, p.concurrent != nil)
		switch value := t.IntValue(); {
		case awaits != nil:
			late = append(late, lateAssignment{assignment{variable: i, value: t.Int(), pos: source.Pos}, awaits})
		case !t.IsConstant():
			p.assignments = input.Append(p.assignments, assignment{variable: i, value: t.Int(), pos: source.Pos, touches: f.bits() | p.headBitsOf(t.Reads())})
		case f.word > 0 || value < v.low || value > v.high:
			p.assignments = input.Append(p.assignments, assignment{variable: i, constant: value, pos: source.Pos, touches: f.bits()})
		default:
			into.mask |= f.bits()
			into.bits |= uint64(value-f.base) & f.mask << f.shift
		}
	}
	if late != nil {
		of.primed = true
		p.addLate(late)
	}
	into.assignments.End = int32(len(p.assignments))
}
