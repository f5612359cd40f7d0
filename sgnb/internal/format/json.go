package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

var jsonFormat = Format{
	Extensions:    []string{"json"},
	About:         "sgnb's own format",
	Targets:       true,
	keepsSides:    true,
	concurrent:    true,
	recognise:     isJSON,
	read:          readGameJSON,
	write:         writeGameJSON,
	writeValues:   writeValuesJSON,
	writeStrategy: writeStrategyJSON,
}

// answersVersion is that of the formats sgnb-result and sgnb-strategy.
const answersVersion = 1

// formatHeader opens every JSON file that sgnb writes.
type formatHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// writeJSONList writes the object head with one more field: a list of n items,
// one a line. Large games thus need no second copy in memory, and diff well.
func writeJSONList(w io.Writer, head any, field string, n int, item func(i int) any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(head); err != nil {
		return err
	}
	text.Truncate(text.Len() - len("\n}\n"))
	fmt.Fprintf(&text, ",\n  %q: [", field)
	encoder.SetIndent("", "")
	for i := range n {
		if i > 0 {
			text.WriteByte(',')
		}
		text.WriteString("\n    ")
		if err := encoder.Encode(item(i)); err != nil {
			return err
		}
		text.Truncate(text.Len() - len("\n"))
		if _, err := text.WriteTo(w); err != nil {
			return err
		}
	}
	text.WriteString("\n  ]\n}\n")
	_, err := text.WriteTo(w)
	return err
}

// isJSON tells a saved game from PRISM text, which never starts with a bracket.
func isJSON(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")
}

func writeValuesJSON(w io.Writer, v *Values) error {
	head := struct {
		formatHeader
		ValuesHeader
		Initial []string `json:"initial"`
	}{formatHeader{"sgnb-result", answersVersion}, v.ValuesHeader, model.StateNames(v.Game, v.Game.InitialStates())}
	type entry struct {
		exportedState
		Value Number `json:"value"`
		Lower Number `json:"lower"`
		Upper Number `json:"upper"`
		Exact string `json:"exact,omitempty"`
	}
	return writeJSONList(w, head, "states", v.Game.NumStates(), func(s int) any {
		value, lower, upper, exact := v.At(s)
		e := entry{exportedState: exportState(v.Game, s), Value: Number(value), Lower: Number(lower), Upper: Number(upper)}
		if exact != nil {
			e.Exact = exact.RatString()
		}
		return e
	})
}

func writeStrategyJSON(w io.Writer, s *Strategy) error {
	if s.Game.Concurrent() {
		return writeMixedJSON(w, s)
	}
	if s.Memory != nil {
		return writeTaskStrategyJSON(w, s)
	}
	head := struct {
		formatHeader
		StrategyHeader
	}{formatHeader{"sgnb-strategy", answersVersion}, s.StrategyHeader}
	type entry struct {
		exportedState
		Actions   []TimedAction `json:"actions"`
		Guarantee Number        `json:"guarantee"`
	}
	return writeJSONList(w, head, "states", len(s.States), func(i int) any {
		state := s.States[i]
		return entry{exportState(s.Game, state), s.Actions(state), Number(s.Guarantees[state])}
	})
}

// isEnumeration spares the copy that Symbols makes.
func isEnumeration(v game.Variable) bool { return v != game.Variable{Name: v.Name, Bool: v.Bool} }

type exportedState struct {
	Name      string         `json:"name"`
	Variables map[string]any `json:"variables,omitempty"`
}

func exportState(g *game.Game, state int) exportedState {
	e := exportedState{Name: g.StateName(state), Variables: map[string]any{}}
	values := g.Values(state)
	for i, v := range g.Variables() {
		if e.Variables[v.Name] = values[i]; v.Bool {
			e.Variables[v.Name] = values[i] != 0
		} else if isEnumeration(v) {
			e.Variables[v.Name] = v.Format(values[i])
		}
	}
	return e
}
