package sgnb

import (
	"errors"
	"html"
	"io"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// reportRows keeps a report's charts in view below its table.
const reportRows = 12

// Page is a whole HTML document that needs no network.
type Page struct {
	summary, html string
}

// Report returns a page that shows each result: its table, its state graph unless it is
// one answer for the whole model, its convergence if it was traced, and what the solver used where.
func Report(results ...*Result) *Page {
	title := "Stochastic games"
	var sections []charts.Section
	for _, r := range results {
		if r.missing() {
			sections = append(sections, charts.Section{Heading: "No result", Views: []charts.View{plainView(errNoResult.Error())}})
			continue
		}
		if len(sections) == 0 && r.game.Title() != "" {
			title = r.game.Title()
		}
		sections = append(sections, r.section())
	}
	return &Page{summary: title + ": a report on " + words.Count(len(results), "result"), html: charts.Page(title, sections...)}
}

func (r *Result) section() charts.Section {
	best := r.glance()
	table, err := r.table(charts.TableOptions{Title: r.game.String(), MaxRows: reportRows}, best)
	views := []charts.View{viewOr(r.String(), table, err)}
	if title, err := r.pictureTitle(""); err == nil && !query.IsUniform(r.raw) {
		if r.hasMemory() {
			best = r.Product().glance()
		}
		graph, err := charts.ResultGraph(r.Product().raw, charts.GraphOptions{Title: title, Choice: best.choice, Mix: best.mix})
		views = append(views, viewOr("No state graph:", graph, err))
	}
	if r.raw.Trace != nil {
		convergence, err := r.Convergence()
		views = append(views, viewOr("No convergence chart:", convergence, err))
	}
	if !r.isComputed() {
		views = append(views, r.Techniques())
	}
	return charts.Section{Heading: r.heading(), Views: views}
}

// HTML returns the document.
func (p *Page) HTML() string {
	if p == nil || p.html == "" {
		return "<pre>" + html.EscapeString(p.String()) + "</pre>"
	}
	return p.html
}

// String says what the page is about.
func (p *Page) String() string {
	if p == nil || p.html == "" {
		return "no page"
	}
	return p.summary
}

// SimpleRender returns the page by MIME type.
func (p *Page) SimpleRender() map[string]any {
	return map[string]any{"text/plain": p.String(), "text/html": p.HTML()}
}

// Save writes the page to a file as HTML, whole or not at all. A name that
// promises another format, such as report.pdf, is an error.
func (p *Page) Save(path string) error {
	if p == nil || p.html == "" {
		return errors.New("there is no page; Report makes one")
	}
	if err := format.CheckPagePath(path); err != nil {
		return err
	}
	return textfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, p.html)
		return err
	})
}
