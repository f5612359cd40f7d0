package sgnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/build"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

const graphOptions = "Title Focus MaxStates Components Layout "

// viewConfig is what the options of a view add up to.
type viewConfig struct {
	title      string
	focus      []string
	components bool
	maxRows    int
	iteration  int
	combine    charts.Combine
	layout     []string
	slider     string
	colorScale [2]float64
}

// Title sets the title of a chart or a table, or of a game from Explore, Read or Parse.
func Title(title string) Option { return setting("Title", func(c *config) { c.title = title }) }

// Focus picks the states that a view is about: the centre of a graph, the bands
// of a convergence chart, the rows of a table, or the states of a heat map.
func Focus(selectors ...string) Option {
	return selecting("Focus", selectors, func(c *config) *[]string { return &c.focus })
}

// Components draws one node for each strongly connected component, in place of each state.
func Components() Option { return setting("Components", func(c *config) { c.components = true }) }

// MaxRows sets the number of rows after which a table is cut short.
func MaxRows(n int) Option {
	return atLeast("MaxRows", n, 1, func(c *config) *int { return &c.maxRows })
}

// AtIteration opens the slider of Steps at an iteration, which its static picture then shows.
func AtIteration(n int) Option {
	return atLeast("AtIteration", n, 1, func(c *config) *int { return &c.iteration })
}

// Combine says what a heat map shows in a cell that several states share:
// "mean", "least" or "greatest", which are charts.Mean and so on. Without it,
// such a cell has the colour of the mean, and reads as the range of its values.
func Combine(how charts.Combine) Option {
	return Option{"Combine", func(c *config) error {
		if how != charts.Mean && how != charts.Least && how != charts.Greatest {
			return fmt.Errorf(`Combine takes "mean", "least" or "greatest", not %q`, how)
		}
		c.combine = how
		return nil
	}}
}

// Layout places the states of a graph by two variables: x across, and y upwards.
func Layout(x, y string) Option {
	return setting("Layout", func(c *config) { c.layout = []string{x, y} })
}

// Slider gives a heat map a slider over a third variable, such as "fuel". It starts at the
// value in the initial state or, given "fuel=3", at that one, which the static picture then shows.
func Slider(variable string) Option {
	return Option{"Slider", func(c *config) error {
		if c.slider = variable; variable == "" {
			return errors.New("Slider needs the name of a variable")
		}
		return nil
	}}
}

// ColorScale fixes the values at the ends of the colours of a graph or a heat map,
// so that two pictures can be compared. Without it, they stretch over the values drawn.
func ColorScale(low, high float64) Option {
	return Option{"ColorScale", func(c *config) error {
		if c.colorScale = [2]float64{low, high}; !(low < high) {
			return fmt.Errorf("ColorScale runs from %v to %v; the first must be less", low, high)
		}
		return nil
	}}
}

// view reads the options of a view, and returns the states in focus.
func (g *Game) view(call, allowed string, options []Option) (*config, []int, error) {
	if g.missing() {
		return nil, nil, errNoGame
	}
	c, err := configure(call, allowed, options)
	if err != nil {
		return nil, nil, err
	}
	for i, name := range c.layout {
		if c.layout[i], err = g.variable(name); err != nil {
			return nil, nil, err
		}
	}
	focus, err := query.SelectList(g.model, c.focus)
	return c, focus, err
}

func (r *Result) view(call, allowed string, options []Option) (*config, []int, error) {
	if r.missing() {
		return nil, nil, errNoResult
	}
	return r.game.view(call, allowed, options)
}

// productView is view for a picture of Product. A selector of the game's own
// states picks them at the start of the task or, if asked, at all its stages.
func (r *Result) productView(call, allowed string, allStages bool, options []Option) (*config, []int, error) {
	c, focus, err := r.view(call, allowed, options)
	if !r.hasMemory() {
		return c, focus, err
	} else if err != nil {
		return r.product.view(call, allowed, options)
	}
	if own := game.SetOf(focus...); allStages && focus != nil {
		focus = game.SetWhere(r.product.raw.Game.NumStates(), func(s int) bool { return own.Has(r.origin(s)) }).States()
	}
	return c, focus, nil
}

func (c *config) graphOptions(focus []int) charts.GraphOptions {
	o := charts.GraphOptions{Title: c.title, Around: focus, MaxStates: c.maxStates, Components: c.components, ColorScale: c.colorScale}
	copy(o.Layout[:], c.layout)
	return o
}

// Graph draws the states and actions. Of a large game it draws the
// neighbourhood of the initial state, and says what it left out. It takes the
// options Title, Focus, MaxStates, Components and Layout.
func (g *Game) Graph(options ...Option) (*charts.GraphView, error) {
	c, focus, err := g.view("Graph", graphOptions, options)
	if err != nil {
		return nil, err
	}
	return charts.Graph(g.Flat(), c.graphOptions(focus))
}

// Graph draws the game coloured by value, with the best actions stressed and
// the end components marked. It takes the options of Game.Graph, ColorScale and Context.
// Of a task, it draws the Product.
func (r *Result) Graph(options ...Option) (*charts.GraphView, error) {
	c, focus, err := r.productView("Graph", graphOptions+"ColorScale Context", false, options)
	if err != nil {
		return nil, err
	}
	r = r.Product()
	o := c.graphOptions(focus)
	if o.Title, err = r.pictureTitle(o.Title); err != nil {
		return nil, err
	}
	if !c.components {
		best, err := r.bestPlay(c.ctx)
		if err != nil {
			return nil, err
		}
		o.Choice, o.Mix = best.choice, best.mix
	}
	return charts.ResultGraph(r.raw, o)
}

// HeatMap shows the values over two state variables, as for a grid world, with
// arrows where the best actions of a turn-based game move them. It takes the options Title, Focus (to
// use only some states), Combine, Slider, ColorScale and Context. Of a task, it
// draws the Product, by default with a slider over what is left of the task.
func (r *Result) HeatMap(x, y string, options ...Option) (*charts.HeatMapView, error) {
	c, focus, err := r.productView("HeatMap", "Title Focus Combine Slider ColorScale Context", true, options)
	if err != nil {
		return nil, err
	}
	r = r.Product()
	if x, err = r.game.variable(x); err != nil {
		return nil, err
	}
	if y, err = r.game.variable(y); err != nil {
		return nil, err
	}
	o := charts.HeatMapOptions{Combine: c.combine, ColorScale: c.colorScale}
	if name, at, _ := strings.Cut(c.slider, "="); c.slider != "" {
		if o.Slider, err = r.game.variable(strings.TrimSpace(name)); err != nil {
			return nil, err
		}
		o.SliderAt = strings.TrimSpace(at)
	} else if names := r.game.Variables(); r.task() != nil && !slices.Contains([]string{x, y}, names[len(names)-1]) {
		o.Slider = names[len(names)-1]
	}
	if o.Title, err = r.pictureTitle(c.title); err != nil {
		return nil, err
	}
	if focus != nil {
		o.Where = game.SetOf(focus...).Has
	}
	// A strategy can cost as much as the solve, so only a side that has arrows pays for one.
	var strategies [2]*Strategy
	var failure error
	if r.hasBestPlay() && !r.raw.Game.Concurrent() {
		o.Choice = func(state int) int {
			side := r.raw.Game.Owner(state)
			if strategies[side] == nil && failure == nil {
				strategies[side], failure = r.strategy(c.ctx, side)
			}
			if !strategies[side].Optimal() {
				return -1
			}
			return strategies[side].raw.Choice(state, 0)
		}
	}
	view, err := charts.HeatMap(r.raw, x, y, o)
	if err = cmp.Or(err, failure, c.ctx.Err()); err != nil {
		return nil, err
	}
	return view, nil
}

// variable returns the name of a variable, given that or the name of its Go field.
func (g *Game) variable(name string) (string, error) {
	names := g.Variables()
	for _, candidate := range []string{name, build.VariableName(name)} {
		if slices.Contains(names, candidate) {
			return candidate, nil
		}
	}
	if len(names) == 0 {
		return "", errors.New("the game has no variables; PRISM models have them, and so do games from Explore whose states all have one type")
	}
	return "", fmt.Errorf("the variable %q is not one of %s%s", name, strings.Join(names, ", "), suggest.Hint(name, names))
}
