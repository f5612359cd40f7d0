package charts

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver/game"
)

// bothMove reports whether both sides have a choice to make in state.
func bothMove(g *game.Game, state int) bool {
	if !g.Concurrent() {
		return false
	}
	rows, columns, _ := g.Matrix(state)
	return rows > 1 && columns > 1
}

// nobody stands for the owner of a state that is neither side's.
const nobody = "nobody"

// isUnowned reports whether both sides are idle in state, or both have just one move.
func isUnowned(g *game.Game, state int) bool {
	if first, end := g.Choices(state); !g.Concurrent() || end-first > 1 {
		return false
	}
	return (g.MoveNames(state, game.Maximizer)[0] == "") == (g.MoveNames(state, game.Minimizer)[0] == "")
}

// FormatMix writes the moves that have a chance, the likeliest first, as in
// "heads 0.75, tails 0.25". A sure move is just its name.
func FormatMix(moves []string, mix []float64) string {
	var played []int
	for k := range min(len(moves), len(mix)) {
		if mix[k] > 0 {
			played = append(played, k)
		}
	}
	if len(played) == 1 {
		return moves[played[0]]
	}
	slices.SortStableFunc(played, func(a, b int) int { return cmp.Compare(digits.Round(mix[b], 3), digits.Round(mix[a], 3)) })
	var parts []string
	separator := ", "
	for _, k := range played {
		if strings.Contains(moves[k], ",") {
			separator = "; "
		}
		parts = append(parts, moves[k]+" "+chanceText(mix[k]))
	}
	return strings.Join(parts, separator)
}

// chanceText does not pass a near certainty off as one.
func chanceText(p float64) string {
	if text := digits.Number(p, 3); text != "1" || p == 1 {
		return text
	}
	return "≈ 1"
}

// mixText is empty for a side that has no choice in state.
func mixText(g *game.Game, state int, side game.Player, mix func(int, game.Player) []float64) string {
	if moves := g.MoveNames(state, side); len(moves) > 1 {
		return FormatMix(moves, mix(state, side))
	}
	return ""
}

// chances gives each choice of state the probability that both sides' mixes make it.
func chances(g *game.Game, state int, mix func(int, game.Player) []float64) map[int]float64 {
	rows, columns, choices := g.Matrix(state)
	x, y := mix(state, game.Maximizer), mix(state, game.Minimizer)
	all := map[int]float64{}
	for k := 0; k < len(choices) && len(x) == rows && len(y) == columns; k++ {
		all[int(choices[k])] = x[k/columns] * y[k%columns]
	}
	return all
}

// made returns the function that lists the choices made in a state, the likeliest first, or nil if o does not tell.
func (o GraphOptions) made(g *game.Game) func(state int) []int {
	if o.Mix == nil && o.Choice == nil {
		return nil
	}
	return func(state int) []int {
		if o.Mix == nil {
			return slices.DeleteFunc([]int{o.Choice(state)}, func(choice int) bool { return choice == noChoice })
		}
		all := chances(g, state, o.Mix)
		maps.DeleteFunc(all, func(_ int, chance float64) bool { return chance < 0.001 })
		return slices.SortedFunc(maps.Keys(all), func(a, b int) int { return cmp.Or(cmp.Compare(all[b], all[a]), a-b) })
	}
}

// stressMixes draws each pair of moves as boldly as it is likely.
func (p *picture) stressMixes(mix func(int, game.Player) []float64) {
	chance := map[int]float64{}
	for i, state := range p.part.States {
		s := state.Number
		if !p.nodes[i].kind.goesOn() {
			continue
		}
		maps.Copy(chance, chances(p.game, s, mix))
		for side, players := range p.players {
			if text := mixText(p.game, s, game.Player(side), mix); text != "" {
				p.facts[i] = append(p.facts[i], sideName(game.Player(side), players...)+" plays "+text)
			}
		}
	}
	for i, choice := range p.choices {
		a, weight := &p.actions[i], chance[choice.Number]
		if !(weight > 0) {
			continue
		}
		a.lineStyle = option.Map{"color": style.Ink, "width": tenths(1 + 2*weight)}
		p.addKey("played", style.Thick, option.Map{"color": style.Ink})
		if weight < 1 {
			a.name += "\n(" + chanceText(weight) + ")"
			p.Actions[i].Label.Size = labelSize([]string{a.name}, a.rewards, style.TextSize)
			p.noteOnce("In brackets: the chance that the two sides' mixes make that pair of moves.")
		}
	}
}
