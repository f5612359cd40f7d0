package format

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

var csvFormat = Format{Extensions: []string{"csv"}, writeValues: writeValuesCSV, writeStrategy: writeStrategyCSV}

func writeValuesCSV(w io.Writer, v *Values) error {
	columns := []string{"value", "lower", "upper"}
	if v.Exact {
		columns = append(columns, "exact")
	}
	sheet := newSheet(w, v.Game, columns...)
	for s := range v.Game.NumStates() {
		value, lower, upper, exact := v.At(s)
		cells := []string{numberCell(value), numberCell(lower), numberCell(upper)}
		if exact != nil {
			cells = append(cells, exact.RatString())
		} else if v.Exact {
			cells = append(cells, numberCell(value))
		}
		sheet.add(s, cells...)
	}
	return sheet.close()
}

func writeStrategyCSV(w io.Writer, s *Strategy) error {
	if s.Game.Concurrent() {
		return writeMixedCSV(w, s)
	}
	if s.Memory != nil {
		return writeTaskStrategyCSV(w, s)
	}
	sheet := newSheet(w, s.Game, "from_step", "action", "guarantee")
	for _, state := range s.States {
		for _, a := range s.Actions(state) {
			sheet.add(state, strconv.Itoa(a.FromStep), textCell(a.Action), numberCell(s.Guarantees[state]))
		}
	}
	return sheet.close()
}

// sheet writes CSV rows that start with a state's name and variables.
type sheet struct {
	out       *csv.Writer
	game      *game.Game
	variables []game.Variable
	err       error
}

func newSheet(w io.Writer, g *game.Game, columns ...string) *sheet {
	s := &sheet{out: csv.NewWriter(w), game: g, variables: g.Variables()}
	// A variable that is called "state" or "value" must not take that column's name.
	names := append([]string{"state"}, columns...)
	for _, v := range s.variables {
		names = append(names, textCell(v.Name))
	}
	variables := words.Distinct(names, "_")[1+len(columns):]
	s.err = s.out.Write(append(append([]string{"state"}, variables...), columns...))
	return s
}

func (s *sheet) add(state int, cells ...string) {
	if s.err != nil {
		return
	}
	row := []string{textCell(s.game.StateName(state))}
	for i, value := range s.game.Values(state) {
		row = append(row, valueCell(s.variables[i].Format(value)))
	}
	s.err = s.out.Write(append(row, cells...))
}

func (s *sheet) close() error {
	if s.out.Flush(); s.err != nil {
		return s.err
	}
	return s.out.Error()
}

// valueCell leaves a number as it is, even if it is the symbol of an enumeration.
func valueCell(text string) string {
	if !strings.HasPrefix(text, "-") || strings.Trim(text, "0123456789.e+-") != "" {
		return textCell(text)
	} else if _, err := parseFloat(text); err != nil {
		return textCell(text)
	}
	return text
}

// textCell keeps a spreadsheet from reading a name as a formula.
func textCell(text string) string {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); trimmed != "" && strings.Contains("=+-@", trimmed[:1]) {
		return "'" + text
	}
	return text
}
