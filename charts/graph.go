package charts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/excerpt"
	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	// A game of up to wholeStates states and wholeBranches transitions is drawn
	// whole; of a larger one, partStates states are.
	wholeStates, wholeBranches = 30, 100
	partStates, partBranches   = 16, 48
	mostStates, mostBranches   = 200, 1000
	// searchable is the most transitions in which a picture looks for end components.
	searchable = 2_000_000
)

// GraphOptions tunes [Graph] and [ResultGraph].
type GraphOptions struct {
	Title string
	// Around lists the states whose neighbourhood is shown if the game does
	// not fit. Empty means the initial state.
	Around []int
	// MaxStates limits the states shown, to at most 200, or the components, to
	// at most 64. Zero shows a game of up to 30 states and 100 transitions
	// whole, and 16 states of a larger one.
	MaxStates int
	// Components shows the strongly connected components instead of the states.
	Components bool
	// Choice, if not nil, gives the choice to stress in a state, or -1. It is
	// asked only about the states shown.
	Choice func(state int) int
	// Mix, if not nil, stands for Choice in a concurrent game. It gives the chance
	// of each of a side's moves, in the order of [game.Game.Matrix].
	Mix func(state int, side game.Player) []float64
	// Layout, unless zero, names two variables that place the states: across, and upwards.
	Layout [2]string
	// ColorScale, unless zero, gives the values at the two ends of the colour
	// bar, which otherwise stretches over the values drawn.
	ColorScale [2]float64
}

// Graph draws the states, actions, probabilities and rewards of a game. Of a
// large game it draws a part, and says what it left out.
func Graph(g *game.Game, o GraphOptions) (*GraphView, error) {
	if err := checkStates("the state graph", g, o.Around); err != nil {
		return nil, err
	}
	return drawGraph(g, nil, o)
}

// ResultGraph draws the game of a result as [Graph] does, with states coloured
// by value and end components marked. It shows only the rewards that the result counts.
func ResultGraph(r *solver.Result, o GraphOptions) (*GraphView, error) {
	if err := checkResult("the state graph", r, o.Around); err != nil {
		return nil, err
	}
	return drawGraph(r.Game, r, o)
}

// settle checks the options of a graph of g, and fills in the default centre.
func (o *GraphOptions) settle(what string, g *game.Game) error {
	if o.MaxStates < 0 || o.MaxStates > mostStates {
		return cannotDraw(what, "MaxStates is %d; it must be from 0 to %d", o.MaxStates, mostStates)
	}
	if o.Layout != [2]string{} && o.Components {
		return cannotDraw(what, "Layout places states, so it does not go with Components")
	}
	if len(o.Around) == 0 {
		o.Around = []int{g.Initial()}
	}
	return checkColorScale(what, o.ColorScale)
}

// drawGraph draws g, with the values of r unless that is nil.
func drawGraph(g *game.Game, r *solver.Result, o GraphOptions) (*GraphView, error) {
	if err := o.settle("the state graph", g); err != nil {
		return nil, err
	}
	stakes := stakesOfGame(g)
	s := sheet{title: titleOf(o.Title, g, "state graph"), subtitle: sizeOf(g)}
	if r != nil {
		stakes = stakesOf(r)
		s = sheet{title: titleOf(o.Title, g, "values"), subtitle: summary(r, g.Initial()), notes: warnings(r)}
	}
	if o.Components {
		return drawComponents(stakes, r, s, o), nil
	}
	o.Choice = remembered(g, o.Choice)
	p := newPicture(stakes, o)
	if err := p.placeBy(o.Layout); err != nil {
		return nil, err
	}
	if o.Mix != nil {
		p.stressMixes(o.Mix)
	}
	if r != nil {
		p.markEndComponents()
		p.colourByValue(r, o.ColorScale)
	}
	p.stress(o.Choice)
	s.notes = append(s.notes, p.notes...)
	return &GraphView{figure{chart: p.chart(&s, nil), text: s.plainText(p.listing())}}, nil
}

// remembered asks choose once for each state, and gives -1 for what is no choice of it.
func remembered(g *game.Game, choose func(state int) int) func(state int) int {
	if choose == nil {
		return nil
	}
	known := map[int]int{}
	return func(state int) int {
		if _, ok := known[state]; !ok {
			known[state] = chosenIn(g, choose, state)
		}
		return known[state]
	}
}

// picture is a diagram of a game's states, which are its first nodes in the order of part.
type picture struct {
	diagram
	stakes
	part *excerpt.Part
	// written holds the rewards that labels show.
	written []game.Rewards
	// choices gives the choice that each action stands for.
	choices []excerpt.Choice
	// facts holds the lines of each state's tooltip.
	facts [][]string
	notes []string
}

func newPicture(stakes stakes, o GraphOptions) *picture {
	g := stakes.game
	states, branches := o.MaxStates, min(max(12*o.MaxStates, wholeBranches), mostBranches)
	if states == 0 {
		states, branches = partStates, partBranches
		if g.NumStates() <= wholeStates && g.NumTransitions() <= wholeBranches {
			states, branches = wholeStates, wholeBranches
		}
	}
	p := &picture{stakes: stakes, part: excerpt.Around(g, o.Around, states, branches, stakes.idle, o.made(g))}
	p.players = playersOf(g)
	p.chooseRewards()
	p.rewarded = len(p.written) > 0
	p.addStates(o.Around)
	for i, state := range p.part.States {
		for _, choice := range state.Choices {
			p.addChoice(i, choice)
		}
	}
	p.noteOmissions(o.Around)
	return p
}

func (p *picture) states() (states []int) {
	for _, state := range p.part.States {
		states = append(states, state.Number)
	}
	return states
}

func (p *picture) addStates(centres []int) {
	states := p.states()
	names, note := shortNames(p.game, states)
	if note != "" {
		p.notes = append(p.notes, note)
	}
	initial, root := game.SetOf(p.game.InitialStates()...), p.game.Initial()
	if !slices.Contains(states, root) {
		root = centres[0]
	}
	for i, state := range p.part.States {
		s := state.Number
		n := node{kind: p.kindOf(s), lines: []string{names[i]}, rewards: p.rewardLines(s, noChoice)}
		p.facts = append(p.facts, p.describe(state, n.kind))
		n.tip = p.tip(i)
		if state.Cut {
			n.lines[0] += " …"
		}
		if n.kind.isOwned() && len(p.players[n.kind]) > 1 && !p.game.Concurrent() { // The triangle tells only the side.
			n.lines[0] = folded(p.game.PlayerName(s), style.NameSize, longestName) + ":\n" + n.lines[0]
		}
		p.addNode(n, layout.Node{Radius: stateRadius, Initial: initial.Has(s), Root: s == root})
	}
}

func (p *picture) describe(state excerpt.State, kind nodeKind) []string {
	g, s := p.game, state.Number
	first, end := g.Choices(s)
	facts := []string{kind.String()}
	if !state.Idle && kind != earningSink {
		facts[0] = p.owner(s) + ", " + digits.Of(end-first, "action")
		if kind == targetState || kind == avoidedState {
			facts[0] = kind.String() + "; " + facts[0]
		}
	}
	if len(g.Variables()) > 0 && g.StateName(s) != assignments(g, s, ",") {
		facts = append(facts, assignments(g, s, ", "))
	}
	labels := slices.DeleteFunc(g.Labels(), func(name string) bool {
		states, _ := g.Label(name)
		return !states.Has(s)
	})
	if len(labels) > 0 {
		facts = append(facts, "labels: "+strings.Join(labels, ", "))
	}
	return append(facts, p.earnings(s, noChoice)...)
}

// tip returns the tooltip of the i-th state, with any further lines.
func (p *picture) tip(i int, more ...string) string {
	return style.Tooltip(p.game.StateName(p.part.States[i].Number), slices.Concat(p.facts[i], more)...)
}

func (p *picture) addChoice(from int, choice excerpt.Choice) {
	a := action{name: folded(p.game.ActionName(choice.Number), style.TextSize, longestName/1.5), lineStyle: plainLine()}
	state := p.part.States[from].Number
	a.rewards = p.rewardLines(state, choice.Number)
	at := layout.Action{From: from}
	for _, b := range choice.Branches {
		to := p.part.Index(b.To)
		if b.To == excerpt.Elsewhere {
			to = len(p.nodes)
			p.addNode(node{kind: otherStates, lines: []string{"…"}, tip: style.Tooltip("The action's other outcomes")}, layout.Node{Radius: stateRadius})
		}
		at.Branches = append(at.Branches, layout.Branch{To: to})
		if len(choice.Branches) > 1 {
			a.probabilities = append(a.probabilities, digits.Probability(b.Probability))
		}
	}
	a.tip = style.Tooltip("action "+actionName(p.game, state, choice.Number), append(p.outcomes(choice), p.earnings(state, choice.Number)...)...)
	p.addAction(a, at)
	p.choices = append(p.choices, choice)
}

func (p *picture) outcomes(choice excerpt.Choice) []string {
	var outcomes []string
	for _, b := range choice.Branches {
		name := "other states"
		if b.To != excerpt.Elsewhere {
			name = p.game.StateName(b.To)
		}
		outcomes = append(outcomes, digits.Probability(b.Probability)+" → "+name)
	}
	return outcomes
}

func (p *picture) noteOmissions(centres []int) {
	g := p.game
	if shown := len(p.part.States); shown < g.NumStates() {
		centre := shortName(g, centres[0])
		if len(centres) > 1 {
			centre += " and " + digits.Count(len(centres)-1) + " more"
		}
		p.notes = append(p.notes, fmt.Sprintf("Showing the neighbourhood of %s: %d of %s states; %s left out.",
			centre, shown, digits.Count(g.NumStates()), digits.Count(g.NumStates()-shown)))
	}
	if slices.ContainsFunc(p.part.States, func(s excerpt.State) bool { return s.Cut }) {
		p.notes = append(p.notes, "A state marked “…” has actions that are not drawn.")
	}
	if slices.ContainsFunc(p.part.States, func(s excerpt.State) bool { return s.Pruned }) {
		note := "Further on, a state with many outcomes shows only its chosen action."
		if g.Concurrent() {
			note = "A state with many outcomes shows only the pairs of moves that have a chance of 0.001 or more."
		}
		p.notes = append(p.notes, note)
	}
}

// markEndComponents marks the actions that keep play inside a maximal end component.
func (p *picture) markEndComponents() {
	if p.game.NumTransitions() > searchable {
		p.notes = append(p.notes, "End components are not marked in a game of over "+digits.Of(searchable, "transition")+".")
		return
	}
	components := solver.EndComponents(p.game)
	componentOf := make([]int32, p.game.NumStates())
	for k, states := range components {
		for _, s := range states {
			componentOf[s] = int32(k + 1)
		}
	}
	for i, state := range p.part.States {
		if k := componentOf[state.Number]; k > 0 && !state.Idle {
			p.facts[i] = append(p.facts[i], "in an end component of "+digits.Of(len(components[k-1]), "state"))
			p.nodes[i].tip = p.tip(i)
		}
	}
	var inside []int
	for i, choice := range p.choices {
		k := componentOf[p.part.States[p.Actions[i].From].Number]
		if k > 0 && !slices.ContainsFunc(p.game.Branches(choice.Number), func(b game.Branch) bool { return componentOf[b.To] != k }) {
			inside = append(inside, i)
		}
	}
	// A band under every edge would tell none from another.
	if len(inside) > 1 && len(inside) == len(p.choices) {
		p.notes = append(p.notes, "Every action drawn stays inside an end component.")
		return
	}
	for _, i := range inside {
		p.actions[i].glows = true
		p.addKey("end component", style.Band, option.Map{"color": style.Glow})
	}
}

func (p *picture) colourByValue(r *solver.Result, ends [2]float64) {
	shown := boundsAt(r, p.states())
	p.palette, p.notes = fittedPalette(measured(r), shown, ends), append(p.notes, infinityNotes(r, shown)...)
	for i, state := range p.part.States {
		n := &p.nodes[i]
		n.itemStyle = p.valueStyle(shown[i].middle())
		n.lines = append(n.lines, p.palette.brief(r, state.Number))
		n.tip = p.tip(i, "value: "+FormatValue(r, state.Number))
		p.Nodes[i].Label.Size = labelSize(n.lines, n.rewards, style.NameSize)
	}
}

func (p *picture) stress(choose func(state int) int) {
	if p.game.NumChoices() == p.game.NumStates() {
		return // nobody has a choice
	}
	chosen := make([]int, len(p.part.States))
	for i, state := range p.part.States {
		if len(state.Choices) > 0 {
			chosen[i] = chosenIn(p.game, choose, state.Number)
		}
	}
	for i, choice := range p.choices {
		if choice.Number == chosen[p.Actions[i].From] {
			p.actions[i].lineStyle = option.Map{"color": style.Ink, "width": 2.2}
			p.addKey("chosen action", style.Thick, option.Map{"color": style.Ink})
		}
	}
}

// listing returns the picture as a table in plain text.
func (p *picture) listing() string {
	t := Table{MaxRows: 2 * defaultRows}
	for i, state := range p.part.States {
		n := p.nodes[i]
		head := []string{p.game.StateName(state.Number), strings.Join(append([]string{p.standing(state.Number)}, n.lines[1:]...), " ")}
		head[1] = strings.Join(append(head[1:], p.earnings(state.Number, noChoice)...), "; ")
		for _, choice := range state.Choices {
			label := actionName(p.game, state.Number, choice.Number)
			if label != "" {
				label += ": "
			}
			parts := append([]string{label + strings.Join(p.outcomes(choice), ", ")}, p.earnings(state.Number, choice.Number)...)
			t.Rows = append(t.Rows, append(head, strings.Join(parts, "; ")))
			head = []string{"", ""}
		}
		if len(state.Choices) == 0 {
			t.Rows = append(t.Rows, head)
		}
	}
	return t.String()
}
