package solver

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sgnb/sgnb/solver/internal/direct"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// view shows the state of a running method to the trace and to progress reports.
type view struct {
	// bounds returns the bounds on the value of the objective.
	bounds func(state int) (lower, upper float64)
	// describe fills in all of step but the iteration and the bounds.
	describe func(step *Step, followed []int)
}

// monitor is the [method.Monitor] of a run. It also keeps the trace and reports progress.
type monitor struct {
	ctx    context.Context
	result *Result
	view   view
	// held keeps the view in place, while a method solves a sub-problem whose bounds mean something else.
	held     bool
	recorder *recorder

	iterations int
	// untallied is set while there is work that belongs to no iteration yet.
	untallied bool
	// stalled is set once a method has given up on some states.
	stalled  bool
	solved   int
	status   Status // set once the run must stop
	work     int    // since the clock was last read
	reported time.Time
	phase    string
	// total is all the work so far. Settings.Enough is next asked at askAt, and the run ends at allowed, if that is set.
	total, askAt, allowed int64
	// mostWorked, if set, ends the run by the work of all kinds.
	mostWorked int64
	// budget pays for arithmetic in rationals. The timeline has had tallied of what it spent.
	budget  *direct.Budget
	tallied int64
}

// pollWork is the work, in array entries, between two looks at the context and the clock.
const pollWork = 1 << 15

func newMonitor(ctx context.Context, result *Result) *monitor {
	m := &monitor{ctx: orBackground(ctx), result: result, work: pollWork, reported: time.Now(), phase: method.InGraph}
	if result.Settings.Trace != nil {
		m.recorder = newRecorder(result)
	}
	return m
}

func orBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// begin shows the first view, and starts the timeline on the undecided states, of which state gives the i-th.
func (m *monitor) begin(v view, open int, state func(i int) int) {
	if m.watch(v); m.recorder != nil {
		m.recorder.time.begin(open, state)
		m.recorder.mark(0, v)
	}
}

// watch makes v the view. The first view gives the trace its iteration 0.
func (m *monitor) watch(v view) {
	if m.held {
		return
	}
	m.view = v
	if m.recorder != nil && m.iterations == 0 {
		m.recorder.record(0, v)
	}
}

func (m *monitor) Stopped() bool {
	if err := m.ctx.Err(); err != nil && m.status == "" {
		m.status = Cancelled
		if errors.Is(err, context.DeadlineExceeded) {
			m.status = TimeLimit
		}
	}
	const period = 100 * time.Millisecond
	if report := m.result.Settings.Progress; report != nil && time.Since(m.reported) >= period {
		m.reported = time.Now()
		states := m.result.Game.NumStates()
		p := Progress{Phase: m.phase, Iterations: m.iterations, Solved: min(m.solved, states), States: states, Upper: m.result.Objective.ceiling()}
		if m.view.bounds != nil {
			p.Lower, p.Upper = m.view.bounds(m.result.Game.Initial())
		}
		if m.result.Settings.Method == VI {
			p.Upper = m.result.Objective.ceiling()
		}
		p.run = &reporter{m}
		report(p)
		p.run.monitor = nil
	}
	return m.status != ""
}

// reporter holds the monitor for as long as it waits for Settings.Progress.
type reporter struct{ *monitor }

// Result returns the run so far, with its bounds and its trace, and an empty Status. That
// takes a pass over the states. It is nil without a trace, during the first graph analysis,
// and once Settings.Progress has returned.
func (p Progress) Result() *Result {
	if p.run == nil || p.run.monitor == nil || p.run.recorder == nil || p.run.view.bounds == nil {
		return nil
	}
	m, n := p.run.monitor, p.run.result.Game.NumStates()
	m.tally()
	r := &Result{
		Game: m.result.Game, Objective: m.result.Objective, Settings: m.result.Settings,
		Lower: make([]float64, n), Upper: make([]float64, n), Iterations: m.iterations, Duration: time.Since(m.recorder.time.started),
		Techniques: slices.Clone(m.result.Techniques), Trace: m.recorder.soFar(m.iterations, m.view),
	}
	for s := range n {
		r.Lower[s], r.Upper[s] = m.view.bounds(s)
	}
	if r.Settings.Method == VI {
		r.Upper = nil
	}
	return r
}

func (m *monitor) Worked(phase string, transitions int64) {
	if m.result.worked += transitions; m.recorder != nil && transitions > 0 {
		m.recorder.time.count(phase, transitions)
	}
}

// tally counts the arithmetic in rationals since the last call.
func (m *monitor) tally() {
	const perTransition = 5 // of the budget's nanoseconds
	if m.budget != nil {
		m.Worked(method.InRationals, (m.budget.Spent-m.tallied)/perTransition)
		m.tallied = m.budget.Spent
	}
}

func (m *monitor) Proceed(work int) bool {
	if r := m.recorder; r != nil {
		if m.tally(); r.time.total >= r.time.next {
			r.mark(m.iterations, m.view)
		}
	}
	if m.total >= m.askAt {
		m.ask()
	}
	m.total += int64(work)
	limit := m.result.Settings.MaxIterations
	spent := m.allowed > 0 && m.total > m.allowed || m.mostWorked > 0 && m.result.worked > m.mostWorked
	if (limit > 0 && m.iterations >= limit || spent) && m.status == "" {
		m.status = IterationLimit
	}
	if m.work += work; m.work >= pollWork {
		m.work = 0
		m.Stopped()
	}
	return m.status == ""
}

// ask ends the run if its bounds are enough.
func (m *monitor) ask() {
	const mostBetween = 1 << 12
	m.askAt = m.total + int64(min(m.result.Game.NumStates(), mostBetween))
	if s := &m.result.Settings; s.Enough != nil && s.Method != VI && m.status == "" && s.Enough(m.view.bounds) {
		m.status = Settled
	}
}

func (m *monitor) Phase(name string) (previous string) {
	previous, m.phase = m.phase, name
	return previous
}

func (m *monitor) Tick() {
	m.iterations++
	m.untallied = false
	if m.recorder != nil && m.recorder.due(m.iterations) {
		m.recorder.record(m.iterations, m.view)
	}
}

func (m *monitor) Halted() bool      { return m.status != "" }
func (m *monitor) Iterations() int   { return m.iterations }
func (m *monitor) Solved(states int) { m.solved += states }

func (m *monitor) Credit(use method.Use) {
	used := &m.result.Techniques
	i := slices.IndexFunc(*used, func(t Technique) bool { return t.Name == use.Technique })
	if i < 0 {
		i, *used = len(*used), append(*used, Technique{Name: use.Technique, Example: int(use.Example), FirstIteration: use.Since})
	}
	t := &(*used)[i]
	t.States += use.States
	t.Components += use.Components
	if use.Technique != method.ByClosedForm {
		t.Iterations += m.iterations - use.Since
	}
	m.solved += use.States
}

// finish completes the result, whose bounds are in place.
func (m *monitor) finish() {
	r := m.result
	if m.untallied {
		m.iterations++
	}
	r.Iterations = m.iterations
	switch {
	case r.Settings.Method == VI:
		r.Upper, r.Status = nil, Unverified
	case r.Rational != nil || r.precise():
		r.Status, m.status = Converged, ""
	case m.stalled:
		r.Status = Stalled
	default:
		r.Status = PrecisionLimit
	}
	if m.status != "" {
		r.Status = m.status
	}
	if m.recorder != nil {
		m.tally()
		r.Trace = m.recorder.finish(r, m.view)
	}
}

func (r *Result) precise() bool {
	precision := r.Settings.precision(r.Objective.Measure)
	for s, lower := range r.Lower {
		if !precision.Met(lower, r.Upper[s]) {
			return false
		}
	}
	return true
}
