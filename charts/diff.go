package charts

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// DiffPair is one state as two results have it.
type DiffPair struct {
	// Before and After number it in the two games, and are -1 where it is missing.
	Before, After int
	// Moved says that its value differs.
	Moved bool
	// Switched says that its owner made the choice From of the earlier game, and now makes To of the later.
	Switched bool
	From, To int
}

// The fills of a state whose value changed, from the slightest change to the greatest.
var (
	riseColours = []string{"#cfe5f5", "#2b8cc9"}
	fallColours = []string{"#fbdcc4", "#e0691a"}
)

// DiffGraph draws what changed from one result to another: values that moved, actions that
// switched, and states that came or went. Each state of both games must be in a pair. The
// option Around counts pairs, and Components and Choice are not used.
func DiffGraph(before, after *solver.Result, pairs []DiffPair, o GraphOptions) (*GraphView, error) {
	const what = "the difference"
	for _, r := range []*solver.Result{before, after} {
		if err := checkResult(what, r, nil); err != nil {
			return nil, err
		}
	}
	both, paired := newOverlay(before, after, pairs)
	if !paired {
		return nil, cannotDraw(what, "the pairs do not cover the states of the two games")
	}
	stakes, err := both.stakes()
	if err != nil {
		return nil, cannotDraw(what, "%v", err)
	}
	g := stakes.game
	if err := o.settle(what, g); err != nil {
		return nil, err
	}
	o.Choice = nil
	p := newPicture(stakes, o)
	if err := p.placeBy(o.Layout); err != nil {
		return nil, err
	}
	both.markStates(p)
	both.markActions(p)
	s := sheet{title: titleOf(o.Title, g, "what changed"), notes: slices.Concat(p.notes, slices.Compact(append(warnings(before), warnings(after)...)))}
	s.subtitle = "Value at the start: " + FormatValue(before, before.Game.Initial()) + " before, " + FormatValue(after, after.Game.Initial()) + " after"
	return &GraphView{figure{chart: p.chart(&s, nil), text: s.plainText(p.listing())}}, nil
}

func (o *overlay) change(p DiffPair) float64 {
	if !p.Moved || p.Before == absent || p.After == absent {
		return 0
	}
	return o.after.Value(p.After) - o.before.Value(p.Before)
}

func (o *overlay) markStates(p *picture) {
	greatest := math.SmallestNonzeroFloat64
	for _, s := range p.states() {
		if change := math.Abs(o.change(o.pairs[s])); finite(change) {
			greatest = max(greatest, change)
		}
	}
	// A palette without values leaves the colours out of the legend's shapes, and shows no bar.
	p.palette = newPalette(anyNumber, nil)
	for i, s := range p.states() {
		pair, n := o.pairs[s], &p.nodes[i]
		r, at := o.latest(s)
		line, tips := briefValue(r, at), []string{"value: " + FormatValue(r, at)}
		n.itemStyle = option.Map{"color": style.Paper, "borderColor": style.Ink}
		switch change := o.change(pair); {
		case pair.After == absent:
			line, tips = "gone", []string{"gone; its value was " + FormatValue(r, at)}
			n.itemStyle = option.Map{"color": style.Rule, "borderColor": style.Faint}
			p.addKey("gone", style.Band, option.Map{"color": style.Shade})
		case pair.Before == absent:
			line, n.itemStyle["color"] = "new: "+line, style.Green
			p.addKey("new", style.Band, option.Map{"color": style.Green})
		case change > 0 || change < 0:
			name, colours, sign := "value rose", riseColours, "+"
			if change < 0 {
				name, colours, sign = "value fell", fallColours, "-"
			}
			line, tips = line+" ("+sign+digits.Short(math.Abs(change), 2)+")", append(tips, "before: "+FormatValue(o.before, pair.Before))
			p.noteOnce("In brackets: about how far a value moved.")
			n.itemStyle = option.Map{"color": style.Blend(colours, math.Abs(change)/greatest), "borderColor": style.Black}
			p.addKey(name, style.Band, option.Map{"color": colours[1]})
		}
		n.lines, n.tip = append(n.lines, line), p.tip(i, tips...)
		p.Nodes[i].Label.Size = labelSize(n.lines, n.rewards, style.NameSize)
	}
}

func (o *overlay) markActions(p *picture) {
	for i, choice := range p.choices {
		pair, c, a := o.pairs[p.part.States[p.Actions[i].From].Number], choice.Number, &p.actions[i]
		switch {
		case pair.Switched && o.later[c] == pair.To:
			a.lineStyle = option.Map{"color": style.Ink, "width": 2.6}
			p.addKey("chosen now", style.Thick, option.Map{"color": style.Ink})
		case pair.Switched && o.earlier[c] == pair.From:
			a.lineStyle = option.Map{"color": style.Pink, "width": 2}
			p.addKey("chosen before", style.Thick, option.Map{"color": style.Pink})
		}
		if o.later[c] == absent {
			a.lineStyle = option.Map{"type": "dashed"}.Over(a.lineStyle)
			p.noteOnce("A dashed action is as the earlier game had it.")
		}
	}
}

func (p *picture) noteOnce(note string) {
	if !slices.Contains(p.notes, note) {
		p.notes = append(p.notes, note)
	}
}
