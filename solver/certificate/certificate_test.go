package certificate_test

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/game"
)

// pose reads a game with its proof. States are separated by ";", and each is
//
//	owner choice | choice : lower upper choice rank level
//
// The owner is max, min, goal or avoid, and may be followed by a reward such as +1. A choice lists
// successors that are equally likely, and perhaps a reward. Numbers left out at the end are 0.
func pose(kind certificate.Kind, text string) (certificate.Question, []certificate.Entry) {
	a, q := game.Arrays{ChoiceStart: []int32{0}, BranchStart: []int32{0}}, certificate.Question{Kind: kind}
	var proof []certificate.Entry
	var goal, avoid []int
	for s, state := range strings.Split(text, ";") {
		moves, entry, _ := strings.Cut(state, ":")
		owner, moves, _ := strings.Cut(strings.TrimSpace(moves), " ")
		owner, reward, _ := strings.Cut(owner, "+")
		a.Owner, q.Rewards.State = append(a.Owner, map[string]game.Player{"min": game.Minimizer}[owner]), append(q.Rewards.State, number(reward))
		if strings.Contains(owner, "goal") {
			goal = append(goal, s)
		}
		if strings.Contains(owner, "avoid") {
			avoid = append(avoid, s)
		}
		for choice := range strings.SplitSeq(moves, "|") {
			choice, reward, _ := strings.Cut(choice, "+")
			for _, to := range strings.Fields(choice) {
				a.Successor, a.Probability = append(a.Successor, int32(number(to))), append(a.Probability, 1/float64(len(strings.Fields(choice))))
			}
			a.BranchStart, q.Rewards.Choice = append(a.BranchStart, int32(len(a.Successor))), append(q.Rewards.Choice, number(reward))
		}
		a.ChoiceStart = append(a.ChoiceStart, int32(len(a.BranchStart)-1))
		f := append(strings.Fields(entry), "0", "0", "0")
		proof = append(proof, certificate.Entry{
			Lower: bound(f[0]), Upper: bound(f[1]), Choice: uint32(number(f[2])), Rank: uint32(number(f[3])), Level: uint32(number(f[4])),
		})
	}
	g, err := game.New(game.Spec{Arrays: a, Initial: []int{0}})
	if err != nil {
		panic(err)
	}
	q.Game, q.Goal, q.Avoid = g, game.SetOf(goal...), game.SetOf(avoid...)
	return q, proof
}

func number(text string) float64 {
	x, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x
}

func bound(text string) *big.Float {
	x, _, _ := big.ParseFloat(text, 0, 400, big.ToNearestEven)
	return x
}

const (
	reach, safety = certificate.Reach, certificate.Safety
	toGoal, total = certificate.RewardToGoal, certificate.TotalReward
	// States 0 and 1 of most games here.
	ends = "goal 0: 1 1; avoid 1: 0 0;"
	paid = "goal 0: 0 0;"
)

// Each proof that must fail breaks one condition. If it has the right form, it claims something false.
var proofs = []struct {
	name    string
	kind    certificate.Kind
	text    string
	failure string
}{
	{"a coin", reach, ends + "max 0 1: .49 .51 0 1", ""},
	{"the trivial bounds", reach, ends + "max 2: 0 1", ""},
	{"the trivial bounds of safety", safety, ends + "max 2: 0 1", ""},
	{"the trivial bounds of a reward", toGoal, paid + "max 1: 0 Inf", ""},
	{"a missing lower bound", reach, ends + "max 0: none 1", "missing"},
	{"a missing upper bound", reach, ends + "max 0: 0 none", "missing"},
	{"the finest bound", reach, ends + "max 0: 0x1p-65536 1 0 1", ""},
	{"too fine a bound", reach, ends + "max 0: 0x3p-65537 1 0 1", "multiple"},
	{"the largest bound", total, paid + "max 0: 0 0x1p1023", ""},
	{"too large a bound", total, paid + "max 0: 0 0x1p1024", "multiple"},
	{"a negative upper bound on a cycle", reach, ends + "max 2: 0 -1", "0 ≤ bound"},
	{"safety above 1 on a cycle", safety, ends + "max 2: 2 1", "bound ≤ 1"},
	{"a choice that is not there", reach, ends + "max 1: 1 1 1", "no choice 1"},

	{"a goal below 1", reach, "goal 0: 0 .5", "upper ≥ 1"},
	{"a goal that is also to be avoided", reach, "goalavoid 0: 1 1", ""},
	{"a state to avoid above 0", safety, "avoid 0: 1 1", "lower ≤ 0"},
	{"a reward in the goal", total, "goal+1 0: 1 Inf", "lower ≤ 0"},
	{"a reward has nothing to avoid", total, paid + "avoid+1 0: 0 0", "upper ≥ expected"},
	{"a probability has no rewards", reach, ends + "max+1 0 1: .6 1 0 1", "lower ≤ expected"},
	{"a reward is no progress for a probability", reach, ends + "max+1 2: 1 1", "rank"},

	{"too high a lower bound", reach, ends + "max 0 1: .51 1 0 1", "lower ≤ expected lower after the step fails: the bound is 0.51, and the step changes it by -0.01"},
	{"too low an upper bound", reach, ends + "max 0 1: 0 .49", "upper ≥ expected upper after the step fails: the bound is 0.49, and the step changes it by 0.01"},
	{"a slight failure before a grave one", reach, ends + "max 0 1: 0 .5; max 0 1: 0 .4; max 0 1: 0 .49", "the bound is 0.4, and"},
	{"Maximizer's best choice", reach, ends + "max 1 | 0: 1 1 1 1", ""},
	{"Maximizer's own bad choice", reach, ends + "max 1 | 1: 1 1 1 1", "choice 1: lower"},
	{"Maximizer's other choice", reach, ends + "max 1 | 0: 0 0", "choice 1: upper"},
	{"Minimizer's best choice", reach, ends + "min 0 | 1: 0 0 1", ""},
	{"Minimizer's own bad choice", reach, ends + "min 0 | 0: 0 0 1", "choice 1: upper"},
	{"Minimizer's other choice", reach, ends + "min 0 | 1: 1 1 0 1", "choice 1: lower"},

	// The floats 1/2 may stand for 1/2·(1 ± 2^-51).
	{"a lower bound within the rounding", reach, ends + "max 0 1: 0x.7fffffffffffffp0 1 0 1", "no room"},
	{"an upper bound within the rounding", reach, ends + "max 0 1: 0 0x.80000000000001p0", "no room"},
	{"bounds just beyond the rounding", reach, ends + "max 0 1: 0x.7fffffffffffep0 0x.8000000000002p0 0 1", ""},
	{"a reward within the rounding", toGoal, paid + "max+1 0: 0 0x1.0000000000001p0 0 1", "no room"},
	{"all three roundings", toGoal, paid + "max+1 0 1: 0 0x2.000000000000bp0 0 1", "no room"},
	{"a difference in the 300th bit", safety, "avoid 0: 0 0; max 2: 0x.8" + strings.Repeat("0", 73) + "1p0 1; max 2: .5 1", "lower ≤ expected"},

	{"a lower bound of 1 on a cycle that never leaves", reach, ends + "max 3 | 0 1: 1 1 0 1; max 2: 1 1 0 2", `state "2", choice 0: rank`},
	{"the same with equal ranks", reach, ends + "max 3: 1 1 0 1; max 2: 1 1 0 1", "rank"},
	{"a cycle that Minimizer can keep to", reach, ends + "min 0 | 2: 1 1 0 1", "choice 1: rank"},
	{"a cycle that leaves", reach, ends + "max 3: 1 1 0 2; max 2 0: 1 1 0 1", ""},
	{"a cycle is worth 0", reach, ends + "max 2: 0 0", ""},
	{"a cycle is safe", safety, ends + "max 2: 1 1", ""},
	{"a cycle that is said to be unsafe", safety, ends + "max 2: 0 0", "rank"},
	{"sure to be unsafe", safety, ends + "max 2 1: 0 0 0 1", ""},

	{"both rewards", toGoal, paid + "max+1 0 +2: 2.9 3.1 0 1", ""},
	{"a free cycle at a finite cost", toGoal, paid + "min 1: 0 5", "rank"},
	{"a free cycle may be passed over", toGoal, paid + "min 1 | 0 +5: 4.9 5.1 1 1", ""},
	{"a risk of infinite cost", toGoal, paid + "min 0 2: 0 5 0 1; max 2: 0 Inf", "successor is infinite"},
	{"a finite bound on an infinite cost", toGoal, paid + "min 0 2: 5 Inf; max 2: Inf Inf", ""},
	{"a total on a free cycle", total, paid + "max 1: 5 Inf", "rank"},
	{"a free cycle earns nothing", total, paid + "max 1: 0 0", ""},
	{"a cycle that earns in its state", total, paid + "min+1 1: 5 Inf", ""},
	{"a cycle that earns by its choice", total, paid + "min 1 +1: 5 Inf", ""},
	{"a way to a cycle that earns", total, paid + "min 2: 5 Inf 0 1; min+1 1: 5 Inf", ""},

	{"a way to an infinite total needs no rank", total, paid + "min 2: 5 Inf; min+1 2: Inf Inf", ""},

	{"no way to the goal", toGoal, paid + "min 1: Inf Inf", ""},
	{"a chance of no way to the goal", toGoal, paid + "min 0 2: Inf Inf 0 0 1; min 2: Inf Inf", ""},
	{"a sure way to the goal", toGoal, paid + "min 0 1: Inf Inf", "successor is finite"},
	{"a lower level that is finite", toGoal, paid + "min 0: Inf Inf 0 0 1", "successor is finite"},
	{"a level that is climbed again", toGoal, paid + "min 0 2: Inf Inf 0 0 1; min 1: Inf Inf", "level > 0"},
	{"an infinite total", total, paid + "min 2: Inf Inf 0 1; min+1 1: Inf Inf", ""},
	{"an infinite total on a free cycle", total, paid + "min 1 +1 | 1: Inf Inf", "rank"},
	{"an infinite total that ends", total, paid + "max+1 0 1: Inf Inf", "successor is finite"},
}

func TestEachCondition(t *testing.T) {
	for _, c := range proofs {
		err := certificate.Check(pose(c.kind, c.text))
		if _, isFailure := errors.AsType[*certificate.Failure](err); c.failure == "" && err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if c.failure != "" && (!isFailure || !strings.Contains(err.Error(), c.failure)) {
			t.Errorf("%s: got %v, want a failure with %q", c.name, err, c.failure)
		}
	}
}

func TestTheQuestionSaysWhoMaximizes(t *testing.T) {
	q, proof := pose(reach, ends+"max 1 | 0: 1 1 1 1")
	q.Maximizing = game.Minimizer
	failure, ok := errors.AsType[*certificate.Failure](certificate.Check(q, proof))
	if !ok || failure.State != 2 || failure.Choice != 2 {
		t.Errorf("got %#v", failure)
	}
}

func TestUnfitQuestionsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*certificate.Question, *[]certificate.Entry){
		"no game":           func(q *certificate.Question, _ *[]certificate.Entry) { q.Game = nil },
		"no kind":           func(q *certificate.Question, _ *[]certificate.Entry) { q.Kind = total + 1 },
		"no player":         func(q *certificate.Question, _ *[]certificate.Entry) { q.Maximizing = 2 },
		"a negative reward": func(q *certificate.Question, _ *[]certificate.Entry) { q.Rewards.State[0] = -1 },
		"too few entries":   func(_ *certificate.Question, proof *[]certificate.Entry) { *proof = (*proof)[:2] },
	} {
		q, proof := pose(reach, ends+"max 0: 0 1")
		if spoil(&q, &proof); certificate.Check(q, proof) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func ExampleCheck() {
	// State 0 can only stay where it is, so it never reaches the goal, state 1.
	g, _ := game.New(game.Spec{Initial: []int{0}, Arrays: game.Arrays{
		Owner: make([]game.Player, 2), ChoiceStart: []int32{0, 1, 2}, BranchStart: []int32{0, 1, 2},
		Successor: []int32{0, 1}, Probability: []float64{1, 1},
	}})
	question := certificate.Question{Game: g, Kind: certificate.Reach, Goal: game.SetOf(1)}
	zero, one := big.NewFloat(0), big.NewFloat(1)
	fmt.Println(certificate.Check(question, []certificate.Entry{{Lower: zero, Upper: zero}, {Lower: one, Upper: one}}))
	fmt.Println(certificate.Check(question, []certificate.Entry{{Lower: one, Upper: one}, {Lower: one, Upper: one}}))
	// Output:
	// <nil>
	// state "0": rank > rank of some successor fails: the rank is 0, so the lower bound 1 may rest on play that never ends
}

// Matching pennies is worth 1/2, but would be worth 1 if Maximizer chose the pair of moves.
func TestAConcurrentGameIsRefused(t *testing.T) {
	q, proof := pose(reach, ends+"max 0 | 1 | 1 | 0: 1 1 0 1")
	if err := certificate.Check(q, proof); err != nil {
		t.Fatal(err)
	}
	var err error
	moves := game.Moves{Of: [2][]int32{{0, 0, 0, 0, 1, 1}, {0, 0, 0, 1, 0, 1}}, Names: []string{"heads", "tails"}}
	if q.Game, err = q.Game.WithMoves(moves); err != nil {
		t.Fatal(err)
	}
	if err := certificate.Check(q, proof); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v, want a refusal", err)
	}
}
