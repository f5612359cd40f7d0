package ltl

import "slices"

// reader gives the value of an atom in the present letter.
type reader func(atom int32) Truth

// decision remembers which atoms some work read on the way to each outcome, so
// that it is done once for all the letters that agree on those.
type decision[T any] struct {
	// atom is read next, unless branches is nil.
	atom     int32
	branches *[3]decision[T]
	known    bool
	outcome  T
}

func (d *decision[T]) decide(read reader, work func(reader) T) T {
	at := d
	for at.branches != nil {
		at = &at.branches[read(at.atom)]
	}
	if at.known {
		return at.outcome
	}
	return d.learn(read, work)
}

func (d *decision[T]) learn(read reader, work func(reader) T) T {
	var seen []int32
	outcome := work(func(atom int32) Truth {
		v := read(atom)
		if !slices.Contains(seen, atom) {
			if seen, d.atom = append(seen, atom), atom; d.branches == nil {
				d.branches = new([3]decision[T])
			}
			d = &d.branches[v]
		}
		return v
	})
	d.known, d.outcome = true, outcome
	return outcome
}
