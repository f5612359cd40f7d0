package explore

import (
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
)

// lateAssignment reads the next values of some variables, and so waits for them.
type lateAssignment struct {
	assignment
	awaits []int
}

func (p *program) addLate(late []lateAssignment) {
	k := p.concurrent
	for len(k.awaits) < len(p.assignments) {
		k.awaits = input.Append(k.awaits, nil)
	}
	for _, a := range late {
		p.assignments, k.awaits = input.Append(p.assignments, a.assignment), input.Append(k.awaits, a.awaits)
	}
}

// sequencer is a worker's scratch space for the late assignments of one choice.
type sequencer struct {
	factors []factor
	// spans holds the late assignments of each update of each factor.
	spans   []syntax.Span
	early   []update
	waiting []waiter
}

// factor is a command with late assignments. Its update changes every stride branches.
type factor struct {
	*command
	firstSpan, updates, stride int
}

type waiter struct {
	*command
	assignment int32
}

// postpone returns the updates of c without their late assignments, and notes those.
func (w *worker) postpone(c *command, updates []update, branches int) []update {
	awaits := w.concurrent.awaits
	w.factors = append(w.factors, factor{c, len(w.spans), len(updates), branches})
	w.early = append(w.early[:0], updates...)
	for i := range w.early {
		early := &w.early[i].assignments
		end := early.End
		for early.End > early.First && int(early.End) <= len(awaits) && awaits[early.End-1] != nil {
			early.End--
		}
		w.spans = append(w.spans, syntax.Span{First: early.End, End: end})
	}
	return w.early
}

// assignLate completes a branch of the choice that starts at first, in the order of the dependencies.
func (w *worker) assignLate(first, branch int) {
	w.waiting = w.waiting[:0]
	for _, f := range w.factors {
		span := w.spans[f.firstSpan+(branch-first)/f.stride%f.updates]
		for i := span.First; i < span.End; i++ {
			w.waiting = append(w.waiting, waiter{f.command, i})
		}
	}
	for len(w.waiting) > 0 && w.err == nil && !w.stop.Load() {
		ready := slices.IndexFunc(w.waiting, func(a waiter) bool { return w.blocker(a) < 0 })
		if ready < 0 {
			w.failCycle()
			return
		}
		a := w.waiting[ready]
		for _, v := range w.concurrent.awaits[a.assignment] {
			w.env.Next[v] = w.value(&w.successors, branch, v)
		}
		mask, bits := w.assign(a.command, &update{assignments: syntax.Span{First: a.assignment, End: a.assignment + 1}})
		if w.successors.heads[branch] = w.successors.heads[branch]&^mask | bits; w.tailWords > 0 {
			w.patchTails(branch, branch, 1)
		}
		w.waiting = slices.Delete(w.waiting, ready, ready+1)
	}
}

// blocker returns the place of a waiting assignment that a waits for, or -1.
func (w *worker) blocker(a waiter) int {
	awaits := w.concurrent.awaits[a.assignment]
	return slices.IndexFunc(w.waiting, func(b waiter) bool { return slices.Contains(awaits, w.assignments[b.assignment].variable) })
}

func (w *worker) failCycle() {
	var path []int
	at := 0
	for ; !slices.Contains(path, at); at = w.blocker(w.waiting[at]) {
		path = append(path, at)
	}
	var names []string
	for _, i := range append(path[slices.Index(path, at):], at) {
		names = append(names, w.variables[w.assignments[w.waiting[i].assignment].variable].Name+"'")
	}
	a := w.waiting[at]
	w.failf(a.command, w.assignments[a.assignment].pos, "next values depend on each other in a cycle: %s", input.Shorten(strings.Join(names, " → ")))
}
