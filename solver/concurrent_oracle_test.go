package solver

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/gen"
)

// The oracle for concurrent games shares no code with the solver. In it, a nil value is infinite.

// withColumns makes g concurrent, with the choices of each state going row by row.
func withColumns(t failer, g *game.Game, columns func(state int) int) *game.Game {
	var moves game.Moves
	for s := range g.NumStates() {
		first, end := g.Choices(s)
		for k := range end - first {
			moves.Of[0], moves.Of[1] = append(moves.Of[0], int32(k/columns(s))), append(moves.Of[1], int32(k%columns(s)))
			if k == len(moves.Names) {
				moves.Names = append(moves.Names, strconv.Itoa(k))
			}
		}
	}
	return must(g.WithMoves(moves))(t)
}

// asConcurrent writes a turn-based game as a concurrent one.
func asConcurrent(t failer, g *game.Game) *game.Game {
	return withColumns(t, g, func(s int) int { _, columns, _ := g.Matrix(s); return columns })
}

// matrixCase is a random concurrent game with an objective.
type matrixCase struct {
	paidSketch
	columns []int
	g       *game.Game
	o       Objective
}

// drawMatrixCase favours sure moves, which make end components and states that are won only in the limit.
func drawMatrixCase(t *rapid.T, random *rand.Rand, maxStates int, weights []int64) matrixCase {
	n := 1 + random.IntN(maxStates)
	s, c := make(sketch, n), matrixCase{columns: []int{1, 1}}
	sure := 1 + random.IntN(4)
	for i := range s {
		columns := pick(random, 1, 2, 2, 2, 3)
		c.columns = append(c.columns, columns)
		for range columns * pick(random, 1, 2, 2, 2, 3) {
			var choice []sketchBranch
			for len(choice) == 0 || len(choice) < 3 && random.IntN(sure+1) == 0 {
				to := pick(random, gen.Win, gen.Lose, gen.First+i, gen.First+random.IntN(n), gen.First+random.IntN(n))
				choice = append(choice, sketchBranch{to, pick(random, weights...)})
			}
			s[i].choices = append(s[i].choices, choice)
		}
	}
	c.paidSketch = payAtRandom(random, s.full(), mildRewards)
	c.g = withColumns(t, c.game(t), func(s int) int { return c.columns[s] })
	win, ends := game.SetOf(gen.Win), game.SetOf(gen.Win, gen.Lose)
	c.o = pick(random, Objective{Goal: win}, Objective{Goal: win, Avoid: game.SetOf(gen.First + n)}, Objective{Avoid: win, Safety: true},
		Objective{Measure: TotalReward, Goal: ends}, Objective{Measure: RewardToGoal, Goal: pick(random, win, ends, ends)})
	c.o.Maximizing = game.Player(random.IntN(2))
	t.Log(c)
	return c
}

func (c matrixCase) String() string {
	return fmt.Sprintf("%v\ncolumns %v\n%v\n%+v", c.sketch[gen.First:], c.columns, c.g.Rewards(), c.o)
}

func (c matrixCase) moves(s int, player game.Player) int {
	if player == game.Minimizer {
		return c.columns[s]
	}
	return len(c.sketch[s].choices) / c.columns[s]
}

func (c matrixCase) cell(s int, player game.Player, move, reply int) int {
	if player == game.Minimizer {
		move, reply = reply, move
	}
	return move*c.columns[s] + reply
}

func (c matrixCase) ends(s int) bool { return c.o.Goal.Has(s) || c.o.Avoid.Has(s) }

// outcome returns the chance of each successor, and last the reward, when a mix meets a reply.
func (c matrixCase) outcome(s int, player game.Player, mix []float64, reply int) []*big.Rat {
	n, total := len(c.sketch), new(big.Rat)
	row := zeros(n + 1)
	for _, x := range mix {
		total.Add(total, new(big.Rat).SetFloat64(x))
	}
	for move, x := range mix {
		k, chance := c.cell(s, player, move, reply), new(big.Rat).SetFloat64(x)
		chance.Quo(chance, total)
		for _, b := range c.sketch[s].choices[k] {
			addProduct(row[b.to], chance, big.NewRat(b.weight, totalWeight(c.sketch[s].choices[k])))
		}
		if c.o.Measure == TotalReward || c.o.Measure == RewardToGoal {
			addProduct(row[n], chance, c.reward(s, k))
		}
	}
	return row
}

func zeros(n int) []*big.Rat {
	row := make([]*big.Rat, n)
	for i := range row {
		row[i] = new(big.Rat)
	}
	return row
}

func addProduct(sum, a, b *big.Rat) {
	if a.Sign() != 0 && b.Sign() != 0 {
		sum.Add(sum, new(big.Rat).Mul(a, b))
	}
}

// forever evaluates stationary mixes against every pure stationary reply.
func (c matrixCase) forever(player game.Player, mix func(state int) []float64) (worst []*big.Rat) {
	rows := make([][]*big.Rat, len(c.sketch))
	var try func(s int)
	try = func(s int) {
		if s == len(rows) {
			values := c.chain(rows)
			if worst == nil {
				worst = values
			}
			for s, value := range values {
				worst[s] = c.worse(player, worst[s], value)
			}
			return
		}
		for reply := range c.moves(s, opponent(player)) {
			rows[s] = c.outcome(s, player, mix(s), reply)
			try(s + 1)
		}
	}
	try(0)
	return worst
}

func (c matrixCase) worse(player game.Player, a, b *big.Rat) *big.Rat {
	if compareValues(a, b) < 0 == (player == c.o.Maximizing) {
		return a
	}
	return b
}

// chain solves a Markov chain by eliminating one state after another. A row has a last column for the chance of infinity.
func (c matrixCase) chain(outcomes [][]*big.Rat) []*big.Rat {
	n, one := len(outcomes), big.NewRat(1, 1)
	rows := make([][]*big.Rat, n)
	for s := range rows {
		if rows[s] = zeros(n + 2); !c.ends(s) {
			for t, x := range outcomes[s] {
				rows[s][t].Set(x)
			}
		} else if c.o.Measure == Probability && c.o.Goal.Has(s) {
			rows[s][n].SetInt64(1)
		}
	}
	for s, row := range rows {
		leave := new(big.Rat).Sub(one, row[s])
		if row[s].SetInt64(0); leave.Sign() == 0 {
			if c.o.Measure == RewardToGoal || row[n].Sign() > 0 {
				row[n+1].SetInt64(1)
			} else if c.o.Safety {
				row[n].SetInt64(1)
			}
			leave = one
		}
		for _, x := range row {
			x.Quo(x, leave)
		}
		for _, other := range rows {
			weight := other[s]
			other[s] = new(big.Rat)
			for t, x := range row {
				addProduct(other[t], weight, x)
			}
		}
	}
	values := make([]*big.Rat, n)
	for s, row := range rows {
		if row[n+1].Sign() == 0 {
			values[s] = row[n]
		}
	}
	return values
}

// achieved evaluates a strategy exactly.
func (c matrixCase) achieved(strategy *Strategy) []*big.Rat {
	o, n, player := c.o, len(c.sketch), strategy.Player
	values := zeros(n)
	if !o.Bounded {
		values = c.forever(player, func(s int) []float64 { return strategy.Mix(s, o.FirstStep) })
	}
	for step := max(o.LastStep, o.FirstStep); step >= 0; step-- {
		later := slices.Clone(values)
		for s := range n {
			switch counts := step >= o.FirstStep; {
			case !o.Bounded && counts:
			case o.Goal.Has(s) && (counts || o.Safety):
				if values[s] = new(big.Rat); o.Measure == Probability {
					values[s].SetInt64(1)
				}
			case o.Avoid.Has(s) && (counts || !o.Safety):
				values[s] = new(big.Rat)
			case o.Bounded && step == o.LastStep && o.Safety:
				values[s] = big.NewRat(1, 1)
			case o.Bounded && step == o.LastStep && o.Measure == InstantReward:
				values[s] = c.ofState[s]
			case !o.Bounded || step < o.LastStep:
				for reply := range c.moves(s, opponent(player)) {
					row := c.outcome(s, player, strategy.Mix(s, step), reply)
					for t, value := range later {
						addProduct(row[n], row[t], value)
					}
					if values[s] = c.worse(player, values[s], row[n]); reply == 0 {
						values[s] = row[n]
					}
				}
			}
		}
	}
	return values
}

// eachSupport visits every way to give the player a uniform mix on some moves in each state.
func (c matrixCase) eachSupport(player game.Player, visit func(values []*big.Rat)) {
	mixes := make([][]float64, len(c.sketch))
	var try func(s int)
	try = func(s int) {
		if s == len(mixes) {
			visit(c.forever(player, func(s int) []float64 { return mixes[s] }))
			return
		}
		mixes[s] = make([]float64, c.moves(s, player))
		for support := 1; support < 1<<len(mixes[s]); support++ {
			for move := range mixes[s] {
				mixes[s][move] = float64(support >> move & 1)
			}
			try(s + 1)
		}
	}
	try(0)
}

// limitSure is the textbook's nested fixed point, on sets as bits. It tries every order of magnitude for each
// move: against every reply, the likeliest advance must be of a higher order than any mishap.
func (c matrixCase) limitSure(goal, region uint, allowed func(s, move int) bool) uint {
	player := c.o.reacher()
	advances := func(s int, near uint) bool {
		const never = 3
		moves := c.moves(s, player)
		for orders := range 1 << (2 * moves) {
			good := true
			for reply := range c.moves(s, opponent(player)) {
				advance, mishap := never, never
				for move := range moves {
					k, order := c.cell(s, player, move, reply), orders>>(2*move)&3
					good = good && (order == never || allowed(s, move))
					for _, b := range c.sketch[s].choices[k] {
						if near>>b.to&1 == 1 {
							advance = min(advance, order)
						}
						if region>>b.to&1 == 0 || c.o.Measure != Probability && c.reward(s, k).Sign() > 0 {
							mishap = min(mishap, order)
						}
					}
				}
				good = good && advance < mishap
			}
			if good {
				return true
			}
		}
		return false
	}
	for {
		near := goal
		for range c.sketch {
			for s := range c.sketch {
				if !c.ends(s) && region>>s&1 == 1 && advances(s, near) {
					near |= 1 << s
				}
			}
		}
		if near == region {
			return region
		}
		region = near
	}
}
