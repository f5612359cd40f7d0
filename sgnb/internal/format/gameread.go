package format

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/build"
	"github.com/sgnb/sgnb/sgnb/internal/format/listing"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

func readGameJSON(ctx context.Context, f *file) (_ model.Source, err error) {
	text, err := f.text(ctx, f.Stream, f.limits.Bytes)
	if err != nil {
		return nil, err
	}
	defer input.Catch(&err)
	o := outlineGame(&jsonScanner{ctx: ctx, name: f.Name, text: text}, f.limits)
	r := &gameReader{outline: o, version: o.version(), budget: listing.NewBudget(f.Name, input.Limits{Bytes: max(f.limits.Bytes, int64(len(text)))})}
	m := r.read()
	r.addRewards(m, f.keeper(&input.Source{Name: f.Name, Text: text}, f.limits.Bytes), f.limits)
	m.Warnings = append(f.warnings, doubtWarnings(f.Name, "its probabilities", m.Fidelity)...)
	return built{m, func(constants []string) error {
		return fmt.Errorf("a saved game has no constants, so %s cannot be set", strings.Join(constants, ", "))
	}}, nil
}

// gameReader reads a saved game straight into its arrays, and gathers its mistakes as the builder does.
type gameReader struct {
	*outline
	version  int
	budget   *listing.Budget
	mistakes build.Mistakes

	names      []string
	index      map[string]int
	variables  []game.Variable
	valueNames map[string]map[string]int
	valuations *listing.Valuations
	arrays     build.Assembler
	structures []savedStructure
	declared   map[string]bool
	jointNames map[string]bool
	roster
	// These are kept from one state to the next only for their memory.
	values   []int
	branches []game.Branch
}

func (r *gameReader) read() *model.Model {
	r.readNames()
	r.readVariables()
	r.readPlayers()
	if r.concurrent() {
		// Even a state without actions has a move, of four bytes, for each player.
		r.budget.Spend(4 * len(r.names) * r.numPlayers())
		r.arrays.MakeConcurrent()
		r.arrays.Players, r.jointNames = r.players, map[string]bool{}
	}
	fidelity := model.Defining
	if r.seek("fidelity") {
		fidelity = r.readFidelity()
	}
	r.readStructures()
	if r.seek("states") {
		for state := range r.items("states") {
			r.readState(state)
		}
	}
	names := r.names
	spec := game.Spec{
		Initial: r.readInitial(), Targets: r.readTargets(), Labels: r.readLabels(),
		Names: game.Names{State: func(state int) string { return names[state] }, Variables: r.variables, Values: r.valuations.Values},
	}
	if r.seek("title") {
		spec.Names.Title = strings.Clone(r.str("title"))
	}
	if len(names) == 0 {
		r.note("", "", "the game has no states")
	}
	if r.mistakes != nil {
		input.Abort(fmt.Errorf("%s: %w", r.name, r.mistakes))
	}
	m, err := r.arrays.Finish(spec)
	if err != nil {
		input.Abort(fmt.Errorf("%s: %w", r.name, err))
	}
	r.checkSize(m.Game.NumStates(), m.Game.NumChoices(), m.Game.NumTransitions())
	m.Targeted, m.ValueNames, m.Fidelity = r.seek("targets"), r.valueNames, fidelity
	if r.players != nil {
		m.NamePlayers(r.kind, r.players, r.owners)
	}
	return m
}

func (r *gameReader) note(state, action, problem string) {
	const most = 1000
	mistake := build.Mistake{State: strings.Clone(input.Shorten(state)), Action: strings.Clone(input.Shorten(action)), Problem: problem}
	if r.mistakes = append(r.mistakes, mistake); len(r.mistakes) == most {
		input.Abort(fmt.Errorf("%s: in the part that was read, %w", r.name, r.mistakes))
	}
}

// resolve returns the number of a state. If there is none, it notes a mistake at the place of use.
func (r *gameReader) resolve(name, state, use string) (number int, known bool) {
	const mostHints = 50
	if number, known = r.index[name]; !known {
		name = input.Shorten(name)
		problem := fmt.Sprintf("%s %q, which is never defined", use, name)
		if len(r.mistakes) < mostHints {
			problem += suggest.Hint(name, r.names)
		}
		r.note(state, "", problem)
	}
	return number, known
}

// readNames numbers the states first, as an outcome may name a later one.
func (r *gameReader) readNames() {
	room := min(len(r.nameAt), len(r.text)/shortestState)
	r.names, r.index = make([]string, 0, room), make(map[string]int, room)
	for state, at := range r.nameAt {
		name := ""
		if r.at = at; at > 0 {
			name = strings.Clone(r.str("name"))
		}
		known := len(r.index)
		if r.index[name], r.names = state, append(r.names, name); name == "" {
			r.note("", "", "a state has an empty name")
		} else if len(r.index) == known {
			r.note(name, "", "it is listed twice")
		}
	}
	r.nameAt = nil
}

func (r *gameReader) readVariables() {
	if r.valuations = listing.NewValuations(len(r.names)); !r.seek("variables") {
		return
	}
	for range r.items("variables") {
		var v savedVariable
		for key, at := range r.fields("variables") {
			switch key = fieldName(key); {
			case key == "name":
				v.Name = r.str(key)
			case key == "bool":
				v.Bool, _ = parsed(r.jsonScanner, key, "tf", strconv.ParseBool)
			case key == "symbols" && r.version > 1:
				for range r.items(key) {
					v.Symbols = append(v.Symbols, r.budget.Keep(r.str(key)))
				}
			case key == "value_names" && r.version > 1:
				v.ValueNames = map[string]int{}
				for name := range r.fields(key) {
					v.ValueNames[r.budget.Keep(name)], _ = parsed(r.jsonScanner, key, numberFirsts, strconv.Atoi)
				}
			default:
				r.unknownField(at)
			}
		}
		r.addVariable(v)
	}
}

func (r *gameReader) addVariable(saved savedVariable) {
	v := game.Variable{Name: r.budget.Keep(saved.Name), Bool: saved.Bool}
	if saved.Symbols != nil && (v.Bool || len(saved.ValueNames) > 0) || v.Bool && len(saved.ValueNames) > 0 {
		r.note("", "", fmt.Sprintf(`the variable %q can have only one of "bool", "symbols" and "value_names"`, input.Shorten(v.Name)))
	}
	if saved.Symbols != nil {
		v = game.Enumeration(v.Name, saved.Symbols...)
	}
	if r.variables = append(r.variables, v); len(saved.ValueNames) > 0 {
		if r.valueNames == nil {
			r.valueNames = map[string]map[string]int{}
		}
		r.valueNames[v.Name] = saved.ValueNames
	}
}

func (r *gameReader) readInitial() (initial []int) {
	if !r.seek("initial") {
		return nil
	}
	listed := make([]bool, len(r.names))
	for range r.items("initial") {
		if state, known := r.resolve(r.str("initial"), "", "play starts in"); known && !listed[state] {
			initial, listed[state] = append(initial, state), true
		}
	}
	return initial
}

func (r *gameReader) readTargets() game.Set {
	if !r.seek("targets") {
		return game.Set{}
	}
	listed := make([]bool, len(r.names))
	for range r.items("targets") {
		name := r.str("targets")
		if state, known := r.index[name]; known {
			listed[state] = true
		} else {
			r.note(name, "", "it is a target, but is not among the states")
		}
	}
	return game.SetWhere(len(listed), func(state int) bool { return listed[state] })
}

func (r *gameReader) readLabels() map[string]game.Set {
	labels := listing.NewLabels(r.budget)
	if !r.seek("labels") {
		return nil
	}
	for name, at := range r.fields("labels") {
		if labels.Find(name) != nil {
			r.failf(at, "the label %q is given twice", input.Shorten(name))
		}
		label, use := labels.Named(name), fmt.Sprintf("label %q holds", input.Shorten(name))
		for range r.items(name) {
			if state, known := r.resolve(r.str(name), "", use); known {
				label.Add(state)
			}
		}
	}
	return labels.Sets()
}
