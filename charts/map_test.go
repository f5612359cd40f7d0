package charts_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// The choices of a state of duel.
const (
	goEast = iota
	goSouth
	stayPut
)

// duel is a square in which hare and hound move one token in turn, on two levels. Going
// east may throw it back to the origin. The last column is the target. Actions have no names.
func duel(side int) *solver.Result {
	var d draft
	number := func(x, y, turn, level int) int { return x + side*(y+side*(turn+2*level)) }
	values := func(s int) (x, y, turn, level int) {
		return s % side, s / side % side, s / side / side % 2, s / side / side / 2
	}
	for s := range 4 * side * side {
		x, y, turn, level := values(s)
		d.state(game.Player(turn))
		fall := 0.3 + 0.1*float64(level)
		d.action("", to(number(min(x+1, side-1), y, 1-turn, level), 1-fall), to(number(0, y, 1-turn, level), fall))
		d.action("", to(number(x, max(y-1, 0), 1-turn, level), 1))
		d.action("", to(number(x, y, 1-turn, level), 1))
	}
	d.Names.Variables = []game.Variable{{Name: "x"}, {Name: "y"}, {Name: "turn"}, game.Enumeration("level", "low", "high")}
	d.Names.Values = func(s int, dst []int) { dst[0], dst[1], dst[2], dst[3] = values(s) }
	g := must(game.New(d.Spec))
	g = g.WithPlayerNames(func(s int) string { return []string{"hare", "hound"}[g.Values(s)[2]] })
	r := &solver.Result{Game: g, Status: solver.Converged, Settings: solver.Settings{Method: solver.SVI}}
	r.Objective.Goal = game.SetWhere(g.NumStates(), func(s int) bool { return s%side == side-1 })
	r.Objective.Avoid = game.SetWhere(g.NumStates(), func(s int) bool { return s%(side*side) == side*side-2 })
	for s := range g.NumStates() {
		x, _, _, level := values(s)
		r.Lower = append(r.Lower, float64(1+2*x+level)/float64(2*side+2))
	}
	r.Upper = r.Lower
	return r
}

// playing makes the k-th choice in each state, with k given by its variables.
func playing(r *solver.Result, k func(values []int) int) func(int) int {
	return func(s int) int {
		first, _ := r.Game.Choices(s)
		return first + k(r.Game.Values(s))
	}
}

func duelMap(side int, o charts.HeatMapOptions) *charts.HeatMapView {
	r := duel(side)
	o.Choice = playing(r, func(v []int) int { return v[2] * (goSouth + v[3]) })
	return must(charts.HeatMap(r, "x", "y", o))
}

func mapExhibits() []exhibit {
	r := duel(4)
	return []exhibit{
		{"heat-mixed", duelMap(6, charts.HeatMapOptions{})},
		{"heat-slider", duelMap(6, charts.HeatMapOptions{Slider: "level"})},
		{"large-placed", must(charts.ResultGraph(r, charts.GraphOptions{Layout: [2]string{"x", "y"}, MaxStates: 6, Choice: playing(r, func([]int) int { return goEast })}))},
	}
}

// marksAt lists what a heat map draws on a cell: the name of each series and, for a move, the way that its symbol points.
func marksAt(t *testing.T, view *charts.HeatMapView, x, y int) string {
	t.Helper()
	view.Chart().Validate()
	var chart struct {
		Series []struct {
			Name, Symbol string
			ItemStyle    struct{ Opacity float64 }
			Data         []any
		}
	}
	if err := json.Unmarshal(must(json.Marshal(view.Chart().JSON())), &chart); err != nil {
		t.Fatal(err)
	}
	var marks []string
	for _, s := range chart.Series {
		if !slices.ContainsFunc(s.Data, func(at any) bool { return fmt.Sprint(at) == fmt.Sprint([]int{x, y}) }) {
			continue
		}
		if corners := strings.Split(s.Symbol, "L"); strings.HasSuffix(s.Name, "moves") && len(corners) == 1 {
			s.Name += " nowhere"
		} else if strings.HasSuffix(s.Name, "moves") {
			s.Name += " " + cmp.Or(map[string]string{"40 20": "east", "20 40": "south", "20 0": "north"}[corners[3]], corners[3])
		}
		if s.ItemStyle.Opacity < 1 {
			s.Name += ", faint"
		}
		marks = append(marks, s.Name)
	}
	return strings.Join(marks, "; ")
}

func TestHeatMapDrawsMovesAndMarks(t *testing.T) {
	low, high := duelMap(9, charts.HeatMapOptions{Slider: "level"}), duelMap(9, charts.HeatMapOptions{Slider: "level", SliderAt: "high"})
	for _, c := range [][2]string{
		// From x=7, the mean step of going east is to the west.
		{marksAt(t, low, 7, 3), "hare (Maximizer) moves east; hound (Minimizer) moves south"},
		{marksAt(t, high, 7, 3), "hare (Maximizer) moves east; hound (Minimizer) moves nowhere"},
		{marksAt(t, low, 0, 0), "hare (Maximizer) moves east; hound (Minimizer) moves nowhere; initial"},
		{marksAt(t, low, 8, 3), "target"},
		{marksAt(t, low, 7, 8), "to avoid"},
		{marksAt(t, duelMap(9, charts.HeatMapOptions{}), 2, 2), "hare (Maximizer) moves east; hound (Minimizer) moves nowhere, faint; mixes states"},
		{marksAt(t, duelMap(66, charts.HeatMapOptions{}), 32, 2), "hare (Maximizer) moves east; mixes states; holds a target"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
	wantText(t, duelMap(66, charts.HeatMapOptions{}).String(), "no room for the moves of hound (Minimizer)")

	r := duel(4)
	o := charts.HeatMapOptions{Choice: playing(r, func([]int) int { return stayPut })}
	if marks := marksAt(t, must(charts.HeatMap(r, "turn", "level", o)), 1, 1); strings.Contains(marks, "moves") {
		t.Errorf("no choice steers the turn or the level, but the map has %q", marks)
	}
	r.Objective.Bounded, r.Objective.LastStep = true, 5
	wantText(t, must(charts.HeatMap(r, "x", "y", o)).String(), "the moves with 5 steps left")
	clear(r.Lower)
	if marks := marksAt(t, must(charts.HeatMap(r, "x", "y", o)), 1, 1); marks != "hound (Minimizer) moves nowhere" {
		t.Errorf("the hare has lost whatever it plays, but the map has %q", marks)
	}
}

func TestAMoveMayComeAStepAfterItsChoice(t *testing.T) {
	var d draft
	d.state(game.Maximizer)
	d.action("", to(1, 1))
	d.action("", to(2, 1))
	for _, next := range []int{3, 4, 3, 4} {
		d.state(game.Minimizer)
		d.action("", to(next, 1))
	}
	d.Targets, d.Names.Variables = game.SetOf(4), []game.Variable{{Name: "x"}, {Name: "y"}}
	d.Names.Values = func(s int, dst []int) { dst[0], dst[1] = s/4, 1-s/3+s/4 }
	r := solve(must(game.New(d.Spec)), solver.Settings{})
	wantText(t, marksAt(t, must(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Choice: bestChoices(r)})), 0, 1), "Maximizer moves east")
}

func TestAnOnlyWayOnHasItsArrow(t *testing.T) {
	// Along the eastern wall, both actions lead north.
	wantText(t, marksAt(t, exhibited("heat-robot").(*charts.HeatMapView), 7, 5), "Maximizer moves north")
}

func TestAMixedCellHasNoBareNumber(t *testing.T) {
	// The first column has 0.1 on one level and 0.2 on the other.
	for combine, want := range map[charts.Combine]string{"": "|0.1–0.2|", charts.Mean: "|avg 0.15|", charts.Least: "|min 0.1|", charts.Greatest: "|max 0.2|"} {
		text := pictureText(t, duelMap(4, charts.HeatMapOptions{Combine: combine}))
		if wantText(t, text, want, "mixes states"); strings.Contains(text, "|0.15|") {
			t.Errorf("the mean passes for a value: %s", text)
		}
	}
	wantText(t, pictureText(t, duelMap(4, charts.HeatMapOptions{Slider: "level", SliderAt: "high"})), "Where level = high", "|0.2|")
	r := duel(4)
	r.Objective.Measure, r.Lower[0] = solver.TotalReward, math.Inf(1)
	wantText(t, pictureText(t, must(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{}))), "|0.1–∞|")
}

func TestARangeIsNotRoundedUpForTheSlackOfItsBounds(t *testing.T) {
	for slack, want := range map[float64]string{1e-6: "|5–10|", 0.5: "|4–11|"} {
		r := duel(4)
		r.Objective.Measure, r.Upper = solver.TotalReward, slices.Clone(r.Lower)
		for s, value := range r.Upper {
			r.Lower[s], r.Upper[s] = 50*value-slack, 50*value+slack
		}
		wantText(t, pictureText(t, must(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{}))), want)
	}
}

func TestAMapExplainsItsGuessedColoursAndBlankCells(t *testing.T) {
	const guess, blank, advice = "may be far from the value", "A blank cell", "add a slider"
	stopped := duel(4)
	stopped.Status, stopped.Upper = solver.TimeLimit, slices.Repeat([]float64{1}, len(stopped.Lower))
	// Stepping on x=1 sets the flag, so no state there is without it.
	var d draft
	for s := range 3 {
		d.state(game.Maximizer)
		d.action("", to(min(s+1, 2), 1))
	}
	d.Names.Variables = []game.Variable{{Name: "x"}, {Name: "y"}, {Name: "level"}}
	d.Names.Values = func(s int, dst []int) { dst[0], dst[1], dst[2] = s%2, 0, min(s, 1) }
	flagged := solve(must(game.New(d.Spec)), solver.Settings{})
	for r, want := range map[*solver.Result]string{duel(4): "", stopped: guess, flagged: blank} {
		text := must(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Slider: "level"})).String()
		for _, note := range []string{guess, blank, advice} {
			if strings.Contains(text, note) != (note == want) {
				t.Errorf("want only the note %q, but see %q in:\n%s", want, note, text)
			}
		}
	}
}

func testMapSlider(t *testing.T, b *browser) {
	b.open(pageOf(duelMap(4, charts.HeatMapOptions{Slider: "level"})))
	b.waitUntilLive()
	wantText(t, evaluate[string](b, `texts().join("|")`), "Where level = low", "|0.3|")
	b.do(chromedp.Click(chromedp.CSS("button[aria-label='Next level']")))
	b.waitFor(`texts().join().includes("Where level = high") && texts().includes("0.4") && !texts().includes("0.3")`)
	b.run(`all(".sgnb-chart")[0].sgnbChart.dispatchAction({type: "showTip", seriesIndex: 0, dataIndex: 0})`)
	b.waitFor(`document.body.innerText.includes("x=0, y=0: [0.2")`)
}

func testShrinksInATableCell(_ *testing.T, b *browser) {
	b.open(`<!DOCTYPE html><div style="width:300px"><div style="display:table;width:100%"><div style="display:table-cell;width:100%">` + exhibited("large-grid").HTML())
	b.waitUntilLive()
	b.waitFor(`Math.round(all(".sgnb-live svg")[0].getBoundingClientRect().width) === 300`)
}

// chain is a line of states with the given values of the variables v0, v1 and so on.
func chain(name func(s int) string, rows ...[]int) *game.Game {
	var d draft
	for s := range rows {
		d.state(game.Maximizer)
		d.action("", to(min(s+1, len(rows)-1), 1))
	}
	for i := range rows[0] {
		d.Names.Variables = append(d.Names.Variables, game.Variable{Name: fmt.Sprint("v", i)})
	}
	d.Names.State, d.Names.Values = name, func(s int, dst []int) { copy(dst, rows[s]) }
	return must(game.New(d.Spec))
}

func TestLabelsTellStatesApart(t *testing.T) {
	text := func(g *game.Game) string { return pictureText(t, must(charts.Graph(g, charts.GraphOptions{}))) }
	wantText(t, text(chain(nil, []int{7, 0}, []int{7, 1})), "|v1=0|v1=1|", "Every state named has v0=7.")

	ones := slices.Repeat([]int{1}, 40)
	many := text(chain(nil, make([]int, 41), append(ones, 0), append(ones, 1)))
	wantText(t, many, "|(0,0,0,0,0,0,0,0,0)|(1,1,1,1,1,1,1,1,0)|(1,1,1,1,1,1,1,1,1)|", "v7, v40).", "The tooltips add v8,")

	var d draft
	d.Arrays, d.Names.Variables = chain(nil, nil, nil).Raw(), []game.Variable{game.Enumeration("job", "to carry the parcel home", "rest")}
	d.Names.Values = func(s int, dst []int) { dst[0] = 1 - s }
	wantText(t, text(must(game.New(d.Spec))), "|job=A|job=B|", "job A is rest. job B is to carry the parcel home.")

	long := text(chain(func(s int) string { return fmt.Sprint("a name that is much too long for a line, number ", s) }, nil, nil))
	if wantText(t, long, "number 0|", "number 1|"); strings.Contains(long, "…") {
		t.Errorf("a name is cut: %s", long)
	}
	wantText(t, text(chain(func(int) string { return "same" }, nil, nil)), "|same #0|same #1|")
}

func TestColoursStretchOverTheValuesDrawn(t *testing.T) {
	r := &solver.Result{Game: chain(nil, nil, nil), Status: solver.Converged, Lower: []float64{0.42, 0.48}, Upper: []float64{0.42, 0.48}}
	text := func(ends [2]float64) string {
		return pictureText(t, must(charts.ResultGraph(r, charts.GraphOptions{ColorScale: ends})))
	}
	wantText(t, text([2]float64{}), "|value|0.48|0.42")
	wantText(t, text([2]float64{0, 0.45}), "|value|≥0.45|0")
	r.Upper = []float64{0.5, 0.5}
	wantText(t, text([2]float64{}), "|value|1|0") // The two may be equal.
}

func TestABandUnderEveryEdgeIsLeftOut(t *testing.T) {
	r := solve(parse("", "max s; a 1 t", "min t; b 1 s; c 1 t"), solver.Settings{})
	text := pictureText(t, must(charts.ResultGraph(r, charts.GraphOptions{})))
	if wantText(t, text, "Every action drawn stays inside an end component."); strings.Contains(text, "|end component|") {
		t.Errorf("the band is drawn: %s", text)
	}
}

func TestALargeResultFollowsTheChosenActions(t *testing.T) {
	var d draft
	const n = 50
	for s := range n {
		d.state(game.Maximizer)
		for k := range 4 {
			d.action(fmt.Sprint("jump", k), to((s+k+1)%n, 0.5), to(s, 0.5))
		}
	}
	text := must(charts.Graph(must(game.New(d.Spec)), charts.GraphOptions{Choice: func(s int) int { return 4*s + 2 }})).String()
	wantText(t, text, "16 of 50 states", "shows only its chosen action")
	if !regexp.MustCompile(`jump3: 0.5 → 4, 0.5 → 0\n 1 +Maximizer +jump2: .*\n 2 `).MatchString(text) {
		t.Errorf("the centre must have all its actions, and the next state only the chosen:\n%s", text)
	}
}

func TestLayoutFollowsTwoVariables(t *testing.T) {
	rows := [][]int{{5, 0}, {-1, 9}, {5, 9}, {2, 0}, {2, 4}}
	view := must(charts.Graph(chain(nil, rows...), charts.GraphOptions{Layout: [2]string{"v0", "v1"}}))
	var nodes []struct{ X, Y float64 }
	if err := json.Unmarshal(must(json.Marshal(view.Chart().MultiSeries[0].Data)), &nodes); err != nil {
		t.Fatal(err)
	}
	for i, a := range rows {
		for j, b := range rows {
			if cmp.Compare(nodes[i].X, nodes[j].X) != cmp.Compare(a[0], b[0]) || cmp.Compare(nodes[j].Y, nodes[i].Y) != cmp.Compare(a[1], b[1]) {
				t.Errorf("%v is at %v, and %v at %v", a, nodes[i], b, nodes[j])
			}
		}
	}
	wantText(t, pictureText(t, view), "|v0=-1|v0=2|v0=5|v1=0|v1=4|v1=9|")
}

func TestMapOptionsAreChecked(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	r, xy := duel(3), [2]string{"x", "y"}
	var diagonal [][]int
	for i := range 60 {
		diagonal = append(diagonal, []int{i, i})
	}
	for want, err := range map[string]error{
		`"x" is on an axis`:           failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Slider: "x"})),
		`no variable "z"`:             failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Slider: "z"})),
		`no variable ""`:              failure(charts.HeatMap(r, "", "y", charts.HeatMapOptions{})),
		"level=top; its values run":   failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Slider: "level", SliderAt: "top"})),
		"two finite numbers":          failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{ColorScale: [2]float64{0, math.Inf(1)}})),
		"runs from 1 to 0":            failure(charts.ResultGraph(r, charts.GraphOptions{ColorScale: [2]float64{1, 0}})),
		"does not go with Components": failure(charts.Graph(r.Game, charts.GraphOptions{Layout: xy, Components: true})),
		"have no variables":           failure(charts.Graph(figure1(), charts.GraphOptions{Layout: xy})),
		"spread its 60 states":        failure(charts.Graph(chain(nil, diagonal...), charts.GraphOptions{Layout: [2]string{"v0", "v1"}, MaxStates: 60})),
	} {
		wantText(t, fmt.Sprint(err), want)
	}
}
