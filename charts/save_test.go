package charts_test

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"errors"
	"fmt"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/charts/testdata/testenv"
)

func save(view charts.View, path string) error {
	return view.(interface{ Save(path string) error }).Save(path)
}

// saved saves a view in dir, and returns the file's content.
func saved(t *testing.T, view charts.View, dir, name string) string {
	t.Helper()
	if err := save(view, filepath.Join(dir, name)); err != nil {
		t.Fatal(err)
	}
	return string(must(os.ReadFile(filepath.Join(dir, name))))
}

func runTool(t *testing.T, dir, tool string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		testenv.Lacks(t, tool+" on PATH")
	}
	cmd := exec.CommandContext(t.Context(), tool, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, output[max(len(output)-2000, 0):])
	}
	return string(output)
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

// awkward is text that is markup in LaTeX, Markdown or a spreadsheet.
var awkward = []string{
	`\input{secret} 50% $x^2_i$ #1 a&b ~ }{`, "[2] *b* `c` <i> | a--b ---", "* item", "=1+1", "-2+3", "@cite :smile: &amp;",
	"# one", "1. two", "> three", `"q" 'r' !` + "`", "ε ∞ ≈ ▲ ≥ é ř 名 🎲",
}

func awkwardTable() *charts.Table {
	table := &charts.Table{Caption: strings.Join(awkward, "\n"), Header: []string{"[name]", "n"}, Notes: awkward, MaxRows: 2}
	for i, text := range awkward {
		table.Rows = append(table.Rows, []string{text, fmt.Sprint(-i)})
	}
	return table
}

// zoomedChart has points that lie far beyond the largest length of TeX.
func zoomedChart() charts.View {
	line := echarts.NewLine()
	line.SetGlobalOptions(echarts.WithYAxisOpts(opts.YAxis{Min: 0, Max: 1}), echarts.WithTitleOpts(opts.Title{Title: awkward[0], Subtitle: awkward[10]}))
	return viewOf(line.SetXAxis(awkward[1:4]).AddSeries("s", []opts.LineData{{Value: 0.5}, {Value: 1e9}, {Value: -1e9}}))
}

func TestEveryPictureConverts(t *testing.T) {
	dir := t.TempDir()
	for _, e := range gallery() {
		if _, ok := e.view.(interface{ SVG() string }); ok {
			wantParts(t, saved(t, e.view, dir, e.name+".tikz"), `\begin{tikzpicture}`, `\node[`)
		}
	}
}

// The PDF is drawn by another program, so the two formats check each other.
func TestPNGAndPDFShowTheSame(t *testing.T) {
	testenv.Slow(t, "draws PDF files")
	dir := t.TempDir()
	for _, view := range []charts.View{exhibited("line-compare"), exhibited("small-steps-2"), exhibited("heat-verdicts"), zoomedChart()} {
		ours := must(png.Decode(strings.NewReader(saved(t, view, dir, "a.PNG"))))
		if saved(t, view, dir, "a.pdf") != saved(t, view, dir, "b.pdf") {
			t.Error("saving twice gives two different files")
		}
		runTool(t, dir, "pdftoppm", "-r", "288", "-png", "-singlefile", "a.pdf", "theirs")
		theirs := must(png.Decode(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, "theirs.png"))))))
		inked, different := 0, 0
		for y := range ours.Bounds().Dy() {
			for x := range ours.Bounds().Dx() {
				a, _, _, _ := ours.At(x, y).RGBA()
				b, _, _, _ := theirs.At(x, y).RGBA()
				if a < 0xf000 {
					inked++
				}
				if max(a, b)-min(a, b) > 0x8000 {
					different++
				}
			}
		}
		if different*10 >= inked {
			t.Errorf("%.30s: %d dots differ, and %d are inked", view, different, inked)
		}
	}
}

func TestPDFKeepsTextAndFonts(t *testing.T) {
	dir, view := t.TempDir(), exhibited("line-compare")
	saved(t, zoomedChart(), dir, "a.pdf")
	wantParts(t, runTool(t, dir, "pdftotext", "a.pdf", "-"), awkward[0], "ε ∞ ≈ ▲ ≥ é ř [U+540D] [U+1F3B2]")
	if fonts := runTool(t, dir, "pdffonts", "a.pdf"); strings.Count(fonts, "Identity-H       yes yes yes") != 2 || strings.Count(fonts, "\n") != 4 {
		t.Errorf("want two fonts, both embedded:\n%s", fonts)
	}
	// A notebook's PDF has the table too.
	pdf := must(base64.StdEncoding.DecodeString(view.SimpleRender()["application/pdf"].(string)))
	if err := os.WriteFile(filepath.Join(dir, "b.pdf"), pdf, 0o666); err != nil {
		t.Fatal(err)
	}
	header := must(csv.NewReader(strings.NewReader(saved(t, view, dir, "b.csv"))).Read())
	wantParts(t, runTool(t, dir, "pdftotext", "b.pdf", "-"), append(header, "Figure 5", "2ε")...)
}

func TestLaTeXCompiles(t *testing.T) {
	testenv.Slow(t, "runs TeX")
	dir := t.TempDir()
	long := &charts.Table{Rows: [][]string{{strings.Repeat("long words ", 400)}}}
	for i := range 200 {
		long.Rows = append(long.Rows, []string{"", fmt.Sprint("row", i)})
	}
	views := []charts.View{awkwardTable(), long, &charts.Table{}, zoomedChart(), exhibited("reward-table"), exhibited("reward-line-convergence"), exhibited("heat-verdicts")}
	hostile := hostileViews()
	document := `\documentclass{article}\usepackage{iftex}\ifPDFTeX\usepackage[T1]{fontenc}\fi\usepackage{lmodern,tikz}\tracinglostchars=3 \begin{document}`
	for i, view := range append(views, hostile[1], hostile[len(hostile)-1]) {
		saved(t, view, dir, fmt.Sprint(i, ".tex"))
		document += fmt.Sprintf("\\input{%d}\n\n", i)
	}
	if err := os.WriteFile(filepath.Join(dir, "all.tex"), []byte(document+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, engine := range []string{"pdflatex", "xelatex"} {
		if log := runTool(t, dir, engine, "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"); strings.Contains(log, `Overfull \hbox`) {
			t.Errorf("%s: something is wider than the page:\n%s", engine, log)
		}
		text := runTool(t, dir, "pdftotext", "-raw", "all.pdf", "-")
		wantParts(t, text, `\input{secret} 50% $x^2_i$ #1 a&b ~ }{`, "<i> | a--b ---", "* item", "[name]", "ε ∞ ≈", "[U+540D]", "row199", "Climb: convergence")
	}
}

func TestCSVKeepsTextFromBeingRun(t *testing.T) {
	table := &charts.Table{Caption: "left out", Header: []string{"=h", "n"}, MaxRows: 1, Rows: [][]string{
		{"a,\"b\"\nc", "-0.5"}, {" \t+x", "-1e-7"}, {"-2+3", "-∞"}, {"@a"},
	}}
	want := [][]string{{"'=h", "n"}, {"a,\"b\"\nc", "-0.5"}, {"' \t+x", "-1e-7"}, {"'-2+3", "-∞"}, {"'@a", ""}}
	if got := must(csv.NewReader(strings.NewReader(saved(t, table, t.TempDir(), "a.csv"))).ReadAll()); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if table.Header[0] != "=h" || table.Rows[3][0] != "@a" {
		t.Error("saving changed the table")
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	dir := t.TempDir()
	saved(t, awkwardTable(), dir, "a.md")
	for _, dialect := range []string{"gfm", "markdown"} {
		plain := runTool(t, dir, "pandoc", "--from="+dialect, "--to=plain", "--columns=500", "a.md")
		for _, text := range awkward {
			if n := strings.Count(plain, text); n != 3 {
				t.Errorf("%s: %q shows %d times, want in the caption, a row and a note:\n%s", dialect, text, n, plain)
			}
		}
	}
}

func TestSaveFailsClearlyAndLeavesTheFile(t *testing.T) {
	dir := t.TempDir()
	before := saved(t, exhibited("other-bar"), dir, "a.pdf")
	odd, vast := barChart(), barChart()
	odd.SetGlobalOptions(echarts.WithColorsOpts(opts.Colors{"blurple"}))
	vast.SetGlobalOptions(echarts.WithInitializationOpts(opts.Initialization{Width: "90000px"}))
	for _, c := range []struct {
		view       charts.View
		name, want string
	}{
		{exhibited("other-bar"), "a.jpg", "a.jpg: the name of a picture must end in .svg, .png, .pdf, .tex or .tikz"},
		{exhibited("other-bar"), "a.pdf.gz", "must end in"},
		{exhibited("other-bar"), "a.csv", "must end in"},
		{awkwardTable(), "a.pdf", "a.pdf: the name of a table must end in .csv, .md or .tex"},
		{(*charts.Table)(nil), "a.csv", "no table"},
		{(*charts.GraphView)(nil), "a.pdf", "no chart"},
		{viewOf(echarts.NewGauge().AddSeries("s", nil)), "a.pdf", "as PDF: This gauge chart has no static picture"},
		{viewOf(odd), "a.pdf", `fill="blurple"`},
		{viewOf(vast), "a.png", "90000 by 500 pixels"},
	} {
		wantParts(t, fmt.Sprint(save(c.view, filepath.Join(dir, c.name))), c.want)
	}
	if err := save(awkwardTable(), filepath.Join(dir, "missing", "a.md")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("saving into a missing folder gives %v", err)
	}
	if len(must(os.ReadDir(dir))) != 1 || string(must(os.ReadFile(filepath.Join(dir, "a.pdf")))) != before {
		t.Error("a failed Save changed the folder")
	}
}
