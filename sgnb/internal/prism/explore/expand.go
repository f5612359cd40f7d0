package explore

import (
	"math/bits"
	"sync/atomic"

	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
)

// block is a run of states and, once expanded, their choices. Successors are
// still packed states, so blocks can be expanded in any order.
type block struct {
	// The states from next up to end are still to be expanded.
	states    keys
	next, end int
	done      chan struct{}

	// By state, by choice and by branch. The ends count from the start of the block.
	owners              []uint16
	choiceEnds          []int32
	actions, branchEnds []int32
	successors          keys
	ratios              []expr.Ratio
	probabilities       []float64
	deadlocks           []int
	// sharedByActions counts the branches of a DTMC that were merged across actions.
	sharedByActions int
	remarks         remarks
	err             error
}

func (b *block) reset() {
	b.owners, b.choiceEnds, b.actions, b.branchEnds = b.owners[:0], b.choiceEnds[:0], b.actions[:0], b.branchEnds[:0]
	b.deadlocks, b.sharedByActions, b.remarks = b.deadlocks[:0], 0, remarks{}
	b.setBranches(0)
}

func (b *block) setBranches(n int) {
	b.successors.resize(n)
	if n > cap(b.ratios) {
		b.ratios = resize(b.ratios, n)
	}
	b.ratios = b.ratios[:n]
}

func (b *block) endState(owner uint16) {
	b.owners = append(b.owners, owner)
	b.choiceEnds = append(b.choiceEnds, int32(len(b.actions)))
}

// worker expands blocks. Each goroutine has its own.
type worker struct {
	*program
	index *index
	// stop is set when the work is no longer wanted.
	stop *atomic.Bool
	// maxBranches bounds the branches of one state, before they are merged.
	maxBranches int
	isChain     bool

	*block
	env expr.Env
	// owner is the first enabled command of this state that has a player, and last is the last of any.
	owner, last *command
	// loose is an enabled unlabelled command that has no player.
	loose    *command
	branches int
	// chainChoices counts the choices that a DTMC's state mixes.
	chainChoices int

	enabled, combination []*command
	// fired lists the commands behind the choices of this state, if there is a recall.
	fired              []*command
	recall             *recall
	outcomes           []update
	tailMask, tailBits []uint64
	memo               []memoEntry
	readings           expr.Readings
	merger
	planner
	sequencer
}

// expand works through a block, and stops early if its output grows large.
func (w *worker) expand(b *block) {
	const enough = 1 << 18
	w.block = b
	for b.reset(); b.next < b.end && len(b.ratios)*(1+w.tailWords) < enough && b.err == nil && !w.stop.Load(); b.next++ {
		if w.concurrent == nil {
			w.recallOrExpand()
		} else {
			w.expandJointly()
		}
	}
	b.probabilities = resize(b.probabilities, len(b.ratios))
	for i, ratio := range b.ratios {
		b.probabilities[i] = ratio.Float()
	}
}

func (w *worker) expandState() {
	b := w.block
	w.unpack(&b.states, b.next, w.env.Values)
	w.owner, w.loose, w.branches, w.chainChoices = nil, nil, 0, 0
	w.fired = w.fired[:0]
	firstChoice, firstBranch := len(b.actions), len(b.ratios)
	candidates := w.index.lookup(w.env.Values)
	for i := 0; i < len(candidates); {
		// parts counts the modules so far that have an enabled command for the action.
		action, parts := w.commands[candidates[i].command].action, int32(0)
		enabled := w.enabled[:0]
		for ; i < len(candidates); i++ {
			c := &w.commands[candidates[i].command]
			if c.action != action {
				break
			}
			if c.part <= parts && w.passes(c, candidates[i].open, w.env.Values) && (c.rest == nil || w.holds(c)) {
				enabled, parts = append(enabled, c), c.part+1
			}
		}
		if parts == w.program.actions[action].parts {
			if w.recall != nil {
				w.fired = append(w.fired, enabled...)
			}
			w.addAction(enabled)
		}
	}
	switch {
	case b.err != nil || w.stop.Load():
		return
	case len(b.ratios) == firstBranch:
		b.deadlocks = append(b.deadlocks, b.next)
		w.startChoice()
		w.endChoice(0)
	case w.isChain:
		w.mixChoices(firstBranch)
		w.vouch(firstBranch, w.last)
	case w.owner == nil && len(b.actions)-firstChoice > 1:
		w.failUnowned(firstChoice)
	case w.loose != nil && len(b.actions)-firstChoice > 1 && b.remarks.joined.command == nil:
		b.remarks.joined = joining{w.loose, b.next, w.owner.player}
	}
	owner := uint16(0)
	if w.owner != nil {
		owner = uint16(w.owner.player)
	}
	b.endState(owner)
}

func (p *program) passes(c *command, open uint32, values []int) bool {
	for ; open != 0; open &= open - 1 {
		if !p.tests[int(c.tests.First)+bits.TrailingZeros32(open)].Holds(values) {
			return false
		}
	}
	return true
}

func (w *worker) holds(c *command) bool {
	holds := !w.stop.Load() && c.rest(&w.env)
	return !w.faulted(c) && holds
}

// addAction adds the choices of one action, given its enabled commands by module.
func (w *worker) addAction(enabled []*command) {
	b := w.block
	for _, c := range enabled {
		switch w.last = c; {
		case c.player == nobody:
			if c.action == 0 {
				w.loose = c
			}
		case w.owner == nil:
			w.owner = c
		case c.player != w.owner.player:
			w.failTwoPlayers(c)
		}
	}
	if parts := int(w.last.part) + 1; len(enabled) == parts {
		w.addChoice(enabled)
		return
	}
	firstChoice, firstBranch := len(b.actions), len(b.ratios)
	switch w.combine(enabled, w.combination[:0]); {
	case w.err != nil || w.stop.Load():
	case w.isChain:
		w.mergeBranches(firstBranch)
	default:
		w.mergeChoices(firstChoice, firstBranch)
	}
}

// combine adds a choice for each way to extend chosen by one command of each remaining module.
func (w *worker) combine(remaining, chosen []*command) {
	if len(remaining) == 0 {
		w.addChoice(chosen)
		return
	}
	own := 1
	for own < len(remaining) && remaining[own].part == remaining[0].part {
		own++
	}
	for _, c := range remaining[:own] {
		if w.err != nil || w.stop.Load() {
			return
		}
		w.combine(remaining[own:], append(chosen, c))
	}
}

func (w *worker) addChoice(commands []*command) {
	first := w.startChoice()
	for _, c := range commands {
		updates := w.updates[c.updates.First:c.updates.End]
		if !c.settled {
			updates = w.distribution(c, updates)
		}
		w.multiply(first, c, updates)
	}
	if n := len(w.ratios) - first; n > 1 && w.err == nil {
		w.mergeBranches(first)
	}
	if w.branches++; w.branches > w.maxBranches {
		w.failTooWide(commands[0])
	}
	if w.isChain {
		w.chainChoices++
	} else {
		w.vouch(first, commands[0])
		w.endChoice(commands[0].action)
	}
}

// startChoice adds a branch that stays in the state for sure, and returns its number.
func (w *worker) startChoice() int {
	b := w.block
	b.successors.add(&b.states, b.next)
	if n := len(b.ratios); n == cap(b.ratios) {
		b.ratios = resize(b.ratios, n+1)[:n]
	}
	b.ratios = append(b.ratios, expr.OneIn(1))
	return len(b.ratios) - 1
}

func (w *worker) endChoice(action int32) {
	b := w.block
	b.actions, b.branchEnds = append(b.actions, action), append(b.branchEnds, int32(len(b.ratios)))
}

// mixChoices gives the enabled commands of a DTMC equal weight.
func (w *worker) mixChoices(firstBranch int) {
	b := w.block
	if w.chainChoices == 1 {
		w.endChoice(w.last.action)
		return
	}
	byAction := len(b.ratios)
	w.mergeBranches(firstBranch)
	b.sharedByActions += byAction - len(b.ratios)
	for i := firstBranch; i < len(b.ratios); i++ {
		b.ratios[i] = b.ratios[i].Times(expr.OneIn(w.chainChoices))
	}
	w.endChoice(0)
}

// multiply replaces each branch from first on by one for each of the updates of c.
func (w *worker) multiply(first int, c *command, updates []update) {
	b := w.block
	n := len(b.ratios) - first
	if len(updates) > 1 {
		if n > (w.maxBranches-w.branches)/len(updates) {
			w.failTooWide(c)
			return
		}
		w.branches += n * (len(updates) - 1)
		b.setBranches(first + n*len(updates))
	}
	heads, ratios := b.successors.heads[first:], b.ratios[first:]
	// The first update goes last, as its branches overwrite those that the others read.
	for j := len(updates) - 1; j >= 0; j-- {
		u := &updates[j]
		mask, bits := u.mask, u.bits
		if u.assignments.First < u.assignments.End {
			mask, bits = w.assign(c, u)
		}
		for i := range n {
			product := u.ratio
			if !ratios[i].IsOne() {
				product = product.Times(ratios[i])
			}
			heads[j*n+i], ratios[j*n+i] = heads[i]&^mask|bits, product
		}
		if w.tailWords > 0 {
			w.patchTails(first, first+j*n, n)
		}
	}
}

func (w *worker) patchTails(from, to, n int) {
	for i := range n {
		patched := w.successors.tail(to + i)
		for word, old := range w.successors.tail(from + i) {
			patched[word] = old&^w.tailMask[word] | w.tailBits[word]
		}
	}
	clear(w.tailMask)
	clear(w.tailBits)
}

// assign evaluates an update. It returns the change to the head word, and
// leaves that to the others in tailMask and tailBits.
func (w *worker) assign(c *command, u *update) (mask, bits uint64) {
	mask, bits = u.mask, u.bits
	for i := u.assignments.First; i < u.assignments.End; i++ {
		a := &w.assignments[i]
		value := a.constant
		if a.value != nil {
			value = a.value(&w.env)
		}
		if v := &w.variables[a.variable]; (value < v.low || value > v.high) && !w.faulted(c) {
			w.noteStray(a, value)
		}
		f := &w.fields[a.variable]
		fieldMask, fieldBits := f.mask<<(f.shift&63), uint64(value-f.base)&f.mask<<(f.shift&63)
		if f.word == 0 {
			mask, bits = mask|fieldMask, bits|fieldBits
		} else {
			w.tailMask[f.word-1] |= fieldMask
			w.tailBits[f.word-1] |= fieldBits
		}
	}
	w.faulted(c)
	return mask, bits
}
