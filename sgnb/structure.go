package sgnb

import (
	"gonum.org/v1/gonum/graph"

	"github.com/sgnb/sgnb/sgnb/internal/adapt"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// SCCs returns the strongly connected components, each after all those that it can reach.
func (g *Game) SCCs() [][]string {
	if g.missing() {
		return nil
	}
	return g.namesOfGroups(solver.SCCs(g.model.Game))
}

// EndComponents returns the maximal end components: the sets of states in which
// the two sides together can keep play for ever. Absorbing states are among them.
func (g *Game) EndComponents() [][]string {
	if g.missing() {
		return nil
	}
	return g.namesOfGroups(solver.EndComponents(g.model.Game))
}

// Traps returns the end components in which the side that opposes the goal can
// keep play for ever. It takes the objective options of Solve, and refuses a concurrent game.
func (g *Game) Traps(options ...Option) ([][]string, error) {
	c, err := configure("Traps", objectiveOptions, options)
	if err != nil {
		return nil, err
	}
	objective, err := g.objective(c)
	if err != nil {
		return nil, err
	}
	traps, err := solver.Traps(g.model.Game, objective)
	return g.namesOfGroups(traps), err
}

// ValueZero returns the states whose value is exactly 0, found by graph
// analysis alone. It takes Context and the objective options of Solve.
func (g *Game) ValueZero(options ...Option) ([]string, error) {
	zero, _, err := g.certain("ValueZero", options)
	return g.namesOf(zero.States()), err
}

// ValueOne returns the states whose value is exactly 1, found by graph analysis
// alone. It takes Context and the objective options of Solve.
func (g *Game) ValueOne(options ...Option) ([]string, error) {
	_, one, err := g.certain("ValueOne", options)
	return g.namesOf(one.States()), err
}

func (g *Game) certain(call string, options []Option) (zero, one game.Set, err error) {
	c, err := configure(call, "Context "+objectiveOptions, options)
	if err != nil {
		return zero, one, err
	}
	objective, err := g.objective(c)
	if err != nil {
		return zero, one, err
	}
	return solver.Certain(c.ctx, g.model.Game, objective)
}

func (g *Game) objective(c *config) (solver.Objective, error) {
	event, err := g.event(c)
	if err != nil {
		return solver.Objective{}, err
	}
	return event.Objective(g.model)
}

func (g *Game) namesOfGroups(groups [][]int) [][]string {
	names := make([][]string, len(groups))
	for i, states := range groups {
		names[i] = g.namesOf(states)
	}
	return names
}

// Directed returns the game as a graph for gonum's algorithms. A node's ID is
// its state's place in States, and it prints as the state's name. An edge means
// that some action can lead from one state to the other, or to itself.
func (g *Game) Directed() graph.Directed {
	if g.missing() {
		return adapt.Directed(nil)
	}
	return adapt.Directed(g.model.Game)
}
