package ltl

import (
	"fmt"
	"slices"
	"strings"
)

// longestText cuts a text short, as shared parts can make it exponentially long.
const longestText = 300

// writer writes formulas as PRISM does.
type writer struct {
	Task
	texts map[Formula]string
}

func newWriter(t Task) *writer { return &writer{t, map[Formula]string{False: "false", True: "true"}} }

func (w *writer) ends(left ends) string {
	worst, best := w.duties(left[0]), w.duties(left[1])
	if w.Negated {
		worst, best = best, worst
	}
	if worst == best {
		return worst
	}
	return worst + ", or perhaps " + best
}

func (w *writer) duties(d duties) string {
	switch {
	case d != nil && !d.isFulfilled():
	case d.isFulfilled() == w.Negated:
		return failed
	default:
		return done
	}
	whole := False
	for _, all := range d {
		alternative := True
		for _, f := range all {
			alternative = w.And(alternative, f)
		}
		whole = w.Or(whole, alternative)
	}
	if w.Negated {
		whole = w.Not(whole)
	}
	text := w.text(whole)
	if text == done || text == failed {
		return "(" + text + ")" // an atom of that name
	}
	return text
}

func (w *writer) text(f Formula) string {
	text, known := w.texts[f]
	if !known {
		if text = w.operator(w.all[f].node); len(text) > longestText {
			text = strings.ToValidUTF8(text[:longestText], "") + "…"
		}
		w.texts[f] = text
	}
	return text
}

func (w *writer) operator(n node) string {
	right := w.all[n.right]
	switch {
	case n.kind == literal:
		return w.literal(int(n.atom), n.negated)
	case n.kind == and:
		return w.operand(n.left, and) + " & " + w.operand(n.right, and)
	case n.kind == or:
		return w.operand(n.left, or) + " | " + w.operand(n.right, or)
	case n.kind == next:
		return "X " + w.operand(n.right, next)
	case n.kind == until && n.left == True:
		return "F" + n.steps.String() + w.operand(n.right, next)
	case n.kind == release && n.left == False:
		return "G" + n.steps.String() + w.operand(n.right, next)
	case n.kind == until:
		return w.operand(n.left, literal) + " U" + n.steps.String() + w.operand(n.right, literal)
	case n.steps.First == 0 && right.kind == or && right.right == n.left:
		return w.operand(right.left, literal) + " W" + n.steps.String() + w.operand(n.left, literal)
	}
	return w.operand(n.left, literal) + " R" + n.steps.String() + w.operand(n.right, literal)
}

// operand puts f in brackets, unless it is a constant, a literal or of the given kind.
func (w *writer) operand(f Formula, bare kind) string {
	if k := w.all[f].kind; k <= literal || k == bare {
		return w.text(f)
	}
	return "(" + w.text(f) + ")"
}

func (fs *Formulas) literal(atom int, negated bool) string {
	text := fs.Atoms[atom]
	if strings.ContainsAny(text, " &|?") || strings.Contains(text, "=>") || negated && strings.ContainsAny(text, "=<>") {
		text = "(" + text + ")"
	}
	if negated {
		return "!" + text
	}
	return text
}

// String returns what stands between an operator and its operand.
func (s Steps) String() string {
	switch {
	case s.First == 0 && s.Last == Forever:
		return " "
	case s.First == 0:
		return fmt.Sprintf("<=%d ", s.Last)
	case s.Last == Forever:
		return fmt.Sprintf(">=%d ", s.First)
	case s.First == s.Last:
		return fmt.Sprintf("=%d ", s.First)
	}
	return fmt.Sprintf("[%d,%d] ", s.First, s.Last)
}

// Condition says which letters lead from one state to another. It is as short as it
// can easily be made, so it may also hold for combinations that are no letter.
func (a *Automaton) Condition(from, to int) string {
	const mostAlternatives = 4
	var wanted, others []int
	for letter := range a.Letters {
		if a.Next(from, letter) == to {
			wanted = append(wanted, letter)
		} else {
			others = append(others, letter)
		}
	}
	var alternatives []string
	for len(wanted) > 0 && len(alternatives) < mostAlternatives {
		model := wanted[0]
		atoms := a.telling(model, wanted, others)
		var parts []string
		for _, atom := range atoms {
			parts = append(parts, a.Describe(model, atom))
		}
		alternatives = append(alternatives, strings.Join(parts, " & "))
		wanted = slices.DeleteFunc(wanted, func(letter int) bool {
			return !slices.ContainsFunc(atoms, func(atom int) bool { return a.Value(letter, atom) != a.Value(model, atom) })
		})
	}
	switch {
	case others == nil:
		return "true"
	case len(wanted) > 0:
		alternatives = append(alternatives, "…")
	}
	return strings.Join(alternatives, " | ")
}

// telling picks atoms that tell a letter from all the others. Each in turn rules out
// most of those that are left and, at a tie, fewest of the wanted.
func (a *Automaton) telling(model int, wanted, others []int) (atoms []int) {
	differing := func(letters []int, atom int) (count int) {
		for _, letter := range letters {
			if a.Value(letter, atom) != a.Value(model, atom) {
				count++
			}
		}
		return count
	}
	for others = slices.Clone(others); len(others) > 0; {
		best, score := 0, []int{0, 0}
		for atom := range a.Atoms {
			if own := []int{differing(others, atom), -differing(wanted, atom)}; slices.Compare(own, score) > 0 {
				best, score = atom, own
			}
		}
		atoms = append(atoms, best)
		others = slices.DeleteFunc(others, func(letter int) bool { return a.Value(letter, best) != a.Value(model, best) })
	}
	slices.Sort(atoms)
	return atoms
}

// Describe says what an atom is in a letter.
func (a *Automaton) Describe(letter, atom int) string {
	if a.Value(letter, atom) == Unknown {
		return "undecided " + a.literal(atom, false)
	}
	return a.literal(atom, a.Value(letter, atom) == No)
}
