package play

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	defaultMaxSteps = 10_000
	// pollEvery is the number of moves between looks at the context.
	pollEvery = 1 << 16
)

// Options says how to play.
type Options struct {
	Start int
	// MaxSteps cuts a play short. Zero means 10,000, or the objective's step bound.
	MaxSteps int
	Seed     uint64
}

// Simulator plays a profile at random.
type Simulator struct {
	Options
	ctx     context.Context
	profile *Profile
	random  *rand.Rand
	// worst and best are the same judge unless the objective lies between two.
	worst, best *judge
	// signed says that a play can be worth less than 0.
	signed bool

	run, runs, moves int
}

// NewSimulator returns a simulator that judges plays by one objective, or by the
// two that the true one lies between. A play on which those differ is Unfinished.
func NewSimulator(ctx context.Context, p *Profile, objectives []solver.Objective, options Options) (*Simulator, error) {
	sim := &Simulator{
		Options: options, ctx: ctx, profile: p,
		random: rand.New(rand.NewPCG(options.Seed, 0)), runs: 1,
	}
	if sim.MaxSteps == 0 {
		sim.MaxSteps = max(defaultMaxSteps, objectives[0].LastStep)
	}
	if sim.signed = hasNegativeRewards(p.game, objectives[0]); sim.signed && sim.MaxSteps < objectives[0].LastStep {
		return nil, fmt.Errorf("MaxSteps is %d, but a play with negative rewards must make all its %d steps to say anything", sim.MaxSteps, objectives[0].LastStep)
	}
	settled := p.horizon()
	chain, err := p.Chain(settled)
	if err != nil {
		return nil, err
	}
	sim.worst, err = newJudge(ctx, p.game, chain, settled, objectives[0])
	if sim.best = sim.worst; err == nil && len(objectives) > 1 {
		sim.best, err = newJudge(ctx, p.game, chain, settled, objectives[1])
	}
	return sim, err
}

// Play is how one play ended. It is worth between Least and Most, which differ only if it is Unfinished.
type Play struct {
	Outcome     Outcome
	Least, Most float64
}

// Play makes one run, and tells moved, if not nil, of each move.
func (sim *Simulator) Play(moved func(state, choice int, branch game.Branch)) (Play, error) {
	worst, best := sim.worst, sim.best
	worst.begin()
	best.begin()
	for state, step := sim.Start, 0; ; step++ {
		if sim.moves++; sim.moves%pollEvery == 0 {
			if err := sim.ctx.Err(); err != nil {
				return Play{}, fmt.Errorf("simulating stopped after %s: %w", words.Count(sim.run, "run"), err)
			}
			host.Progress(fmt.Sprintf("simulating: %s of %s", words.Grouped(sim.run), words.Count(sim.runs, "run")))
		}
		if worst.enter(state, step); best != worst {
			best.enter(state, step)
		}
		switch p := (Play{Unfinished, worst.worth, best.most()}); {
		case p.Least >= p.Most && worst.outcome != Unfinished:
			return Play{worst.outcome, p.Least, p.Least}, nil
		case p.Least >= p.Most && best.outcome != Unfinished:
			return Play{best.outcome, p.Most, p.Most}, nil
		case worst.outcome != Unfinished && best.outcome != Unfinished, step == sim.MaxSteps:
			return p, nil
		}
		choice := sim.choose(state, step)
		if worst.leave(state, choice); best != worst {
			best.leave(state, choice)
		}
		branch := sim.draw(choice)
		if moved != nil {
			moved(state, choice, branch)
		}
		state = branch.To
	}
}

func (sim *Simulator) draw(choice int) game.Branch {
	a := sim.profile.game.Raw()
	b, last := a.BranchStart[choice], a.BranchStart[choice+1]-1
	for rest := sim.random.Float64(); b < last && rest >= a.Probability[b]; b++ {
		rest -= a.Probability[b]
	}
	return game.Branch{To: int(a.Successor[b]), Probability: a.Probability[b]}
}
