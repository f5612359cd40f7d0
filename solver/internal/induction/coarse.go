package induction

import (
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// coarse returns 0 or the ceiling if that is the value, and otherwise a number that stands for all between.
func (d *Induction) coarse(lower, upper float64) float64 {
	if lower < d.Game.Ceiling && upper > 0 {
		return 0.5
	}
	return lower
}

// spread takes coarse values from the last step back to the first. They move one way, so each changes
// twice at most, and a step looks only at the states that lead to one that the step after it changed.
func (d *Induction) spread(m method.Monitor) {
	g, o := &d.Game, &d.objective
	reverse, queued := g.Reverse(), make([]bool, g.NumStates())
	due, changed := g.States(), []int32(nil)
	for step := o.LastStep - 1; step >= o.FirstStep && len(due) > 0 && m.Proceed(len(due)); step-- {
		for _, s := range due {
			queued[s] = false
			if _, decided := o.valueAt(int(s), step); !decided {
				var lower, upper float64
				if d.Mixed != nil {
					lower, upper = d.Mixed(s)
				} else {
					lower, upper, _ = g.Bellman(s, interval.NoSkip)
				}
				if d.nextLower[s] = d.coarse(lower, upper); d.nextLower[s] != g.Lower[s] {
					changed = append(changed, s)
				}
			}
		}
		due = due[:0]
		for _, t := range changed {
			g.Lower[t], g.Upper[t] = d.nextLower[t], d.nextLower[t]
			for _, c := range reverse.Into(t) {
				if s := reverse.StateOf(c); !queued[s] {
					queued[s], due = true, append(due, s)
				}
			}
		}
		changed = changed[:0]
	}
}
