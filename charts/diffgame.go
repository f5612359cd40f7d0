package charts

import (
	"slices"

	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// absent stands for a state or a choice that one of two games lacks.
const absent = -1

// overlay is the later of two games, with what only the earlier had put back in. Its states are the pairs.
type overlay struct {
	before, after *solver.Result
	pairs         []DiffPair
	// earlier and later give each choice's number in the two games.
	earlier, later []int

	arrays game.Arrays
	names  game.Names
	// ofBefore and ofAfter give the pair of each state of the two games.
	ofBefore, ofAfter []int32
	actions           map[string]int32
}

func newOverlay(before, after *solver.Result, pairs []DiffPair) (*overlay, bool) {
	o := &overlay{before: before, after: after, pairs: pairs, actions: map[string]int32{}}
	o.ofBefore, o.ofAfter = slices.Repeat([]int32{absent}, before.Game.NumStates()), slices.Repeat([]int32{absent}, after.Game.NumStates())
	for s, p := range pairs {
		if p.Before < absent || p.Before >= len(o.ofBefore) || p.After < absent || p.After >= len(o.ofAfter) || max(p.Before, p.After) == absent {
			return nil, false
		}
		if p.Before != absent {
			o.ofBefore[p.Before] = int32(s)
		}
		if p.After != absent {
			o.ofAfter[p.After] = int32(s)
		}
	}
	return o, !slices.Contains(o.ofBefore, absent) && !slices.Contains(o.ofAfter, absent)
}

// latest returns the last result that has a state, and its number there.
func (o *overlay) latest(state int) (*solver.Result, int) {
	if p := o.pairs[state]; p.After != absent {
		return o.after, p.After
	}
	return o.before, o.pairs[state].Before
}

func (o *overlay) stakes() (stakes, error) {
	o.arrays.ChoiceStart, o.arrays.BranchStart = []int32{0}, []int32{0}
	for s, p := range o.pairs {
		r, at := o.latest(s)
		o.addChoices(p)
		o.arrays.Owner, o.arrays.ChoiceStart = append(o.arrays.Owner, r.Game.Owner(at)), append(o.arrays.ChoiceStart, int32(len(o.later)))
	}
	var initial []int
	for _, s := range o.after.Game.InitialStates() {
		initial = append(initial, int(o.ofAfter[s]))
	}
	names := &o.names
	names.Title, names.State = o.after.Game.Title(), func(s int) string { r, at := o.latest(s); return r.Game.StateName(at) }
	same := func(a, b game.Variable) bool {
		return a.Name == b.Name && a.Bool == b.Bool && slices.Equal(a.Symbols(), b.Symbols())
	}
	if variables := o.after.Game.Variables(); len(variables) > 0 && slices.EqualFunc(variables, o.before.Game.Variables(), same) {
		names.Variables, names.Values = variables, func(s int, dst []int) { r, at := o.latest(s); copy(dst, r.Game.Values(at)) }
	}
	g, err := game.New(game.Spec{Arrays: o.arrays, Names: o.names, Initial: initial})
	if err != nil {
		return stakes{}, err
	}
	g = g.WithPlayerNames(func(s int) string { r, at := o.latest(s); return r.Game.PlayerName(at) })
	both := func(s int) bool { r, at := o.latest(s); return bothMove(r.Game, at) }
	return stakes{game: g, both: both, objective: solver.Objective{
		Goal:  game.SetWhere(len(o.pairs), func(s int) bool { r, at := o.latest(s); return r.Objective.Goal.Has(at) }),
		Avoid: game.SetWhere(len(o.pairs), func(s int) bool { r, at := o.latest(s); return r.Objective.Avoid.Has(at) }),
	}}, nil
}

// addChoices adds the later choices, and then those earlier ones that are gone or led to a state that is.
func (o *overlay) addChoices(p DiffPair) {
	now, then := choiceNames(o.after.Game, p.After), choiceNames(o.before.Game, p.Before)
	for k, name := range now.names {
		o.addChoice(o.after.Game, now.first+k, o.ofAfter)
		o.earlier, o.later = append(o.earlier, then.named(name)), append(o.later, now.first+k)
	}
	isGone := func(b game.Branch) bool { return o.pairs[o.ofBefore[b.To]].After == absent }
	for k, name := range then.names {
		if c := then.first + k; now.named(name) == absent || slices.ContainsFunc(o.before.Game.Branches(c), isGone) {
			o.addChoice(o.before.Game, c, o.ofBefore)
			o.earlier, o.later = append(o.earlier, c), append(o.later, absent)
		}
	}
}

func (o *overlay) addChoice(g *game.Game, choice int, pairOf []int32) {
	s := &o.arrays
	for _, b := range g.Branches(choice) {
		s.Successor, s.Probability = append(s.Successor, pairOf[b.To]), append(s.Probability, b.Probability)
	}
	name := g.ActionName(choice)
	if _, known := o.actions[name]; !known {
		o.actions[name], o.names.Actions = int32(len(o.actions)), append(o.names.Actions, name)
	}
	s.BranchStart, o.names.ChoiceAction = append(s.BranchStart, int32(len(s.Successor))), append(o.names.ChoiceAction, o.actions[name])
}

// namedChoices are those of one state.
type namedChoices struct {
	first int
	names []string
}

func choiceNames(g *game.Game, state int) (c namedChoices) {
	if state == absent {
		return c
	}
	first, end := g.Choices(state)
	for choice := first; choice < end; choice++ {
		c.first, c.names = first, append(c.names, actionName(g, state, choice))
	}
	return c
}

func (c namedChoices) named(name string) int {
	if k := slices.Index(c.names, name); k >= 0 {
		return c.first + k
	}
	return absent
}
