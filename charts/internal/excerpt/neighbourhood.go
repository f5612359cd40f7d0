// Package excerpt chooses the part of a game that fits in a picture.
package excerpt

import (
	"cmp"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
)

// Elsewhere stands for the outcomes of a choice that there was no room for.
const Elsewhere = -1

// bushy is the number of branches beyond which a state is pruned.
const bushy = 6

// Part is some states of a game, with some of their choices.
type Part struct {
	States []State
	index  map[int]int
	game   *game.Game
	idle   func(state int) bool
	choose func(state int) []int
	// room is the number of states, and edges the number of branches, that may still be added.
	room, edges int
}

// State is a state of a Part.
type State struct {
	Number  int
	Choices []Choice
	// Idle states have nothing worth drawing, and so no Choices.
	Idle bool
	// Cut says that the state has more choices than are listed.
	Cut bool
	// Pruned says that it lists only the choices that are made, instead of being Cut.
	Pruned bool
}

// Choice is a choice with one branch for each distinct successor. The last may lead Elsewhere.
type Choice struct {
	Number   int
	Branches []game.Branch
}

// Index returns the position of a state in States.
func (p *Part) Index(state int) int { return p.index[state] }

// Absorbing reports whether play can never leave state.
func Absorbing(g *game.Game, state int) bool {
	a := g.Raw()
	successors := a.Successor[a.BranchStart[a.ChoiceStart[state]]:a.BranchStart[a.ChoiceStart[state+1]]]
	return !slices.ContainsFunc(successors, func(to int32) bool { return int(to) != state })
}

// Around returns the states nearest to the centres, within limits on states
// and on branches. A game within both limits is returned whole, but for the
// choices of the states that are idle. Of any other, a state with many branches
// lists only the choices that choose gives, if that is not nil and gives some. A centre of a turn-based game lists all.
func Around(g *game.Game, centres []int, maxStates, maxBranches int, idle func(state int) bool, choose func(state int) []int) *Part {
	p := &Part{index: map[int]int{}, game: g, idle: idle, room: maxStates, edges: maxBranches}
	if g.NumStates() > maxStates || g.NumTransitions() > maxBranches {
		p.choose = choose
	}
	for _, s := range centres {
		p.add(s)
	}
	forced := len(p.States)
	for i := range forced {
		p.expand(i, true)
	}
	// Predecessors show how play gets here. They get up to a third of the room at once, and later what is left.
	p.addPredecessors(forced, p.room/3)
	for next := forced; ; {
		for ; next < len(p.States); next++ {
			p.expand(next, false)
		}
		if g.NumStates() <= maxStates {
			for s := range g.NumStates() {
				p.add(s)
			}
		} else if !slices.ContainsFunc(p.States, func(s State) bool { return s.Cut }) {
			p.addPredecessors(len(p.States), p.room)
		}
		if next == len(p.States) {
			return p
		}
	}
}

func (p *Part) has(state int) bool {
	_, ok := p.index[state]
	return ok
}

func (p *Part) add(state int) {
	if p.has(state) || p.room <= 0 {
		return
	}
	idle := p.idle(state)
	p.index[state] = len(p.States)
	p.States = append(p.States, State{Number: state, Idle: idle, Cut: !idle})
	p.room--
}

// expand lists the choices of the i-th state if they all fit. In part, it lists as much as does.
func (p *Part) expand(i int, inPart bool) {
	if !p.States[i].Cut || len(p.States[i].Choices) > 0 {
		return
	}
	first, end := p.game.Choices(p.States[i].Number)
	if (!inPart || p.game.Concurrent()) && p.prunes(first, end) {
		if chosen := p.choose(p.States[i].Number); len(chosen) > 0 {
			for k, c := range chosen {
				if !p.fits(c, c+1) && (!inPart || k > 0) {
					return
				}
				p.addChoice(i, c)
			}
			p.States[i].Cut, p.States[i].Pruned = false, true
			return
		}
	}
	if !inPart && !p.fits(first, end) {
		return
	}
	c := first
	for ; c < end && p.edges > 0 && (c == first || p.fits(c, c+1)); c++ {
		p.addChoice(i, c)
	}
	p.States[i].Cut = c < end
}

func (p *Part) prunes(first, end int) bool {
	starts := p.game.Raw().BranchStart
	return p.choose != nil && end-first > 1 && starts[end]-starts[first] > bushy
}

func (p *Part) fits(first, end int) bool {
	a := p.game.Raw()
	successors := a.Successor[a.BranchStart[first]:a.BranchStart[end]]
	if len(successors) > p.edges {
		return false
	}
	fresh := map[int32]bool{}
	for _, to := range successors {
		if !p.has(int(to)) {
			fresh[to] = true
		}
	}
	return len(fresh) <= p.room
}

func (p *Part) addChoice(i, choice int) {
	branches := p.game.Branches(choice)
	if !p.fits(choice, choice+1) {
		slices.SortStableFunc(branches, func(a, b game.Branch) int { return cmp.Compare(b.Probability, a.Probability) })
		// Beyond a dozen, the outcomes of one action cannot be told apart.
		p.room = min(p.room, 12)
	}
	var merged []game.Branch
	rest := 0.0
	for _, b := range branches {
		p.add(b.To)
		if !p.has(b.To) {
			rest += b.Probability
		} else if k := slices.IndexFunc(merged, func(m game.Branch) bool { return m.To == b.To }); k >= 0 {
			merged[k].Probability += b.Probability
		} else {
			merged = append(merged, b)
		}
	}
	if rest > 0 {
		merged = append(merged, game.Branch{To: Elsewhere, Probability: rest})
	}
	p.edges -= len(merged)
	p.States[i].Choices = append(p.States[i].Choices, Choice{choice, merged})
}

// addPredecessors adds up to limit states that lead to one of the first n,
// each with the choice that does so. It reads the whole game once.
func (p *Part) addPredecessors(n, limit int) {
	wanted := make([]int, n)
	for i := range wanted {
		wanted[i] = p.States[i].Number
	}
	targets, a := game.SetOf(wanted...), p.game.Raw()
	leadsThere := func(to int32) bool { return targets.Has(int(to)) }
	floor := p.room - limit
	for s := 0; s < len(a.Owner) && p.room > floor; s++ {
		first, end := p.game.Choices(s)
		for c := first; c < end; c++ {
			if !slices.ContainsFunc(a.Successor[a.BranchStart[c]:a.BranchStart[c+1]], leadsThere) || p.has(s) {
				continue
			}
			// The state itself takes a place too.
			p.room--
			whole, one := p.fits(first, end) && !p.prunes(first, end), p.fits(c, c+1)
			p.room++
			if !one {
				return
			}
			p.add(s)
			if i := p.index[s]; whole {
				p.expand(i, false)
			} else {
				p.addChoice(i, c)
			}
		}
	}
}
