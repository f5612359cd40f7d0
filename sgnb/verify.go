package sgnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/game"
)

// Claim is what a certificate has been found to prove. As the last value of a cell it shows a table.
type Claim struct {
	// Property is the question. A certificate chooses its own, so see that it is yours.
	Property string
	// Bounds are those of the initial state, or of the first if there are several.
	Bounds Bounds
	// Verdict is True or False for a threshold, which must hold in all initial states, and otherwise empty.
	Verdict  Verdict
	Warnings []string

	game *game.Game
	// apart says what rounding the bounds may hide.
	apart string
	// With several initial states, initial gives their range, and refuted one in which the threshold fails.
	initial, refuted string
}

// Verify checks the proof of a certificate in exact arithmetic, without solving anything, and returns
// what it proves. The goal, the players and the rewards come from the model, by way of the certificate's
// question. The error for a condition that fails is a *certificate.Failure. It takes the option Context.
func (m *Model) Verify(c *Certificate, options ...Option) (*Claim, error) {
	config, err := configure("Verify", "Context", options)
	switch {
	case err != nil:
		return nil, err
	case m.missing():
		return nil, errNoModel
	case c.missing():
		return nil, errNoCertificate
	}
	question, err := m.questionOf(c.file)
	if err != nil {
		return nil, fmt.Errorf("the certificate's question: %w", err)
	}
	posed, err := query.PoseAlone(config.ctx, m.game.model, question)
	if err != nil {
		return nil, fmt.Errorf("the certificate's question: %w", explained(err))
	}
	if got, want := len(c.file.Proof), posed.Game.NumStates(); got != want {
		return nil, fmt.Errorf("the certificate is for %s, not %s; it needs the model and the constants that it was made with",
			words.Count(got, "state"), words.Grouped(want))
	}
	// The checker knows nothing of contexts. If it is left behind, it ends with its one pass.
	checked := make(chan error, 1)
	go func() { checked <- certificate.Check(posed.Question, c.file.Proof) }()
	select {
	case err = <-checked:
	case <-config.ctx.Done():
	}
	if stop := config.ctx.Err(); stop != nil {
		return nil, fmt.Errorf("checking the certificate: %w", stop)
	} else if err != nil {
		return nil, fmt.Errorf("the certificate does not check: %w", err)
	}
	claim := newClaim(m.game.model, question, posed, c.file.Proof)
	if claim.Verdict == Undecided {
		return nil, fmt.Errorf("the certificate does not settle the threshold of %s: it only proves that %s", printable(claim.Property), claim.values())
	}
	return claim, nil
}

// Verify checks a certificate, as Model.Verify does.
func (g *Game) Verify(c *Certificate, options ...Option) (*Claim, error) {
	if g.missing() {
		return nil, errNoGame
	}
	return (&Model{game: g}).Verify(c, options...)
}

// questionOf returns the question of a file, if its words say all that it means.
func (m *Model) questionOf(file *format.Certificate) (query.Question, error) {
	if file.Objective != nil {
		event := eventOf(file.Objective)
		if event.Measure == solver.Probability && event.Rewards != "" {
			return nil, errors.New("a probability has no rewards")
		}
		return event, checkEvent(event)
	}
	property, err := m.property(file.Property)
	if err == nil && property.Text != file.Property {
		err = fmt.Errorf("%q is not just one property, on one line", input.Shorten(file.Property))
	}
	return query.Property{Property: property, Limits: m.limits}, err
}

func eventOf(o *format.Objective) query.Event {
	return query.Event{
		Measure: solver.Measure(slices.Index(format.Measures, o.Measure)), Maximizing: game.Player(slices.Index(format.Sides, o.Maximizing)),
		Rewards: o.Rewards, Reach: o.Reach, Avoid: o.Avoid, Never: o.Never,
	}
}

func fileOf(question query.Question, proof []certificate.Entry) *format.Certificate {
	e, isEvent := question.(query.Event)
	if !isEvent {
		return &format.Certificate{Property: question.String(), Proof: proof}
	}
	return &format.Certificate{Proof: proof, Objective: &format.Objective{
		Measure: format.Measures[e.Measure], Maximizing: format.Sides[e.Maximizing],
		Rewards: e.Rewards, Reach: e.Reach, Avoid: e.Avoid, Never: e.Never,
	}}
}

func newClaim(m *model.Model, question query.Question, posed *query.Posed, proof []certificate.Entry) *Claim {
	g, initial := posed.Game, posed.Game.InitialStates()
	c := &Claim{
		Property: question.String(), Bounds: certified(proof[g.Initial()]), Verdict: Verdict(posed.Verdict(proof, initial...)),
		Warnings: posed.Warnings, game: g, apart: apart(posed, proof[g.Initial()]),
	}
	if _, isEvent := question.(query.Event); isEvent {
		c.Property += maximizers(m)
	}
	if len(initial) == 1 {
		return c
	}
	all := c.Bounds
	for _, s := range initial {
		b := certified(proof[s])
		all.Lower, all.Upper = min(all.Lower, b.Lower), max(all.Upper, b.Upper)
	}
	c.initial = fmt.Sprintf(" in the first of %s, and %s in all", words.Count(len(initial), "initial state"), within(all))
	if c.Verdict == False {
		s := initial[slices.IndexFunc(initial, func(s int) bool { return posed.Verdict(proof, s) == query.False })]
		c.refuted = fmt.Sprintf("the value is %s in the initial state %q", within(certified(proof[s]))+apart(posed, proof[s]), g.StateName(s))
	}
	return c
}

// apart says that bounds keep off a threshold of 0 or 1, where they look as if they touched it.
func apart(posed *query.Posed, e certificate.Entry) string {
	low, high := charts.FormatBounds(certified(e).Lower, certified(e).Upper)
	switch threshold := posed.Threshold(); {
	case slices.Contains(threshold, 0) && low == "0" && e.Lower.Sign() > 0:
		return " but above 0"
	case slices.Contains(threshold, 1) && high == "1" && e.Upper.Cmp(big.NewFloat(1)) < 0:
		return " but below 1"
	}
	return ""
}

// maximizers says who Maximizer is, where the players have names of their own. A property says that itself.
func maximizers(m *model.Model) string {
	if m.Type != model.SMG || slices.Equal(m.Players, format.Sides) {
		return ""
	}
	plays := make([]bool, len(m.Players))
	for state, owner := range m.Game.Raw().Owner {
		plays[m.Player(state)] = plays[m.Player(state)] || owner == Maximizer
	}
	var names []string
	for player, name := range m.Players {
		if plays[player] {
			names = append(names, name)
		}
	}
	return " (Maximizer is " + cmp.Or(strings.Join(names, " and "), "nobody") + ")"
}

// certified rounds the bounds of an entry outward.
func certified(e certificate.Entry) Bounds {
	rounded := func(x *big.Float, outward int) float64 {
		nearest, _ := x.Float64()
		if x.Cmp(big.NewFloat(nearest)) == outward {
			return math.Nextafter(nearest, math.Inf(outward))
		}
		return nearest
	}
	return boundsBetween(rounded(e.Lower, -1), rounded(e.Upper, +1), nil)
}

// printable quotes a question that could otherwise write over what is said of it.
func printable(question string) string {
	if strings.ContainsFunc(question, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(question)
	}
	return question
}

// within words bounds as one value, or as the interval that it is in.
func within(b Bounds) string {
	if text := b.String(); !strings.HasPrefix(text, "[") {
		return text
	}
	return "in " + b.String()
}

func (c *Claim) values() string {
	return cmp.Or(c.refuted, "the value is "+within(c.Bounds)+c.apart+c.initial)
}

func (c *Claim) outcome() string {
	if c.Verdict == "" {
		return c.values()
	}
	return string(c.Verdict) + ", as " + c.values()
}

// String states the claim in one line, which ends with any warnings.
func (c *Claim) String() string {
	if c == nil {
		return "no claim"
	}
	text := printable(c.Property) + ": " + c.outcome()
	for _, warning := range c.Warnings {
		text += "; warning: " + warning
	}
	return text
}

func (c *Claim) display() charts.View {
	if c == nil || c.game == nil {
		return plainView(c.String())
	}
	return &charts.Table{
		Caption: fmt.Sprintf("The certificate checks, at %s and %s",
			words.Count(c.game.NumStates(), "state"), words.Count(c.game.NumTransitions(), "transition")),
		Header: []string{"question", "proved"}, Rows: [][]string{{printable(c.Property), c.outcome()}}, Notes: warningNotes(c.Warnings),
	}
}

// HTML returns the claim as HTML that stands alone.
func (c *Claim) HTML() string { return c.display().HTML() }

// SimpleRender returns the claim by MIME type.
func (c *Claim) SimpleRender() map[string]any { return c.display().SimpleRender() }
