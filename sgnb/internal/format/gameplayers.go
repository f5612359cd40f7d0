package format

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/format/listing"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// savedPlayers returns the type and players to save. They are empty for a game that has just two sides,
// as one has that is divided otherwise than between its first player and the rest.
func savedPlayers(m *model.Model) (kind string, players []string) {
	twoSided := slices.Equal(m.Players, []string{maximizerName, minimizerName})
	if m.Joint != nil && twoSided {
		return m.Type, nil
	} else if m.Joint != nil {
		return m.Type, model.DistinctNames(m.Players)
	}
	for state := range m.Game.NumStates() {
		if (m.Player(state) == 0) != (m.Game.Owner(state) == game.Maximizer) {
			return "", nil
		}
	}
	if m.Type != model.SMG {
		return m.Type, nil
	} else if twoSided {
		return "", nil
	}
	return m.Type, model.DistinctNames(m.Players)
}

// roster holds the players of a saved game. Its players are nil if the game has just two sides.
type roster struct {
	kind     string
	players  []string
	numberOf map[string]int
	owners   []uint16
}

func (r *gameReader) readPlayers() {
	if r.kind = model.SMG; r.seek("type") {
		at := r.at
		if r.kind = r.budget.Keep(r.str("type")); r.concurrent() && r.version < concurrentVersion {
			r.failf(at, `a concurrent game needs "version": %d`, concurrentVersion)
		} else if !slices.Contains([]string{model.SMG, model.CSG, model.MDP, model.DTMC}, r.kind) {
			r.failf(at, "%w", listing.TypeError(r.kind))
		}
	}
	isGame := r.kind == model.SMG || r.concurrent()
	if !isGame {
		r.players = listing.NumberedPlayers(1)
	}
	if r.numberOf = map[string]int{}; !r.seek("players") {
		return
	}
	if !isGame {
		r.failf(r.at, "a model of type %s has no players", r.kind)
	}
	for i := range r.items("players") {
		r.peek()
		at, name := r.at, r.budget.Keep(r.str("players"))
		if _, known := r.numberOf[name]; known || name == "" {
			r.failf(at, "player %d needs a name of its own", i+1)
		} else if i == model.MaxPlayers {
			r.failf(at, "a model may have at most %d players", model.MaxPlayers)
		}
		r.numberOf[name], r.players = i, append(r.players, name)
	}
}

// assign gives the next state to the player that it names or, if it names none, that its side leaves.
func (r *gameReader) assign(state string, side game.Player, player string, choices int) {
	number, known := r.numberOf[player]
	problem := ""
	switch {
	case r.players == nil && player == "":
		return
	case player != "" && !known:
		problem = fmt.Sprintf(`its player %q is not among the game's "players"`, input.Shorten(player))
	case player != "" && (number == 0) != (side == game.Maximizer):
		problem = fmt.Sprintf("its owner and its player disagree: only the first player is the %s", maximizerName)
	case player == "" && side == game.Minimizer:
		if number = 1; len(r.players) == 1 {
			problem = fmt.Sprintf("its owner is %q, but there is no second player", minimizerName)
		} else if len(r.players) > 2 {
			problem = `it must name its "player", as the minimizer is several`
		}
	}
	if r.kind == model.DTMC && choices > 1 {
		problem = cmp.Or(problem, "it has several actions, but the model is a dtmc")
	}
	if r.owners = append(r.owners, uint16(number)); problem != "" {
		r.note(state, "", problem)
	}
}
