package format

import (
	"io"

	"github.com/sgnb/sgnb/solver/game"
)

// Memory is what a Strategy for a task remembers. The strategy's Game is then a product of Own and Tasks.
type Memory struct {
	Own *game.Game `json:"-"`
	// Origin and Task give the two parts of each state of the product.
	Origin []int32 `json:"-"`
	Task   []int32 `json:"-"`

	// Tasks starts with the whole task, before any state is entered.
	Tasks   []Task   `json:"tasks"`
	Letters []Letter `json:"letters"`
}

// Task is what may be left of a formula. Next gives, by letter, what is left after a state is entered.
type Task struct {
	Left string `json:"left"`
	Next []int  `json:"next"`
}

// Letter lists the states that agree on all the conditions of a formula.
type Letter struct {
	Conditions []string `json:"conditions"`
	States     []string `json:"states"`
}

// writeTaskStrategyJSON has a format of its own, with other fields, so that no reader takes it for a strategy without memory.
func writeTaskStrategyJSON(w io.Writer, s *Strategy) error {
	head := struct {
		formatHeader
		StrategyHeader
		*Memory
	}{formatHeader{"sgnb-task-strategy", 1}, s.StrategyHeader, s.Memory}
	type entry struct {
		exportedState
		Task      int32  `json:"task"`
		Action    string `json:"action"`
		Guarantee Number `json:"guarantee"`
	}
	return writeJSONList(w, head, "choices", len(s.States), func(i int) any {
		state, m := s.States[i], s.Memory
		return entry{exportState(m.Own, int(m.Origin[state])), m.Task[state], s.Actions(state)[0].Action, Number(s.Guarantees[state])}
	})
}

func writeTaskStrategyCSV(w io.Writer, s *Strategy) error {
	m := s.Memory
	sheet := newSheet(w, m.Own, "task_left", "task_action", "guarantee")
	for _, state := range s.States {
		sheet.add(int(m.Origin[state]), textCell(m.Tasks[m.Task[state]].Left), textCell(s.Actions(state)[0].Action), numberCell(s.Guarantees[state]))
	}
	return sheet.close()
}
