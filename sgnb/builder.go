package sgnb

import (
	"context"
	"fmt"

	"github.com/sgnb/sgnb/sgnb/internal/build"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// Builder describes a game, one chained call at a time. Its methods change the
// builder and return it, so they also work as statements in a loop. They never
// fail: Build reports all the mistakes together.
//
// States may be used before they are defined. After Build, and on a builder
// from Game.Edit, stating an owner or an action again replaces the old one. So
// a cell that is run twice builds the same game.
//
// A Builder is not safe for concurrent use.
type Builder struct {
	draft build.Draft
}

// New starts a game with the given title.
func New(title string) *Builder { return &Builder{build.Draft{Title: title}} }

// Max defines a state in which Maximizer chooses, or returns to it. The actions
// that follow are its own.
func (b *Builder) Max(state string) *Builder { return b.own(state, Maximizer) }

// Min defines a state in which Minimizer chooses, or returns to it. The actions
// that follow are its own.
func (b *Builder) Min(state string) *Builder { return b.own(state, Minimizer) }

// Both defines a state in which the two sides move at once, or returns to it. Moves
// then gives each pair of their moves its outcome. A game with such a state is
// concurrent; in its Max and Min states, the other side is idle.
func (b *Builder) Both(state string) *Builder {
	b = b.orNew()
	b.draft.Both(state)
	return b
}

// Moves adds a pair of moves to the current state, which is one of Both. To, Prob and
// Reward then follow as they do an Action. Each of Maximizer's moves in a state must be
// paired once with each of Minimizer's. As an action, a pair is named like "heads,tails".
func (b *Builder) Moves(maximizers, minimizers string) *Builder {
	b = b.orNew()
	b.draft.Moves(maximizers, minimizers)
	return b
}

func (b *Builder) own(state string, owner game.Player) *Builder {
	b = b.orNew()
	b.draft.Own(state, owner)
	return b
}

func (b *Builder) orNew() *Builder {
	if b == nil {
		return &Builder{}
	}
	return b
}

// Action adds an action to the current state. To or Prob then says where it
// leads. A state with one action, as in a Markov chain, may leave Action out.
func (b *Builder) Action(name string) *Builder {
	b = b.orNew()
	b.draft.Action(name)
	return b
}

// To makes the current action lead to state for certain.
func (b *Builder) To(state string) *Builder { return b.Prob(1, state) }

// Prob makes the current action lead to state with probability p. An action's
// probabilities must sum to 1 within 1e-9. Those for the same state are added,
// and those of 0 are dropped.
func (b *Builder) Prob(p float64, state string) *Builder {
	b = b.orNew()
	b.draft.Prob(p, state)
	return b
}

// Reward adds to a named reward structure, for what was named last. After Max,
// Min, Both, Target or Sink, each step that leaves that state earns the amount. After
// Action, Moves, To or Prob, playing that action does, whatever its outcome.
//
//	Max("road").Reward("time", 1).Action("toll").Reward("money", 5).To("city")
//
// An amount must be finite, and not negative unless the game is concurrent. The
// structure "steps" needs no Reward: it is 1 in every state, unless the game has its own.
func (b *Builder) Reward(structure string, amount float64) *Builder {
	b = b.orNew()
	b.draft.Reward(build.Reward{Structure: structure, Amount: amount})
	return b
}

// Target marks the states that Maximizer wants to reach. A target needs no
// other definition: without actions, play stays there.
func (b *Builder) Target(states ...string) *Builder {
	b = b.orNew()
	b.draft.Target(states...)
	return b
}

// Sink defines states that are not targets and that play never leaves.
func (b *Builder) Sink(states ...string) *Builder {
	b = b.orNew()
	b.draft.Sink(states...)
	return b
}

// Label adds states to a named set, which objectives and properties can refer to.
// The names "target", "init" and "deadlock" are built in, and so are mistakes.
func (b *Builder) Label(name string, states ...string) *Builder {
	b = b.orNew()
	b.draft.Label(name, states...)
	return b
}

// Initial says where play starts. Without it, play starts in the first state
// given to Max, Min or Both. With several states, results describe the first.
func (b *Builder) Initial(states ...string) *Builder {
	b = b.orNew()
	b.draft.Initial(states...)
	return b
}

// RemoveState takes a state out of the game and its labels. Actions that lead
// to it must be removed or replaced too.
func (b *Builder) RemoveState(state string) *Builder {
	b = b.orNew()
	b.draft.RemoveState(state)
	return b
}

// RemoveAction takes an action out of a state.
func (b *Builder) RemoveAction(state, action string) *Builder {
	b = b.orNew()
	b.draft.RemoveAction(state, action)
	return b
}

// RemoveMove takes one side's move out of a state, with all the pairs that it is in.
func (b *Builder) RemoveMove(state string, side game.Player, move string) *Builder {
	b = b.orNew()
	b.draft.RemoveMove(state, side, move)
	return b
}

// Build returns the game, or a *BuildError with all its mistakes. A game needs a
// target, unless it has rewards.
func (b *Builder) Build() (*Game, error) { return gameOf(b.orNew().draft.Build(true)) }

// String says what the builder holds so far.
func (b *Builder) String() string {
	if b == nil {
		return "no builder"
	}
	return fmt.Sprintf("builder of %q with %s; Build makes the game", b.draft.Title, words.Count(b.draft.NumStates(), "state"))
}

// Edit returns a builder that holds a copy of the game. The game itself never changes.
func (g *Game) Edit() *Builder {
	if g.missing() {
		b := New("")
		b.draft.Note("", "", errNoGame.Error())
		return b
	}
	b := &Builder{build.Edit(g.Flat())}
	b.draft.ValueNames = g.model.ValueNames
	_, b.draft.Warnings, _ = g.model.AllRewards(context.Background())
	return b
}
