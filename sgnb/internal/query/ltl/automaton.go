package ltl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// The limits on an automaton before it is minimised. That on work is for formulas whose states are few but huge.
const (
	MaxStates      = 50_000
	MaxTransitions = 1 << 25
	maxWork        = 1 << 29
)

// ErrTooLarge is wrapped by the error for an automaton past a limit.
var ErrTooLarge = errors.New("the automaton of this formula is too large")

// Truth is the value of an atom in a letter.
type Truth uint8

// The values.
const (
	No Truth = iota
	Yes
	Unknown
)

// Alphabet lists the combinations of atoms that occur, which may be far fewer than those that could.
type Alphabet struct {
	Letters int
	Value   func(letter, atom int) Truth
}

// Task is what an automaton is to follow.
type Task struct {
	*Formulas
	// Formula is co-safe. If Negated, it stands for its negation in all texts.
	Formula Formula
	Negated bool
	// Timed accepts a word only once it has the letters that the formula speaks of, so that
	// X true takes a step. Otherwise it is enough that all continuations would be accepted.
	Timed bool
	Alphabet
}

// Automaton is the smallest deterministic one for a Task. It starts in state 0, before the first letter.
type Automaton struct {
	Task
	States []State
	next   []int32
}

// State is a state of an Automaton.
type State struct {
	// Left is what the letters from the next on must fulfil, as a formula, or "done" or "failed". No two are alike.
	Left string
	// Accepts says that the word so far is accepted whatever its unknown atoms
	// are, and MayAccept that it may be. Neither ever becomes false again.
	Accepts, MayAccept bool
	// Final says that no letter leads elsewhere.
	Final bool
}

// The texts of a task that is decided.
const (
	done   = "done"
	failed = "failed"
)

// IsDone reports whether the formula, or its negation if the task is Negated, is sure to hold.
func (s State) IsDone() bool { return s.Left == done }

// IsFailed reports whether it is sure not to.
func (s State) IsFailed() bool { return s.Left == failed }

// Next returns the state after one more letter.
func (a *Automaton) Next(state, letter int) int { return int(a.next[state*a.Letters+letter]) }

// Build returns the automaton of t. It calls poll now and then, which may end it by input.Abort.
func Build(t Task, poll func()) (_ *Automaton, err error) {
	defer input.Catch(&err)
	e := &explorer{Task: t, index: map[string]int32{}, progressor: newProgressor(t.Formulas, poll)}
	e.explore()
	table := newTable(e.next, t.Letters, poll)
	outputs := make([]uint8, len(e.states))
	for end := range 2 {
		accepting := make([]bool, len(e.states))
		for state, left := range e.states {
			accepting[state] = left[end].isFulfilled()
		}
		if !t.Timed {
			table.addInevitable(accepting)
		}
		for state, accepts := range accepting {
			if accepts {
				outputs[state] |= 1 << end
				e.states[state][end] = fulfilled
			}
		}
	}
	return e.quotient(table.classes(outputs)), nil
}

// budget counts small steps of work.
type budget struct {
	spent, polled int
	poll          func()
}

func (b *budget) spend(steps int) {
	if b.spent += steps; b.spent-b.polled > 1<<18 {
		b.check()
	}
}

func (b *budget) check() {
	if b.polled = b.spent; b.spent > maxWork {
		input.Abort(fmt.Errorf("%w: its states take too much work to find", ErrTooLarge))
	}
	b.poll()
}

// ends holds what is left if every unknown literal is false, and if every one is true. As negation is
// on atoms only, what is really left lies between them, even if an atom occurs both plain and negated.
type ends [2]duties

// explorer finds the states that can be reached.
type explorer struct {
	Task
	progressor *progressor
	states     []ends
	index      map[string]int32
	next       []int32
}

func (e *explorer) explore() {
	e.number(ends{later(e.Formula), later(e.Formula)})
	for state := 0; state < len(e.states); state++ {
		var known decision[int32]
		successor := func(read reader) int32 { return e.number(e.after(e.states[state], read)) }
		e.next = input.Grow(e.next, e.Letters)
		for letter := range e.Letters {
			e.progressor.spend(4)
			e.next = append(e.next, known.decide(func(atom int32) Truth { return e.Value(letter, int(atom)) }, successor))
		}
	}
}

func (e *explorer) after(from ends, read reader) ends {
	differ := !slices.EqualFunc(from[0], from[1], slices.Equal)
	worst := e.progressor.after(from[0], false, func(atom int32) Truth {
		v := read(atom)
		differ = differ || v == Unknown
		return v
	})
	if !differ {
		return ends{worst, worst}
	}
	return ends{worst, e.progressor.after(from[1], true, read)}
}

func (e *explorer) number(state ends) int32 {
	var key []byte
	for end, left := range state {
		for _, all := range left {
			slices.Sort(all)
		}
		state[end] = slices.SortedFunc(slices.Values(left), slices.Compare)
		key = binary.AppendUvarint(key, uint64(len(left)))
		for _, all := range state[end] {
			key = binary.AppendUvarint(key, uint64(len(all)))
			for _, f := range all {
				key = binary.AppendUvarint(key, uint64(f))
			}
		}
	}
	e.progressor.spend(64 + 4*len(key))
	number, known := e.index[string(key)]
	if known {
		return number
	}
	switch count := len(e.states) + 1; {
	case count > MaxStates:
		input.Abort(fmt.Errorf("%w: it has more than %s states", ErrTooLarge, words.Grouped(MaxStates)))
	case count*e.Letters > MaxTransitions:
		input.Abort(fmt.Errorf("%w: it has more than %s transitions, as its conditions occur in %s combinations",
			ErrTooLarge, words.Grouped(MaxTransitions), words.Grouped(e.Letters)))
	}
	e.index[string(key)], e.states = int32(len(e.states)), append(e.states, state)
	return int32(len(e.states) - 1)
}

// quotient merges the states of each class, and numbers the classes in the order in which they were found.
func (e *explorer) quotient(classOf []int32) *Automaton {
	size := func(state int) int { return e.states[state][0].size() + e.states[state][1].size() }
	numbers := map[int32]int32{}
	var shortest []int
	for state, class := range classOf {
		number, known := numbers[class]
		if !known {
			numbers[class], shortest = int32(len(shortest)), append(shortest, state)
		} else if size(state) < size(shortest[number]) {
			shortest[number] = state
		}
	}
	a := &Automaton{Task: e.Task, next: input.Make[int32](len(shortest) * e.Letters)}
	texts, w := make([]string, len(shortest)), newWriter(e.Task)
	for number, state := range shortest {
		left := e.states[state]
		s := State{Accepts: left[0].isFulfilled(), MayAccept: left[1].isFulfilled(), Final: true}
		for _, to := range e.next[state*e.Letters:][:e.Letters] {
			a.next, s.Final = append(a.next, numbers[classOf[to]]), s.Final && classOf[to] == classOf[state]
		}
		for end := range left {
			if s.Final && !left[end].isFulfilled() {
				left[end] = nil
			}
		}
		a.States, texts[number] = append(a.States, s), w.ends(left)
	}
	for number, text := range words.Distinct(texts, " #") {
		a.States[number].Left = text
	}
	return a
}
