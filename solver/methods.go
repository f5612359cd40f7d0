package solver

import (
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/method"
	"github.com/sgnb/sgnb/solver/internal/paper"
	"github.com/sgnb/sgnb/solver/internal/topological"
	"github.com/sgnb/sgnb/solver/internal/vi"
)

// solve hands the undecided states to the method that the settings name.
func (r *run) solve(p plan) error {
	if !p.strategies && r.settings.Method != Exact {
		r.choices = nil
	} else if r.game.Rewards == nil {
		r.keepZero()
	}
	r.monitor.ask()
	r.monitor.Phase(method.InSweeps)
	switch r.settings.Method {
	case SVIPaper:
		r.solveByPaper()
	case VI:
		r.solveByVI()
	case Exact:
		return r.solveExactly(p.tie)
	default:
		r.solveByComponents(topological.Options{Lines: r.settings.Method == SVI, Direct: p.direct, Whole: r.settings.WholeGame})
	}
	return nil
}

// components returns those of the undecided states, sinks first, unless the run must end.
func (r *run) components() graph.Partition {
	if r.monitor.Halted() {
		return graph.Partition{}
	}
	defer r.monitor.Phase(r.monitor.Phase(method.InGraph))
	r.monitor.Worked(method.InGraph, r.game.Transitions(r.open))
	return graph.SCCs(&r.game.Graph, r.open, r.monitor.Stopped)
}

func (r *run) solveByComponents(options topological.Options) {
	sccs := graph.Whole(r.open)
	if !options.Whole {
		sccs = r.components()
	}
	if r.monitor.Halted() {
		return
	}
	options.Precision, options.Eager = r.precision, r.settings.Enough != nil
	t := topological.New(&r.game, sccs, r.choices, options, r.monitor)
	r.monitor.watch(view{
		bounds: func(s int) (lower, upper float64) { return r.outward(t.Bounds(s)) },
		describe: func(step *Step, followed []int) {
			step.Gap = t.Gap()
			t.BestExits(func(state, choice int32) { markExit(step, followed, state, choice) })
		},
	})
	r.monitor.untallied = t.Solve()
}

func (r *run) solveByVI() {
	if len(r.open) == 0 {
		return
	}
	settled := r.precision
	settled.Width = r.settings.Epsilon
	v := vi.New(&r.game, r.open, settled)
	r.monitor.watch(view{r.bounds, func(step *Step, _ []int) { step.Gap = v.Change() }})
	v.Solve(r.monitor)
}

func (r *run) solveByPaper() {
	if len(r.open) == 0 || r.monitor.Halted() {
		return
	}
	options := paper.Options{Precision: r.precision, PerSCC: r.settings.PerSCC, NoDelay: r.settings.NoDelay, Patient: r.settings.MaxIterations > 0}
	a := paper.New(&r.game, r.reverse, r.open, options, r.monitor)
	r.monitor.watch(view{r.bounds, func(step *Step, followed []int) {
		r.describe(step, followed)
		describePaper(a, step, followed)
	}})
	if stalled := a.SoundValueIteration(); stalled {
		// Repair b: SVI goes on from the bounds reached.
		r.monitor.Credit(method.Use{Technique: method.ByHandover, Example: r.open[0], Since: r.monitor.iterations})
		r.solveByComponents(topological.Options{Lines: true})
	}
}

func describePaper(a *paper.Algorithm, step *Step, followed []int) {
	step.Lines = make([]Line, len(followed))
	for i, s := range followed {
		at := a.At(s)
		step.Lines[i] = Line{at.Reach, at.Stay, at.L, at.U, at.MinDecision, at.MaxDecision}
		if at.Exit >= 0 {
			markExit(step, followed, int32(s), at.Exit)
		}
		if at.Delayed {
			if step.Delayed == nil {
				step.Delayed = make([]bool, len(followed))
			}
			step.Delayed[i] = true
		}
	}
}
