package explore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
)

// failf records the first fault of a block, with the state and the command.
func (w *worker) failf(c *command, pos input.Pos, format string, args ...any) {
	if w.err != nil {
		return
	}
	err := w.source.Errorf(pos, format, args...)
	err.Message += fmt.Sprintf(", in the state (%s), for %s", w.describe(w.env.Values), w.describeCommand(c))
	if line := w.source.Line(c.pos); line != err.Line {
		err.Message += ": " + w.source.Quote(c.pos)
	}
	w.err = err
}

func (p *program) describeCommand(c *command) string {
	return fmt.Sprintf("the command [%s] on line %d in the module %s", p.actions[c.action].name, p.source.Line(c.pos), p.modules[c.module])
}

// faulted reports whether evaluating a part of c has failed.
func (w *worker) faulted(c *command) bool {
	if w.env.Fault == nil {
		return false
	}
	w.failEvaluation(c)
	return true
}

func (w *worker) failEvaluation(c *command) {
	w.failf(c, w.env.Fault.Pos, "%s", w.env.Fault.Message)
	w.env.Fault = nil
}

func (w *worker) failTwoPlayers(c *command) {
	if w.err == nil {
		w.failf(c, c.pos, "two players can move at once: %s, by %s, and %s",
			w.players[w.owner.player], w.describeCommand(w.owner), w.players[c.player])
	}
}

func (w *worker) failUnowned(firstChoice int) {
	owned := "the module " + w.modules[w.last.module]
	if w.last.action != 0 {
		owned = "[" + w.program.actions[w.last.action].name + "]"
	}
	w.failf(w.last, w.last.pos, "there are %d choices but no player owns any (list %s in a player...endplayer)",
		len(w.block.actions)-firstChoice, owned)
}

func (w *worker) failTooWide(c *command) {
	w.failf(c, c.pos, "%w: one state has more than %d transitions", input.ErrLimit, w.maxBranches)
}

// tooNarrow says that a variable took a value that its field cannot hold.
type tooNarrow struct{ variable int }

func (tooNarrow) Error() string { return "a variable needs more room" }

// remarks are the first occurrences of what deserves a warning.
type remarks struct {
	// sum, if not 0, is that of the command at sumPos.
	sum    float64
	sumPos input.Pos
	// strays has one entry for each variable that left its range.
	strays []stray
	// rounded says that the method exact may misread some probability.
	rounded bool
	// doubtful says that the probability at doubtPos may be inaccurate.
	doubtful bool
	doubtPos input.Pos
	joined   joining
	// dropped, unless it is empty, says why a joint action of the state droppedAt was left out.
	dropped    string
	droppedPos input.Pos
	droppedAt  int
}

// joining is an unlabelled command without a player, among the choices of a player's state.
type joining struct {
	command *command
	state   int
	player  int32
}

type stray struct {
	*assignment
	state, value int
}

func (r *remarks) noteSum(pos input.Pos, sum float64) {
	if r.sum == 0 {
		r.sum, r.sumPos = sum, pos
	}
}

func (r *remarks) noteDoubt(pos input.Pos) {
	if !r.doubtful {
		r.doubtful, r.doubtPos = true, pos
	}
}

func (r *remarks) fidelity() model.Fidelity {
	switch {
	case r.doubtful:
		return model.Doubtful
	case r.rounded:
		return model.Rounded
	}
	return model.Recoverable
}

func (r *remarks) addStray(s stray) {
	if !slices.ContainsFunc(r.strays, func(old stray) bool { return old.variable == s.variable }) {
		r.strays = append(r.strays, s)
	}
}

func (r *remarks) add(later remarks) {
	r.noteSum(later.sumPos, later.sum)
	r.rounded = r.rounded || later.rounded
	if r.joined.command == nil && later.joined.command != nil {
		// The copy lets the program's commands go.
		r.joined, r.joined.command = later.joined, new(*later.joined.command)
	}
	if r.dropped == "" {
		r.dropped, r.droppedPos, r.droppedAt = later.dropped, later.droppedPos, later.droppedAt
	}
	if later.doubtful {
		r.noteDoubt(later.doubtPos)
	}
	for _, s := range later.strays {
		r.addStray(s)
	}
}

func (w *worker) noteStray(a *assignment, value int) {
	w.remarks.addStray(stray{a, w.next, value})
	if f := w.fields[a.variable]; (value < f.base || value > f.top()) && w.err == nil {
		w.err = tooNarrow{a.variable}
	}
}

func (r *remarks) warnings(p *program, stateName func(int) string) []string {
	var warnings []string
	if r.sum != 0 {
		warnings = append(warnings, model.NormalisedWarning(p.source.Place(r.sumPos), r.sum))
	}
	if r.doubtful {
		warnings = append(warnings, model.DoubtWarning(p.source.Place(r.doubtPos)))
	}
	if j := r.joined; j.command != nil {
		warnings = append(warnings, fmt.Sprintf("%s: no player lists the module %s, so in the state (%s) this command is a choice of %s",
			p.source.Place(j.command.pos), p.modules[j.command.module], stateName(j.state), p.players[j.player]))
	}
	if r.dropped != "" {
		warnings = append(warnings, fmt.Sprintf("%s: in the state (%s), %s; such joint actions are left out",
			p.source.Place(r.droppedPos), stateName(r.droppedAt), r.dropped))
	}
	if len(r.strays) == 0 {
		return warnings
	}
	first := r.strays[0]
	v := p.variables[first.variable]
	warning := fmt.Sprintf("%s: %s is set to %d, outside its range [%d..%d], in the state (%s); such states are kept",
		p.source.Place(first.pos), v.Name, first.value, v.low, v.high, stateName(first.state))
	if len(r.strays) > 1 {
		var others []string
		for _, s := range r.strays[1:] {
			others = append(others, p.variables[s.variable].Name)
		}
		warning += "; the same happens to " + strings.Join(others, ", ")
	}
	return append(warnings, warning)
}
