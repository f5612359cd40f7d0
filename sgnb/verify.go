package sgnb

import (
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
	// initial gives the range of the initial states, if there are several.
	initial string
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
	if err := certificate.Check(posed.Question, c.file.Proof); err != nil {
		return nil, fmt.Errorf("the certificate does not check: %w", err)
	}
	claim := newClaim(question.String(), posed, c.file.Proof)
	if claim.Verdict == Undecided {
		return nil, fmt.Errorf("the certificate does not settle the threshold of %s: it only proves the bounds %v", printable(claim.Property), claim.Bounds)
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

func newClaim(property string, posed *query.Posed, proof []certificate.Entry) *Claim {
	g := posed.Game
	c := &Claim{Property: property, Bounds: certified(proof[g.Initial()]), Verdict: Verdict(posed.Verdict(proof)), Warnings: posed.Warnings, game: g}
	if initial := g.InitialStates(); len(initial) > 1 {
		all := c.Bounds
		for _, s := range initial {
			b := certified(proof[s])
			all.Lower, all.Upper = min(all.Lower, b.Lower), max(all.Upper, b.Upper)
		}
		c.initial = fmt.Sprintf("the first of %s, whose values lie in %v", words.Count(len(initial), "initial state"), all)
	}
	return c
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
	ends := solver.Result{Lower: []float64{rounded(e.Lower, -1)}, Upper: []float64{rounded(e.Upper, +1)}}
	return Bounds{Value: ends.Value(0), Lower: ends.Lower[0], Upper: ends.Upper[0]}
}

// printable quotes a question that could otherwise write over what is said of it.
func printable(question string) string {
	if strings.ContainsFunc(question, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(question)
	}
	return question
}

func (c *Claim) outcome() string {
	text := "the value is in " + c.Bounds.String()
	if !strings.HasPrefix(c.Bounds.String(), "[") {
		text = "the value is " + c.Bounds.String()
	}
	if c.initial != "" {
		text += " in " + c.initial
	}
	if c.Verdict != "" {
		text = string(c.Verdict) + ", as " + text
	}
	return text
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
