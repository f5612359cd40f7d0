package charts

import (
	_ "embed"
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/charts/internal/web"
)

const (
	defaultRows   = 30
	mostVariables = 8
)

// sortScript handles a click on the header. It is an attribute, as notebooks move and copy outputs without their scripts.
//
//go:embed tablesort.js
var sortScript string

// Table is a view of rows of text. All of it is shown as text, never as markup.
// A column headed "state" whose cells all read like "x=1,y=2" is shown as a column for
// each variable. In a browser, a click on a heading sorts the rows that are shown.
type Table struct {
	// Caption goes above the table. Its first line is the title.
	Caption string
	Header  []string
	Rows    [][]string
	// Notes go below the table.
	Notes []string
	// MaxRows cuts a long table short. Zero means 30, and a negative number no limit.
	MaxRows int
	// Omitted counts further rows that are not in Rows, for the note on what is not shown.
	Omitted int
	// Ordered says that the rows make sense only in their order, so a click does not sort them.
	Ordered bool
}

// grid is a table as it is shown: cut short, clean, and with rows of one length.
type grid struct {
	caption, header, notes []string
	rows                   [][]string
	// numeric marks the columns to align on the right.
	numeric []bool
}

func rowLimit(maxRows, rows int) int {
	switch {
	case maxRows < 0:
		return rows
	case maxRows == 0:
		return min(rows, defaultRows)
	}
	return min(rows, maxRows)
}

func (t *Table) grid() grid {
	if t == nil {
		return grid{notes: []string{"Nothing to show: there is no table"}}
	}
	clean := func(texts []string, length int) []string {
		cleaned := make([]string, length)
		for i, text := range texts {
			cleaned[i] = style.Clean(text)
		}
		return cleaned
	}
	rows := t.Rows[:rowLimit(t.MaxRows, len(t.Rows))]
	columns := len(t.Header)
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	g := grid{notes: clean(t.Notes, len(t.Notes))}
	if lines := strings.Split(t.Caption, "\n"); t.Caption != "" {
		g.caption = clean(lines, len(lines))
	}
	if len(t.Header) > 0 {
		g.header = clean(t.Header, columns)
	}
	for _, row := range rows {
		g.rows = append(g.rows, clean(row, columns))
	}
	g.splitStates(mostVariables)
	if total := len(t.Rows) + max(t.Omitted, 0); total > len(rows) {
		g.notes = append([]string{fmt.Sprintf("Showing %s of %s.", digits.Count(len(rows)), digits.Of(total, "row"))}, g.notes...)
	}
	// Counts and times align on the right. Decimals of unequal length read better from the left.
	quantity := regexp.MustCompile(`^(-?[0-9,]*|-?∞|[0-9.]+ [µm]?s)$`)
	for column := range max(columns, len(g.header)) {
		numeric := true
		for _, row := range g.rows {
			numeric = numeric && quantity.MatchString(row[column])
		}
		g.numeric = append(g.numeric, numeric)
	}
	return g
}

// HTML returns the table as a fragment that takes its colours from the page.
func (t *Table) HTML() string {
	g := t.grid()
	var b strings.Builder
	b.WriteString(`<div class="sgnb-table tex2jax_ignore mathjax_ignore" style="font-family:Helvetica,Arial,sans-serif;font-size:13px;line-height:1.5;margin:4px 0;overflow-x:auto">`)
	for i, line := range g.caption {
		if line = web.Escape(line); i == 0 {
			line = `<b style="font-size:15px">` + line + "</b>"
		}
		b.WriteString("<div>" + line + "</div>")
	}
	row := func(tag string, cells []string, rule string) {
		b.WriteString(`<tr` + rule + `>`)
		for i, cell := range cells {
			side := "left"
			if g.numeric[i] {
				side = "right"
			}
			fmt.Fprintf(&b, `<%s style="text-align:%s;padding:3px 10px">%s</%[1]s>`, tag, side, web.Escape(cell))
		}
		b.WriteString("</tr>")
	}
	if len(g.numeric) > 0 {
		b.WriteString(`<table style="border-collapse:collapse;table-layout:auto;margin:8px 0;font-size:13px;color:inherit;border-top:1px solid #8a919a;border-bottom:1px solid #8a919a">`)
		if g.header != nil {
			sorting := ""
			if len(g.rows) > 1 && !t.Ordered {
				sorting = ` title="Click to sort the rows shown" style="cursor:pointer" onclick="` +
					strings.ReplaceAll(html.EscapeString(strings.Join(strings.Fields(sortScript), " ")), "&#39;", "'") + `"`
			}
			b.WriteString("<thead" + sorting + ">")
			row("th", g.header, ` style="border-bottom:1px solid #8a919a"`)
			b.WriteString("</thead>")
		}
		b.WriteString("<tbody>")
		for _, cells := range g.rows {
			row("td", cells, "")
		}
		b.WriteString("</tbody></table>")
	}
	for _, note := range g.notes {
		b.WriteString(`<div style="font-size:12px;opacity:0.8">` + web.Escape(note) + "</div>")
	}
	return b.String() + "</div>"
}

// String returns the table as text in aligned columns.
func (t *Table) String() string {
	g := t.grid()
	rows := g.rows
	if g.header != nil {
		rows = append([][]string{g.header}, rows...)
	}
	widths := make([]int, len(g.numeric))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], terminalWidth(cell))
		}
	}
	lines := g.caption
	for _, row := range rows {
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-terminalWidth(cell))
			if row[i] = cell + padding; g.numeric[i] {
				row[i] = padding + cell
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(row, "  "), " "))
	}
	return strings.Join(append(lines, g.notes...), "\n")
}

func terminalWidth(text string) int {
	columns := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			columns += 2
		default:
			columns++
		}
	}
	return columns
}

// matrix is the part of gonum's mat.Matrix that a table needs. Naming only
// this keeps gonum out of programs that do not use it.
type matrix interface {
	Dims() (rows, columns int)
	At(row, column int) float64
}

func matrixTable(m matrix) *Table {
	const maxRows, maxColumns = 20, 12
	rows, columns := m.Dims()
	t := &Table{Caption: digits.Count(rows) + " × " + digits.Count(columns) + " matrix", Header: []string{""}, Omitted: max(rows-maxRows, 0)}
	if columns > maxColumns {
		t.Notes = []string{fmt.Sprintf("Showing %d of %s.", maxColumns, digits.Of(columns, "column"))}
	}
	for j := range min(columns, maxColumns) {
		t.Header = append(t.Header, fmt.Sprint(j))
	}
	for i := range min(rows, maxRows) {
		row := []string{fmt.Sprint(i)}
		for j := range min(columns, maxColumns) {
			row = append(row, digits.Number(m.At(i, j), 6))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
