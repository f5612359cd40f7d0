package sgnb

import (
	"fmt"
	"html"
	"sync"

	"github.com/sgnb/sgnb/charts"
)

// lazyView makes a view once, so that all of a value's display methods agree.
type lazyView struct {
	once sync.Once
	view charts.View
}

func (l *lazyView) get(build func() charts.View) charts.View {
	l.once.Do(func() { l.view = build() })
	return l.view
}

// plainView shows text where there is no picture.
type plainView string

func (p plainView) String() string { return string(p) }
func (p plainView) HTML() string   { return "<pre>" + html.EscapeString(string(p)) + "</pre>" }
func (p plainView) SimpleRender() map[string]any {
	return map[string]any{"text/plain": p.String(), "text/html": p.HTML()}
}

// viewOr returns view or, if making it failed, the summary and the reason.
func viewOr(summary string, view charts.View, err error) charts.View {
	if err != nil {
		return plainView(summary + "\n" + err.Error())
	}
	return view
}

// saveView saves a chart or a table. Any other view is text that says why there is none.
func saveView(view charts.View, path string) error {
	if file, ok := view.(interface{ Save(path string) error }); ok {
		return file.Save(path)
	}
	return fmt.Errorf("writing %s: %s", path, view)
}

// String gives the title and size of the game.
func (g *Game) String() string {
	if g.missing() {
		return "no game"
	}
	if g.Title() == "" {
		return "game: " + g.Size().String()
	}
	return g.Title() + ": " + g.Size().String()
}

func (g *Game) display() charts.View {
	if g.missing() {
		return plainView(g.String())
	}
	return g.shown.get(func() charts.View {
		view, err := g.Graph()
		return viewOr(g.String(), view, err)
	})
}

// HTML returns the state graph as HTML that stands alone.
func (g *Game) HTML() string { return g.display().HTML() }

// SimpleRender returns the state graph by MIME type.
func (g *Game) SimpleRender() map[string]any { return g.display().SimpleRender() }

func (r *Result) display() charts.View {
	if r.missing() {
		return plainView(r.String())
	}
	return r.shown.get(func() charts.View {
		table, err := r.table(charts.TableOptions{}, r.glance())
		return viewOr(r.String(), table, err)
	})
}

// HTML returns the table of bounds as HTML that stands alone.
func (r *Result) HTML() string { return r.display().HTML() }

// SimpleRender returns the table of bounds by MIME type.
func (r *Result) SimpleRender() map[string]any { return r.display().SimpleRender() }

func (s *Strategy) display() charts.View {
	table, err := s.Table()
	if err != nil {
		return plainView(s.String())
	}
	return table
}

// HTML returns the table of actions as HTML that stands alone.
func (s *Strategy) HTML() string { return s.display().HTML() }

// SimpleRender returns the table of actions by MIME type.
func (s *Strategy) SimpleRender() map[string]any { return s.display().SimpleRender() }

func (p *Path) display() charts.View {
	if p == nil || p.table == nil {
		return plainView("no path")
	}
	return p.table
}

// String returns the table of steps as text.
func (p *Path) String() string { return p.display().String() }

// HTML returns the table of steps as HTML that stands alone.
func (p *Path) HTML() string { return p.display().HTML() }

// SimpleRender returns the table of steps by MIME type.
func (p *Path) SimpleRender() map[string]any { return p.display().SimpleRender() }

// Save writes the table of steps as .csv, .md or .tex; see [charts.Table.Save].
func (p *Path) Save(path string) error { return saveView(p.display(), path) }

// Save writes the table of answers as .csv, .md or .tex; see [charts.Table.Save].
func (a Answers) Save(path string) error { return saveView(a.display(), path) }

// Save writes the chart as .svg, .png, .pdf or .tex; see [charts.LineView.Save].
func (s *Simulation) Save(path string) error { return saveView(s.display(), path) }

func (s *Simulation) display() charts.View {
	if s.Chart() == nil {
		return plainView("no simulation")
	}
	return s.chart
}

// String gives the counts and the interval as text.
func (s *Simulation) String() string { return s.display().String() }

// HTML returns the chart as HTML that stands alone.
func (s *Simulation) HTML() string { return s.display().HTML() }

// SimpleRender returns the chart by MIME type.
func (s *Simulation) SimpleRender() map[string]any { return s.display().SimpleRender() }
