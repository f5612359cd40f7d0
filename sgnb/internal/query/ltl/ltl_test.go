package ltl

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const atoms = 3

// tree is a formula as written, which the tests evaluate by the definitions.
type tree struct {
	op    byte
	a, b  *tree
	atom  int
	steps Steps
}

func randomTree(r *rand.Rand, depth int) *tree {
	if depth == 0 || r.IntN(8) == 0 {
		return &tree{op: "aaaaaaaaaatf"[r.IntN(12)], atom: r.IntN(atoms)}
	}
	t := &tree{op: "!&&||XXFFGUUWR"[r.IntN(14)], a: randomTree(r, depth-1), b: randomTree(r, depth-1), steps: Steps{0, Forever}}
	if r.IntN(4) == 0 {
		t.steps.First = r.IntN(3)
	}
	if r.IntN(2) == 0 {
		t.steps.Last = t.steps.First + r.IntN(3)
	}
	return t
}

func (t *tree) formula(fs *Formulas, atoms []Formula) Formula {
	if t.a == nil {
		return map[byte]Formula{'a': atoms[t.atom], 't': True, 'f': False}[t.op]
	}
	a, b := t.a.formula(fs, atoms), t.b.formula(fs, atoms)
	return map[byte]Formula{
		'!': fs.Not(b), '&': fs.And(a, b), '|': fs.Or(a, b), 'X': fs.Next(b), 'F': fs.Until(True, b, t.steps), 'G': fs.Release(False, b, t.steps),
		'U': fs.Until(a, b, t.steps), 'W': fs.WeakUntil(a, b, t.steps), 'R': fs.Release(a, b, t.steps),
	}[t.op]
}

// lasso is the word whose letters from loop on repeat for ever. A letter has a bit for each atom.
type lasso struct {
	letters []int
	loop    int
}

func randomLasso(r *rand.Rand) lasso {
	w := lasso{letters: make([]int, 1+r.IntN(7))}
	for i := range w.letters {
		if w.letters[i] = r.IntN(1 << atoms); i > 0 && r.IntN(3) == 0 {
			w.letters[i] = w.letters[i-1]
		}
	}
	w.loop = r.IntN(len(w.letters))
	return w
}

func (w lasso) at(i int) int {
	if i >= len(w.letters) {
		i = w.loop + (i-w.loop)%(len(w.letters)-w.loop)
	}
	return w.letters[i]
}

// shown reports whether the letters before end show t to have the wanted truth at position i.
// With end at Forever, that is whether it has it.
func (t *tree) shown(w lasso, i, end int, want bool) bool {
	type test = func(j int, want bool) bool
	a := func(j int, want bool) bool { return t.a.shown(w, j, end, want) }
	b := func(j int, want bool) bool { return t.b.shown(w, j, end, want) }
	always := func(j int, want bool) bool { return want && j < end }
	not := func(f test) test { return func(j int, want bool) bool { return f(j, !want) } }
	and := func(f, g test) test {
		return func(j int, want bool) bool {
			return want && f(j, true) && g(j, true) || !want && (f(j, false) || g(j, false))
		}
	}
	until := func(hold, goal test, want bool) bool {
		for step := 0; step <= min(t.steps.Last, t.steps.First+len(w.letters)); step++ {
			counts := step >= t.steps.First
			switch j := i + step; {
			case want && counts && goal(j, true):
				return true
			case want && !hold(j, true), !want && (j >= end || counts && !goal(j, false)):
				return false
			case !want && hold(j, false):
				return true
			}
		}
		return !want && (end == Forever || t.steps.Last != Forever)
	}
	if i >= end {
		return false
	}
	switch t.op {
	case 'a':
		return w.at(i)>>t.atom&1 == 1 == want
	case 't', 'f':
		return t.op == 't' == want
	case '!':
		return b(i, !want)
	case '&':
		return and(a, b)(i, want)
	case '|':
		return and(not(a), not(b))(i, !want)
	case 'X':
		return b(i+1, want)
	case 'F':
		return until(always, b, want)
	case 'G':
		return until(always, not(b), !want)
	case 'U':
		return until(a, b, want)
	case 'W':
		if t.steps.First == 0 {
			return until(not(b), and(not(a), not(b)), !want)
		}
		return until(and(a, not(b)), and(not(a), not(b)), !want)
	}
	return until(not(a), not(b), !want)
}

var allLetters = Alphabet{1 << atoms, func(letter, atom int) Truth { return Truth(letter >> atom & 1) }}

func newAtoms(names ...string) (fs *Formulas, atoms []Formula) {
	fs = NewFormulas()
	for _, name := range names {
		atoms = append(atoms, fs.Atom(name))
	}
	return fs, atoms
}

// eachAutomaton visits the automata of random formulas that are co-safe, or whose negations are.
func eachAutomaton(t *testing.T, alphabet Alphabet, timed bool, visit func(*rand.Rand, *tree, *Automaton)) {
	t.Helper()
	count, large := 1500, 0
	if testing.Short() {
		count = 200
	}
	for seed := range count {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		written := randomTree(r, 2+seed%3)
		fs, atoms := newAtoms("a", "b", "c")
		task := Task{Formulas: fs, Formula: written.formula(fs, atoms), Timed: timed, Alphabet: alphabet}
		if _, task.Negated = fs.Endless(task.Formula); task.Negated {
			task.Formula = fs.Not(task.Formula)
		}
		if _, neither := fs.Endless(task.Formula); neither {
			continue
		}
		a, err := Build(task, func() {})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(a.States) > 5 {
			large++
		}
		if visit(r, written, a); t.Failed() {
			t.Fatalf("seed %d: %s", seed, a.States[0].Left)
		}
	}
	if large < count/10 {
		t.Errorf("only %d of %d automata have more than 5 states", large, count)
	}
}

// end returns the state after so many letters that no later one is accepted first.
func (a *Automaton) end(w lasso, letter func(i int) int) State {
	state := 0
	for i := range (len(a.States) + 1) * len(w.letters) {
		state = a.Next(state, letter(i))
	}
	return a.States[state]
}

func TestAutomataAcceptTheWordsThatFulfilTheirFormulas(t *testing.T) {
	eachAutomaton(t, allLetters, false, func(r *rand.Rand, written *tree, a *Automaton) {
		for range 30 {
			w := randomLasso(r)
			holds, s := written.shown(w, 0, Forever, true), a.end(w, w.at)
			if s.Accepts != (holds != a.Negated) || s.MayAccept != s.Accepts || s.IsDone() && !holds || s.IsFailed() && holds {
				t.Errorf("on %v the formula is %v, but the automaton ends in %+v", w, holds, s)
			}
		}
	})
}

func TestTimedAutomataAcceptOnceTheLettersShowTheFormula(t *testing.T) {
	eachAutomaton(t, allLetters, true, func(r *rand.Rand, written *tree, a *Automaton) {
		for range 8 {
			// Without a loop, the evaluation looks at every letter.
			w, state := lasso{letters: make([]int, 7)}, 0
			for i := range w.letters {
				w.letters[i] = r.IntN(1 << atoms)
				state = a.Next(state, w.letters[i])
				if want := written.shown(w, 0, i+1, !a.Negated); a.States[state].Accepts != want {
					t.Errorf("after %v, accepting is %v", w.letters[:i+1], !want)
				}
			}
		}
	})
}

func TestUnknownAtomsLeaveTheTruthBetweenTheEnds(t *testing.T) {
	// In the upper half of the letters, the first atom is unknown.
	const hidden = 1 << atoms
	alphabet := Alphabet{2 * hidden, func(letter, atom int) Truth {
		if letter >= hidden && atom == 0 {
			return Unknown
		}
		return allLetters.Value(letter, atom)
	}}
	open := 0
	eachAutomaton(t, alphabet, false, func(r *rand.Rand, written *tree, a *Automaton) {
		for range 10 {
			w, mask := randomLasso(r), r.Uint64()&r.Uint64()
			accepted := written.shown(w, 0, Forever, !a.Negated)
			s := a.end(w, func(i int) int { return w.at(i) + hidden*int(mask>>min(i, 63)&1) })
			if s.Accepts && !accepted || !s.MayAccept && accepted {
				t.Errorf("on %v, accepting should be %v, but the automaton ends in %+v", w, accepted, s)
			} else if s.Accepts != s.MayAccept {
				open++
			}
		}
	})
	if open == 0 {
		t.Error("no word was left open")
	}
}

func TestAutomataAreMinimal(t *testing.T) {
	for _, timed := range []bool{false, true} {
		eachAutomaton(t, allLetters, timed, func(_ *rand.Rand, _ *tree, a *Automaton) {
			// The states that no word tells apart keep the same name.
			names, reached := make([]string, len(a.States)), map[int]bool{0: true}
			for state, s := range a.States {
				names[state] = fmt.Sprint(s.Accepts)
			}
			for count, before := 1, 0; count != before; {
				numbers, refined := map[string]int{}, slices.Clone(names)
				for state := range names {
					for letter := range a.Letters {
						refined[state] += " " + names[a.Next(state, letter)]
						reached[a.Next(state, letter)] = reached[a.Next(state, letter)] || reached[state]
					}
					if numbers[refined[state]] == 0 {
						numbers[refined[state]] = len(numbers) + 1
					}
					refined[state] = fmt.Sprint(numbers[refined[state]])
				}
				names, count, before = refined, len(numbers), count
			}
			for state, s := range a.States {
				if !reached[state] || slices.Index(names, names[state]) != state {
					t.Errorf("the state %q is out of reach, or like an earlier one", s.Left)
				}
				rejectable := false
				for letter := range a.Letters {
					rejectable = rejectable || !a.States[a.Next(state, letter)].Accepts
				}
				if s.Accepts == rejectable && !timed {
					t.Errorf("the state %q does not accept, though all its successors do", s.Left)
				}
			}
		})
	}
}

func build(t *testing.T, task Task) *Automaton {
	t.Helper()
	a, err := Build(task, func() {})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestStatesAndEdgesReadWell(t *testing.T) {
	fs, atoms := newAtoms("key", "door", "x>2")
	key, door, dry, ever := atoms[0], atoms[1], fs.Not(atoms[2]), Steps{0, Forever}
	for f, want := range map[Formula]string{
		fs.Until(True, fs.And(key, fs.Until(True, door, ever)), ever): "F (key & (F door)); F door; done",
		fs.Until(dry, fs.And(key, fs.Until(dry, door, ever)), ever):   "!(x>2) U (key & (!(x>2) U door)); !(x>2) U door; done; failed",
		fs.WeakUntil(key, fs.Next(door), ever):                        "key W (X door); door; door | (key W (X door)); failed; done",
		fs.Release(False, fs.Or(dry, fs.Until(True, key, Steps{0, 2})), ever): "G (!(x>2) | (F<=2 key)); (G (!(x>2) | (F<=2 key))) & (F<=1 key); " +
			"key & (G (!(x>2) | (F<=2 key))); failed",
	} {
		task := Task{Formulas: fs, Formula: f, Alphabet: allLetters}
		if _, task.Negated = fs.Endless(f); task.Negated {
			task.Formula = fs.Not(f)
		}
		a := build(t, task)
		var texts []string
		for _, s := range a.States {
			texts = append(texts, s.Left)
		}
		if got := strings.Join(texts, "; "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		if got := a.Condition(0, 1); strings.HasPrefix(want, "F") && got != "key & !door" {
			t.Errorf("the first edge is for %s", got)
		}
	}
}

func TestOnlyTheNearestDeadlineCounts(t *testing.T) {
	const deadline = 2000
	fs, atoms := newAtoms("request", "answer", "other")
	late := fs.Until(True, fs.And(atoms[0], fs.Not(fs.Until(True, atoms[1], Steps{0, deadline}))), Steps{0, Forever})
	if a := build(t, Task{Formulas: fs, Formula: late, Alphabet: allLetters}); len(a.States) != deadline+2 {
		t.Errorf("got %d states", len(a.States))
	}
}

// waypoints returns atoms of which at most one holds at a time.
func waypoints(n int) (task Task, atoms []Formula) {
	task.Formulas, atoms = newAtoms(strings.Fields(strings.Repeat("w ", n))...)
	task.Alphabet = Alphabet{n + 1, func(letter, atom int) Truth { return map[bool]Truth{true: Yes}[letter == atom] }}
	return task, atoms
}

func TestManyAtomsCostOnlyTheLettersThatOccur(t *testing.T) {
	task, atoms := waypoints(100)
	task.Formula = True
	for _, atom := range atoms {
		task.Formula = task.Until(True, task.And(atom, task.Formula), Steps{0, Forever})
	}
	if a := build(t, task); len(a.States) != len(atoms)+1 {
		t.Errorf("got %d states", len(a.States))
	}
}

func TestLargeAutomataAreRefused(t *testing.T) {
	task, atoms := waypoints(2)
	task.Formula = task.Until(True, task.And(atoms[0], task.Until(True, atoms[1], Steps{1 << 30, 1 << 30})), Steps{0, 0})
	if _, err := Build(task, func() {}); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "50,000 states") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkWaypointsInAnyOrder(b *testing.B) {
	for _, n := range []int{8, 15, 40} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				task, atoms := waypoints(n)
				task.Formula = True
				for _, atom := range atoms {
					task.Formula = task.And(task.Formula, task.Until(True, atom, Steps{0, Forever}))
				}
				if _, err := Build(task, func() {}); (err != nil) != (1<<n > MaxStates) {
					b.Fatal(err)
				}
			}
		})
	}
}
