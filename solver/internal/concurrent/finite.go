package concurrent

import "slices"

// findFinite finds the states of finite total reward. Low has an optimal stationary strategy there, so
// they are those where some supports of its mixes leave High no end component that earns.
//
// Such supports come in layers. Against each reply, play stays finite, and either has a chance
// to drop to a lower layer (near), or earns nothing and does not rise above its own (calm).
func (a *analysis) findFinite(states []int32) {
	fill(states, a.finite, true)
	a.showDownstream(states, a.finite)
	for shrunk := true; shrunk && !a.stopped; {
		// The layers would show which states have no safe move, but on a ladder only a rung in each round.
		a.spread(states, a.finite, false, func(s int32) bool {
			t := a.table(s, Low)
			return t.firstMove(func(c int32) bool { return !a.meets(c, a.finite, false) }) < 0
		})
		for _, s := range states {
			a.near[s] = !a.some[s]
		}
		for a.addLayers(states) {
		}
		shrunk = false
		for _, s := range states {
			shrunk = shrunk || a.finite[s] != a.near[s]
			a.finite[s] = a.near[s]
		}
	}
}

// addLayers adds to near all the layers of one state, and then one of many, if there is one.
func (a *analysis) addLayers(states []int32) (added bool) {
	for _, s := range states {
		a.calm[s] = a.near[s]
	}
	a.spread(states, a.near, true, func(s int32) bool {
		a.calm[s] = true
		a.calm[s] = a.finite[s] && a.holds(s, true)
		return a.calm[s]
	})
	for _, s := range states {
		a.calm[s] = a.finite[s]
	}
	a.spread(states, a.calm, false, func(s int32) bool { return !a.near[s] && !a.holds(s, false) })
	for _, s := range states {
		added = added || a.calm[s] && !a.near[s]
		a.near[s] = a.calm[s]
	}
	return added && !a.stopped
}

// holds reports whether Low has a support for s, and makes the largest its mix. If there is none, and this is
// not just a trial, High gets the replies that ruled out its moves, each much rarer than the one before.
func (a *analysis) holds(s int32, trial bool) bool {
	const rarest = 0x1p-900
	t := a.table(s, Low)
	moves, replies := a.unplace(0, t.own), a.levels[1][:0]
	ruins := func(c int32) bool { return a.meets(c, a.finite, false) }
	left := 0
	for move := range moves {
		if t.always(move, func(c int32) bool { return !ruins(c) }) {
			moves[move], left = 0, left+1
		}
	}
	for before := 0; left > 0 && left != before; {
		before = left
		for reply := range t.others {
			if out := a.ruleOut(s, &t, reply); out > 0 {
				left, replies = left-out, append(replies, reply)
			}
		}
	}
	if a.levels[1] = replies; left > 0 {
		for move, level := range moves {
			a.Mixes[Low].Of(s)[move] = float64(level-unplaced) / float64(left)
		}
	} else if !trial && a.Risk > 0 {
		mix, weight := a.Mixes[High].Of(s), 1.0
		clear(mix)
		for _, reply := range replies {
			mix[reply], weight = weight, max(weight*a.Risk, rarest)
		}
		a.punish(s, weight, ruins, func(int) bool { return true })
	}
	return left > 0
}

// ruleOut drops the moves that are not calm against a reply, unless some move may drop to near. It counts them.
func (a *analysis) ruleOut(s int32, t *table, reply int) (out int) {
	moves := a.levels[0]
	for move, level := range moves {
		if level != unplaced && a.meets(t.choice(move, reply), a.near, true) {
			return 0
		}
	}
	for move, level := range moves {
		if c := t.choice(move, reply); level != unplaced && (a.earns(s, c) || a.meets(c, a.calm, false)) {
			moves[move], out = unplaced, out+1
		}
	}
	return out
}

// deter makes High's mixes in the open states punish the replies that the bounds took for infinite.
func (g *Game) deter(open []int32) {
	const rarely = 0x1p-100
	for _, s := range open {
		if !slices.ContainsFunc(g.Neighbours(s), g.infinite) {
			continue
		}
		t := g.table(s, High)
		g.punish(s, rarely, g.Ruinous, func(reply int) bool {
			worth := 0.0
			for move, chance := range g.Mixes[High].Of(s) {
				if chance > 0 {
					worth += chance * Worth(g.Game, High, g.Lower, s, t.choice(move, reply))
				}
			}
			// Where High earns, a reply that only waits is tempting too.
			return worth <= g.Upper[s]
		})
	}
}
