package format

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	gameFormat = "sgnb-game"
	// gameVersion is the newest. A game is saved in the oldest version that can hold it.
	gameVersion = concurrentVersion
)

// savedGame is the game format up to its states. docs/formats.md describes it.
type savedGame struct {
	formatHeader
	Title     string              `json:"title,omitempty"`
	Type      string              `json:"type,omitempty"`
	Players   []string            `json:"players,omitempty"`
	Fidelity  string              `json:"fidelity,omitempty"`
	Initial   []string            `json:"initial"`
	Targets   *[]string           `json:"targets,omitempty"`
	Labels    map[string][]string `json:"labels,omitempty"`
	Variables []savedVariable     `json:"variables,omitempty"`
	Rewards   []savedStructure    `json:"rewards,omitempty"`
}

type savedVariable struct {
	Name string `json:"name"`
	Bool bool   `json:"bool,omitempty"`
	// These need version 2.
	Symbols    []string       `json:"symbols,omitempty"`
	ValueNames map[string]int `json:"value_names,omitempty"`
}

type savedState struct {
	Name    string             `json:"name"`
	Owner   string             `json:"owner,omitempty"`
	Player  string             `json:"player,omitempty"`
	Values  []int              `json:"values,omitempty"`
	Rewards map[string]float64 `json:"rewards,omitempty"`
	Actions []savedAction      `json:"actions,omitempty"`
}

type savedAction struct {
	// A concurrent game has Moves in place of Name.
	Name     *string            `json:"name,omitempty"`
	Moves    []string           `json:"moves,omitempty"`
	Rewards  map[string]float64 `json:"rewards,omitempty"`
	Outcomes []savedBranch      `json:"outcomes"`
}

type savedBranch struct {
	To          string  `json:"to"`
	Probability float64 `json:"probability"`
}

func writeGameJSON(ctx context.Context, w io.Writer, m *model.Model) (err error) {
	if m.Joint != nil {
		if m, err = firstAgainstRest(ctx, m); err != nil {
			return err
		}
		if i := slices.IndexFunc(m.Joint.Names, func(name string) bool { return !utf8.ValidString(name) }); i >= 0 {
			return fmt.Errorf("the name of the move %q is not UTF-8, so JSON cannot hold it", m.Joint.Names[i])
		}
	}
	flat, err := m.Labelled(ctx)
	if err != nil {
		return err
	}
	names := model.AllStateNames(flat)
	if s := slices.IndexFunc(names, func(name string) bool { return !utf8.ValidString(name) }); s >= 0 {
		return fmt.Errorf("the name of state %q is not UTF-8, so JSON cannot hold it", names[s])
	}
	head := savedGame{
		formatHeader: formatHeader{gameFormat, 1},
		Title:        flat.Title(), Initial: model.StateNames(flat, flat.InitialStates()), Labels: map[string][]string{},
	}
	var rewards []game.Rewards
	if head.Rewards, rewards, err = savedRewards(ctx, m); err != nil {
		return err
	}
	if head.Type, head.Players = savedPlayers(m); head.Type != "" || head.Rewards != nil {
		head.Version = 2
	}
	if m.Targeted {
		head.Targets = new(model.StateNames(flat, flat.Targets().States()))
	}
	for _, label := range flat.Labels() {
		members, _ := flat.Label(label)
		head.Labels[label] = model.StateNames(flat, members.States())
	}
	for _, v := range flat.Variables() {
		saved := savedVariable{v.Name, v.Bool, v.Symbols(), m.ValueNames[v.Name]}
		for _, symbol := range slices.AppendSeq(v.Symbols(), maps.Keys(saved.ValueNames)) {
			if head.Version = 2; !utf8.ValidString(symbol) {
				return fmt.Errorf("the value %q of %s is not UTF-8, so JSON cannot hold it", symbol, v.Name)
			}
		}
		head.Variables = append(head.Variables, saved)
	}
	if m.Joint != nil {
		head.Version, head.Fidelity = concurrentVersion, fidelityNames[m.Fidelity]
	}
	return writeJSONList(w, head, "states", len(names), func(s int) any {
		state := savedState{Name: names[s], Owner: model.SideName(flat.Owner(s)), Values: flat.Values(s)}
		if state.Rewards = amountsOf(rewards, game.Rewards.OfState, s); m.Joint != nil {
			state.Owner = ""
		} else if len(head.Players) > 2 {
			state.Player = head.Players[m.Player(s)]
		}
		if model.IsPlainSink(flat, s) {
			return state
		}
		first, _ := flat.Choices(s)
		for k, name := range model.ActionNames(flat, s) {
			action := savedAction{Name: &name, Rewards: amountsOf(rewards, game.Rewards.OfChoice, first+k)}
			if m.Joint != nil {
				action.Name, action.Moves = nil, savedMoves(m, first+k)
			}
			for _, b := range flat.Branches(first + k) {
				action.Outcomes = append(action.Outcomes, savedBranch{names[b.To], b.Probability})
			}
			state.Actions = append(state.Actions, action)
		}
		return state
	})
}
