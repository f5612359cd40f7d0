package charts

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/excerpt"
	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// mostCells limits the product of a slider's stops and its states, and so the size of the output.
const mostCells = 600

// StepsOptions tunes [Steps].
type StepsOptions struct {
	Title string
	// Iteration is where the slider starts, and so what the static picture
	// shows; the nearest recorded iteration is taken. Zero means the first with
	// a delay, or else the first with a best exit, or else iteration 1.
	Iteration int
}

// Steps draws the state graph with a slider over the iterations of a traced
// run. It shows each state's bounds, the best exits and the delays and, for
// the method svi-paper, reach, stay, l, u and the decision values.
func Steps(r *solver.Result, o StepsOptions) (*GraphView, error) {
	if err := checkTrace("the step-through", r, nil); err != nil {
		return nil, err
	}
	if o.Iteration < 0 {
		return nil, cannotDraw("the step-through", "the iteration %d is negative", o.Iteration)
	}
	g := r.Game
	centres := []int{g.Initial()}
	if len(r.Trace.States) < g.NumStates() {
		centres = r.Trace.States
	}
	w := walk{picture: newPicture(stakesOf(r), GraphOptions{Around: centres}), result: r}
	w.markEndComponents()
	steps, opening := w.stops(o.Iteration)
	w.fitPalette(steps)
	frames := make([]frame, len(steps))
	s := sheet{title: titleOf(o.Title, g, "step by step with "+methodName(r))}
	for i, step := range steps {
		frames[i] = w.frame(step)
		if len(frames[i].Caption) > len(s.subtitle) {
			s.subtitle = frames[i].Caption
		}
	}
	s.notes = slices.Concat(warnings(r), w.notes)
	chart := w.chart(&s, func(data series) option.Map {
		for i := range frames {
			w.linkExits(&frames[i], steps[i])
			frames[i].Caption = strings.Join(s.wrap(frames[i].Caption, style.TextSize), "\n")
		}
		frames[opening].apply(data)
		return option.Map{"sgnb": option.Map{"frames": frames, "frame": opening, "slider": "iteration"}}
	})
	// The sheet has made room for the longest caption.
	chart.Subtitle, s.subtitle = frames[opening].Caption, ""
	return &GraphView{figure{chart: chart, text: s.plainText(w.listing(steps))}}, nil
}

// frame is what a stop of a slider changes in the chart: some nodes and links,
// by position in the series, or else all the data of each series.
type frame struct {
	Stop    string             `json:"stop"`
	Caption string             `json:"caption"`
	Nodes   map[int]option.Map `json:"nodes,omitempty"`
	Links   map[int]option.Map `json:"links,omitempty"`
	Data    [][]any            `json:"data,omitempty"`
}

func (f frame) apply(data series) {
	for i, change := range f.Nodes {
		data.nodes[i] = change.Over(data.nodes[i])
	}
	for i, change := range f.Links {
		data.links[i] = change.Over(data.links[i])
	}
}

// walk is a picture that changes with the iterations of a run.
type walk struct {
	*picture
	result *solver.Result
	// exits lists the actions that are a best exit in some frame.
	exits []int
}

// stops returns the iterations that the slider stops at, and the one that it starts at.
func (w *walk) stops(wanted int) (steps []solver.Step, opening int) {
	all := w.result.Trace.Steps
	opening = slices.IndexFunc(all, func(s solver.Step) bool { return slices.Contains(s.Delayed, true) })
	if opening < 0 {
		opening = slices.IndexFunc(all, func(s solver.Step) bool { return s.Exit != nil })
	}
	if opening < 0 || wanted > 0 {
		opening = 0
		distance := func(i int) int { return max(all[i].Iteration-max(wanted, 1), max(wanted, 1)-all[i].Iteration) }
		for i := range all {
			if distance(i) < distance(opening) {
				opening = i
			}
		}
	}
	// The first iterations teach the most, so half of the stops go to them.
	half := max(mostCells/len(w.part.States), 20) / 2
	every, start := max((len(all)-1)/half, 1), all[opening].Iteration
	for i, step := range all {
		if i < half || i%every == 0 || i == opening || i == len(all)-1 {
			steps = append(steps, step)
		}
	}
	if last := all[len(all)-1].Iteration; len(steps) <= last {
		w.notes = append(w.notes, fmt.Sprintf("The slider stops at %d of the iterations 0 to %s.", len(steps), digits.Count(last)))
	}
	if slices.ContainsFunc(w.part.States, func(s excerpt.State) bool { return !slices.Contains(w.result.Trace.States, s.Number) }) {
		w.notes = append(w.notes, "The trace did not follow the states without colour.")
	}
	return steps, slices.IndexFunc(steps, func(s solver.Step) bool { return s.Iteration == start })
}

// fitPalette gives all frames the one scale, on which the final values can be told apart.
func (w *walk) fitPalette(steps []solver.Step) {
	var passing, final []span
	for k, s := range w.result.Trace.States {
		if slices.Contains(w.states(), s) {
			final = append(final, boundsOf(w.result, s))
			for _, step := range steps {
				passing = append(passing, stepBounds(step, k))
			}
		}
	}
	w.palette = newPalette(measured(w.result), append(final, span{}))
	w.palette.halfOpen = slices.ContainsFunc(passing, span.halfOpen)
	w.notes = append(w.notes, infinityNotes(w.result, passing)...)
}

func (w *walk) frame(step solver.Step) frame {
	f := frame{Stop: digits.Count(step.Iteration), Caption: w.caption(step), Nodes: map[int]option.Map{}, Links: map[int]option.Map{}}
	for i, state := range w.part.States {
		if k := slices.Index(w.result.Trace.States, state.Number); k >= 0 {
			f.Nodes[i] = w.stateAt(step, i, k)
		} else {
			w.nodes[i].itemStyle = option.Map{"color": style.Paper}
		}
	}
	for i, choice := range w.choices {
		if slices.Contains(step.Exit, choice.Number) && !slices.Contains(w.exits, i) {
			w.exits = append(w.exits, i)
			w.addKey("best exit", style.Thick, option.Map{"color": style.Red})
		}
	}
	return f
}

// stateAt returns the look of the i-th state, which is the trace's k-th, and makes room for its label.
func (w *walk) stateAt(step solver.Step, i, k int) option.Map {
	b, state := stepBounds(step, k), w.part.States[i]
	lines := []string{w.nodes[i].lines[0], briefStepValue(step, k)}
	facts := []string{"value: " + stepValue(step, k, significant(w.result))}
	itemStyle := w.valueStyle(b.middle()).Over(option.Map{"borderWidth": 1.2})
	if step.Lines != nil && w.isOpen(k) {
		line := step.Lines[k]
		lines = append(lines, "reach "+digits.Number(line.Reach, 3)+", stay "+digits.Number(line.Stay, 3))
		facts = append(facts, "reach "+digits.Number(line.Reach, 6)+", stay "+digits.Number(line.Stay, 6), limits(line, 6))
	}
	if step.Exit != nil && step.Exit[k] >= 0 && step.Exit[k] < w.game.NumChoices() {
		facts = append(facts, "best exit: "+actionName(w.game, state.Number, step.Exit[k]))
	}
	if step.Delayed != nil && step.Delayed[k] {
		lines[0] += " (delayed)"
		facts = append(facts, "delayed: it keeps its old estimate, as the new one is worse")
		itemStyle["borderColor"], itemStyle["borderWidth"] = style.Pink, 4
		w.addKey("delayed", "circle", option.Map{"color": style.Paper, "borderColor": style.Pink, "borderWidth": 3})
	}
	room, size := &w.Nodes[i].Label.Size, labelSize(lines, w.nodes[i].rewards, style.NameSize)
	*room = layout.Size{W: max(room.W, size.W), H: max(room.H, size.H)}
	return option.Map{"itemStyle": itemStyle, "label": option.Map{"formatter": labelTemplate(lines, w.nodes[i].rewards)}, "tooltip": option.Map{"formatter": w.tip(i, facts...)}}
}

// isOpen reports whether graph analysis left the value of the trace's k-th state to the iteration.
func (w *walk) isOpen(k int) bool {
	b := stepBounds(w.result.Trace.Steps[0], k)
	return b.lower < b.upper
}

func (w *walk) linkExits(f *frame, step solver.Step) {
	for _, i := range w.exits {
		lineStyle := plainLine()
		if slices.Contains(step.Exit, w.choices[i].Number) {
			lineStyle = option.Map{"color": style.Red, "width": 2.4}
		}
		for _, link := range w.actions[i].links {
			f.Links[link] = option.Map{"lineStyle": lineStyle}
		}
	}
}

func (w *walk) caption(step solver.Step) string {
	caption := fmt.Sprintf("Iteration %s of %s", digits.Count(step.Iteration), digits.Count(w.result.Iterations))
	if step.Upper == nil {
		return caption + "; largest change " + digits.Number(step.Gap, 3)
	}
	caption += "; widest gap " + digits.Above(step.Gap, 3)
	for k, line := range step.Lines {
		if w.isOpen(k) {
			if w.result.Settings.PerSCC {
				return caption + "; at " + shortName(w.game, w.result.Trace.States[k]) + ", " + limits(line, 3)
			}
			return caption + "; " + limits(line, 3)
		}
	}
	return caption
}

func limits(line solver.Line, most int) string {
	return fmt.Sprintf("l = %s, u = %s; decision values %s (Min), %s (Max)", digits.Below(line.L, most), digits.Above(line.U, most),
		digits.Number(line.MinDecision, most), digits.Number(line.MaxDecision, most))
}

// stepValue writes the bounds of the trace's k-th state to a fixed number of
// digits, so that a reader can follow the arithmetic while they are far apart.
func stepValue(step solver.Step, k, significant int) string {
	if step.Upper == nil {
		return digits.Number(step.Lower[k], significant) + "?"
	}
	return digits.Fixed(step.Lower[k], step.Upper[k], significant)
}

func briefStepValue(step solver.Step, k int) string {
	return stepValue(step, k, digits.Enough(stepBounds(step, k).middle()))
}

// listing returns the first iterations of the first states as a table in plain text.
func (w *walk) listing(steps []solver.Step) string {
	const columns = 6
	states := w.result.Trace.States
	t := Table{Header: []string{"iteration"}, MaxRows: 12}
	for _, s := range states[:min(len(states), columns)] {
		t.Header = append(t.Header, w.game.StateName(s))
	}
	for _, step := range steps {
		row := []string{strconv.Itoa(step.Iteration)}
		for k, s := range states[:min(len(states), columns)] {
			cell := briefStepValue(step, k)
			if step.Exit != nil && step.Exit[k] >= 0 && step.Exit[k] < w.game.NumChoices() {
				cell += " exit " + actionName(w.game, s, step.Exit[k])
			}
			if step.Delayed != nil && step.Delayed[k] {
				cell += " delayed"
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	if len(states) > columns {
		t.Notes = []string{fmt.Sprintf("Listing %d of the trace's %d states.", columns, len(states))}
	}
	return t.String()
}
