package charts

import (
	"cmp"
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

// stressMixes draws each pair of moves as boldly as it is likely.
func (p *picture) stressMixes(mix func(int, game.Player) []float64) {
	chance := map[int]float64{}
	for i, state := range p.part.States {
		s := state.Number
		rows, columns, choices := p.game.Matrix(s)
		x, y := mix(s, game.Maximizer), mix(s, game.Minimizer)
		if !p.nodes[i].kind.goesOn() || len(x) != rows || len(y) != columns {
			continue
		}
		for k, choice := range choices {
			chance[int(choice)] = x[k/columns] * y[k%columns]
		}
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
