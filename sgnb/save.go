package sgnb

import (
	"fmt"
	"io"
	"math/big"

	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/model"
)

// Save writes the game to a file, whole or not at all, in the format that the extension names:
//
//	.json   sgnb's own, with all names and exact probabilities
//	.prism  the PRISM language (also .pm, .nm and .smg)
//	.tra    PRISM's explicit files, with .lab, .sta, .srew and .trew files beside it
//	.umb    the unified Markov binary format, for PRISM, Storm and others
//	.dot    Graphviz (also .gv)
//
// A further .gz or .xz compresses it. Load opens all but DOT. A concurrent game cannot be
// saved as .tra or .umb. All keep the rewards, except
// those of a structure with a fault, such as a negative amount: the file then names the fault.
func (g *Game) Save(path string) error { return save(path, g.content) }

// Write writes the game in the format "json", "prism", "umb" or "dot".
func (g *Game) Write(w io.Writer, format string) error { return write(w, format, g.content) }

func (g *Game) content() (format.Content, error) {
	if g.missing() {
		return nil, errNoGame
	}
	return format.Model{Model: g.model, Sides: true}, nil
}

// Save writes the model's states to a file, as Game.Save does. All formats
// but DOT keep its type and all its players.
func (m *Model) Save(path string) error { return save(path, m.content) }

// Write writes the model's states in the format "json", "prism", "umb" or "dot".
func (m *Model) Write(w io.Writer, format string) error { return write(w, format, m.content) }

func (m *Model) content() (format.Content, error) {
	if m.missing() {
		return nil, errNoModel
	}
	return format.Model{Model: m.game.model}, nil
}

// Save writes the bounds of every state to a .csv or .json file, whole or not at all.
func (r *Result) Save(path string) error { return save(path, r.content) }

// Write writes the bounds of every state in the format "csv" or "json".
func (r *Result) Write(w io.Writer, format string) error { return write(w, format, r.content) }

func (r *Result) content() (format.Content, error) {
	if r.missing() {
		return nil, errNoResult
	}
	isExact := r.isExact()
	return &format.Values{
		Game: r.raw.Game, Exact: isExact,
		ValuesHeader: format.ValuesHeader{
			Property: r.Property(), Verdict: string(r.Verdict()), Method: string(r.Method()),
			Epsilon: r.raw.Settings.Epsilon, Relative: r.raw.Settings.Relative,
			Status: string(r.Status()), Converged: r.Converged(), Iterations: r.Iterations(),
		},
		At: func(state int) (value, lower, upper float64, exact *big.Rat) {
			b := r.boundsOf(state)
			if !isExact {
				b.Exact = nil
			}
			return b.Value, b.Lower, b.Upper, b.Exact
		},
	}, nil
}

// Save writes the action and the guarantee of each state where the side has a
// choice to a .csv or .json file, whole or not at all. For a task it does so for each
// part that may be left there, and the JSON also says how that changes.
func (s *Strategy) Save(path string) error { return save(path, s.content) }

// Write writes the strategy in the format "csv" or "json".
func (s *Strategy) Write(w io.Writer, format string) error { return write(w, format, s.content) }

func (s *Strategy) content() (format.Content, error) {
	if s.missing() {
		return nil, errNoStrategy
	}
	return &format.Strategy{
		Game: s.result.raw.Game, States: s.decidingStates(), Guarantees: s.raw.Guarantee, Actions: s.schedule, Mixes: s.mixes, Memory: s.memory(),
		StrategyHeader: format.StrategyHeader{
			Property: s.result.Property(), Player: model.SideName(s.raw.Player),
			SureOf: s.direction(), Guarantee: format.Number(s.Guarantee()), Optimal: s.raw.Optimal,
		},
	}, nil
}

func save(path string, content func() (format.Content, error)) error {
	c, err := content()
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return format.Save(host.Context(), path, c)
}

func write(w io.Writer, name string, content func() (format.Content, error)) error {
	c, err := content()
	if err != nil {
		return err
	}
	return format.Write(host.Context(), w, name, c)
}
