package sgnb

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

var errNoModel = errors.New("there is no model: look at the error of the call that should have loaded it")

// Model is a loaded file: its states, its players and its properties. It never
// changes, so goroutines may share it. As the last value of a cell it shows its
// size, its warnings and its state graph.
type Model struct {
	game *Game
	// source is kept only if there are constants to sweep over, as it can be large.
	source model.Source
	limits input.Limits
	// constants holds all that were given, and ownConstants those that are not the property file's.
	constants, ownConstants map[string]string

	// properties is nil without a property file.
	properties *prism.Properties

	shown lazyView
}

func (m *Model) missing() bool { return m == nil || m.game == nil }

// withConstants gives the model and its properties other constants, keeping the states if it can.
func (m *Model) withConstants(c *config, constants map[string]string) (*Model, error) {
	built := &Model{
		game: m.game, source: m.source, constants: constants, ownConstants: constants,
		limits: m.limits,
	}
	if m.properties != nil {
		built.properties, built.ownConstants = m.properties.Define(constants)
	}
	if m.game == nil || !maps.Equal(built.ownConstants, m.ownConstants) {
		states, err := m.source.Build(c.ctx, model.Options{
			Constants: built.ownConstants, Limits: m.limits,
			Progress: func(states, transitions int) {
				c.progress("building: " + words.Count(states, "state") + ", " + words.Count(transitions, "transition"))
			},
		})
		if err != nil {
			return nil, err
		}
		built.game = &Game{model: states}
	}
	if built.properties != nil {
		built.game = &Game{model: built.game.model.WithPropertyFile(built.properties)}
	}
	if len(built.ownConstants) == 0 {
		built.source = nil
	}
	return built, nil
}

// openConstants returns the names of those that the model and its property file leave open.
func (m *Model) openConstants() []string {
	var open []string
	if m.source != nil {
		open = m.source.OpenConstants()
	}
	if m.properties != nil {
		open = append(open, m.properties.OpenConstants()...)
	}
	slices.Sort(open)
	return open
}

// Game returns the model's states as a game in which the first player is
// Maximizer and the others are Minimizer. For a saved game, it is that game.
func (m *Model) Game() *Game {
	if m.missing() {
		return nil
	}
	return m.game
}

// Coalition returns the game in which the given players together are Maximizer,
// and the others Minimizer. In a csg, the moves of a side are the joint moves of its players.
func (m *Model) Coalition(players ...string) (*Game, error) {
	if m.missing() {
		return nil, errNoModel
	}
	members, err := m.game.model.Members(players...)
	if err != nil {
		return nil, err
	}
	flat, err := m.game.model.Coalition(members)
	if err != nil {
		return nil, err
	}
	divided := *m.game.model.WithGame(flat)
	if !divided.HasPlayers() {
		divided.Warnings = append(slices.Clone(divided.Warnings), divided.NoPlayersWarning())
	}
	return &Game{model: &divided}, nil
}

// Type returns "smg", "csg", "mdp" or "dtmc".
func (m *Model) Type() string {
	if m.missing() {
		return ""
	}
	return m.game.model.Type
}

// Players returns the names of the players.
func (m *Model) Players() []string {
	if m.missing() {
		return nil
	}
	return slices.Clone(m.game.model.Players)
}

// Size returns the size of the model as PRISM counts it. For a dtmc that can be
// more transitions than its Game has, as PRISM counts them for each action.
func (m *Model) Size() Size {
	size := m.Game().Size()
	if !m.missing() {
		size.Transitions = m.game.model.NumTransitions()
	}
	return size
}

// Warnings returns what was untidy about the model, such as deadlocks or
// probabilities that had to be normalised.
func (m *Model) Warnings() []string {
	if m.missing() {
		return nil
	}
	return slices.Clone(m.game.model.Warnings)
}

// String gives the title, type and size of the model.
func (m *Model) String() string {
	if m.missing() {
		return "no model"
	}
	text := m.Type() + " with " + m.Size().String()
	if title := m.game.Title(); title != "" {
		text = title + ": " + text
	}
	return text
}

func (m *Model) display() charts.View {
	if m.missing() {
		return plainView(m.String())
	}
	return m.shown.get(func() charts.View {
		lines := []string{m.String()}
		if players := m.Players(); len(players) > 1 {
			lines = append(lines, "players: "+strings.Join(players, ", ")+"; the graph shows the first as Maximizer")
		}
		if labels := m.game.Labels(); len(labels) > 0 {
			lines = append(lines, "labels: "+strings.Join(labels, ", "))
		}
		if rewards := m.game.Rewards(); len(rewards) > 0 {
			lines = append(lines, "rewards: "+strings.Join(rewards, ", "))
		}
		for _, warning := range m.Warnings() {
			lines = append(lines, "warning: "+warning)
		}
		return captionedView{plainView(strings.Join(lines, "\n")), m.game.display()}
	})
}

// HTML returns the summary and the state graph as HTML that stands alone.
func (m *Model) HTML() string { return m.display().HTML() }

// SimpleRender returns the summary and the state graph by MIME type.
func (m *Model) SimpleRender() map[string]any { return m.display().SimpleRender() }

// captionedView puts text or a table above a view.
type captionedView struct {
	caption, view charts.View
}

func (c captionedView) String() string { return c.caption.String() }
func (c captionedView) HTML() string   { return c.caption.HTML() + c.view.HTML() }
func (c captionedView) SimpleRender() map[string]any {
	bundle := maps.Clone(c.view.SimpleRender())
	bundle["text/plain"], bundle["text/html"] = c.String(), c.HTML()
	return bundle
}
