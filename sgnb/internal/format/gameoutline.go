package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

// topFields are those of a saved game, and laterFields those that later versions add.
var (
	topFields   = []string{"format", "version", "title", "initial", "targets", "labels", "variables", "states"}
	laterFields = []string{"type", "players", "rewards", "fidelity"}
)

// A saved game takes at least so many bytes for a state and an outcome, and is nested less deeply than this.
const shortestState, shortestOutcome, deepestValue = 32, 24, 16

// outline is a first pass over a saved game. It checks the syntax, the limits and the version, and keeps only places.
type outline struct {
	*jsonScanner
	limits input.Limits
	// top gives the place of the value of each field, and unknown that of the first key that is none of them.
	top     map[string]int
	unknown int
	// later is the place of the first of laterFields.
	later int
	jani  bool
	// nameAt gives the place of each state's name, or 0.
	nameAt                    []int
	inStates                  bool
	states, actions, outcomes int
}

// outlineGame lifts the default limits on states and transitions to what a text of this size can validly hold.
func outlineGame(s *jsonScanner, given input.Limits) *outline {
	o := &outline{jsonScanner: s, limits: given.WithDefaults(), top: map[string]int{}}
	if given.States <= 0 {
		o.limits.States = max(o.limits.States, len(s.text)/shortestState)
	}
	if given.Transitions <= 0 {
		o.limits.Transitions = max(o.limits.Transitions, len(s.text)/shortestOutcome)
	}
	o.limits.Nesting = max(o.limits.Nesting, deepestValue)
	err := o.walk()
	if o.jani {
		input.Abort(janiError(s.name))
	}
	o.checkSize(o.states, o.actions, o.outcomes)
	if err != nil {
		input.Abort(err)
	}
	if s.at = 0; s.peek() != '{' {
		s.failf(s.at, "a saved game is a JSON object, and this is not")
	}
	return o
}

func (o *outline) walk() (err error) {
	defer input.Catch(&err)
	if o.value("", 0); o.peek() != 0 {
		o.invalid("after top-level value")
	}
	return nil
}

func (o *outline) checkSize(states, choices, transitions int) {
	if states > o.limits.States || max(choices, transitions) > o.limits.Transitions {
		input.Abort(fmt.Errorf("%s: %w: it has %s, %s, %s; the limits are %s and %s", o.name, input.ErrLimit,
			words.Count(states, "state"), words.Count(choices, "choice"), words.Count(transitions, "transition"),
			words.Count(o.limits.States, "state"), words.Count(o.limits.Transitions, "transition")))
	}
}

// value passes over the value of a key. The game is at depth 0, and each state at depth 2.
func (o *outline) value(key string, depth int) {
	if depth > o.limits.Nesting {
		o.failf(o.at, "%w: the JSON is nested more than %d deep", input.ErrLimit, o.limits.Nesting)
	}
	switch o.peek() {
	case '{':
		for key, at := range o.fields("") {
			if depth == 0 {
				o.noteField(key, at)
			} else if depth == 2 && o.inStates && len(o.nameAt) == o.states && o.states > 0 && fieldName(key) == "name" {
				o.nameAt[o.states-1] = o.at
			}
			o.value(key, depth+1)
		}
	case '[':
		o.list(key, depth)
	case '"':
		o.quoted()
	default:
		o.scalar()
	}
}

func (o *outline) list(key string, depth int) {
	for i := range o.items("") {
		switch {
		case o.inStates && depth == 1:
			if o.states++; o.states <= o.limits.States {
				o.nameAt = append(o.nameAt, 0)
			}
		case o.inStates && depth == 3 && fieldName(key) == "actions":
			o.actions++
		case o.inStates && depth == 5:
			o.outcomes++
		case i >= max(o.limits.States, input.DefaultStates):
			o.failf(o.at, "%w: a list has more than %d entries", input.ErrLimit, i)
		}
		o.value("", depth+1)
	}
}

func (o *outline) noteField(key string, at int) {
	key = fieldName(key)
	if o.inStates = key == "states"; o.inStates {
		o.nameAt, o.states, o.actions, o.outcomes = nil, 0, 0, 0
	}
	if o.jani = o.jani || key == "jani-version"; slices.Contains(topFields, key) {
		o.top[key] = o.at
	} else if slices.Contains(laterFields, key) {
		o.top[key], o.later = o.at, cmp.Or(o.later, at)
	} else if o.unknown == 0 {
		o.unknown = at
	}
}

// fieldName lets keys have any case.
func fieldName(key string) string {
	const longest = 16
	if len(key) > longest {
		return key
	}
	return strings.ToLower(key)
}

// seek moves to the value of a field of the game, and reports whether there is one.
func (o *outline) seek(field string) bool {
	o.at = o.top[field]
	return o.at > 0 && o.peek() != 'n'
}

func (o *outline) unknownField(at int) {
	o.at = at
	o.failf(at, "unknown field %q", input.Shorten(o.quoted()))
}

// version checks the header first, as another format or version explains more than a field that does not fit.
func (o *outline) version() (version int) {
	var format string
	if o.seek("format") {
		format = o.str("format")
	}
	if o.seek("version") {
		version, _ = parsed(o.jsonScanner, "version", numberFirsts, strconv.Atoi)
	}
	switch {
	case format != gameFormat:
		input.Abort(fmt.Errorf(`%s: not a saved game: its "format" is %q, not %q`, o.name, input.Shorten(format), gameFormat))
	case version < 1:
		input.Abort(fmt.Errorf(`%s: the saved game has no "version"`, o.name))
	case version > gameVersion:
		input.Abort(fmt.Errorf("%s: the game was saved in version %d of the format, and this release reads up to version %d; update sgnb",
			o.name, version, gameVersion))
	case o.unknown > 0:
		o.unknownField(o.unknown)
	case o.later > 0 && version == 1:
		o.failf(o.later, `this field needs "version": 2`)
	}
	return version
}
