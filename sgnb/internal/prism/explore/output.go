package explore

import (
	"path/filepath"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// output collects the arrays of the game.
type output struct {
	owners                   pile[uint16]
	choiceStart, branchStart pile[int32]
	actions, successors      pile[int32]
	probabilities            pile[float64]
	deadlocks                []int
	sharedByActions          int
	remarks                  remarks
}

func (o *output) start() {
	o.choiceStart.extend(1)
	o.branchStart.extend(1)
}

// add appends a block, and returns the room for the numbers of its successors.
func (o *output) add(b *block) []int32 {
	shifted := func(into *pile[int32], ends []int32, base int) {
		room := into.extend(len(ends))
		for i, end := range ends {
			room[i] = end + int32(base)
		}
	}
	shifted(&o.choiceStart, b.choiceEnds, o.actions.length)
	shifted(&o.branchStart, b.branchEnds, o.successors.length)
	o.owners.add(b.owners)
	o.actions.add(b.actions)
	o.probabilities.add(b.probabilities)
	if len(b.deadlocks) > 0 {
		o.deadlocks = append(input.Grow(o.deadlocks, len(b.deadlocks)), b.deadlocks...)
	}
	o.sharedByActions += b.sharedByActions
	o.remarks.add(b.remarks)
	return o.successors.extend(len(b.probabilities))
}

// finish turns the output into a game.
func (e *explorer) finish(initialStates int) (_ *model.Model, err error) {
	defer input.Catch(&err)
	p, layout, states := e.program, e.program.layout, e.numbering.states
	size := max(e.successors.length, len(p.updates)*4)
	release := func() { collectIfLarge(size) }
	e.numbering, e.index, e.spare = nil, nil, nil
	if p.updates = nil; !p.weighsActions() {
		p.commands, p.tests = nil, nil
	}
	release()
	built := model.Model{
		Type: p.modelType, Players: p.players, Fidelity: e.remarks.fidelity(),
		Deadlocks: game.SetOf(e.deadlocks...), SharedTransitions: e.sharedByActions,
		Values: func(state int, variables, dst []int) { layout.unpackSome(&states, state, variables, dst) },
	}
	spec := game.Spec{Names: p.names(&states), Initial: input.Make[int](initialStates)[:initialStates]}
	for s := range spec.Initial {
		spec.Initial[s] = s
	}
	var other sync.WaitGroup
	defer other.Wait()
	spec.Arrays.Probability = e.probabilities.flatten(&other)
	spec.Arrays.Successor, spec.Arrays.BranchStart = e.successors.flatten(&other), e.branchStart.flatten(&other)
	other.Wait()
	release()
	owners := e.owners.flatten(&other)
	spec.Names.ChoiceAction, spec.Arrays.ChoiceStart = e.actions.flatten(&other), e.choiceStart.flatten(&other)
	other.Wait()
	// The states stay for as long as the model, so they give up their room to grow.
	states.heads, states.tails = trim(states.heads), trim(states.tails)
	if spec.Arrays.Owner = model.Sides(owners); p.concurrent != nil {
		built.Joint, spec.Names.Actions = p.concurrent.finish(spec.Names.ChoiceAction)
	} else if len(p.players) > 2 {
		built.Owners = owners
	}
	other.Go(release)
	m, err := model.New(built, spec)
	if err != nil {
		return nil, err
	}
	p.choiceActions, m.Rewards = spec.Names.ChoiceAction, p.rewardSources(m)
	m.Warnings = slices.Concat(p.warnings.List(), e.remarks.warnings(p, m.Game.StateName))
	if len(e.deadlocks) > 0 {
		m.Warnings = append(m.Warnings, model.DeadlockWarning(p.source.Name, len(e.deadlocks), m.Game.StateName(e.deadlocks[0])))
	}
	return m, nil
}

func (p *program) names(states *keys) game.Names {
	layout := p.layout
	names := game.Names{
		Title:  filepath.Base(p.source.Name),
		Values: func(state int, dst []int) { layout.unpack(states, state, dst) },
	}
	names.Actions = input.Make[string](len(p.actions))
	for _, a := range p.actions {
		names.Actions = append(names.Actions, a.name)
	}
	for _, v := range p.variables {
		names.Variables = append(names.Variables, v.Variable)
	}
	return names
}
