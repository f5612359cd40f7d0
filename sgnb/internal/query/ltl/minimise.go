package ltl

import (
	"iter"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// table holds the transitions of an automaton backwards. They are numbered by state and then by letter.
type table struct {
	letters int
	// last gives, by target and letter, one more than the last such transition, and earlier leads on from each.
	last, earlier []int32
	poll          func()
}

func newTable(next []int32, letters int, poll func()) *table {
	t := &table{letters, input.Make[int32](len(next))[:len(next)], input.Make[int32](len(next))[:len(next)], poll}
	for i, to := range next {
		last := &t.last[int(to)*letters+i%letters]
		t.earlier[i], *last = *last, int32(i+1)
	}
	return t
}

// sources yields the states from which a letter leads to a state.
func (t *table) sources(state int32, letter int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i := t.last[int(state)*t.letters+letter]; i > 0 && yield((i-1)/int32(t.letters)); {
			i = t.earlier[i-1]
		}
	}
}

// addInevitable adds to a set the states from which every endless word leads into it.
func (t *table) addInevitable(set []bool) {
	var pending []int32
	for state, member := range set {
		if member {
			pending = append(pending, int32(state))
		}
	}
	leadIn := make([]int, len(set))
	for i := 0; i < len(pending); i++ {
		t.poll()
		for letter := range t.letters {
			for from := range t.sources(pending[i], letter) {
				if leadIn[from]++; leadIn[from] == t.letters && !set[from] {
					set[from], pending = true, append(pending, from)
				}
			}
		}
	}
}

// classes gives two states the same number if every word leads them to the same output, by Hopcroft's method.
func (t *table) classes(outputs []uint8) []int32 {
	p := newPartition(len(outputs))
	for output := range slices.Max(outputs) {
		for state, own := range outputs {
			if own == output {
				p.mark(int32(state))
			}
		}
		p.split()
	}
	// A new block is the smaller part of an old one, so it is enough that each new one splits the others once.
	for splitter := 1; splitter < len(p.blocks); splitter++ {
		t.poll()
		members := slices.Clone(p.order[p.blocks[splitter].first:p.blocks[splitter].end])
		for letter := range t.letters {
			for _, state := range members {
				for from := range t.sources(state, letter) {
					p.mark(from)
				}
			}
			p.split()
		}
	}
	return p.blockOf
}

// partition keeps each block of states together in order, with its marked states first.
type partition struct {
	order, place, blockOf []int32
	blocks                []block
	touched               []int32
}

type block struct{ first, unmarked, end int32 }

func newPartition(states int) *partition {
	p := &partition{blockOf: make([]int32, states), blocks: []block{{end: int32(states)}}}
	for state := range int32(states) {
		p.order, p.place = append(p.order, state), append(p.place, state)
	}
	return p
}

// mark takes each state at most once between two splits.
func (p *partition) mark(state int32) {
	b := &p.blocks[p.blockOf[state]]
	if b.unmarked == b.first {
		p.touched = append(p.touched, p.blockOf[state])
	}
	other, place := p.order[b.unmarked], p.place[state]
	p.order[place], p.place[other] = other, place
	p.order[b.unmarked], p.place[state] = state, b.unmarked
	b.unmarked++
}

// split parts the marked states from the others. The smaller part of a block becomes a new one.
func (p *partition) split() {
	for _, i := range p.touched {
		b := p.blocks[i]
		smaller, larger := block{b.first, b.first, b.unmarked}, block{b.unmarked, b.unmarked, b.end}
		if b.unmarked-b.first > b.end-b.unmarked {
			smaller, larger = larger, smaller
		}
		if p.blocks[i] = larger; smaller.first < smaller.end {
			for _, state := range p.order[smaller.first:smaller.end] {
				p.blockOf[state] = int32(len(p.blocks))
			}
			p.blocks = append(p.blocks, smaller)
		}
	}
	p.touched = p.touched[:0]
}
