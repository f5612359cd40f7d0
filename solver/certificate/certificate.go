// Package certificate checks a proof of bounds on the values of a game. It shares
// no code with the solver, and its arithmetic is exact.
//
// A proof gives each state a lower and an upper bound, a choice, and two ranks.
// Each bound is one player's promise: by making the proof's choices, the player who
// wants much gets at least the lower bound, and the other concedes at most the upper.
// [Check] tests that no step breaks a promise, and that play cannot put it off for ever.
//
// What it accepts holds for every game whose rewards and probabilities, before each
// choice is divided by its sum, are within a relative 2^-51 of the stored floats.
// docs/certificates.md says why the conditions suffice.
package certificate

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/sgnb/sgnb/solver/game"
)

// Kind says what the value of a state is.
type Kind uint8

// The kinds of value.
const (
	// Reach is the probability of entering Goal before Avoid.
	Reach Kind = iota
	// Safety is the probability of entering Goal before Avoid, or neither.
	Safety
	// RewardToGoal is the expected reward before Goal. Play that never gets there earns infinity.
	RewardToGoal
	// TotalReward is the expected reward before Goal, or for ever.
	TotalReward
)

// Question says which values a proof is about. It must come from the one who
// checks, and never from the one who proves.
type Question struct {
	Game *game.Game
	Kind Kind
	// Play ends in Goal and, for a probability, in Avoid. A state in both is in Goal.
	Goal, Avoid game.Set
	// Maximizing is the player who wants a high value.
	Maximizing game.Player
	Rewards    game.Rewards
}

// Entry is what a proof says of one state.
type Entry struct {
	// Lower and Upper bound the value, and may be +Inf for a reward. Entries may share them.
	Lower, Upper *big.Float
	// Choice is the one that the owner makes, counted from 0 within the state.
	Choice uint32
	// Rank must be able to fall at each step, where endless play would break a bound.
	Rank uint32
	// Level counts the times that luck is needed to keep a reward infinite.
	Level uint32
}

// Failure is a condition that a proof does not meet.
type Failure struct {
	State int
	// Choice is counted over the whole game, and is -1 if the condition is about none.
	Choice int
	text   string
}

// Error names the state, the choice and the condition.
func (f *Failure) Error() string { return f.text }

// Check returns nil if proof, which has an entry for each state, shows that every
// value lies within its bounds. An error that is about one state is a *[Failure].
// The time taken is linear in the size of the game.
func Check(q Question, proof []Entry) error {
	if q.Game == nil || q.Kind > TotalReward || q.Maximizing > game.Minimizer {
		return errors.New("the question needs a game, a kind of value and a player")
	}
	if q.Game.Concurrent() {
		return fmt.Errorf("%w: a concurrent game has no certificate", errors.ErrUnsupported)
	}
	if _, err := q.Game.WithRewards(q.Rewards); err != nil {
		return err
	}
	if len(proof) != q.Game.NumStates() {
		return fmt.Errorf("the proof is for %d states, but the game has %d", len(proof), q.Game.NumStates())
	}
	c := &checker{Question: q, Arrays: q.Game.Raw(), proof: proof, balance: newBalance()}
	for s, e := range proof {
		if problem := c.malformed(s, e); problem != "" {
			return c.fail(s, -1, problem)
		}
	}
	for s := range proof {
		if err := c.state(s); err != nil {
			return c.gravest(err, s)
		}
	}
	return nil
}

type checker struct {
	Question
	game.Arrays
	proof   []Entry
	balance *balance
	// miss is how far off the inequality was that failed last. It only picks the failure to report.
	miss float64
}

var zero, one, infinity = big.NewFloat(0), big.NewFloat(1), new(big.Float).SetInf(false)

func (c *checker) isReward() bool { return c.Kind == RewardToGoal || c.Kind == TotalReward }

// top is the greatest value that there can be.
func (c *checker) top() *big.Float {
	if c.isReward() {
		return infinity
	}
	return one
}

func (c *checker) malformed(s int, e Entry) string {
	for _, x := range [...]*big.Float{e.Lower, e.Upper} {
		switch {
		case x == nil:
			return "a bound is missing"
		case !affordable(x):
			return "a bound is not a multiple of 2^-65536 below 2^1024"
		case x.Sign() < 0:
			return "0 ≤ bound fails: it is " + show(x)
		case x.Cmp(c.top()) > 0:
			return "bound ≤ 1 fails: it is " + show(x)
		}
	}
	if first, end := c.Game.Choices(s); int64(e.Choice) >= int64(end-first) {
		return fmt.Sprintf("there is no choice %d", e.Choice)
	}
	return ""
}

// payoff returns the value of a state in which play ends, or else nil.
func (c *checker) payoff(s int) *big.Float {
	switch {
	case c.Goal.Has(s) && c.isReward():
		return zero
	case c.Goal.Has(s):
		return one
	case c.Avoid.Has(s) && !c.isReward():
		return zero
	}
	return nil
}

func (c *checker) state(s int) error {
	e := c.proof[s]
	if value := c.payoff(s); value != nil {
		if e.Lower.Cmp(value) > 0 {
			return c.fail(s, -1, fmt.Sprintf("lower ≤ %v fails where play ends: lower is %s", value, show(e.Lower)))
		}
		if e.Upper.Cmp(value) < 0 {
			return c.fail(s, -1, fmt.Sprintf("upper ≥ %v fails where play ends: upper is %s", value, show(e.Upper)))
		}
		return nil
	}
	// A bound must hold under its own player's one choice, and under all of the other's.
	// The bounds 0 and top need no proof.
	first, end := c.Game.Choices(s)
	maximizes := c.Owner[s] == c.Maximizing
	needsLower, needsUpper := e.Lower.Sign() > 0, e.Upper.Cmp(c.top()) < 0
	for choice := first; choice < end; choice++ {
		chosen := choice == first+int(e.Choice)
		if needsLower && (chosen || !maximizes) {
			if problem := c.lower(s, choice); problem != "" {
				return c.fail(s, choice, problem)
			}
		}
		if needsUpper && (chosen || maximizes) {
			if problem := c.upper(s, choice); problem != "" {
				return c.fail(s, choice, problem)
			}
		}
	}
	return nil
}

// lower says how a choice breaks the lower bound of s, if it does.
func (c *checker) lower(s, choice int) string {
	own := c.proof[s]
	if own.Lower.IsInf() {
		return c.infinite(s, choice)
	}
	if c.some(choice, func(next *Entry) bool { return next.Lower.IsInf() }) {
		return ""
	}
	rise, fall := c.change(s, choice, func(e *Entry) *big.Float { return e.Lower })
	if !c.balance.outweighs(rise, fall) {
		return c.broken("lower ≤ expected lower after the step", own.Lower, rise, fall)
	}
	// Endless play that earns nothing is worth 0 under these two kinds.
	if (c.Kind == Reach || c.Kind == TotalReward) && !c.earns(s, choice) && !c.descends(s, choice) {
		return stuck("lower", own.Lower, own.Rank)
	}
	return ""
}

// upper says how a choice breaks the upper bound of s, which is finite, if it does.
func (c *checker) upper(s, choice int) string {
	own := c.proof[s]
	if c.some(choice, func(next *Entry) bool { return next.Upper.IsInf() }) {
		return "upper ≥ expected upper after the step fails: upper is " + show(own.Upper) + ", and that of a successor is infinite"
	}
	rise, fall := c.change(s, choice, func(e *Entry) *big.Float { return e.Upper })
	if !c.balance.outweighs(fall, rise) {
		return c.broken("upper ≥ expected upper after the step", own.Upper, rise, fall)
	}
	// Endless play is worth top under these two kinds.
	if (c.Kind == Safety || c.Kind == RewardToGoal) && !c.descends(s, choice) {
		return stuck("upper", own.Upper, own.Rank)
	}
	return ""
}

// infinite says how a choice breaks an infinite lower bound, if it does. Play must have a chance
// to go down a level, or else stay among the infinite states. A total must also grow there.
func (c *checker) infinite(s, choice int) string {
	own := c.proof[s]
	switch {
	case c.some(choice, func(next *Entry) bool { return next.Lower.IsInf() && next.Level < own.Level }):
		return ""
	case c.some(choice, func(next *Entry) bool { return !next.Lower.IsInf() }):
		return fmt.Sprintf("lower = ∞ fails: a successor is finite, and no infinite one has a level < %d", own.Level)
	case c.some(choice, func(next *Entry) bool { return next.Level > own.Level }):
		return fmt.Sprintf("lower = ∞ fails: a successor has a level > %d, and none a lower one", own.Level)
	case c.Kind == TotalReward && !c.earns(s, choice) && !c.descends(s, choice):
		return stuck("lower", own.Lower, own.Rank)
	}
	return ""
}

// some reports whether the entry of any successor of a choice passes a test.
func (c *checker) some(choice int, test func(*Entry) bool) bool {
	for _, next := range c.Successor[c.BranchStart[choice]:c.BranchStart[choice+1]] {
		if test(&c.proof[next]) {
			return true
		}
	}
	return false
}

func (c *checker) descends(s, choice int) bool {
	return c.some(choice, func(next *Entry) bool { return next.Rank < c.proof[s].Rank })
}

func (c *checker) earns(s, choice int) bool {
	return c.isReward() && (c.Rewards.OfState(s) > 0 || c.Rewards.OfChoice(choice) > 0)
}

// change returns by how much a finite bound is expected to rise under a choice, its reward
// included, and by how much to fall. Both are still multiplied by the sum of the probabilities.
func (c *checker) change(s, choice int, bound func(*Entry) *big.Float) (rise, fall *big.Float) {
	c.balance.reset()
	for b := c.BranchStart[choice]; b < c.BranchStart[choice+1]; b++ {
		c.balance.move(c.Probability[b], bound(&c.proof[s]), bound(&c.proof[c.Successor[b]]))
		if c.isReward() {
			c.balance.earn(c.Probability[b], c.Rewards.OfState(s))
			c.balance.earn(c.Probability[b], c.Rewards.OfChoice(choice))
		}
	}
	return c.balance.rise, c.balance.fall
}
