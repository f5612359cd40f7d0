// Package ltl turns a co-safe formula of linear temporal logic into a minimal
// deterministic automaton. Its states are what is left of the formula after some letters.
package ltl

import "math"

// Formula is a formula with negation on atoms only, as an index into its Formulas. Equal formulas are one.
type Formula int32

// The constants, which all Formulas have.
const (
	False Formula = iota
	True
)

// Forever is the Last of Steps without an upper bound.
const Forever = math.MaxInt

// Steps are the positions from First to Last, both included. The present is 0.
type Steps struct{ First, Last int }

func (s Steps) within(t Steps) bool { return t.First <= s.First && s.Last <= t.Last }

// later returns the same positions as seen from the next one.
func (s Steps) later() Steps {
	if s.First = max(s.First-1, 0); s.Last != Forever {
		s.Last--
	}
	return s
}

type kind uint8

const (
	constant kind = iota
	literal
	and
	or
	next
	until
	release
)

// node is one operator. That of next has only a right operand.
type node struct {
	kind        kind
	negated     bool
	atom        int32
	left, right Formula
	steps       Steps
}

type facts struct {
	node
	// literals has a bit for each literal within, though many may share one.
	literals uint64
	// endless is a release without an upper bound within, or False.
	endless Formula
}

// Formulas holds formulas and their parts.
type Formulas struct {
	// Atoms holds the text of each atom.
	Atoms []string

	all       []facts
	index     map[node]Formula
	negations map[Formula]Formula
}

// NewFormulas returns the constants alone.
func NewFormulas() *Formulas {
	return &Formulas{all: make([]facts, 2), index: map[node]Formula{}, negations: map[Formula]Formula{False: True, True: False}}
}

func (fs *Formulas) add(n node) Formula {
	f, known := fs.index[n]
	if known {
		return f
	}
	f = Formula(len(fs.all))
	left, right := &fs.all[n.left], &fs.all[n.right]
	added := facts{n, left.literals | right.literals, max(left.endless, right.endless)}
	switch {
	case n.kind == literal && n.negated:
		added.literals = 1 << (32 + n.atom%32)
	case n.kind == literal:
		added.literals = 1 << (n.atom % 32)
	case n.kind == release && n.steps.Last == Forever:
		added.endless = f
	}
	fs.all, fs.index[n] = append(fs.all, added), f
	return f
}

// Atom adds an atom, whose number is its place in Atoms.
func (fs *Formulas) Atom(text string) Formula {
	fs.Atoms = append(fs.Atoms, text)
	return fs.add(node{kind: literal, atom: int32(len(fs.Atoms) - 1)})
}

// And returns a & b.
func (fs *Formulas) And(a, b Formula) Formula { return fs.junction(and, True, a, b) }

// Or returns a | b.
func (fs *Formulas) Or(a, b Formula) Formula { return fs.junction(or, False, a, b) }

func (fs *Formulas) junction(k kind, neutral, a, b Formula) Formula {
	switch decisive := True - neutral; {
	case a == neutral || a == b || b == decisive:
		return b
	case b == neutral || a == decisive:
		return a
	}
	return fs.add(node{kind: k, left: a, right: b})
}

// Next returns X a. Even X true takes a step to hold.
func (fs *Formulas) Next(a Formula) Formula { return fs.add(node{kind: next, right: a}) }

// Until says that b holds at one of the steps, and a at all positions before that.
func (fs *Formulas) Until(a, b Formula, steps Steps) Formula { return fs.temporal(until, a, b, steps) }

// Release says that b holds at each of the steps, unless a has held before it.
func (fs *Formulas) Release(a, b Formula, steps Steps) Formula {
	return fs.temporal(release, a, b, steps)
}

// WeakUntil is PRISM's a W b: the negation of (a & !b) U (!a & !b), with the same steps.
func (fs *Formulas) WeakUntil(a, b Formula, steps Steps) Formula {
	if steps.First == 0 {
		return fs.Release(b, fs.Or(a, b), steps)
	}
	return fs.Release(fs.Or(fs.Not(a), b), fs.Or(a, b), steps)
}

func (fs *Formulas) temporal(k kind, a, b Formula, steps Steps) Formula {
	if steps.Last == 0 {
		return b
	}
	return fs.add(node{kind: k, left: a, right: b, steps: steps})
}

// Not returns the negation of f.
func (fs *Formulas) Not(f Formula) Formula {
	negation, known := fs.negations[f]
	if known {
		return negation
	}
	n := fs.all[f].node
	if n.kind == literal {
		n.negated = !n.negated
	} else if n.right = fs.Not(n.right); n.kind != next {
		n.kind, n.left = [...]kind{and: or, or: and, until: release, release: until}[n.kind], fs.Not(n.left)
	}
	negation = fs.add(n)
	fs.negations[f], fs.negations[negation] = negation, f
	return negation
}

// Endless returns a part of f that no finite play can fulfil by itself, such as G a. Without one, f is co-safe.
func (fs *Formulas) Endless(f Formula) (part Formula, found bool) {
	return fs.all[f].endless, fs.all[f].endless != False
}
