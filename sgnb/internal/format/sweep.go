package format

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// Sweep holds the answers for several settings of some parameters.
type Sweep struct {
	Parameters []string
	Points     []SweepPoint
}

// SweepPoint is one answer of a Sweep. What is not known is NaN or empty.
type SweepPoint struct {
	Setting                   []string
	Property, Verdict, Status string
	Value, Lower, Upper       float64
	States                    int
	Err                       error
}

// SavesSweeps reports whether a sweep can be saved in the format.
func (f *Format) SavesSweeps() bool { return f == &csvFormat }

func (s *Sweep) writer(_ context.Context, name string) (func(io.Writer) error, error) {
	if !named(name).SavesSweeps() {
		return nil, fmt.Errorf("the points of a sweep are written as csv, not as %q", name)
	}
	return s.writeCSV, nil
}

func (s *Sweep) writeCSV(w io.Writer) error {
	columns := []string{"property", "value", "lower", "upper", "verdict", "status", "states", "error"}
	names := slices.Clone(columns)
	for _, name := range s.Parameters {
		names = append(names, textCell(name))
	}
	rows := [][]string{append(words.Distinct(names, "_")[len(columns):], columns...)}
	for _, p := range s.Points {
		status, states, cause := p.Status, strconv.Itoa(p.States), ""
		if p.Err != nil {
			status, states, cause = "failed", "", textCell(p.Err.Error())
		}
		rows = append(rows, append(slices.Clip(p.Setting), textCell(p.Property), numberCell(p.Value), numberCell(p.Lower), numberCell(p.Upper), p.Verdict, status, states, cause))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
