package solver

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/gen"
)

// twoColumns makes a game concurrent in which Minimizer has two moves wherever there are several choices.
func twoColumns(t failer, w *gen.Writer) *game.Game {
	g := must(w.Game())(t)
	return withColumns(t, g, func(s int) int { first, end := g.Choices(s); return min(end-first, 2) })
}

func oneState() *gen.Writer { return gen.NewWriter().State(game.Maximizer) }

// hideOrRun is won with the given chance by running when no ball is thrown, or hiding when it is.
func hideOrRun(t failer, prize float64) *game.Game {
	w := oneState().To(gen.First).To(gen.First + 1).To(gen.First + 1).To(gen.Lose).State(game.Maximizer)
	if prize == 1 {
		return twoColumns(t, w.To(gen.Win))
	}
	return twoColumns(t, w.Toss(prize, gen.Win, gen.Lose))
}

// slowPennies ends with a chance of about leak in each step, in one of the outcomes of matching pennies.
func slowPennies(t failer, leak float64) *game.Game {
	return twoColumns(t, oneState().Toss(leak, gen.Win, gen.First).Toss(4*leak, gen.Lose, gen.First).
		Toss(leak, gen.Lose, gen.First).Toss(leak, gen.Win, gen.First))
}

// penniesWalk steps up a line when the pennies match, and down when they differ.
func penniesWalk(t failer, n int) *game.Game {
	w := gen.NewWriter()
	for i := range n {
		down, up := gen.First+i-1, gen.First+i+1
		if i == 0 {
			down = gen.Lose
		}
		if i == n-1 {
			up = gen.Win
		}
		w.State(game.Maximizer).To(up).To(down).To(down).To(up)
	}
	return twoColumns(t, w)
}

// leakyMatrices is a strongly connected game of 3×3 matrices, in which a step ends play with a chance of about leak.
func leakyMatrices(t failer, n int, leak float64) *game.Game {
	random, w := rand.New(rand.NewPCG(1, 0)), gen.NewWriter()
	for range n {
		w.State(game.Maximizer)
		for range 9 {
			end, p := leak*(0.5+random.Float64()), 0.1+0.8*random.Float64()
			w.Choice(gen.P(end, random.IntN(2)), gen.P((1-end)*p, gen.First+random.IntN(n)), gen.P((1-end)*(1-p), gen.First+random.IntN(n)))
		}
	}
	return withColumns(t, must(w.Game())(t), func(s int) int { return 1 + 2*min(s/gen.First, 1) })
}

func TestConcurrentGamesOfKnownValue(t *testing.T) {
	waiting := oneState().To(gen.Win).To(gen.Lose).To(gen.Lose).Toss(0.5, gen.Win, gen.Lose).To(gen.First).To(gen.First)
	for name, c := range map[string]struct {
		g     *game.Game
		value *big.Rat
		slow  bool
	}{
		"waiting":                  {twoColumns(t, waiting), big.NewRat(1, 3), false},
		"hide or run":              {hideOrRun(t, 1), big.NewRat(1, 1), false},
		"hide or run for a gamble": {hideOrRun(t, 0.5), big.NewRat(1, 2), true},
		"slow pennies":             {slowPennies(t, 0x1p-30), big.NewRat(1, 3), true},
		"walk":                     {penniesWalk(t, 999), big.NewRat(1, 1000), true},
	} {
		t.Run(name, func(t *testing.T) {
			for _, method := range []Method{SVI, BVI} {
				if method == BVI && c.slow {
					continue
				}
				r := must(Solve(context.Background(), c.g, reach(c.g), Settings{Method: method}))(t)
				checkConverged(t, r)
				if !holds(r.Lower[gen.First], r.Upper[gen.First], c.value) || r.Iterations > 500 {
					t.Errorf("%s: [%v, %v] after %d iterations, want %v", method, r.Lower[gen.First], r.Upper[gen.First], r.Iterations, c.value)
				}
				for _, player := range bothPlayers {
					if s := must(r.Strategy(context.Background(), player))(t); !s.Optimal || s.Choice(gen.First, 0) != -1 || s.Horizon() != 0 {
						t.Errorf("%s: %v secures %v with %v", method, player, s.Guarantee[gen.First], s.Mix(gen.First, 0))
					}
				}
			}
		})
	}
}

func TestAWalkWithWaitingIsAnalysedInFewTests(t *testing.T) {
	const n = 20_000
	w := gen.NewWriter()
	for s := gen.First; s < gen.First+n; s++ {
		w.State(game.Maximizer).To(s).Toss(0.5, s-1, (s+1)%(gen.First+n))
	}
	g := asConcurrent(t, must(w.Game())(t))
	// The analysis looks at the context once in some thousand tests of a state.
	if zero, one, err := Certain(&endingContext{context.Background(), 200}, g, reach(g)); err != nil || zero.Len() != 1 || one.Len() != 1 {
		t.Errorf("%d zeros, %d ones, %v", zero.Len(), one.Len(), err)
	}
}

func TestAConcurrentRunThatCannotCloseEndsByItself(t *testing.T) {
	g := slowPennies(t, 0x1p-40)
	r := must(Solve(context.Background(), g, reach(g), Settings{Method: BVI}))(t)
	if r.Status != Stalled || !holds(r.Lower[gen.First], r.Upper[gen.First], big.NewRat(1, 3)) {
		t.Errorf("%s at [%v, %v]", r.Status, r.Lower[gen.First], r.Upper[gen.First])
	}
}

func TestVIEstimatesConcurrentGames(t *testing.T) {
	g := must(slowPennies(t, 0.125).WithRewards(game.Rewards{State: []float64{0, 0, 1}}))(t)
	ends := game.SetOf(gen.Win, gen.Lose)
	for _, o := range []Objective{reach(g), {Avoid: g.Targets(), Safety: true}, {Measure: TotalReward}, {Measure: RewardToGoal, Goal: ends}} {
		r := must(Solve(context.Background(), g, o, Settings{Method: VI, Trace: everyStep}))(t)
		want := must(Solve(context.Background(), g, o, Settings{}))(t).Value(gen.First)
		if r.Status != Unverified || r.Upper != nil || math.Abs(r.Value(gen.First)-want) > 1e-4*want {
			t.Errorf("%+v: %s at %v, want %v", o, r.Status, r.Lower, want)
		}
	}
}

func TestALongStepBoundOnAConcurrentGameEndsEarly(t *testing.T) {
	s := sketch{{choices: [][]sketchBranch{{{gen.Win, 1}, {gen.First, 1}}, {{gen.Lose, 1}}, {{gen.Lose, 1}, {gen.First, 2}}, {{gen.Win, 1}}}}}
	c := matrixCase{paidSketch: paidSketch{sketch: s.full()}, columns: []int{1, 1, 2}}
	c.g = withColumns(t, s.game(t), func(s int) int { return c.columns[s] })
	for _, o := range []Objective{{Goal: c.g.Targets()}, {Avoid: c.g.Targets(), Safety: true}} {
		o.Bounded, o.LastStep = true, 1<<30
		r := must(Solve(context.Background(), c.g, o, Settings{}))(t)
		if checkConverged(t, r); r.Iterations > 100 {
			t.Fatalf("%d steps", r.Iterations)
		}
		// The guarantees rest on the first steps alone.
		c.o = o
		c.o.LastStep = 100
		for _, player := range bothPlayers {
			strategy := must(r.Strategy(context.Background(), player))(t)
			achieved, _ := c.achieved(strategy)[gen.First].Float64()
			if claim := strategy.Guarantee[gen.First]; !strategy.Optimal || strategy.Horizon() > 100 || achieved < claim == (player == o.Maximizing) {
				t.Errorf("%v claims %v and achieves %v; optimal is %v", player, claim, achieved, strategy.Optimal)
			}
		}
	}
}

func TestStoppedConcurrentRunsKeepTrueBoundsAndGuarantees(t *testing.T) {
	g, value := slowPennies(t, 0.125), big.NewRat(1, 3)
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	enough := func(bounds func(int) (float64, float64)) bool { lower, _ := bounds(gen.First); return lower > 0.1 }
	settled := must(Solve(context.Background(), g, reach(g), Settings{Enough: enough}))(t)
	for status, r := range map[Status]*Result{
		Cancelled:      must(Solve(cancelled, g, reach(g), Settings{Trace: everyStep}))(t),
		IterationLimit: must(Solve(context.Background(), g, reach(g), Settings{MaxIterations: 2}))(t),
		Settled:        settled,
	} {
		if r.Status != status || !holds(r.Lower[gen.First], r.Upper[gen.First], value) {
			t.Errorf("%s at %v %v, want %s", r.Status, r.Lower, r.Upper, status)
		}
	}
	for _, o := range []Objective{reach(g), {Goal: g.Targets(), FirstStep: 2}, {Goal: g.Targets(), Bounded: true, LastStep: 5}} {
		r := must(Solve(context.Background(), g, o, Settings{}))(t)
		if s := must(r.Strategy(cancelled, game.Maximizer))(t); s.Optimal || s.Guarantee[gen.First] != 0 || len(s.Mix(gen.First, 0)) != 2 {
			t.Errorf("%+v: a cancelled search claims %v", o, s.Guarantee)
		}
	}
}

func TestConcurrentGraphAnalysisCanBeStoppedAnywhere(t *testing.T) {
	const n = 3000
	g := must(penniesWalk(t, n).WithRewards(game.Rewards{State: append([]float64{0, 0}, slices.Repeat([]float64{1}, n)...)}))(t)
	for _, o := range []Objective{reach(g), {Measure: TotalReward}, {Measure: RewardToGoal, Goal: game.SetOf(gen.Win, gen.Lose)}} {
		for looks := range 5 {
			m := newMonitor(&endingContext{context.Background(), looks}, &Result{Game: g, Objective: o})
			if r := newConcurrentRun(g, o, Settings{}.withDefaults(), m, plan{mixes: &mixing{}}); len(r.open) != n {
				t.Errorf("%+v: after %d looks, %d states are taken for decided", o, looks, n-len(r.open))
			}
		}
	}
}

// endingContext is cancelled after it has been asked some number of times.
type endingContext struct {
	context.Context
	looks int
}

func (c *endingContext) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestWorthAllowsForRewardsThatCancel(t *testing.T) {
	g := must(slowPennies(t, 0.125).WithRewards(game.Rewards{State: []float64{0, 0, -1e9}, Choice: slices.Repeat([]float64{1e9 + 0.1}, 6)}))(t)
	o := Objective{Measure: TotalReward, Goal: game.SetOf(gen.Win, gen.Lose), Bounded: true}
	lower, upper, _ := must(Solve(context.Background(), g, o, Settings{}))(t).Worth(gen.First, 2)
	if !holds(lower, upper, big.NewRat(1, 10)) || upper-lower > 1e-4 {
		t.Errorf("[%v, %v], want 0.1", lower, upper)
	}
}

func TestWhatConcurrentGamesRefuse(t *testing.T) {
	ctx := context.Background()
	g := must(hideOrRun(t, 0.5).WithRewards(game.Rewards{State: []float64{0, 0, -1, 1}}))(t)
	r := must(Solve(ctx, g, reach(g), Settings{}))(t)
	failure := func(_ any, err error) error { return err }
	_, _, uncertain := Certain(ctx, g, Objective{Measure: TotalReward, Bounded: true, LastStep: 2})
	for name, err := range map[string]error{
		"exact":            failure(Solve(ctx, g, reach(g), Settings{Method: Exact})),
		"svi-paper":        failure(Solve(ctx, g, reach(g), Settings{Method: SVIPaper})),
		"negative rewards": failure(Solve(ctx, g, Objective{Measure: TotalReward}, Settings{})),
		"their zeros":      uncertain,
		"traps":            failure(Traps(g, reach(g))),
		"proof":            failure(r.Proof(ctx)),
		"check":            certificate.Check(certificate.Question{Game: g}, make([]certificate.Entry, g.NumStates())),
	} {
		if !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if values, whole, err := r.Exactly(ctx, nil, false); err != nil || whole != nil || values[gen.First] != nil {
		t.Errorf("Exactly gives %v, %v, %v", values, whole, err)
	}
}

func BenchmarkConcurrent(b *testing.B) {
	for name, g := range map[string]*game.Game{
		"walk": penniesWalk(b, 20_000), "leaky": leakyMatrices(b, 2000, 1e-5), "quick": leakyMatrices(b, 2000, 0.1),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				r := must(Solve(context.Background(), g, reach(g), Settings{}))(b)
				checkConverged(b, r)
				b.ReportMetric(float64(r.Iterations), "iterations")
			}
		})
	}
}
