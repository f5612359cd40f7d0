package explore

import (
	"encoding/binary"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
)

// recall spares a worker most of its work on a model whose commands each touch only a part of
// the state. Which commands are enabled depends only on the bits that guards read. What they do
// depends only on the bits that they read or write: the others pass on to every successor.
// So states that agree in those bits flip the same bits, with the same probabilities.
type recall struct {
	// guardBits has the bits that guards read, for each group of modules.
	guardBits []uint64
	// enabled is by group and those bits. numbers gives each list of commands its number.
	enabled lookup[enabledList]
	numbers map[string]uint64
	// expansions is by the numbers of all the groups' lists, and the bits that they touch.
	expansions lookup[expansion]
	choices    []recalledChoice
	branches   []recalledBranch
	// credit rations the attempts, so that they cost little on a model where most fail.
	credit, hits int
	name         []byte
}

type enabledList struct{ number, touches uint64 }

type expansion struct {
	// state is the one that was expanded.
	state                    int32
	firstChoice, firstBranch uint16
	choices, branches        uint16
	sharedByActions          uint16
	owner                    uint16
	deadlock                 bool
}

// recalledChoice counts its end from the first branch of its state.
type recalledChoice struct{ action, end int32 }

type recalledBranch struct {
	flips uint64
	ratio expr.Ratio
}

const (
	// The numbers of one list for each group make one word.
	mostGroups, numberBits = 4, 16
	// mostRecalled bounds the entries of each kind, and so the memory, to a few megabytes.
	mostRecalled = 1<<numberBits - 1
	// Each state earns a credit, so at least one in missCost makes an attempt.
	missCost, hitGain = 16, 64
)

// newRecall returns nil if no two states of p can be alike, and for a csg, which has its plans.
func newRecall(p *program) *recall {
	if p.tailWords > 0 || len(p.modules) == 0 || p.concurrent != nil {
		return nil
	}
	// The guards of modules that never wait for each other can be taken apart.
	groups := min(len(p.modules), mostGroups)
	if slices.ContainsFunc(p.actions, func(a action) bool { return a.parts > 1 }) {
		groups = 1
	}
	r := &recall{guardBits: make([]uint64, groups), numbers: map[string]uint64{}, credit: 256 * missCost}
	for module, reads := range p.guardReads {
		r.guardBits[module%groups] |= p.headBitsOf(reads)
	}
	if slices.Contains(r.guardBits, p.allHeadBits()) {
		return nil
	}
	return r
}

// recallOrExpand adds the choices of the next state.
func (w *worker) recallOrExpand() {
	r, b := w.recall, w.block
	// A small model is built before anything learnt can pay.
	if r == nil || b.next < manyStates {
		w.expandState()
		return
	}
	if r.credit++; r.credit < missCost {
		w.expandState()
		return
	}
	head := b.states.heads[b.next]
	// A later state does not stand for an earlier one, as remarks name the first that deserves them.
	if e := r.find(head); e != nil && int(e.state) < b.next {
		r.credit, r.hits = min(r.credit+hitGain, mostRecalled*missCost), r.hits+1
		r.repeat(e, head, b)
		return
	}
	r.credit -= missCost
	// What is learnt stays small beside the model, and smaller until it has paid.
	if r.enabled.used+r.expansions.used < min(b.next/32, b.next/128+r.hits/8) {
		w.expandAndLearn(head)
	} else {
		w.expandState()
	}
}

func (w *worker) expandAndLearn(head uint64) {
	r, b := w.recall, w.block
	firstChoice, firstBranch, deadlocks, shared := len(b.actions), len(b.ratios), len(b.deadlocks), b.sharedByActions
	w.expandState()
	branches, shared := len(b.ratios)-firstBranch, b.sharedByActions-shared
	if b.err != nil || w.stop.Load() || len(r.branches)+branches+shared > mostRecalled || r.expansions.isFull() {
		return
	}
	lists, touches := w.learnEnabled(head)
	if touches == w.allHeadBits() || r.expansions.get(lists, head&touches) != nil {
		return
	}
	*r.expansions.add(lists, head&touches) = expansion{
		state: int32(b.next), firstChoice: uint16(len(r.choices)), firstBranch: uint16(len(r.branches)),
		choices: uint16(len(b.actions) - firstChoice), branches: uint16(branches), sharedByActions: uint16(shared),
		owner: b.owners[len(b.owners)-1], deadlock: len(b.deadlocks) > deadlocks,
	}
	for c := firstChoice; c < len(b.actions); c++ {
		r.choices = append(r.choices, recalledChoice{b.actions[c], b.branchEnds[c] - int32(firstBranch)})
	}
	for i := firstBranch; i < len(b.ratios); i++ {
		r.branches = append(r.branches, recalledBranch{b.successors.heads[i] ^ head, b.ratios[i]})
	}
}

func (r *recall) find(head uint64) *expansion {
	var lists, touches uint64
	for group, bits := range r.guardBits {
		list := r.enabled.get(uint64(group+1), head&bits)
		if list == nil {
			return nil
		}
		lists, touches = lists<<numberBits|list.number, touches|list.touches
	}
	return r.expansions.get(lists, head&touches)
}

func (r *recall) repeat(e *expansion, head uint64, b *block) {
	first := len(b.ratios)
	b.setBranches(first + int(e.branches))
	heads, ratios := b.successors.heads[first:], b.ratios[first:]
	for i, branch := range r.branches[e.firstBranch:][:e.branches] {
		heads[i], ratios[i] = head^branch.flips, branch.ratio
	}
	for _, c := range r.choices[e.firstChoice:][:e.choices] {
		b.actions = append(b.actions, c.action)
		b.branchEnds = append(b.branchEnds, int32(first)+c.end)
	}
	if e.deadlock {
		b.deadlocks = append(b.deadlocks, b.next)
	}
	b.sharedByActions += int(e.sharedByActions)
	b.endState(e.owner)
}

// learnEnabled notes the commands that have just fired. It returns the numbers of their lists,
// and the bits that they touch, which are all if there is no room for more lists.
func (w *worker) learnEnabled(head uint64) (lists, touches uint64) {
	r := w.recall
	for group, bits := range r.guardBits {
		list := r.enabled.get(uint64(group+1), head&bits)
		if list == nil {
			if r.enabled.isFull() {
				return 0, w.allHeadBits()
			}
			list = r.enabled.add(uint64(group+1), head&bits)
			r.name = r.name[:0]
			for _, c := range w.fired {
				if int(c.module)%len(r.guardBits) == group {
					r.name = binary.LittleEndian.AppendUint64(r.name, uint64(c.module)<<32|uint64(c.pos))
					list.touches |= w.touches(c)
				}
			}
			if list.number = r.numbers[string(r.name)]; list.number == 0 {
				list.number = uint64(len(r.numbers) + 1)
				r.numbers[string(r.name)] = list.number
			}
		}
		lists, touches = lists<<numberBits|list.number, touches|list.touches
	}
	return lists, touches
}

// touches returns the bits that the updates of c read or write.
func (p *program) touches(c *command) (bits uint64) {
	for _, u := range p.updates[c.updates.First:c.updates.End] {
		if bits |= u.mask; u.varying != nil {
			bits |= u.varying.reads
		}
		for _, a := range p.assignments[u.assignments.First:u.assignments.End] {
			bits |= a.touches
		}
	}
	return bits
}
