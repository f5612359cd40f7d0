package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// heading is a direction on a map: 1 to 8 anticlockwise from east, or nowhere.
type heading int

const (
	nowhere  = heading(0)
	headings = 9
	// mostForced is the most forced steps through which a choice is followed to its move.
	mostForced = 2
)

// symbol returns an arrow or, for nowhere, a dot.
func (h heading) symbol() string {
	if h == nowhere {
		return "path://M0 0M40 40M13 20A7 7 0 0 1 27 20A7 7 0 0 1 13 20Z"
	}
	sin, cos := math.Sincos(float64(h-1) * math.Pi / 4)
	outline, command := "path://M0 0M40 40", "M"
	for _, p := range [][2]float64{{-19, 4}, {2, 4}, {2, 13}, {20, 0}, {2, -13}, {2, -4}, {-19, -4}} {
		outline += fmt.Sprintf("%s%.0f %.0f", command, 20+p[0]*cos-p[1]*sin, 20-p[0]*sin-p[1]*cos)
		command = "L"
	}
	return outline + "Z"
}

// compass finds where choices move two variables.
type compass struct {
	game *game.Game
	// x and y hold the variables' values in every state.
	x, y []int
}

// drift averages the directions of a choice's outcomes. It ignores how far they
// go, so that a rare fall back to the start does not outweigh the likely step.
func (c compass) drift(from, choice, forced int) (dx, dy float64) {
	a := c.game.Raw()
	for b := a.BranchStart[choice]; b < a.BranchStart[choice+1]; b++ {
		to := int(a.Successor[b])
		x, y := sign(c.x[to], c.x[from]), sign(c.y[to], c.y[from])
		if first, end := c.game.Choices(to); x == 0 && y == 0 && forced > 0 && end-first == 1 {
			x, y = c.drift(to, first, forced-1)
		}
		dx, dy = dx+a.Probability[b]*x, dy+a.Probability[b]*y
	}
	return dx, dy
}

func sign(to, from int) float64 { return float64(cmp.Compare(to, from)) }

func (c compass) heading(state, choice, forced int) heading {
	dx, dy := c.drift(state, choice, forced)
	if math.Abs(dx)+math.Abs(dy) < 1e-12 {
		return nowhere
	}
	return heading(1 + (8+int(math.Round(math.Atan2(dy, dx)*4/math.Pi)))%8)
}

// steers returns the number of forced steps after which the choices of state first head different
// ways, if they do. Many models pick a move in one step, and make it in the next.
func (c compass) steers(state int) (forced int, ok bool) {
	first, end := c.game.Choices(state)
	for ; forced <= mostForced && end-first > 1; forced++ {
		h := c.heading(state, first, forced)
		for other := first + 1; other < end; other++ {
			if c.heading(state, other, forced) != h {
				return forced, true
			}
		}
	}
	return 0, false
}

// vote adds the move of state to the polls of its cell.
func (c compass) vote(state int, choose func(state int) int, in *cell) {
	side := c.game.Owner(state)
	if forced, ok := c.steers(state); !ok {
		first, _ := c.game.Choices(state)
		if h := c.heading(state, first, 0); h != nowhere {
			in.driven[side].add(h, state, noChoice)
		}
	} else if choice := chosenIn(c.game, choose, state); choice != noChoice {
		in.polls[side].add(c.heading(state, choice, forced), state, choice)
	}
}

// fillIn gives a side that steers somewhere its moves in the cells where it can go only one way, as in a dead end.
func fillIn(cells []cell) {
	for side := range 2 {
		steers := slices.ContainsFunc(cells, func(c cell) bool { return c.polls[side].count() > 0 })
		for i := range cells {
			if c := &cells[i]; steers && c.polls[side].count() == 0 {
				c.polls[side] = c.driven[side]
			}
		}
	}
}

// hopeless reports whether the owner of state gets the worst value there is, so that any choice is as good as another.
func hopeless(r *solver.Result, state int) bool {
	b := boundsOf(r, state)
	if r.Game.Owner(state) == r.Objective.Maximizing {
		return b.upper == 0
	}
	return math.IsInf(b.lower, 1) || measured(r) == probability && b.lower == 1
}

// poll counts the headings of one side's states in a cell.
type poll struct {
	votes [headings]int32
	// state and choice are the last that voted.
	state, choice int
}

// move is what a side does in a cell.
type move struct {
	heading heading
	// made says that there is a move, and disputed that it is only the commonest.
	made, disputed bool
}

func (p *poll) add(h heading, state, choice int) {
	p.votes[h]++
	p.state, p.choice = state, choice
}

func (p *poll) count() (n int) {
	for _, votes := range p.votes {
		n += int(votes)
	}
	return n
}

func (p *poll) move() move {
	most := slices.Max(p.votes[:])
	return move{heading(slices.Index(p.votes[:], most)), most > 0, int(most) < p.count()}
}

// describe is for a tooltip.
func (p *poll) describe(g *game.Game) string {
	switch m, n := p.move(), p.count(); {
	case n == 1 && p.choice != noChoice && g.ActionName(p.choice) != "":
		return "; " + g.PlayerName(p.state) + " plays " + actionName(g, p.state, p.choice)
	case m.disputed:
		return fmt.Sprintf("; %s in %d of %d", string([]rune("•→↗↑↖←↙↓↘")[m.heading]), p.votes[m.heading], n)
	}
	return ""
}
