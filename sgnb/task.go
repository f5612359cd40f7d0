package sgnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

var (
	errNoTask      = errors.New("this result has no automaton: only a P or R operator over a task, such as F (a & (F b)), needs one")
	errMemoryChain = errors.New("the strategies of a task have memory, so they induce no chain on the game's own states; use Product().Chain()")
)

// Product returns, for a task such as F ("key" & (F "door")), the result on the game that was
// solved. Each of its states is one of the game's with one more variable, task: the
// formula that play must fulfil from the next state on, or done or failed, where play stays put.
// Its tables, graphs and heat maps show the values and the best actions at every stage of the task.
//
// Any other result needs no memory, and is its own product.
func (r *Result) Product() *Result {
	if r.hasMemory() {
		return r.product
	}
	return r
}

// hasMemory reports whether r holds only the values of play that starts in each state, and Product the rest.
func (r *Result) hasMemory() bool { return r != nil && r.product != nil }

// withProduct completes the result of a task.
func (r *Result) withProduct() *Result {
	if a := r.answer.Product; a != nil {
		a.Warnings = r.answer.Warnings
		r.product = &Result{answer: a, game: &Game{model: a.Model}, raw: a.Result, fixed: r.onProduct(r.fixed), own: r}
	}
	return r
}

// task returns that of a result or of its product, or nil.
func (r *Result) task() *query.Task { return cmp.Or(r.own, r).answer.Task }

// onProduct gives the action of each state to all its copies in the product.
func (r *Result) onProduct(actions map[int]string) map[int]string {
	t := r.answer.Task
	if t == nil || len(actions) == 0 {
		return actions
	}
	copies := map[int]string{}
	for state, origin := range t.Origin {
		if action, ok := actions[int(origin)]; ok {
			copies[state] = action
		}
	}
	return copies
}

// selectWithMemory returns a state of the product: where play starts in the one state that
// selector picks among the game's own, or else the one that it picks among the product's.
func (r *Result) selectWithMemory(selector string) (int, error) {
	own := cmp.Or(r.own, r)
	state, err := own.game.selectOne(selector)
	if err != nil && own.hasMemory() && strings.Contains(selector, query.TaskVariable) {
		return own.product.game.selectOne(selector)
	}
	return state, err
}

// isDecided reports whether a state of a product has no task left.
func (r *Result) isDecided(state int) bool { return r.task() != nil && r.task().At(state).Final }

// whyOver says why play that is in state after some steps is over, and is empty if it may go on.
func (r *Result) whyOver(state, steps int) string {
	if r.isDecided(state) {
		return "the task is decided (" + r.task().At(state).Left + ")"
	}
	return r.answer.Ending(state, steps)
}

// memoryNotes says what the table of a task leaves out.
func (r *Result) memoryNotes() []string {
	if !r.hasMemory() {
		return nil
	}
	return []string{fmt.Sprintf("Each value is for play that starts in that state with the whole task before it. What to play depends on what is left of the task: "+
		"see Strategy, or Product with its %s.", words.Count(r.product.raw.Game.NumStates(), "state"))}
}

// ActionAfter returns the action to play after a history: the states that play has visited,
// from its first to the present one. That is what the strategy of a task needs to know.
func (s *Strategy) ActionAfter(history ...string) (string, error) {
	if s.missing() {
		return "", errNoStrategy
	}
	if len(history) == 0 {
		return "", errors.New("a history needs at least the state where play starts")
	}
	r, state := s.result, 0
	own, g := cmp.Or(r.own, r), r.raw.Game.Raw()
	for step, selector := range history {
		next, err := own.game.selectOne(selector)
		if err != nil {
			return "", err
		}
		if step > 0 {
			successors := g.Successor[g.BranchStart[g.ChoiceStart[state]]:g.BranchStart[g.ChoiceStart[state+1]]]
			i := slices.IndexFunc(successors, func(to int32) bool { return r.origin(int(to)) == next })
			if i < 0 {
				return "", fmt.Errorf("no action leads from %q to %q, at step %d of the history", history[step-1], selector, step)
			}
			next = int(successors[i])
		}
		if state = next; r.isDecided(state) {
			return "", fmt.Errorf("%s in %q, at step %d of the history, so any action will do", r.whyOver(state, step), selector, step)
		}
	}
	return s.actionIn(state, len(history)-1, history[len(history)-1])
}

// origin returns the game's own state that a state of the product stands for.
func (r *Result) origin(state int) int {
	if t := r.task(); t != nil {
		return int(t.Origin[state])
	}
	return state
}

// memory returns what a saved strategy needs to follow its task, or nil.
func (s *Strategy) memory() *format.Memory {
	t := s.result.task()
	if t == nil {
		return nil
	}
	own := s.result.own.raw.Game
	m := &format.Memory{Own: own, Origin: t.Origin, Task: t.Memory, Letters: make([]format.Letter, t.Letters)}
	for i, state := range t.States {
		m.Tasks = append(m.Tasks, format.Task{Left: state.Left})
		for letter := range m.Letters {
			m.Tasks[i].Next = append(m.Tasks[i].Next, t.Next(i, letter))
		}
	}
	for state, letter := range t.LetterOf {
		m.Letters[letter].States = append(m.Letters[letter].States, own.StateName(state))
	}
	for letter := range m.Letters {
		m.Letters[letter].Conditions = make([]string, len(t.Atoms))
		for atom := range t.Atoms {
			m.Letters[letter].Conditions[atom] = t.Describe(letter, atom)
		}
	}
	return m
}

// Automaton draws the automaton of a task: what can be left of it, and the conditions on a
// state that lead on. It takes the options Title and MaxStates, whose default is 16.
func (r *Result) Automaton(options ...Option) (*charts.GraphView, error) {
	c, _, err := r.view("Automaton", "Title MaxStates", options)
	if err != nil {
		return nil, err
	}
	t := r.task()
	if t == nil {
		return nil, errNoTask
	}
	describe := func(from int) charts.AutomatonState {
		s := t.States[from]
		state := charts.AutomatonState{Name: s.Left, Accepts: s.IsDone(), Rejects: s.IsFailed(), Next: map[int]string{}}
		for letter := range t.Letters {
			if to := t.Next(from, letter); to != from && state.Next[to] == "" {
				state.Next[to] = t.Condition(from, to)
			}
		}
		return state
	}
	return charts.Automaton(len(t.States), describe, charts.GraphOptions{Title: cmp.Or(c.title, r.Property()), MaxStates: c.maxStates})
}
