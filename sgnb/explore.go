package sgnb

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/sgnb/sgnb/sgnb/internal/build"
	"github.com/sgnb/sgnb/solver"
)

// defaultExploreLimit keeps a function with endless states to a gigabyte or so.
const defaultExploreLimit = 5_000_000

// Explore makes a game of all the states that can be reached from initial. It
// calls describe once for each, to learn its owner and actions. A state that is
// given no actions is one that play never leaves. Typed makes describe of a
// function that takes your own type of state, and Is makes a selector of a state.
//
// A state is any comparable value. It is named by its String method if it has
// one, and otherwise like "x=1,y=2". If all states have one type, its fields
// become the game's variables, for selectors, heat maps and files: field X is the
// variable x, Robot.X is robot_x, and Cells[2] is cells_2. A state that is itself
// an integer, a Boolean or an array is the variable s. A field that is no integer
// or Boolean is compared by its text, as in mode="idle"; an integer with a String
// method may be too.
//
// It takes the options Title, Context and MaxStates (5,000,000 by default;
// beyond it, the error wraps solver.ErrTooLarge). A mistake in a state gives a
// *BuildError, and a panic in describe an error that names the state.
func Explore(initial any, describe func(state any, s *StateBuilder), options ...Option) (*Game, error) {
	c, err := configure("Explore", "Title Context MaxStates", options)
	if err != nil {
		return nil, err
	}
	if describe == nil {
		return nil, errors.New("there is no function that describes the states")
	}
	s := &StateBuilder{}
	m, err := build.Explore(c.ctx, c.title, cmp.Or(c.maxStates, defaultExploreLimit), initial, &s.state, func(state any) { describe(state, s) })
	if overflow, ok := errors.AsType[*build.OverflowError](err); ok {
		return nil, fmt.Errorf("%w: %w; bound the state, or raise the limit with MaxStates", solver.ErrTooLarge, overflow)
	}
	return gameOf(m, err)
}

// Typed lets Explore take a function of your own type of state, which then needs no type assertion:
//
//	sgnb.Explore(cell{0, 0}, sgnb.Typed(func(c cell, s *sgnb.StateBuilder) { … }))
//
// Explore gives a *BuildError if describe is no such function, or if play reaches a state of another type.
func Typed(describe any) func(state any, s *StateBuilder) {
	call := build.Typed(describe)
	return func(state any, s *StateBuilder) {
		if problem := call(state, s); problem != "" {
			s.state.Problem = problem
		}
	}
}

// Is returns the selector of one of Explore's states, as in result.At(sgnb.Is(cell{1, 2})).
// It goes by all the state's fields, whatever its String method says. In a game that
// was edited, saved or loaded, it picks the state that is named by those fields, like "x=1,y=2".
func Is(state any) string { return build.Identity(state) }

// StateBuilder describes one state to Explore, with the words of Builder. It is
// valid only during the call that it is passed to.
type StateBuilder struct {
	state build.State
}

// Max gives the state to Maximizer. A state with several actions needs Max or Min.
func (s *StateBuilder) Max() *StateBuilder { s.state.IsMax = true; return s }

// Min gives the state to Minimizer.
func (s *StateBuilder) Min() *StateBuilder { s.state.IsMin = true; return s }

// Target marks the state as one that Maximizer wants to reach.
func (s *StateBuilder) Target() *StateBuilder { s.state.Target = true; return s }

// Label adds the state to the named labels, whose names are as for Builder.Label.
func (s *StateBuilder) Label(names ...string) *StateBuilder {
	s.state.Labels = append(s.state.Labels, names...)
	return s
}

// Action adds an action. To or Prob then says where it leads. A state with one
// action may leave Action out.
func (s *StateBuilder) Action(name string) *StateBuilder {
	s.state.Action(name)
	return s
}

// Moves adds a pair of moves that the two sides make at once, as Builder.Moves does.
// It makes the game concurrent. A state with Moves takes no Max, Min or Action.
func (s *StateBuilder) Moves(maximizers, minimizers string) *StateBuilder {
	s.state.Moves(maximizers, minimizers)
	return s
}

// Reward adds to a named reward structure, as Builder.Reward does: for the current
// action or, before the first, for the state.
func (s *StateBuilder) Reward(structure string, amount float64) *StateBuilder {
	s.state.Reward(build.Reward{Structure: structure, Amount: amount})
	return s
}

// To makes the current action lead to state for certain.
func (s *StateBuilder) To(state any) *StateBuilder { return s.Prob(1, state) }

// Prob makes the current action lead to state with probability p, as Builder.Prob does.
func (s *StateBuilder) Prob(p float64, state any) *StateBuilder {
	s.state.Prob(p, state)
	return s
}
