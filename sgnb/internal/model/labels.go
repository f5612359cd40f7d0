package model

import (
	"context"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/solver/game"
)

// The labels that a model has without defining them.
const (
	InitLabel     = "init"
	DeadlockLabel = "deadlock"
	// TargetLabel is built in only where the sides have names: in a game that was built or saved.
	TargetLabel = "target"
)

// Definitions are the constants, formulas and labels of a model's text. Their
// labels take a pass over all states each, so they are evaluated only when needed.
type Definitions interface {
	// Labels returns the names of the labels, sorted.
	Labels() []string
	// Label returns the states of m that carry one.
	Label(ctx context.Context, m *Model, name string) (game.Set, error)
}

// PropertyFile is a parsed file of properties and definitions.
type PropertyFile interface {
	// Labels returns the names of the labels that it defines.
	Labels() []string
}

// WithPropertyFile returns the model with the definitions of file, in place of any earlier one's.
func (m *Model) WithPropertyFile(file PropertyFile) *Model {
	derived := *m
	derived.PropertyFile = file
	return &derived
}

// labelCache is shared by the models that have the same states.
type labelCache struct {
	sync.Mutex
	sets map[string]game.Set
}

// Labels returns the names of the labels that are not built in, sorted.
func (m *Model) Labels() []string {
	if m.Definitions != nil {
		return slices.Clone(m.Definitions.Labels())
	}
	return m.Game.Labels()
}

// BuiltInLabels returns the labels that need no definition. A label of the
// model's own takes the place of one with its name.
func (m *Model) BuiltInLabels() map[string]game.Set {
	labels := map[string]game.Set{InitLabel: game.SetOf(m.Game.InitialStates()...), DeadlockLabel: m.Deadlocks}
	if m.twoSided || m.namedSides {
		labels[TargetLabel] = m.Game.Targets()
	}
	return labels
}

// Labelled returns Game with all the labels that are not built in.
func (m *Model) Labelled(ctx context.Context) (*game.Game, error) {
	if m.Definitions == nil {
		return m.Game, nil
	}
	m.labels.Lock()
	defer m.labels.Unlock()
	if m.labels.sets == nil {
		sets := map[string]game.Set{}
		for _, name := range m.Definitions.Labels() {
			var err error
			if sets[name], err = m.Definitions.Label(ctx, m, name); err != nil {
				return nil, err
			}
		}
		m.labels.sets = sets
	}
	g := m.Game
	for name, states := range m.labels.sets {
		g = g.WithLabel(name, states)
	}
	return g, nil
}

// TwoSided returns the model whose players are the sides of Game, with its labels evaluated.
func (m *Model) TwoSided(ctx context.Context) (*Model, error) {
	g, err := m.Labelled(ctx)
	if err != nil {
		return nil, err
	}
	sided := &Model{
		Game: g, Type: SMG, Players: sideNames(), Targeted: m.Targeted, Fidelity: m.Fidelity, ValueNames: m.ValueNames,
		twoSided: true, sides: g.Raw().Owner, names: m.names,
		Rewards: m.Rewards, origin: m.origin,
	}
	if g.Concurrent() {
		sided.Type, sided.Joint = CSG, jointOfSides(g)
	}
	return sided, nil
}
