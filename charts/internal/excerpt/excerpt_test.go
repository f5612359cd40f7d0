package excerpt

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func drawGame(t *rapid.T) *game.Game {
	n := rapid.IntRange(1, 25).Draw(t, "states")
	a := game.Arrays{Owner: make([]game.Player, n), ChoiceStart: []int32{0}, BranchStart: []int32{0}}
	for range n {
		for range rapid.IntRange(1, 3).Draw(t, "choices") {
			successors := rapid.SliceOfN(rapid.Int32Range(0, int32(n-1)), 1, 4).Draw(t, "successors")
			a.Successor = append(a.Successor, successors...)
			a.Probability = append(a.Probability, slices.Repeat([]float64{1 / float64(len(successors))}, len(successors))...)
			a.BranchStart = append(a.BranchStart, int32(len(a.Successor)))
		}
		a.ChoiceStart = append(a.ChoiceStart, int32(len(a.BranchStart)-1))
	}
	g, err := game.New(game.Spec{Arrays: a})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAroundOwnsUpToWhatItLeavesOut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGame(t)
		centre := rapid.IntRange(0, g.NumStates()-1).Draw(t, "centre")
		maxStates, maxBranches := rapid.IntRange(1, 30).Draw(t, "maxStates"), rapid.IntRange(1, 200).Draw(t, "maxBranches")
		p := Around(g, []int{centre}, maxStates, maxBranches, func(s int) bool { return Absorbing(g, s) }, nil)
		whole := g.NumStates() <= maxStates && g.NumTransitions() <= maxBranches
		if p.States[0].Number != centre || len(p.States) > maxStates || whole && len(p.States) != g.NumStates() {
			t.Fatalf("the part has the states %v", p.States)
		}
		for _, s := range p.States {
			first, end := g.Choices(s.Number)
			if lacking := !s.Idle && len(s.Choices) < end-first; lacking != s.Cut || whole && s.Cut {
				t.Fatalf("%+v has %d choices in the game", s, end-first)
			}
			for _, c := range s.Choices {
				sum := 0.0
				for _, b := range c.Branches {
					if sum += b.Probability; b.To != Elsewhere && p.States[p.Index(b.To)].Number != b.To {
						t.Fatalf("%+v leads out of the part", c)
					}
				}
				if math.Abs(sum-1) > 1e-12 {
					t.Fatalf("%+v lost probability", c)
				}
			}
		}
	})
}

func reachable(from int, next func(int) []int) []int {
	seen := []int{from}
	for i := 0; i < len(seen); i++ {
		for _, to := range next(seen[i]) {
			if !slices.Contains(seen, to) {
				seen = append(seen, to)
			}
		}
	}
	return seen
}

func TestCondenseKeepsReachability(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, limit := drawGame(t), rapid.IntRange(1, 12).Draw(t, "limit")
		sccs := solver.SCCs(g)
		kept := Condense(g, sccs, []int{0}, game.SetOf(g.NumStates()-1), limit)
		if len(kept) > limit || len(sccs) <= limit && len(kept) != len(sccs) || !slices.Contains(kept[0].States, 0) {
			t.Fatalf("of %v, it kept %v", sccs, kept)
		}
		for i, from := range kept {
			inGame := reachable(from.States[0], func(s int) (next []int) {
				for c, end := g.Choices(s); c < end; c++ {
					for _, b := range g.Branches(c) {
						next = append(next, b.To)
					}
				}
				return next
			})
			inPicture := reachable(i, func(k int) []int { return slices.Concat(kept[k].Next, kept[k].Later) })
			for j, to := range kept {
				if slices.Contains(inGame, to.States[0]) != slices.Contains(inPicture, j) {
					t.Fatalf("%v misstates whether %d reaches %d", kept, i, j)
				}
			}
		}
	})
}
