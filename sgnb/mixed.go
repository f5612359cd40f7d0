package sgnb

import (
	"slices"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/solver/game"
)

// Mix returns the probability of each move that the side may make in the one state that
// selector picks, at the start of play. In a turn-based game, one action has them all.
func (s *Strategy) Mix(selector string) (map[string]float64, error) { return s.MixAt(selector, 0) }

// MixAt is Mix after the given number of steps.
func (s *Strategy) MixAt(selector string, step int) (map[string]float64, error) {
	state, err := s.stateAt(selector, step)
	if err != nil {
		return nil, err
	}
	if !s.isMixed() {
		action, err := s.actionIn(state, step, selector)
		if err != nil {
			return nil, err
		}
		return map[string]float64{action: 1}, nil
	}
	mix := map[string]float64{}
	for _, m := range s.movesIn(state, step) {
		mix[m.Move] += m.Probability
	}
	return mix, nil
}

func (s *Strategy) isMixed() bool { return s.result.raw.Game.Concurrent() }

func (s *Strategy) movesIn(state, step int) (moves []format.MoveChance) {
	names := s.result.raw.Game.MoveNames(state, s.raw.Player)
	for k, probability := range s.raw.Mix(state, step) {
		if probability > 0 {
			moves = append(moves, format.MoveChance{Move: names[k], Probability: probability})
		}
	}
	return moves
}

func (s *Strategy) mixText(state, step int) string {
	return charts.FormatMix(s.result.raw.Game.MoveNames(state, s.raw.Player), s.raw.Mix(state, step))
}

func (s *Strategy) mixes(state int) (mixes []format.TimedMix) {
	for step := range s.lastChange() + 1 {
		if moves := s.movesIn(state, step); step == 0 || !slices.Equal(moves, mixes[len(mixes)-1].Moves) {
			mixes = append(mixes, format.TimedMix{FromStep: step, Moves: moves})
		}
	}
	return mixes
}

// forFix puts the player before a move that the other side has too, as Fix asks.
func (s *Strategy) forFix(state int, move string) string {
	g, side := s.result.raw.Game, s.raw.Player
	if !s.isMixed() || !slices.Contains(g.MoveNames(state, 1-side), move) || len(g.PlayerNames(side)) > 1 {
		return move
	}
	return g.PlayerNames(side)[0] + ":" + move
}

func countMoves(g *game.Game, state int, side game.Player) int {
	rows, columns, _ := g.Matrix(state)
	return [...]int{rows, columns}[side]
}

func bothMove(g *game.Game, state int) bool {
	return g.Concurrent() && countMoves(g, state, Maximizer) > 1 && countMoves(g, state, Minimizer) > 1
}

// whoMoves names the player who chooses in a state.
func whoMoves(g *game.Game, state int) string {
	if bothMove(g, state) {
		return "both"
	}
	idle := func(side game.Player) bool { return g.MoveNames(state, side)[0] == "" }
	if first, end := g.Choices(state); g.Concurrent() && end-first == 1 && idle(Maximizer) == idle(Minimizer) {
		return "nobody"
	}
	return g.PlayerName(state)
}
