package explicit

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// languageWriter writes one variable for the state's number, which the guards
// test, and keeps the game's own variables beside it for properties to use.
type languageWriter struct {
	*Writer
	out     *bufio.Writer
	state   string
	actions map[ownedAction]string
	symbols symbols
}

// Language writes the model in the PRISM language.
func (w *Writer) Language(to io.Writer) error {
	names := maps.Clone(w.names)
	l := &languageWriter{Writer: w, out: bufio.NewWriter(to), state: names.fresh("state")}
	players := w.playerNames(names)
	// Constants must differ from variables and players, but an action may share a name with one.
	l.symbols = newSymbols(w, maps.Clone(names))
	if title := w.Game.Title(); title != "" {
		fmt.Fprintf(l.out, "// %q\n", title)
	}
	w.remark(l.out, "//")
	fmt.Fprintf(l.out, "%s\n\n", w.Type)
	l.symbols.declare(l.out)
	if w.Joint != nil {
		l.concurrentModules(names, players)
	} else {
		l.modules(names, players)
	}
	l.initialStates()
	for _, label := range w.labels {
		fmt.Fprintf(l.out, "label %q = %s;\n", label.name, l.runs(label.states.States()))
	}
	for _, r := range w.rewards {
		l.structure(r)
	}
	return l.out.Flush()
}

// modules gives each player a module with the commands of its states.
func (l *languageWriter) modules(names namer, players []string) {
	var actions []ownedAction
	actions, l.actions = l.actionNames(names, l.ownedActions)
	modules, owned, states := make([]string, len(players)), make([][]string, len(players)), make([][]int, len(players))
	for player, name := range players {
		modules[player] = names.fresh(name + "_moves")
		owned[player] = []string{modules[player]}
	}
	for _, a := range actions {
		owned[a.player] = append(owned[a.player], "["+l.actions[a]+"]")
	}
	for state := range l.Game.NumStates() {
		states[l.Player(state)] = append(states[l.Player(state)], state)
	}
	if l.Type == model.SMG {
		for player, name := range players {
			fmt.Fprintf(l.out, "player %s %s endplayer\n", name, strings.Join(owned[player], ", "))
		}
		fmt.Fprintln(l.out)
		l.declarations("global ")
	}
	for player, name := range modules {
		fmt.Fprintf(l.out, "module %s\n", name)
		if l.Type != model.SMG {
			l.declarations("\t")
		}
		for _, state := range states[player] {
			l.commands(state)
		}
		fmt.Fprint(l.out, "endmodule\n\n")
	}
}

func (l *languageWriter) declarations(prefix string) {
	several := len(l.Game.InitialStates()) > 1
	declare := func(v column, initial int) {
		v.low, v.high = l.symbols.span(v)
		// Older versions of PRISM refuse a range of one value.
		declared := fmt.Sprintf("[%d..%d]", v.low, v.high)
		if v.Bool {
			declared = "bool"
		} else if v.low == v.high && v.low > 0 {
			declared = fmt.Sprintf("[0..%d]", v.high)
		} else if v.low == v.high {
			declared = fmt.Sprintf("[%d..1]", v.low)
		}
		if !several {
			declared += " init " + l.text(v, initial)
		}
		fmt.Fprintf(l.out, "%s%s : %s;\n", prefix, v.Name, declared)
	}
	declare(column{Variable: game.Variable{Name: l.state}, index: -1, high: l.Game.NumStates() - 1}, l.Game.Initial())
	values := l.Game.Values(l.Game.Initial())
	for _, v := range l.variables {
		declare(v, values[v.index])
	}
	fmt.Fprintln(l.out)
}

func (l *languageWriter) commands(state int) {
	g := l.Game
	// Without commands it is a deadlock again, and keeps that label.
	if l.Deadlocks.Has(state) && staysPut(g, state) {
		return
	}
	values := g.Values(state)
	if name := g.StateName(state); name != strconv.Itoa(state) {
		fmt.Fprintf(l.out, "\t// %q\n", name)
	}
	first, _ := g.Choices(state)
	for k, action := range l.choiceLabels(state) {
		fmt.Fprintf(l.out, "\t[%s] %s=%d ->", action, l.state, state)
		separator := " "
		for _, b := range g.Branches(first + k) {
			fmt.Fprintf(l.out, "%s%s:(%s'=%d)", separator, formatNumber(b.Probability), l.state, b.To)
			separator = " + "
			next := g.Values(b.To)
			for _, v := range l.variables {
				if next[v.index] != values[v.index] {
					fmt.Fprintf(l.out, "&(%s'=%s)", v.Name, l.text(v, next[v.index]))
				}
			}
		}
		fmt.Fprintln(l.out, ";")
	}
}

func (l *languageWriter) text(v column, value int) string { return v.text(l.symbols.code(v, value)) }

// staysPut checks the label "deadlock", which a file may have given to any state. A true one earns nothing by its choice.
func staysPut(g *game.Game, state int) bool {
	first, end := g.Choices(state)
	return end-first == 1 && slices.Equal(g.Branches(first), []game.Branch{{To: state, Probability: 1}}) &&
		!slices.ContainsFunc(g.Rewards(), func(r game.Rewards) bool { return r.OfChoice(first) != 0 })
}

func (l *languageWriter) initialStates() {
	initial := l.Game.InitialStates()
	if len(initial) == 1 {
		return
	}
	cases := make([]string, len(initial))
	for i, state := range initial {
		cases[i] = fmt.Sprintf("%s=%d", l.state, state)
		values := l.Game.Values(state)
		for _, v := range l.variables {
			cases[i] += " & " + v.Name + "=" + l.text(v, values[v.index])
		}
	}
	// The bounds spare a reader from trying every state.
	fmt.Fprintf(l.out, "init\n\t%s>=%d & %[1]s<=%[3]d & (\n\t%s\n\t)\nendinit\n\n",
		l.state, slices.Min(initial), slices.Max(initial), strings.Join(cases, " |\n\t"))
}

// runs describes ascending states by their runs.
func (l *languageWriter) runs(states []int) string {
	var runs []string
	for len(states) > 0 {
		n := 1
		for n < len(states) && states[n] == states[0]+n {
			n++
		}
		if n == 1 {
			runs = append(runs, fmt.Sprintf("%s=%d", l.state, states[0]))
		} else {
			runs = append(runs, fmt.Sprintf("%s>=%d & %[1]s<=%[3]d", l.state, states[0], states[n-1]))
		}
		states = states[n:]
	}
	if runs == nil {
		return "false"
	}
	return strings.Join(runs, " | ")
}
