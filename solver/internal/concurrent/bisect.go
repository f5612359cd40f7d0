package concurrent

import "github.com/sgnb/sgnb/solver/internal/method"

// bisect narrows the bounds of a component of one state, which are common, without any MDP.
func (v *Solver) bisect(c *component) {
	const mostTries, largest = 80, 1e100
	s, tries := c.members[0], int64(0)
	for _, p := range [...]Side{Low, High} {
		// The bound of p lies between what is proved and what has failed.
		proved, failed := &v.bounds(p)[s], v.bounds(p.other())[s]
		for range mostTries {
			least, most := min(*proved, failed), max(*proved, failed)
			claim := min(least/2+most/2, 4*least+1)
			if most-least <= v.share/4*v.scale(least) || claim > largest {
				break
			}
			if tries++; v.secures(s, p, claim) {
				*proved, v.held[p][s] = claim, claim
				copy(v.Mixes[p].Of(s), v.matrix.Mix[p])
			} else {
				failed = claim
			}
		}
	}
	v.monitor.Worked(method.InCure, tries*c.size/2)
}

// secures reports whether p has a mix that is sure of a claim at s, which leads only to itself and to solved states.
// That takes an expected change of value that is never against p and, for the reacher, never 0. Summing
// the changes, not the values, keeps the digits of a rare move.
func (v *Solver) secures(s int32, p Side, claim float64) bool {
	changes, bounds := v.cure.guess, v.bounds(p)
	for _, t := range v.Neighbours(s) {
		changes[t] = bounds[t] - claim
	}
	changes[s] = 0
	_, change := v.best(s, p, changes)
	return p.prefers(change, 0) || change == 0 && p != v.Reacher
}
