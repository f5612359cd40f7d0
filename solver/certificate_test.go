package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/gen"
)

func prove(t failer, g *game.Game, o Objective, settings Settings) (*Result, []certificate.Entry) {
	t.Helper()
	r := must(Solve(context.Background(), g, o, settings))(t)
	return r, must(r.Proof(context.Background()))(t)
}

// fractionOf gives nil for infinity, as the exact values do.
func fractionOf(x *big.Float) *big.Rat {
	r, _ := x.Rat(nil)
	return r
}

// falseAt returns a state whose value is not within the bounds of a proof, or -1.
func falseAt(proof []certificate.Entry, values []*big.Rat) int {
	for s, e := range proof {
		if compareValues(fractionOf(e.Lower), values[s]) > 0 || compareValues(fractionOf(e.Upper), values[s]) < 0 {
			return s
		}
	}
	return -1
}

func checkProofIsClose(t failer, r *Result, proof []certificate.Entry) {
	t.Helper()
	for s, e := range proof {
		lower, _ := e.Lower.Float64()
		if upper, _ := e.Upper.Float64(); upper-lower > allowedWidth(r, lower) {
			t.Fatalf("%+v: state %d is certified in [%v, %v], which is too wide", r.Settings, s, lower, upper)
		}
	}
}

// drawQuestion draws a game with any objective that has certificates.
func drawQuestion(t *rapid.T, maxStates int, weights []int64, rewards []*big.Rat) (*game.Game, Objective) {
	if random := drawRandom(t); random.IntN(2) == 0 {
		c := drawRewardCase(t, random, maxStates, math.MaxInt, weights, rewards)
		return c.g, c.o
	}
	g := drawSketch(t, maxStates, weights).game(t)
	return g, drawObjective(t, g)
}

func TestProofsHoldTheValuesAndMeetThePrecision(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		g, o := drawQuestion(t, 12, pick(random, mildWeights, rareWeights), pick(random, mildRewards, spreadRewards))
		r, proof := prove(t, g, o, Settings{Epsilon: pick(random, 1e-3, 1e-6, 1e-10), Relative: random.IntN(2) == 0})
		if s := falseAt(proof, exactValues(t, g, o)); s >= 0 {
			t.Fatalf("state %d is certified in [%v, %v], which is false", s, proof[s].Lower, proof[s].Upper)
		}
		checkProofIsClose(t, r, proof)
	})
}

// Proof has its outcome checked, so it is enough that there is one.
func TestThereIsAProofAtTheLimitsOfFloats(t *testing.T) {
	scales := map[int64]float64{2: 1e-9, 3: 1e-30, 4: 1e-300}
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		settings := Settings{Epsilon: pick(random, 1e-6, 1e-15), Relative: random.IntN(2) == 0, MaxIterations: pick(random, 1, 500)}
		if random.IntN(2) == 0 {
			c := drawRewardCase(t, random, 5, math.MaxInt, rareWeights, pick(random, extremeRewards, overflowRewards))
			prove(t, c.g, c.o, settings)
			return
		}
		g := drawSketch(t, 5, mildWeights).gameWith(t, func(weight int64) float64 { return cmp.Or(scales[weight], 1) })
		if r, proof := prove(t, g, drawObjective(t, g), settings); settings.Epsilon == 1e-6 && !settings.Relative {
			checkProofIsClose(t, r, proof)
		}
	})
}

func TestBoundsKeepOff0And1WhereTheValueDoes(t *testing.T) {
	scales := map[int64]float64{2: 1e-20, 3: 1e-200, 4: 1e-300}
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 8, mildWeights).gameWith(t, func(weight int64) float64 { return cmp.Or(scales[weight], 1) })
		o := drawObjective(t, g)
		r := must(Solve(context.Background(), g, o, Settings{MaxIterations: 100}))(t)
		e := must(r.Proof(context.Background(), 0, 1))(t)[g.Initial()]
		zero, one, _ := Certain(context.Background(), g, o)
		if (e.Lower.Sign() == 0) != zero.Has(g.Initial()) || (e.Upper.Cmp(big.NewFloat(1)) == 0) != one.Has(g.Initial()) {
			t.Fatalf("the bounds are [%v, %v], and the certain states %v and %v", e.Lower, e.Upper, zero.States(), one.States())
		}
	})
}

func TestProofsWherePlayLastsLong(t *testing.T) {
	for name, g := range map[string]*game.Game{
		"ladders of 100":  must(gen.Ladders(100))(t),
		"ladders of 1100": must(gen.Ladders(1100))(t),
		"walk":            must(gen.Walk(2000))(t),
		"grid":            must(gen.Grid(20, 1))(t),
		"leaky":           must(gen.Leaky(1000, 1e-5, 1))(t),
	} {
		t.Run(name, func(t *testing.T) {
			r, proof := prove(t, g, reach(g), Settings{})
			checkProofIsClose(t, r, proof)
		})
	}
}

func TestAStoppedSearchGivesAWiderProof(t *testing.T) {
	g := must(gen.Walk(50))(t)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	proof := must(must(Solve(ctx, g, reach(g), Settings{}))(t).Proof(ctx))(t)
	if e := proof[g.Initial()]; e.Lower.Cmp(big.NewFloat(1e-3)) > 0 || e.Upper.Cmp(big.NewFloat(0.4)) < 0 {
		t.Errorf("the search went on to [%v, %v]", e.Lower, e.Upper)
	}
}

func TestStepBoundsHaveNoProof(t *testing.T) {
	g := must(gen.Walk(3))(t)
	for _, o := range []Objective{{Goal: g.Targets(), Bounded: true, LastStep: 3}, {Goal: g.Targets(), FirstStep: 1}} {
		if _, err := must(Solve(context.Background(), g, o, Settings{}))(t).Proof(context.Background()); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

// forgery is a proof with its question, either of which may have been altered.
type forgery struct {
	random *rand.Rand
	g      *game.Game
	o      Objective
	proof  []certificate.Entry
	values []*big.Rat
}

// number returns one that is likely to pass for a bound of s.
func (f *forgery) number(s int) *big.Float {
	other := f.proof[f.random.IntN(len(f.proof))]
	near := big.NewFloat(1)
	if f.values[s] != nil {
		near.SetPrec(200).SetRat(f.values[s])
		near.Mul(near, new(big.Float).SetPrec(200).Add(big.NewFloat(1), big.NewFloat(pick(f.random, 0, 0x1p-70, -0x1p-70, 1e-9, -1e-9, 0.1, -0.1))))
	}
	return pick(f.random, near, near, other.Lower, other.Upper, big.NewFloat(pick(f.random, 0, 1, 1, 2, -1, f.o.ceiling())))
}

// alterProof changes some states alike, as a false bound on a cycle needs all its states.
func (f *forgery) alterProof() {
	n, random := len(f.proof), f.random
	x, what, share := f.number(random.IntN(n)), random.IntN(7), random.Float64()
	one := random.IntN(n)
	for s := range f.proof {
		if s != one && (s < gen.First || random.Float64() > share) {
			continue
		}
		switch e := &f.proof[s]; what {
		case 0, 1:
			e.Lower, e.Upper = x, big.NewFloat(f.o.ceiling())
		case 2, 3:
			e.Lower, e.Upper = new(big.Float), x
		case 4:
			e.Rank = uint32(random.IntN(n))
		case 5:
			e.Level = uint32(random.IntN(3))
		default:
			first, end := f.g.Choices(s)
			e.Choice = uint32(random.IntN(end - first + 1))
		}
	}
}

func (f *forgery) alterQuestion() {
	s, isReward := f.random.IntN(len(f.proof)), f.o.Measure != Probability
	toggled := func(set game.Set) game.Set {
		return game.SetWhere(len(f.proof), func(t int) bool { return set.Has(t) != (t == s) })
	}
	switch what := f.random.IntN(4); {
	case what == 0:
		f.o.Maximizing = opponent(f.o.Maximizing)
	case what == 1 && isReward:
		f.o.Measure = RewardToGoal + TotalReward - f.o.Measure
	case what == 1:
		f.o.Safety = !f.o.Safety
	case what == 2 && !isReward:
		f.o.Avoid = toggled(f.o.Avoid)
	default:
		f.o.Goal = toggled(f.o.Goal)
	}
}

func (f *forgery) alterModel(t failer) {
	a, rewards, random := f.g.Raw(), f.g.Rewards(), f.random
	a.Owner, a.Successor, a.Probability = slices.Clone(a.Owner), slices.Clone(a.Successor), slices.Clone(a.Probability)
	s, choice := random.IntN(len(f.proof)), random.IntN(f.g.NumChoices())
	switch what := random.IntN(4); {
	case what == 0:
		a.Owner[s] = opponent(a.Owner[s])
	case what == 1:
		slices.Reverse(a.Probability[a.BranchStart[choice]:a.BranchStart[choice+1]])
	case what == 2 && rewards != nil:
		rewards[0].Choice = slices.Clone(rewards[0].Choice)
		rewards[0].Choice[choice] = pick(random, 0.0, 0, 1)
	default:
		a.Successor[a.BranchStart[choice]] = int32(s)
	}
	f.g = must(must(game.New(game.Spec{Arrays: a, Initial: []int{gen.First}}))(t).WithRewards(rewards...))(t)
}

func TestNoFalseClaimIsAccepted(t *testing.T) {
	var refused, accepted int
	rapid.Check(t, func(t *rapid.T) {
		g, o := drawQuestion(t, 5, mildWeights, mildRewards)
		_, proof := prove(t, g, o, Settings{})
		values, random := exactValues(t, g, o), drawRandom(t)
		for round := range 40 {
			f := &forgery{random, g, o, slices.Clone(proof), values}
			if round < 2 {
				pick(random, f.alterQuestion, func() { f.alterModel(t) })()
				f.values = exactValues(t, f.g, f.o)
			}
			for range random.IntN(4) {
				f.alterProof()
			}
			err := certificate.Check(must(f.o.Question(f.g))(t), f.proof)
			switch s := falseAt(f.proof, f.values); {
			case err == nil && s >= 0:
				t.Fatalf("%+v: state %d has the value %v, but %+v was accepted", f.o, s, f.values[s], f.proof)
			case err == nil:
				accepted++
			case s >= 0:
				refused++
			}
		}
	})
	if refused == 0 || accepted == 0 {
		t.Errorf("%d false claims were refused and %d true ones accepted", refused, accepted)
	}
	t.Logf("%d false claims refused, %d true ones accepted", refused, accepted)
}
