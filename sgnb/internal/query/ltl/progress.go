package ltl

import "slices"

// duties is what is left of a formula: alternatives, each of which lists formulas that must
// all hold from the next letter on. An empty alternative needs no further letter, so it is
// fulfilled; and without alternatives the formula has failed. No part implies another.
type duties [][]Formula

var fulfilled = duties{nil}

func (d duties) isFulfilled() bool { return len(d) == 1 && len(d[0]) == 0 }

func (d duties) size() (size int) {
	for _, all := range d {
		size += len(all)
	}
	return size
}

// progressor works out what one letter leaves of some duties.
type progressor struct {
	*Formulas
	budget
	// known holds what is left of each duty, and left that of its parts for the present letter.
	known   map[duty]*decision[duties]
	left    map[Formula]duties
	holds   func(literal node) bool
	implied map[[2]Formula]bool
}

// duty is a formula, and the truth of its literals whose atoms are unknown.
type duty struct {
	formula Formula
	hopeful bool
}

func newProgressor(fs *Formulas, poll func()) *progressor {
	return &progressor{
		Formulas: fs, budget: budget{poll: poll},
		known: map[duty]*decision[duties]{}, left: map[Formula]duties{}, implied: map[[2]Formula]bool{},
	}
}

func (p *progressor) after(d duties, hopeful bool, read reader) (left duties) {
	for _, all := range d {
		// Most duties leave one alternative, and those are joined in place.
		common, rest := make([]Formula, 0, len(all)), fulfilled
		for i := 0; i < len(all) && rest != nil; i++ {
			if one := p.ofDuty(duty{all[i], hopeful}, read); len(one) == 1 {
				common = p.join(common, one[0])
			} else {
				rest = p.both(rest, one)
			}
		}
		if left = p.either(left, p.both(duties{common}, rest)); left.isFulfilled() {
			break
		}
	}
	return left
}

func (p *progressor) ofDuty(d duty, read reader) duties {
	p.spend(16)
	known := p.known[d]
	if known == nil {
		known = &decision[duties]{}
		p.known[d] = known
	}
	return known.decide(read, func(read reader) duties {
		p.spend(256) // for the memory too
		clear(p.left)
		p.holds = func(literal node) bool {
			v := read(literal.atom)
			return v == Unknown && d.hopeful || v != Unknown && (v == Yes) != literal.negated
		}
		return p.of(d.formula)
	})
}

// of returns what is left of a formula that must hold at the present letter. It reads only the atoms that it needs.
func (p *progressor) of(f Formula) duties {
	p.spend(16)
	n := p.all[f].node
	switch {
	case f == True, n.kind == literal && p.holds(n):
		return fulfilled
	case n.kind <= literal:
		return nil
	}
	left, known := p.left[f]
	if !known {
		left = p.ofOperator(n)
		p.left[f] = left
	}
	return left
}

func (p *progressor) ofOperator(n node) duties {
	type part = func() duties
	both := func(now Formula, rest part) duties {
		if first := p.of(now); first != nil {
			return p.both(first, rest())
		}
		return nil
	}
	either := func(now Formula, rest part) duties {
		if first := p.of(now); !first.isFulfilled() {
			return p.either(first, rest())
		}
		return fulfilled
	}
	right := func() duties { return p.of(n.right) }
	again := func() duties { return later(p.temporal(n.kind, n.left, n.right, n.steps.later())) }
	switch {
	case n.kind == and:
		return both(n.left, right)
	case n.kind == or:
		return either(n.left, right)
	case n.kind == next:
		return later(n.right)
	case n.kind == until && n.steps.First > 0:
		return both(n.left, again)
	case n.kind == until:
		return either(n.right, func() duties { return both(n.left, again) })
	case n.steps.First > 0:
		return either(n.left, again)
	}
	return both(n.right, func() duties { return either(n.left, again) })
}

func later(f Formula) duties {
	if f == False {
		return nil
	}
	return duties{{f}}
}

func (p *progressor) either(a, b duties) duties {
	if a == nil {
		return b
	}
	a = slices.Clone(a)
	for _, all := range b {
		a = p.withAlternative(a, all)
	}
	return a
}

func (p *progressor) both(a, b duties) (product duties) {
	if a.isFulfilled() {
		return b
	} else if b.isFulfilled() {
		return a
	}
	for _, some := range a {
		for _, others := range b {
			p.spend(16)
			product = p.withAlternative(product, p.join(slices.Clone(some), others))
		}
	}
	return product
}

// join may write to all.
func (p *progressor) join(all, others []Formula) []Formula {
	for _, f := range others {
		if !p.ensures(all, f) {
			all = append(slices.DeleteFunc(all, func(g Formula) bool { return p.implies(f, g) }), f)
		}
	}
	return all
}

// withAlternative may write to d.
func (p *progressor) withAlternative(d duties, added []Formula) duties {
	if slices.ContainsFunc(d, func(all []Formula) bool { return p.ensuresAll(added, all) }) {
		return d
	}
	return append(slices.DeleteFunc(d, func(all []Formula) bool { return p.ensuresAll(all, added) }), added)
}

func (p *progressor) ensures(all []Formula, f Formula) bool {
	return slices.ContainsFunc(all, func(g Formula) bool { return p.implies(g, f) })
}

func (p *progressor) ensuresAll(all, others []Formula) bool {
	return !slices.ContainsFunc(others, func(f Formula) bool { return !p.ensures(all, f) })
}

// implies reports whether their form shows that every word which fulfils f has by then fulfilled g.
// It keeps the states few, as of two deadlines only one counts, and their texts short.
func (p *progressor) implies(f, g Formula) bool {
	p.spend(1)
	if f == g || f == False || g == True {
		return true
	}
	if a, b := p.all[f].literals, p.all[g].literals; a&b == 0 && a != 0 && b != 0 {
		return false
	}
	p.spend(16)
	implied, known := p.implied[[2]Formula{f, g}]
	if !known {
		p.spend(128)
		implied = p.impliesByForm(f, g)
		p.implied[[2]Formula{f, g}] = implied
	}
	return implied
}

func (p *progressor) impliesByForm(f, g Formula) bool {
	a, b := p.all[f].node, p.all[g].node
	switch {
	case a.kind == or:
		return p.implies(a.left, g) && p.implies(a.right, g)
	case b.kind == and:
		return p.implies(f, b.left) && p.implies(f, b.right)
	case a.kind == and && (p.implies(a.left, g) || p.implies(a.right, g)),
		b.kind == or && (p.implies(f, b.left) || p.implies(f, b.right)),
		a.kind == release && a.steps.First == 0 && p.implies(a.right, g),
		b.kind == until && b.steps.First == 0 && p.implies(f, b.right):
		return true
	case b.kind == until && b.steps == Steps{0, Forever}:
		// What leads to g by a way that g allows is g too.
		return (a.kind == until && p.implies(a.left, b.left) || a.kind == next && b.left == True) && p.implies(a.right, g)
	case a.kind != b.kind || a.kind < next:
		return false
	case a.kind == until && !a.steps.within(b.steps), a.kind == release && !b.steps.within(a.steps):
		return false
	}
	return p.implies(a.left, b.left) && p.implies(a.right, b.right)
}
