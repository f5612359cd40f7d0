package explore

import (
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// plan says which commands of a csg make up each choice. It depends only on which are enabled.
type plan struct {
	choices []plannedChoice
	// dropped, unless it is empty, says why the first joint action was left out, for want of a command like droppedBy.
	dropped   string
	droppedBy *command
}

type plannedChoice struct {
	action   int32
	primed   bool
	commands []*command
}

// planner is a worker's memory of plans, by the numbers of the enabled commands.
type planner struct {
	plans map[string]*plan
	// planned counts the commands in those, and the bytes of their keys.
	planned int
	live    []int32
	liveKey []byte
}

const (
	// mostPlanned keeps the plans of a worker to some megabytes.
	mostPlanned = 1 << 20
	// mostPlanWork bounds the joint actions of one state, times its players and modules.
	mostPlanWork = 1 << 25
)

// expandJointly adds the choices of the next state of a csg.
func (w *worker) expandJointly() {
	b := w.block
	w.unpack(&b.states, b.next, w.env.Values)
	w.live, w.branches = w.live[:0], 0
	for _, candidate := range w.index.lookup(w.env.Values) {
		if c := &w.commands[candidate.command]; w.passes(c, candidate.open, w.env.Values) && (c.rest == nil || w.holds(c)) {
			w.live = append(w.live, candidate.command)
		}
	}
	p := w.currentPlan()
	for i := 0; i < len(p.choices) && b.err == nil && !w.stop.Load(); i++ {
		w.addJointChoice(&p.choices[i])
	}
	if b.err != nil || w.stop.Load() {
		return
	}
	if r := &b.remarks; p.dropped != "" && r.dropped == "" {
		r.dropped, r.droppedPos, r.droppedAt = p.dropped, p.droppedBy.pos, b.next
	}
	if len(p.choices) == 0 {
		b.deadlocks = append(b.deadlocks, b.next)
		w.startChoice()
		w.endChoice(0)
	}
	b.endState(0)
}

func (w *worker) addJointChoice(choice *plannedChoice) {
	first := w.startChoice()
	w.factors, w.spans = w.factors[:0], w.spans[:0]
	for _, c := range choice.commands {
		updates := w.updates[c.updates.First:c.updates.End]
		if !c.settled {
			updates = w.distribution(c, updates)
		}
		if c.primed {
			updates = w.postpone(c, updates, len(w.ratios)-first)
		}
		w.multiply(first, c, updates)
	}
	for branch := first; choice.primed && branch < len(w.ratios) && w.err == nil && !w.stop.Load(); branch++ {
		w.assignLate(first, branch)
	}
	if len(w.ratios)-first > 1 && w.err == nil {
		w.mergeBranches(first)
	}
	if w.branches++; w.branches > w.maxBranches {
		w.failTooWide(choice.commands[0])
	}
	w.vouch(first, choice.commands[0])
	w.endChoice(choice.action)
}

func (w *worker) currentPlan() *plan {
	w.liveKey = appendKey(w.liveKey[:0], w.live)
	if p := w.plans[string(w.liveKey)]; p != nil {
		return p
	}
	if w.plans == nil || w.planned > mostPlanned {
		w.plans, w.planned = map[string]*plan{}, 0
	}
	p := w.newPlan()
	if w.err == nil && !w.stop.Load() {
		const overhead = 16
		w.plans[string(w.liveKey)], w.planned = p, w.planned+len(w.liveKey)+overhead
	}
	return p
}

func (w *worker) listOf(c *command) []int32 { return w.program.actions[c.action].list }

// newPlan goes through the product of the players' moves. The last player's changes fastest.
func (w *worker) newPlan() *plan {
	p, enabled := &plan{}, w.enabled[:0]
	for _, number := range w.live {
		enabled = append(enabled, &w.commands[number])
	}
	offers, count := w.offers(enabled)
	joint, used := make([]int32, len(offers)), map[int32]bool{}
	var matching []*command
	var gaps []int
	for n := 0; n < count && w.err == nil && !w.stop.Load(); n++ {
		nthJoint(offers, n, joint)
		matching = matching[:0]
		for _, c := range enabled {
			if w.concurrent.matches(w.listOf(c), joint) {
				matching = append(matching, c)
			}
		}
		if w.unspecified(joint, matching) != nobody {
			gaps = input.Append(gaps, n)
		} else if len(matching) > 0 {
			p.choices = input.Append(p.choices, w.newChoice(joint, matching))
			for _, move := range joint {
				used[move] = true
			}
		}
	}
	// What is left is a full product unless a joint action was dropped whose moves all remain.
	for i := 0; i < len(gaps) && w.err == nil && !w.stop.Load(); i++ {
		nthJoint(offers, gaps[i], joint)
		if !slices.ContainsFunc(joint, func(move int32) bool { return !used[move] }) {
			cause, c := w.describeGap(joint, enabled)
			w.failf(c, c.pos, "%s, though each of these moves is possible with others", cause)
		} else if i == 0 {
			p.dropped, p.droppedBy = w.describeGap(joint, enabled)
		}
	}
	return p
}

// offers returns the moves of each player, and the number of joint actions.
func (w *worker) offers(enabled []*command) (offers [][]int32, count int) {
	offers, count = make([][]int32, len(w.players)), 1
	for _, c := range enabled {
		if w.checkList(c); c.player != nobody {
			offers[c.player] = append(offers[c.player], w.listOf(c)[0])
		}
	}
	most := max(min(w.maxBranches, mostPlanWork/(len(w.players)+len(w.modules))), 1)
	for player, moves := range offers {
		if slices.Sort(moves); moves == nil {
			moves = []int32{idle}
		}
		offers[player] = slices.Compact(moves)
		if count > most/len(offers[player]) {
			w.failf(enabled[0], enabled[0].pos, "%w: one state has more than %d joint actions", input.ErrLimit, most)
			return offers, 0
		}
		count *= len(offers[player])
	}
	return offers, count
}

func (w *worker) checkList(c *command) {
	k, list := w.concurrent, w.listOf(c)
	for i := 0; i < len(list) && w.err == nil && !w.stop.Load(); i++ {
		for _, other := range list[:i] {
			if mover := k.movers[other]; other != list[i] && mover != nobody && mover == k.movers[list[i]] {
				w.failf(c, c.pos, "%s and %s are both moves of %s, who makes only one at a time", k.moves[other], k.moves[list[i]], w.players[mover])
			}
		}
	}
}

func nthJoint(offers [][]int32, n int, joint []int32) {
	for player, moves := range slices.Backward(offers) {
		joint[player], n = moves[n%len(moves)], n/len(moves)
	}
}

// unspecified returns a player who moves in joint, but has none of the matching commands, or nobody.
func (w *worker) unspecified(joint []int32, matching []*command) int32 {
	for player, move := range joint {
		if move != idle && !slices.ContainsFunc(matching, func(c *command) bool { return int(c.player) == player }) {
			return int32(player)
		}
	}
	return nobody
}

// describeGap says why a joint action is dropped, and returns a command that offers the move at fault.
func (w *worker) describeGap(joint []int32, enabled []*command) (string, *command) {
	k := w.concurrent
	player := w.unspecified(joint, slices.DeleteFunc(slices.Clone(enabled), func(c *command) bool { return !k.matches(w.listOf(c), joint) }))
	offering := slices.IndexFunc(enabled, func(c *command) bool { return c.player == player && w.listOf(c)[0] == joint[player] })
	return fmt.Sprintf("no command of the player %s matches the joint action [%s]", w.players[player], k.name(joint)), enabled[offering]
}

// newChoice keeps one of the matching commands of each module.
func (w *worker) newChoice(joint []int32, matching []*command) plannedChoice {
	choice := plannedChoice{action: w.concurrent.number(joint)}
	for len(matching) > 0 && w.err == nil {
		own := 1
		for own < len(matching) && matching[own].module == matching[0].module {
			own++
		}
		c := w.prevailing(matching[:own], joint)
		choice.commands, choice.primed, matching = append(choice.commands, c), choice.primed || c.primed, matching[own:]
	}
	if choice.primed {
		w.checkGlobals(choice.commands)
	}
	const overhead = 4
	w.planned += len(choice.commands) + overhead
	return choice
}

// prevailing returns the command that beats all its rivals: any list beats the
// empty one, and a longer list beats a shorter one that starts alike.
func (w *worker) prevailing(rivals []*command, joint []int32) *command {
	best := slices.MaxFunc(rivals, func(a, b *command) int { return len(w.listOf(a)) - len(w.listOf(b)) })
	longest := w.listOf(best)
	for _, c := range rivals {
		if list := w.listOf(c); c != best && (len(list) == len(longest) || len(list) > 0 && list[0] != longest[0]) {
			w.failf(c, c.pos, "two commands of one module match the joint action [%s]: this one and [%s] on line %d",
				w.concurrent.name(joint), w.program.actions[best.action].name, w.source.Line(best.pos))
			break
		}
	}
	return best
}

// checkGlobals refuses two values for one variable, as x' would have no meaning.
func (w *worker) checkGlobals(commands []*command) {
	setter := map[int]*command{}
	for _, c := range commands {
		for _, v := range w.concurrent.globals[c] {
			if other := setter[v]; other != nil {
				w.failf(c, c.pos, "in a step that reads next values, %s is also set by %s", w.variables[v].Name, w.describeCommand(other))
			}
			setter[v] = c
		}
	}
}
