package query

import (
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/query/ltl"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Task is a path formula's automaton, and its product with a game. A state of the product is one
// of the game's, with the automaton's state after reading it. The first ones, and their choices, have
// the game's own numbers, and stand for play that starts there. Once the task is decided, play stays put.
type Task struct {
	*ltl.Automaton
	// LetterOf gives the letter of each state of the game.
	LetterOf []int32
	// Origin and Memory give the two parts of each state of the product.
	Origin, Memory []int32

	own     *game.Game
	product *model.Model
}

// TaskVariable names the variable of a product that shows what is left of the task.
const TaskVariable = "task"

// pollEvery is the number of states between looks at the clock.
const pollEvery = 1 << 12

// multiply builds the part of the product that play can reach from any state of m.
func (t *Task) multiply(m *model.Model, limits input.Limits, at place, poll func()) {
	t.own = m.Game
	numbers := newPairs(len(t.States), t.own.NumStates())
	choices, branches := t.explore(numbers, limits.WithDefaults(), at, poll)
	from := t.own.Raw()
	to := game.Arrays{
		ChoiceStart: append(input.Make[int32](len(t.Origin)+1), 0), BranchStart: append(input.Make[int32](choices+1), 0),
		Successor: input.Make[int32](branches), Probability: input.Make[float64](branches),
	}
	for state, origin := range t.Origin {
		if state%pollEvery == 0 {
			poll()
		}
		memory := int(t.Memory[state])
		for choice := from.ChoiceStart[origin]; choice < from.ChoiceStart[origin+1]; choice++ {
			if first, end := from.BranchStart[choice], from.BranchStart[choice+1]; t.States[memory].Final {
				to.Successor, to.Probability = append(to.Successor, int32(state)), append(to.Probability, 1)
			} else {
				for _, s := range from.Successor[first:end] {
					to.Successor = append(to.Successor, numbers.get(t.Next(memory, int(t.LetterOf[s])), s)-1)
				}
				to.Probability = append(to.Probability, from.Probability[first:end]...)
			}
			to.BranchStart = append(to.BranchStart, int32(len(to.Successor)))
		}
		to.ChoiceStart = append(to.ChoiceStart, int32(len(to.BranchStart)-1))
	}
	texts := make([]string, len(t.States))
	for i, s := range t.States {
		texts[i] = s.Left
	}
	var err error
	t.product, err = m.Unfold(model.Unfolding{
		Arrays: to, Origin: t.Origin, Memory: t.Memory, Variable: TaskVariable, Texts: texts,
		Ended: t.where(func(s ltl.State) bool { return s.Final }),
	})
	must(err)
}

// explore numbers the states breadth first, and counts what they will take before any of it is allocated.
func (t *Task) explore(numbers *pairs, limits input.Limits, at place, poll func()) (choices, branches int) {
	check := func(count, limit int, things string) {
		if count > limit {
			at.Failf(at.pos, "%w: the product of the model with this formula's automaton of %s has more than %s %s",
				input.ErrLimit, words.Count(len(t.States), "state"), words.Grouped(limit), things)
		}
	}
	enter := func(memory int, state int32) {
		if memory = t.Next(memory, int(t.LetterOf[state])); numbers.get(memory, state) == 0 {
			t.Origin, t.Memory = input.Append(t.Origin, state), input.Append(t.Memory, int32(memory))
			numbers.set(memory, state, int32(len(t.Origin)))
		}
	}
	for state := range int32(t.own.NumStates()) {
		enter(0, state)
	}
	from := t.own.Raw()
	for state := 0; state < len(t.Origin); state++ {
		if state%pollEvery == 0 {
			poll()
		}
		first, end := t.own.Choices(int(t.Origin[state]))
		successors, memory := from.Successor[from.BranchStart[first]:from.BranchStart[end]], int(t.Memory[state])
		if choices += end - first; t.States[memory].Final {
			branches, successors = branches+end-first, nil
		}
		for _, s := range successors {
			enter(memory, s)
		}
		branches += len(successors)
		check(len(t.Origin), limits.States, "states")
		check(branches, limits.Transitions, "transitions")
	}
	return choices, branches
}

// pairs holds a number for each state of an automaton and of a game: in an array, unless that would be huge.
type pairs struct {
	states int
	dense  []int32
	sparse map[int]int32
}

func newPairs(memories, states int) *pairs {
	const mostDense = 1 << 26
	if memories*states > mostDense {
		return &pairs{states: states, sparse: map[int]int32{}}
	}
	return &pairs{states: states, dense: input.Make[int32](memories * states)[:memories*states]}
}

func (p *pairs) get(memory int, state int32) int32 {
	if p.dense == nil {
		return p.sparse[memory*p.states+int(state)]
	}
	return p.dense[memory*p.states+int(state)]
}

func (p *pairs) set(memory int, state, number int32) {
	if p.dense == nil {
		p.sparse[memory*p.states+int(state)] = number
	} else {
		p.dense[memory*p.states+int(state)] = number
	}
}

// At returns the automaton's part of a state of the product.
func (t *Task) At(state int) ltl.State { return t.States[t.Memory[state]] }

// where returns the states of the product whose memory passes a test.
func (t *Task) where(test func(ltl.State) bool) game.Set {
	return game.SetWhere(len(t.Memory), func(state int) bool { return test(t.At(state)) })
}

// restrict returns the members of a set that are states of the game.
func restrict(set game.Set, states int) game.Set { return game.SetWhere(states, set.Has) }

// onOwnStates turns an answer on the product into one on the states of m, which has it as its Product.
func (t *Task) onOwnStates(m *model.Model, product *Answer) *Answer {
	a, r, n := *product, product.Result, t.own.NumStates()
	product.Model, product.Task = t.product.WithGame(r.Game), nil
	// No objective on these states has these values. A negative step makes the solver refuse this one.
	o := r.Objective
	o.Goal, o.Avoid, o.FirstStep = restrict(o.Goal, n), restrict(o.Avoid, n), -1
	a.Result = &solver.Result{
		Game: t.own.WithTargets(restrict(r.Game.Targets(), n)), Objective: o, Settings: r.Settings, Status: r.Status,
		Lower: head(r.Lower, n), Upper: head(r.Upper, n), Rational: head(r.Rational, n),
		Iterations: r.Iterations, Duration: r.Duration, Techniques: slices.Clone(r.Techniques), Trace: ownTrace(r.Trace, n),
	}
	for i := range a.Result.Techniques {
		example := &a.Result.Techniques[i].Example
		*example = int(t.Origin[*example])
	}
	a.Model, a.Product, a.Fractions, a.Objectives = m.WithGame(a.Result.Game), product, head(a.Fractions, n), nil
	return &a
}

// head returns at most the first n entries, and nil for nil.
func head[T any](all []T, n int) []T { return slices.Clip(all[:min(n, len(all))]) }

// traced makes a trace follow the states that it would in a small game, though its product is not small.
func (t *Task) traced(trace *solver.TraceSettings) *solver.TraceSettings {
	const small = 64
	if t == nil || trace == nil || len(trace.States) > 0 || t.own.NumStates() > small || len(t.Origin) <= small {
		return trace
	}
	return &solver.TraceSettings{States: game.SetWhere(t.own.NumStates(), everywhere).States(), MaxSteps: trace.MaxSteps}
}

// ownTrace leaves out the product's later states. A trace has any only if it has all, in order.
func ownTrace(trace *solver.Trace, n int) *solver.Trace {
	if trace == nil || slices.Max(trace.States) < n {
		return trace
	}
	own := &solver.Trace{States: head(trace.States, n)}
	for _, s := range trace.Steps {
		s.Lower, s.Upper, s.Exit, s.Delayed, s.Lines = head(s.Lower, n), head(s.Upper, n), head(s.Exit, n), head(s.Delayed, n), head(s.Lines, n)
		own.Steps = append(own.Steps, s)
	}
	return own
}
