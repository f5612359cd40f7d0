package charts

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/atomicfile"
	"github.com/sgnb/sgnb/charts/internal/latex"
)

// SimpleRender returns the table as HTML, LaTeX and plain text, by MIME type.
func (t *Table) SimpleRender() map[string]any {
	return map[string]any{"text/html": t.HTML(), "text/latex": t.grid().latex(), "text/plain": t.String()}
}

// Save writes all of Rows, whatever MaxRows is, to a file, whole or not at all. The
// extension chooses the format: .csv, .md for Markdown, or .tex for LaTeX to \input.
// CSV has only the header and the rows, so it is refused if rows are Omitted.
func (t *Table) Save(path string) error {
	if t == nil {
		return errors.New("there is no table to save")
	}
	whole := *t
	whole.MaxRows = -1
	switch extensionOf(path) {
	case "csv":
		if t.Omitted > 0 {
			return fmt.Errorf("writing %s: the table holds %d of %d rows, which CSV cannot say; make it with MaxRows(%[3]d), or set its Omitted to 0 to save these alone",
				path, len(t.Rows), len(t.Rows)+t.Omitted)
		}
		return atomicfile.Write(path, t.csv())
	case "md", "markdown":
		return atomicfile.Write(path, whole.grid().markdown())
	case "tex":
		return atomicfile.Write(path, whole.grid().latex())
	}
	return fmt.Errorf("writing %s: the name of a table must end in .csv, .md or .tex", path)
}

// csv has the columns that are shown, but does not clean their text.
func (t *Table) csv() string {
	columns := len(t.Header)
	for _, row := range t.Rows {
		columns = max(columns, len(row))
	}
	padded := func(row []string) []string { return slices.Concat(row, make([]string, columns-len(row))) }
	var g grid
	if len(t.Header) > 0 {
		g.header = padded(t.Header)
	}
	for _, row := range t.Rows {
		g.rows = append(g.rows, padded(row))
	}
	g.splitStates(math.MaxInt)
	// A spreadsheet would run text that starts like a formula. A signed number is harmless.
	formula, number := regexp.MustCompile(`^\s*[-=+@]`), regexp.MustCompile(`^[-+]([0-9][0-9,]*(\.[0-9]+)?(e[-+]?[0-9]+)?|∞)$`)
	var b strings.Builder
	w := csv.NewWriter(&b)
	for _, row := range g.lines() {
		for i, cell := range row {
			if formula.MatchString(cell) && !number.MatchString(cell) {
				row[i] = "'" + cell
			}
		}
		_ = w.Write(row) // Writing to memory cannot fail.
	}
	w.Flush()
	return b.String()
}

// lines returns the header and the rows, between a line for each of the caption and the notes.
func (g grid) lines() [][]string {
	lines := slices.Collect(slices.Chunk(g.caption, 1))
	if g.header != nil {
		lines = append(lines, g.header)
	}
	return slices.AppendSeq(append(lines, g.rows...), slices.Chunk(g.notes, 1))
}

func each(texts []string, change func(string) string) []string {
	changed := make([]string, len(texts))
	for i, text := range texts {
		changed[i] = change(text)
	}
	return changed
}

func (g grid) markdown() string {
	// Besides CommonMark's signs, these are GitHub's and pandoc's: $ for formulas, @ for citations, :emoji:, quotes and dashes.
	inline := regexp.MustCompile("[\\\\`*_<>\\[|&~$^@\"']|:[a-z/]")
	opening := regexp.MustCompile(`^(\(?\w*)([.)] )|^([-+#=:%])`)
	escape := func(text string) string {
		return strings.ReplaceAll(inline.ReplaceAllString(strings.TrimSpace(text), `\$0`), "--", `\-\-`)
	}
	paragraph := func(text string) string { return opening.ReplaceAllString(escape(text), `$1\$2$3`) }
	row := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }
	blocks := each(g.caption, paragraph)
	if len(blocks) > 0 && blocks[0] != "" {
		blocks[0] = "**" + escape(g.caption[0]) + "**"
	}
	if len(g.numeric) > 0 {
		header, rule := make([]string, len(g.numeric)), make([]string, len(g.numeric))
		copy(header, g.header)
		for i, numeric := range g.numeric {
			if rule[i] = "---"; numeric {
				rule[i] = "--:"
			}
		}
		lines := []string{row(each(header, escape)), row(rule)}
		for _, cells := range g.rows {
			lines = append(lines, row(each(cells, escape)))
		}
		blocks = append(blocks, strings.Join(lines, "\n"))
	}
	return strings.Join(append(blocks, each(g.notes, paragraph)...), "\n\n") + "\n"
}

// latex needs no package. A tabular cannot break across pages, so a long table becomes several.
func (g grid) latex() string {
	const rowsPerPage, longestCell = 35, 60
	row := func(cells []string) string { return strings.Join(each(cells, latex.Escape), " & ") + " \\\\\n" }
	var columns, b strings.Builder
	for i, numeric := range g.numeric {
		switch {
		case slices.ContainsFunc(g.rows, func(cells []string) bool { return terminalWidth(cells[i]) > longestCell }):
			columns.WriteString("p{25em}")
		case numeric:
			columns.WriteString("r")
		default:
			columns.WriteString("l")
		}
	}
	b.WriteString("\\par\\begingroup\\parindent0pt \\parskip0pt \\raggedright\n")
	for i, line := range each(g.caption, latex.Escape) {
		if i == 0 {
			line = `\textbf{` + line + "}"
		}
		b.WriteString(line + "\\par\\nobreak\n")
	}
	for first := 0; columns.Len() > 0 && first < max(len(g.rows), 1); first += rowsPerPage {
		b.WriteString("\\smallskip\\begingroup\\setbox0\\hbox{%\n\\begin{tabular}{" + columns.String() + "}\n\\hline\n")
		if g.header != nil {
			b.WriteString(row(g.header) + "\\hline\n")
		}
		for _, cells := range g.rows[first:min(first+rowsPerPage, len(g.rows))] {
			b.WriteString(row(cells))
		}
		b.WriteString("\\hline\n\\end{tabular}}%\n" + latex.FitBox + "\\endgroup\\par\n")
	}
	for _, note := range g.notes {
		b.WriteString(`\nobreak\smallskip{\footnotesize ` + latex.Escape(note) + "\\par}\n")
	}
	return latex.Prelude(b.String()) + b.String() + "\\endgroup\\medskip\n"
}
