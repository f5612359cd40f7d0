package format

import (
	"io"
	"strconv"
)

// TimedMix is played from one step until the next TimedMix of its state takes over.
type TimedMix struct {
	FromStep int          `json:"from_step"`
	Moves    []MoveChance `json:"moves"`
}

// MoveChance is a move that is played with some probability.
type MoveChance struct {
	Move        string  `json:"move"`
	Probability float64 `json:"probability"`
}

// writeMixedJSON has a format of its own, so that no reader takes a mix for one action.
func writeMixedJSON(w io.Writer, s *Strategy) error {
	head := struct {
		formatHeader
		StrategyHeader
		*Memory
	}{formatHeader{"sgnb-mixed-strategy", 1}, s.StrategyHeader, s.Memory}
	type entry struct {
		exportedState
		Mixes     []TimedMix `json:"mixes"`
		Guarantee Number     `json:"guarantee"`
	}
	return writeJSONList(w, head, "states", len(s.States), func(i int) any {
		state := s.States[i]
		return entry{exportState(s.Game, state), s.Mixes(state), Number(s.Guarantees[state])}
	})
}

func writeMixedCSV(w io.Writer, s *Strategy) error {
	sheet := newSheet(w, s.Game, "from_step", "move", "probability", "guarantee")
	for _, state := range s.States {
		for _, mix := range s.Mixes(state) {
			for _, m := range mix.Moves {
				sheet.add(state, strconv.Itoa(mix.FromStep), textCell(m.Move), numberCell(m.Probability), numberCell(s.Guarantees[state]))
			}
		}
	}
	return sheet.close()
}
