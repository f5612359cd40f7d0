package charts

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/excerpt"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// mostStructures is the most reward structures whose amounts are written on one picture.
const mostStructures = 3

// stakes is what a view says that play is for: an objective, and the rewards that count.
type stakes struct {
	game       *game.Game
	objective  solver.Objective
	structures []game.Rewards
	// both, if not nil, says where both sides move, for a game that does not know.
	both func(state int) bool
}

func stakesOfGame(g *game.Game) stakes {
	return stakes{game: g, objective: solver.Objective{Goal: g.Targets()}, structures: namedRewards(g)}
}

func stakesOf(r *solver.Result) stakes {
	s := stakes{game: r.Game, objective: r.Objective}
	if all, i := namedRewards(r.Game), r.Objective.Structure; quantityOf(r.Objective.Measure) == reward && i >= 0 && i < len(all) {
		if s.structures = all[i : i+1]; r.Objective.Measure == solver.InstantReward {
			all[i].Choice = nil
		}
	}
	return s
}

// namedRewards calls a structure without a name by its place, from 1.
func namedRewards(g *game.Game) []game.Rewards {
	all := g.Rewards()
	for i := range all {
		if _, err := strconv.Atoi(all[i].Name); all[i].Name == "" || err == nil {
			all[i].Name = "#" + cmp.Or(all[i].Name, strconv.Itoa(i+1))
		}
	}
	return all
}

// counts reports whether what is earned in state counts, which it does not once a reward's goal is reached.
func (s stakes) counts(state int) bool {
	return s.objective.Measure == solver.Probability || !s.objective.Goal.Has(state)
}

// idle reports whether play never leaves state, and earns nothing there.
func (s stakes) idle(state int) bool {
	first, end := s.game.Choices(state)
	earns := func(r game.Rewards) bool {
		return r.OfState(state) != 0 || r.Choice != nil && slices.ContainsFunc(r.Choice[first:end], func(amount float64) bool { return amount != 0 })
	}
	return excerpt.Absorbing(s.game, state) && (!s.counts(state) || !slices.ContainsFunc(s.structures, earns))
}

func (s stakes) bothMove(state int) bool {
	return bothMove(s.game, state) || s.both != nil && s.both(state)
}

func (s stakes) kindOf(state int) nodeKind {
	switch first, end := s.game.Choices(state); {
	case s.objective.Goal.Has(state):
		return targetState
	case s.objective.Avoid.Has(state):
		return avoidedState
	case s.idle(state):
		return sinkState
	case end-first == 1 && excerpt.Absorbing(s.game, state):
		return earningSink
	case s.bothMove(state):
		return concurrentState
	case s.game.Owner(state) == game.Maximizer:
		return maximizerState
	}
	return minimizerState
}

// owner names who chooses in state, with its side.
func (s stakes) owner(state int) string {
	if s.bothMove(state) {
		return concurrentState.String()
	} else if isUnowned(s.game, state) {
		return nobody
	}
	return sideName(s.game.Owner(state), s.game.PlayerName(state))
}

// standing names the owner of a state or, where that no longer matters, its kind.
func (s stakes) standing(state int) string {
	if kind := s.kindOf(state); !kind.isOwned() {
		return kind.String()
	}
	return s.owner(state)
}

// earned lists the amounts that are not zero, such as "+5 money", of a state or else of one of its choices.
func (s stakes) earned(structures []game.Rewards, state, choice int, write func(amount float64, name string) string) (texts []string) {
	for _, r := range structures {
		amount := r.OfState(state)
		if choice != noChoice {
			amount = r.OfChoice(choice)
		}
		if amount != 0 && s.counts(state) {
			texts = append(texts, write(amount, r.Name))
		}
	}
	return texts
}

const noChoice = -1

// earnings returns the line of a tooltip or a listing for a state or one of its choices, if that earns anything.
func (s stakes) earnings(state, choice int) []string {
	texts := s.earned(s.structures, state, choice, func(amount float64, name string) string { return digits.Amount(amount, 12) + " " + name })
	if texts == nil {
		return nil
	}
	return []string{"earns " + strings.Join(texts, ", ")}
}

// chooseRewards picks the structures to write on the picture, and adds their key and the notes on the others.
func (p *picture) chooseRewards() {
	var even, others []string
	for _, r := range p.structures {
		if amount := p.sameEverywhere(r); amount != 0 {
			even = append(even, digits.Amount(amount, 6)+" "+r.Name)
			r.State = nil
		}
		switch {
		case !p.shows(r):
		case len(p.written) < mostStructures:
			p.written = append(p.written, r)
		default:
			others = append(others, r.Name)
		}
	}
	if len(p.written) > 0 {
		name := "reward"
		if len(p.written) == 1 {
			name += ": " + style.Shorten(p.written[0].Name, style.TextSize, longestName)
		}
		p.addKey(name, style.Plus, option.Map{"color": style.Red})
	}
	if even != nil {
		where := "Every state shown"
		if slices.ContainsFunc(p.part.States, func(s excerpt.State) bool { return !p.counts(s.Number) }) {
			where += ", but for the targets,"
		}
		p.notes = append(p.notes, fmt.Sprintf("%s earns %s.", where, strings.Join(even, ", ")))
	}
	if others != nil {
		p.notes = append(p.notes, "Rewards in the tooltips only: "+style.Shorten(strings.Join(others, ", "), style.SmallSize, 600)+".")
	}
}

// sameEverywhere returns the reward of the states shown if they are several and all have the same, and otherwise 0.
func (p *picture) sameEverywhere(r game.Rewards) float64 {
	var amounts []float64
	for _, state := range p.part.States {
		if p.counts(state.Number) {
			amounts = append(amounts, r.OfState(state.Number))
		}
	}
	if len(amounts) < 4 || slices.Min(amounts) != slices.Max(amounts) {
		return 0
	}
	return amounts[0]
}

// shows reports whether anything in the picture earns of r.
func (p *picture) shows(r game.Rewards) bool {
	return slices.ContainsFunc(p.part.States, func(s excerpt.State) bool {
		return p.counts(s.Number) && (r.OfState(s.Number) != 0 || slices.ContainsFunc(s.Choices, func(c excerpt.Choice) bool { return r.OfChoice(c.Number) != 0 }))
	})
}

// rewardLines returns what is written under the name of a state or of one of its choices.
func (p *picture) rewardLines(state, choice int) []string {
	return p.earned(p.written, state, choice, func(amount float64, name string) string {
		text := strings.Replace("+"+digits.Amount(amount, 4), "+-", "-", 1)
		if len(p.written) == 1 {
			return text
		}
		return text + " " + style.Shorten(name, style.SmallSize, longestName/2)
	})
}
