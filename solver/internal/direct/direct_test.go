package direct

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/gen"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

func unlimited() *Budget { return &Budget{Allowed: math.MaxInt64, Stop: func() bool { return false }} }

// undecided returns all the undecided states of a game as one component, and picks that
// make progress. Under safety the values are 1 less.
func undecided(t testing.TB, g *game.Game, err error, safety bool) (*component.Component, []int32) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	raw, n := g.Raw(), g.NumStates()
	played := &interval.Game{
		Graph:       graph.Graph{ChoiceStart: raw.ChoiceStart, BranchStart: raw.BranchStart, Successor: raw.Successor},
		Probability: raw.Probability, Ceiling: 1, Tiny: 0x1p-500, Lower: make([]float64, n), Upper: make([]float64, n),
	}
	if safety {
		played.Floor, played.Ceiling = -1, 0
	}
	for _, owner := range raw.Owner {
		played.Reacher = append(played.Reacher, owner == game.Maximizer)
	}
	class := make([]graph.Class, n)
	class[gen.Win] = graph.One
	graph.Classify(&played.Graph, played.Reverse(), class, nil)
	var members []int32
	for s := range int32(n) {
		if played.Lower[s], played.Upper[s] = played.Floor, played.Floor; class[s] == graph.One {
			played.Lower[s], played.Upper[s] = played.Ceiling, played.Ceiling
		} else if class[s] == graph.Open {
			members = append(members, s)
		}
	}
	c := component.New(played, false)
	c.Load(members)
	picks := slices.Clone(c.ChoiceStart[:len(members)])
	graph.Progress(&c.Graph, c.Reverse(), c.Progresses(), make([]float64, c.NumChoices()), picks)
	return c, picks
}

// In these rooms a player can linger for over 10^100 steps.
func TestRoomsAgreeWithWideFloats(t *testing.T) {
	random, rooms := rand.New(rand.NewPCG(1, 2)), 24
	if testing.Short() {
		rooms = 3
	}
	for i := range rooms {
		sides := [][]int{{16, 16}, {60, 4}, {8, 4, 3}, {2000}, {20, 12}, {300, 3}}[i%6]
		slip, holes, minimizer := []float64{0.15, 0.05, 0.01}[random.IntN(3)], 10+random.IntN(200), float64(random.IntN(3))/20
		g, err := gen.Room(sides, slip, holes, minimizer, uint64(i))
		c, picks := undecided(t, g, err, i%4 == 3)
		p := interval.Precision{Width: []float64{2e-6, 2e-9}[random.IntN(2)]}
		got, err := encloseRefined(c, picks, p, unlimited())
		if err != nil {
			t.Fatalf("room %d: %v", i, err)
		}
		var want *Enclosure
		for bits := uint(400); want == nil || !want.meets(interval.Precision{Width: 1e-13}, representation(c)); bits *= 2 {
			if want, err = encloseWide(c, got.Picks, bits, false, unlimited()); bits > 10_000 {
				t.Fatalf("room %d: there is no close reference: %v", i, err)
			}
		}
		for s, lower := range got.Lower {
			// The reference is its middle: its width is all for the representation.
			value, upper := (want.Lower[s]+want.Upper[s])/2, got.Upper[s]
			if !(lower <= value && value <= upper && p.Met(lower, upper)) {
				t.Fatalf("room %d, state %d: [%v, %v] for the value %v", i, s, lower, upper, value)
			}
		}
	}
}

func TestTheCheckAcceptsNoFalseClaim(t *testing.T) {
	random, accepted, refused := rand.New(rand.NewPCG(3, 4)), 0, 0
	for seed := range uint64(300) {
		const side = 7 // so the values are exact floats
		g, err := gen.Fair([]int{side, 1 + random.IntN(3)}, 2, 20, seed)
		c, picks := undecided(t, g, err, false)
		value := func(s int) float64 { return float64((int(c.Members[s])-gen.First)%side+1) / (side + 1) }
		solved, err := encloseRefined(c, picks, interval.Precision{Width: 2e-6}, unlimited())
		if err != nil {
			t.Fatal(err)
		}
		for range 100 {
			// An arch gives room for the inequalities. Its height has either sign, and one state may be out of line.
			claimed := func(sign float64) vector {
				x := vector{shift: float64(random.IntN(2)) / 2, offset: make([]pair, len(picks))}
				height := sign * math.Ldexp(float64(1-2*(random.IntN(8)/7)), -20-random.IntN(45))
				for s := range x.offset {
					x.offset[s] = pair{high: value(s) - x.shift}.plus(height * value(s) * (1 - value(s)))
				}
				s := random.IntN(len(picks))
				x.offset[s] = x.offset[s].plus(-height * float64(random.IntN(4)/3))
				return x
			}
			claim := pairClaim{c, claimed(-1), claimed(1)}
			if _, err := check(c, solved.Picks, claim, unlimited()); err != nil {
				refused++
				continue
			}
			accepted++
			for s := range picks {
				above := func(x vector) float64 { return x.shift + x.offset[s].high - value(s) + x.offset[s].low }
				if above(claim.lower) > 0 || above(claim.upper) < 0 {
					t.Fatalf("game %d: accepted %v at state %d of value %v", seed, claim, s, value(s))
				}
			}
		}
	}
	if accepted < 500 || refused < 500 {
		t.Errorf("%d claims were accepted and %d refused", accepted, refused)
	}
}

func TestACycleProvesNothing(t *testing.T) {
	w := gen.NewWriter()
	w.State(game.Maximizer).To(gen.First+1).Toss(0.5, gen.Win, gen.Lose)
	w.State(game.Maximizer).To(gen.First)
	g, err := w.Game()
	c, leaving := undecided(t, g, err, false)
	level := func(value float64) vector { return vector{value, make([]pair, 2)} }
	for _, claim := range []struct {
		picks []int32
		lower float64
		want  error
	}{{leaving, 0.4, nil}, {leaving, 0.6, ErrPrecision}, {[]int32{0, 2}, 1, ErrPrecision}} {
		if _, err := check(c, claim.picks, pairClaim{c, level(claim.lower), level(1)}, unlimited()); !errors.Is(err, claim.want) {
			t.Errorf("%+v: got %v", claim, err)
		}
	}
}

// The claim is true, but the second state's shift and offset overflow when they are added.
func TestTheCheckReturnsOnlyNumbers(t *testing.T) {
	c := component.New(&interval.Game{
		Graph: graph.Graph{
			ChoiceStart: []int32{0, 1, 2, 3}, BranchStart: []int32{0, 2, 3, 4}, Successor: []int32{1, 2, 0, 2}, Reacher: make([]bool, 3),
		},
		Probability: []float64{0.75, 0.25, 1, 1}, Rewards: &game.Rewards{State: []float64{0, 5e307, 0}},
		Floor: math.Inf(-1), Lower: make([]float64, 3), Upper: make([]float64, 3),
	}, false)
	c.Load([]int32{0, 1})
	lower, upper := vector{-1.6e308, []pair{{}, {high: -5.1e307}}}, vector{-1.4e308, []pair{{}, {high: -4.9e307}}}
	if e, err := check(c, c.States(), pairClaim{c, lower, upper}, unlimited()); !errors.Is(err, ErrPrecision) {
		t.Errorf("got %v, %v", e, err)
	}
}

// star is a hub with a branch to each other state. Those return to it, or very rarely end play.
func star(tb testing.TB, spokes int) (v *valuation, hub int32) {
	w, branches := gen.NewWriter(), make([]game.Branch, spokes)
	for i := range branches {
		w.State(game.Maximizer).Choice(gen.P(1-2e-9, gen.First+spokes), gen.P(1e-9, gen.Win), gen.P(1e-9, gen.Lose))
		branches[i] = gen.P(1/float64(spokes), gen.First+i)
	}
	w.State(game.Maximizer).Choice(branches...)
	g, err := w.Game()
	c, picks := undecided(tb, g, err, false)
	return newValuation(c, picks, unlimited()), int32(spokes)
}

func TestAHubIsHome(t *testing.T) {
	if v, hub := star(t, 1000); v.findHome() != hub {
		t.Errorf("home is %d, not %d", v.findHome(), hub)
	}
}

func BenchmarkFindHomeAtAHub(b *testing.B) {
	v, _ := star(b, 100_000)
	for b.Loop() {
		v.findHome()
	}
}
