package format

import (
	"context"
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// concurrentVersion is the version of a saved game that only concurrent games get.
const concurrentVersion = 3

// fidelityNames has the word for each model.Fidelity. A file leaves out the first.
var fidelityNames = []string{model.Defining: "", model.Recoverable: "recoverable", model.Rounded: "rounded", model.Doubtful: "doubtful"}

// firstAgainstRest returns a concurrent model whose first player is Maximizer, as a file has it. One that
// is divided otherwise gets its two sides as its players.
func firstAgainstRest(ctx context.Context, m *model.Model) (*model.Model, error) {
	first := make([]bool, len(m.Players))
	first[0] = true
	if g, err := m.Coalition(first); err == nil && g == m.Game {
		return m, nil
	}
	return m.TwoSided(ctx)
}

// savedMoves returns what each player does in a choice.
func savedMoves(m *model.Model, choice int) []string {
	moves := make([]string, len(m.Players))
	for player, move := range m.Joint.Of(choice, len(moves)) {
		moves[player] = m.Joint.Names[move]
	}
	return moves
}

func (r *gameReader) concurrent() bool { return r.kind == model.CSG }

func (r *gameReader) numPlayers() int {
	if r.players == nil {
		return 2
	}
	return len(r.players)
}

func (r *gameReader) readFidelity() model.Fidelity {
	if r.peek(); !r.concurrent() {
		r.failf(r.at, `only a concurrent game has a "fidelity"`)
	}
	at, name := r.at, r.str("fidelity")
	fidelity := slices.Index(fidelityNames, name)
	if fidelity < 0 {
		r.failf(at, "the fidelity %q is not %s", input.Shorten(name), words.Either(fidelityNames[1:]))
	}
	return model.Fidelity(fidelity)
}

// doubtWarnings stands in for the warning that a Doubtful model had before it was saved.
func doubtWarnings(file, numbers string, fidelity model.Fidelity) []string {
	if fidelity != model.Doubtful {
		return nil
	}
	return []string{fmt.Sprintf("%s: some of %s could not be computed accurately; bounds are for the rounded numbers, and thresholds are left undecided", file, numbers)}
}

// readMoves keeps no more than one move beyond those of the players.
func (r *gameReader) readMoves() (moves []string) {
	for range r.items("moves") {
		if move := r.str("moves"); len(moves) <= r.numPlayers() {
			moves = append(moves, move)
		}
	}
	return moves
}

// combinations gathers the joint moves of one state.
type combinations struct {
	// moves lists those of each player, and places gives each one's place there.
	moves  [][]string
	places []map[string]int
	seen   map[string]bool
	broken bool
}

func newCombinations(players int) *combinations {
	c := &combinations{moves: make([][]string, players), places: make([]map[string]int, players), seen: map[string]bool{}}
	for player := range c.places {
		c.places[player] = map[string]int{}
	}
	return c
}

// add returns what is wrong with the moves of an action, or "".
func (c *combinations) add(moves []string) (problem string) {
	if len(moves) != len(c.moves) {
		c.broken = true
		return fmt.Sprintf(`its "moves" must hold one for each of the %s, with "" for the idle`, words.Count(len(c.moves), "player"))
	}
	places := make([]int, len(moves))
	for player, move := range moves {
		if _, known := c.places[player][move]; !known {
			c.places[player][move], c.moves[player] = len(c.moves[player]), append(c.moves[player], move)
		}
		places[player] = c.places[player][move]
	}
	key := fmt.Sprint(places)
	if c.seen[key] {
		return "these moves are defined twice"
	}
	c.seen[key] = true
	return ""
}

// missing returns the first combination of the players' moves that was not added, or nil.
func (c *combinations) missing() (moves []string) {
	if c.broken || len(c.seen) == 0 {
		return nil
	}
	places := make([]int, len(c.moves))
	for c.seen[fmt.Sprint(places)] {
		player := len(places) - 1
		for ; player >= 0 && places[player] == len(c.moves[player])-1; player-- {
			places[player] = 0
		}
		if player < 0 {
			return nil
		}
		places[player]++
	}
	for player, place := range places {
		moves = append(moves, c.moves[player][place])
	}
	return moves
}

// readJointActions is readActions for a concurrent game.
func (r *gameReader) readJointActions(state string) {
	var all *combinations
	for range r.items("actions") {
		if all == nil {
			all = newCombinations(r.numPlayers())
		}
		var moves []string
		earlier := r.readAction(state, "moves", func() { moves = r.readMoves() })
		name, problem := model.JointName(moves...), all.add(moves)
		if problem != "" {
			r.note(state, "", problem)
		}
		if r.addChoice(name, earlier); problem == "" {
			r.arrays.SetMoves(moves...)
		}
		// A side's move is named after each of its players in turn.
		if !r.jointNames[name] {
			r.jointNames[name] = true
			r.budget.Spend(len(name) * len(moves))
		}
	}
	if all == nil {
		return
	}
	if moves := all.missing(); moves != nil {
		r.note(state, "", "no action has the moves "+input.Shorten(fmt.Sprintf("%q", moves))+"; each combination of the players' moves needs one")
	}
}
