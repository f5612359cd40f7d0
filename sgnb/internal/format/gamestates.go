package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/build"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

var maximizerName, minimizerName = model.SideName(game.Maximizer), model.SideName(game.Minimizer)

func (r *gameReader) readState(state int) {
	name, owner, player, values, choices, hasActions := r.names[state], "", "", 0, 0, false
	for key, at := range r.fields("states") {
		if key = fieldName(key); r.concurrent() && (key == "owner" || key == "player") {
			r.failf(at, `a state of a concurrent game has no %q; its actions have "moves"`, key)
		}
		switch key {
		case "name":
			r.str(key)
		case "owner":
			owner = r.str(key)
		case "player":
			if r.version == 1 {
				r.unknownField(at)
			}
			player = r.str(key)
		case "rewards":
			r.passRewards(at)
		case "values":
			values = r.readValues()
		case "actions":
			if hasActions {
				r.failf(at, `the state has "actions" twice`)
			}
			if hasActions = true; r.concurrent() {
				r.readJointActions(name)
			} else {
				choices = r.readActions(name)
			}
		default:
			r.unknownField(at)
		}
	}
	if values != len(r.variables) {
		r.note(name, "", fmt.Sprintf("it has %s for %s", words.Count(values, "value"), words.Count(len(r.variables), "variable")))
	} else if values > 0 {
		r.valuations.Set(state, r.values)
	}
	side := game.Maximizer
	if r.concurrent() {
		r.arrays.EndState(side)
		return
	} else if owner == minimizerName {
		side = game.Minimizer
	} else if owner != maximizerName {
		r.note(name, "", fmt.Sprintf("its owner is %q, not %q or %q", input.Shorten(owner), maximizerName, minimizerName))
	}
	r.assign(name, side, player, choices)
	r.arrays.EndState(side)
}

// readValues returns how many there are, and keeps no more than the variables can take.
func (r *gameReader) readValues() (count int) {
	r.values = r.values[:0]
	for range r.items("values") {
		value, _ := parsed(r.jsonScanner, "values", numberFirsts, strconv.Atoi)
		if count++; count <= len(r.variables) {
			r.values = append(r.values, value)
		}
	}
	return count
}

func (r *gameReader) readActions(state string) (count int) {
	seen := map[string]bool{}
	for range r.items("actions") {
		name := ""
		earlier := r.readAction(state, "name", func() { name = r.str("name") })
		if seen[name] {
			r.note(state, "", "the action is defined twice")
		}
		seen[name] = true
		r.addChoice(name, earlier)
	}
	return len(seen)
}

// readAction leaves the field that names the action to readName. It returns how many mistakes there were before.
func (r *gameReader) readAction(state, nameField string, readName func()) (earlier int) {
	earlier, r.branches = len(r.mistakes), r.branches[:0]
	for key, at := range r.fields("actions") {
		switch fieldName(key) {
		case nameField:
			readName()
		case "rewards":
			r.passRewards(at)
		case "outcomes":
			r.readOutcomes(state)
		default:
			r.unknownField(at)
		}
	}
	if len(r.mistakes) == earlier {
		r.checkOutcomes(state)
	}
	return earlier
}

// addChoice adds the action that was read. Its name may come after its outcomes, so their mistakes get it only now.
func (r *gameReader) addChoice(name string, earlier int) {
	for i := earlier; i < len(r.mistakes); i++ {
		r.mistakes[i].Action = strings.Clone(input.Shorten(name))
	}
	r.arrays.AddChoice(name, r.branches)
}

func (r *gameReader) readOutcomes(state string) {
	r.branches = r.branches[:0]
	for range r.items("outcomes") {
		to, p, given := "", 0.0, false
		for key, at := range r.fields("outcomes") {
			switch key = fieldName(key); key {
			case "to":
				to = r.str(key)
			case "probability":
				p, given = parsed(r.jsonScanner, key, numberFirsts, parseFloat)
			default:
				r.unknownField(at)
			}
		}
		if !given {
			r.note(state, "", fmt.Sprintf("the outcome %q has no probability", input.Shorten(to)))
		} else if p < 0 {
			r.note(state, "", fmt.Sprintf("the probability of %q is negative: %v", input.Shorten(to), p))
		} else if successor, known := r.resolve(to, state, "it leads to"); known {
			r.branches = append(r.branches, game.Branch{To: successor, Probability: p})
		}
	}
}

// parseFloat refuses a number that is so small that it would be read as 0, as that would change the game's graph.
func parseFloat(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if x == 0 && err == nil {
		if digits, _, _ := strings.Cut(strings.ToLower(text), "e"); strings.ContainsAny(digits, "123456789") {
			return 0, strconv.ErrRange
		}
	}
	return x, err
}

func (r *gameReader) checkOutcomes(state string) {
	for _, problem := range build.DistributionProblems(r.branches, func(k int) string { return r.names[r.branches[k].To] }) {
		r.note(state, "", problem)
	}
}
