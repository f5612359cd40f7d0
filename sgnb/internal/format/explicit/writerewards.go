package explicit

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// writtenRewards returns the game's structures under names that PRISM takes. One that goes by its place gets none.
func writtenRewards(g *game.Game) []game.Rewards {
	all, names := g.Rewards(), []string{}
	for _, r := range all {
		names = append(names, r.Name)
	}
	for i, id := range newNamer().freshAll(names) {
		if all[i].Name = id; names[i] == strconv.Itoa(i+1) {
			all[i].Name = ""
		}
	}
	return all
}

// quotedName is what follows the word for a structure.
func quotedName(r game.Rewards) string {
	if r.Name == "" {
		return ""
	}
	return ` "` + r.Name + `"`
}

// StateRewards writes the .srew file of a structure, which is given by its index.
func (w *Writer) StateRewards(to io.Writer, structure int) error {
	out, r, rows := bufio.NewWriter(to), w.rewards[structure], 0
	for _, amount := range r.State {
		if amount != 0 {
			rows++
		}
	}
	fmt.Fprintf(out, "%s%s\n%s\n%d %d\n", structureHeading, quotedName(r), stateRewardsHeading, w.Game.NumStates(), rows)
	for state, amount := range r.State {
		if amount != 0 {
			fmt.Fprintf(out, "%d %s\n", state, formatNumber(amount))
		}
	}
	return out.Flush()
}

// TransitionRewards writes the .trew file of a structure. Each transition has the reward of its choice.
func (w *Writer) TransitionRewards(to io.Writer, structure int) error {
	out, r, g, raw, rows := bufio.NewWriter(to), w.rewards[structure], w.Game, w.Game.Raw(), 0
	successors := func(choice int) []int32 { return raw.Successor[raw.BranchStart[choice]:raw.BranchStart[choice+1]] }
	for choice, amount := range r.Choice {
		if amount != 0 {
			rows += len(successors(choice))
		}
	}
	fmt.Fprintf(out, "%s%s\n%s\n%d ", structureHeading, quotedName(r), transitionRewardsHeading, g.NumStates())
	if w.Type != model.DTMC {
		fmt.Fprintf(out, "%d ", g.NumChoices())
	}
	fmt.Fprintln(out, rows)
	for state := range g.NumStates() {
		first, end := g.Choices(state)
		for choice := first; choice < end; choice++ {
			if r.OfChoice(choice) == 0 {
				continue
			}
			source, amount := strconv.Itoa(state), formatNumber(r.Choice[choice])
			if w.Type != model.DTMC {
				source += " " + strconv.Itoa(choice-first)
			}
			for _, successor := range slices.Sorted(slices.Values(successors(choice))) {
				fmt.Fprintf(out, "%s %d %s\n", source, successor, amount)
			}
		}
	}
	return out.Flush()
}

// earnings is equal for two choices if all their rewards are.
func (w *Writer) earnings(choice int) string {
	var text strings.Builder
	for _, r := range w.rewards {
		text.WriteString(formatNumber(r.OfChoice(choice)) + " ")
	}
	return text.String()
}

// ownedActions returns the action of each choice of a state. The language rewards a choice by
// the name of its action, so those that share a name and earn differently become variants of it.
func (l *languageWriter) ownedActions(state int) []ownedAction {
	first, end := l.Game.Choices(state)
	actions := make([]ownedAction, end-first)
	for k := range actions {
		actions[k] = ownedAction{name: l.Game.ActionName(first + k), player: l.Player(state)}
	}
	if len(actions) == 1 || !slices.ContainsFunc(l.rewards, func(r game.Rewards) bool { return r.Choice != nil }) {
		return actions
	}
	variants, counts := map[[2]string]int{}, map[string]int{}
	for k, a := range actions {
		key := [2]string{a.name, l.earnings(first + k)}
		if _, known := variants[key]; !known {
			variants[key] = counts[a.name]
			counts[a.name]++
		}
		actions[k].variant = variants[key]
	}
	return actions
}

// structure writes one item for each state and action that earns something.
func (l *languageWriter) structure(r game.Rewards) {
	fmt.Fprintf(l.out, "\nrewards%s\n", quotedName(r))
	for state, amount := range r.State {
		if amount != 0 {
			fmt.Fprintf(l.out, "\t%s=%d : %s;\n", l.state, state, formatNumber(amount))
		}
	}
	for state := 0; r.Choice != nil && state < l.Game.NumStates(); state++ {
		first, _ := l.Game.Choices(state)
		written := map[string]bool{}
		for k, a := range l.choiceLabels(state) {
			if amount := r.Choice[first+k]; amount != 0 && !written[a] {
				written[a] = true
				fmt.Fprintf(l.out, "\t[%s] %s=%d : %s;\n", a, l.state, state, formatNumber(amount))
			}
		}
	}
	fmt.Fprintln(l.out, "endrewards")
}
