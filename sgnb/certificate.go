package sgnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/certificate"
)

var errNoCertificate = errors.New("there is no certificate: look at the error of the call that should have made it")

// Certificate is a question with a proof of bounds on its answer, which Model.Verify checks
// without trusting the solver. It never changes. As the last value of a cell it shows a table.
type Certificate struct {
	file  *format.Certificate
	claim *Claim
}

func (c *Certificate) missing() bool { return c == nil || c.file == nil }

// Certificate finds a proof of bounds for the result's question, and checks it. They are not
// the result's own bounds, but meet the same precision; where they do not, its Claim has a warning.
//
// It covers probabilities and rewards without a step bound, tasks, and a threshold that the
// bounds settle. The error for anything else, such as a filter, Fix, the method vi or a concurrent game, wraps errors.ErrUnsupported.
// It takes the option Context, and the result's limits afresh. A search that is stopped early gives wider bounds.
func (r *Result) Certificate(options ...Option) (*Certificate, error) {
	c, err := configure("Certificate", "Context", options)
	if err != nil {
		return nil, err
	}
	if r.missing() {
		return nil, errNoResult
	}
	c.progress("finding a certificate")
	defer c.progress("")
	proved, err := cmp.Or(r.own, r).certificate(c.ctx)
	return proved, explained(err)
}

func (r *Result) certificate(ctx context.Context) (*Certificate, error) {
	if len(r.fixed) > 0 {
		return nil, query.NoCertificate("a game with fixed actions (Fix)")
	}
	if r.Method() == solver.VI {
		return nil, query.NoCertificate("the method vi, which has no bounds,")
	}
	// The question is posed as Verify will pose it, so that the proof is checked against that.
	posed, err := query.PoseAlone(context.WithoutCancel(ctx), r.answer.Asked, r.answer.Question)
	if err != nil {
		return nil, err
	}
	solved := r.Product().Flat()
	start := solver.Result{
		Game: posed.Game, Objective: posed.Objective, Settings: solved.Settings,
		Lower: solved.Lower, Upper: solved.Upper, Techniques: solved.Techniques,
	}
	proof, err := start.Proof(ctx, posed.Threshold()...)
	// The verdict may have taken closer bounds than were asked for. If it took the fraction of a tie, none will do.
	byBounds := r.Verdict() != Undecided && (r.answer.Fractions == nil || r.Method() == solver.Exact)
	for _, epsilon := range []float64{1e-9, 1e-14} {
		if err == nil && posed.Verdict(proof, posed.Game.InitialStates()...) == query.Undecided && byBounds && ctx.Err() == nil {
			start.Settings.Epsilon, start.Settings.Relative = min(epsilon, start.Settings.Epsilon), true
			proof, err = start.Proof(ctx, posed.Threshold()...)
		}
	}
	if err != nil {
		return nil, err
	}
	claim := newClaim(r.answer.Asked, r.answer.Question, posed, proof)
	if claim.Verdict == Undecided {
		return nil, fmt.Errorf("%w; ask for the value, which is certified in %v",
			query.NoCertificate("a threshold that the bounds do not settle"), claim.Bounds)
	}
	if state, isWide := tooWide(proof, solved.Settings); isWide {
		claim.Warnings = append(claim.Warnings, fmt.Sprintf("the certified bounds are wider than was asked: those of state %q are %v",
			posed.Game.StateName(state), certified(proof[state])))
	}
	return &Certificate{fileOf(r.answer.Question, proof), claim}, nil
}

// tooWide returns the first state whose bounds do not meet the precision.
func tooWide(proof []certificate.Entry, settings solver.Settings) (state int, found bool) {
	var width, allowed big.Float
	twice, one := big.NewFloat(2*settings.Epsilon), big.NewFloat(1)
	width.SetPrec(64).SetMode(big.AwayFromZero)
	allowed.SetPrec(64).SetMode(big.ToZero)
	state = slices.IndexFunc(proof, func(e certificate.Entry) bool {
		if e.Lower == e.Upper || e.Lower.IsInf() {
			return false
		}
		if width.Sub(e.Upper, e.Lower); settings.Relative || e.Lower.Cmp(one) > 0 {
			return width.Cmp(allowed.Mul(twice, e.Lower)) > 0
		}
		return width.Cmp(twice) > 0
	})
	return state, state >= 0
}

// LoadCertificate reads a file that Certificate.Save wrote, and does not check its proof.
// It takes the options Context, MaxStates and MaxBytes.
func LoadCertificate(path string, options ...Option) (*Certificate, error) {
	c, err := configure("LoadCertificate", "Context MaxStates MaxBytes", options)
	if err != nil {
		return nil, err
	}
	c.limits.States = c.maxStates
	file, err := format.OpenCertificate(c.ctx, path, c.limits)
	if err != nil {
		return nil, explained(err)
	}
	return &Certificate{file: file}, nil
}

// Save writes the certificate to a JSON file, whole or not at all. A further .gz or .xz compresses it.
func (c *Certificate) Save(path string) error {
	if c.missing() {
		return fmt.Errorf("saving %s: %w", path, errNoCertificate)
	}
	return c.file.Save(host.Context(), path)
}

// Claim returns what Result.Certificate has checked. It is nil for a certificate that was loaded or altered: Verify that.
func (c *Certificate) Claim() *Claim {
	if c.missing() {
		return nil
	}
	return c.claim
}

// Flat returns the proof in the form of package certificate, with an entry for each state or,
// for a task, each state of the product. Do not change it.
func (c *Certificate) Flat() []certificate.Entry {
	if c.missing() {
		return nil
	}
	return c.file.Proof
}

// WithValues returns the certificate with other bounds: for each state, its value plus and minus the
// margin. That puts any other answer, such as that of plain value iteration, to the test of Verify.
// Bounds that fail it need not be false, but those that pass are true.
func (c *Certificate) WithValues(values []float64, margin float64) (*Certificate, error) {
	if c.missing() {
		return nil, errNoCertificate
	}
	if len(values) != len(c.file.Proof) {
		return nil, fmt.Errorf("there are %s for %s", words.Count(len(values), "value"), words.Count(len(c.file.Proof), "state"))
	}
	if !(margin >= 0 && margin <= math.MaxFloat64) {
		return nil, fmt.Errorf("the margin is %v; it must be finite, and not negative", margin)
	}
	top := 1.0
	if c.isOfReward() {
		top = math.Inf(1)
	}
	file := *c.file
	file.Proof = slices.Clone(file.Proof)
	for s, value := range values {
		if !(value >= 0) {
			return nil, fmt.Errorf("value %d is %v; it must be at least 0", s, value)
		}
		file.Proof[s].Lower, file.Proof[s].Upper = big.NewFloat(max(value-margin, 0)), big.NewFloat(max(value, min(value+margin, top)))
	}
	return &Certificate{file: &file}, nil
}

func (c *Certificate) isOfReward() bool {
	if c.file.Objective != nil {
		return eventOf(c.file.Objective).Measure != solver.Probability
	}
	_, upper := query.Range(c.file.Property, false)
	return upper > 1
}

// String says what the certificate proves or, if it has not been checked, what it is about.
func (c *Certificate) String() string {
	switch {
	case c.missing():
		return "no certificate"
	case c.claim != nil:
		return "certificate: " + c.claim.String()
	}
	question := c.file.Property
	if c.file.Objective != nil {
		question = eventOf(c.file.Objective).String()
	}
	return fmt.Sprintf("certificate for %s, on %s; not checked", printable(question), words.Count(len(c.file.Proof), "state"))
}

func (c *Certificate) display() charts.View {
	const shown = 12
	if c.missing() {
		return plainView(c.String())
	}
	proof := c.file.Proof
	table := &charts.Table{Caption: c.String(), Header: []string{"state", "bounds", "choice", "rank"}, Omitted: max(len(proof)-shown, 0)}
	for s, e := range proof[:min(len(proof), shown)] {
		name := fmt.Sprint(s)
		if c.claim != nil {
			name = c.claim.game.StateName(s)
		}
		table.Rows = append(table.Rows, []string{name, certified(e).String(), fmt.Sprint(e.Choice), fmt.Sprint(e.Rank)})
	}
	return table
}

// HTML returns the table of the first states as HTML that stands alone.
func (c *Certificate) HTML() string { return c.display().HTML() }

// SimpleRender returns the table of the first states by MIME type.
func (c *Certificate) SimpleRender() map[string]any { return c.display().SimpleRender() }
