package explicit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/format/listing"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
)

// rowKey says where a row belongs, and where it is.
type rowKey struct {
	state, choice int32
	pos           input.Pos
}

func (k rowKey) compare(other rowKey) int {
	return int(cmp.Or(k.state-other.state, k.choice-other.choice, int32(k.pos-other.pos)))
}

// transitions reads the rows of a .tra file. It goes over the text several times, and keeps no rows.
type transitions struct {
	*scanner
	header
	limits input.Limits
	into   *listing.Assembler

	// first is the row that opened the choice under way, if open.
	first  rowKey
	open   bool
	action string
	player int
	// gaps says that the choices of some state are not numbered 0, 1, 2 and so on.
	gaps bool
}

func readTransitions(s *scanner, limits input.Limits) *transitions {
	t := &transitions{scanner: s, header: readHeader(s, limits), limits: limits.WithDefaults()}
	start := *s
	rows, choices, sorted := t.survey()
	t.into = listing.NewAssembler(listing.Header{
		File: s.Name, Type: t.kind, Players: t.players, States: t.states, Choices: choices, Transitions: s.room(rows),
	}, s.Source, limits)
	if *s = start; sorted {
		for s.nextLine() {
			t.addRow()
		}
	} else {
		for _, pos := range t.sortedRows(rows) {
			s.seek(pos)
			t.addRow()
		}
	}
	t.moveTo(t.states)
	if listed := t.into.ListedChoices(); t.choices != unstated && listed != t.choices {
		s.Failf(t.header.pos, "the header promises %d choices, but the file has %d", t.choices, listed)
	}
	return t
}

// survey checks the header against the rows, and finds the number of states if it gives none.
// The count of choices is right if the rows are sorted.
func (t *transitions) survey() (rows, choices int, sorted bool) {
	last, highest, sorted := rowKey{state: -1}, -1, true
	for ; t.nextLine(); rows++ {
		if rows == t.rows {
			t.Failf(t.scanner.pos(), "the header promises only %d transitions", t.rows)
		}
		key, _, successor := t.readKey()
		if key.state != last.state || key.choice != last.choice {
			choices++
		}
		last, highest, sorted = key, max(highest, int(key.state), successor), sorted && last.compare(key) < 0
		if rows >= t.limits.Transitions || highest >= t.limits.States {
			listing.CheckSize(t.Name, t.limits, uint64(highest)+1, uint64(rows)+1)
		}
	}
	if rows < t.rows {
		t.Failf(t.header.pos, "the header promises %d transitions, but the file has %d; is it cut short?", t.rows, rows)
	}
	if t.states == unstated {
		if t.states = highest + 1; rows == 0 {
			t.Failf(t.header.pos, "the file has no transitions")
		}
	}
	if !sorted {
		choices = min(choices, max(t.choices, t.states))
	}
	return rows, choices, sorted
}

// sortedRows returns the places of the rows, by state and choice. It reads them again in place of keeping their keys.
func (t *transitions) sortedRows(rows int) []input.Pos {
	start, next := *t.scanner, make([]int32, t.states+1)
	for t.nextLine() {
		next[t.index("state", t.states)+1]++
	}
	for state := range t.states {
		next[state+1] += next[state]
	}
	places := make([]input.Pos, rows)
	for *t.scanner = start; t.nextLine(); {
		pos := t.scanner.pos()
		state := t.index("state", t.states)
		places[next[state]] = pos
		next[state]++
	}
	keyAt := func(pos input.Pos) rowKey {
		t.seek(pos)
		key, _, _ := t.readKey()
		return key
	}
	for state, first := 0, int32(0); state < t.states && t.kind != model.DTMC; state, first = state+1, next[state] {
		slices.SortFunc(places[first:next[state]], func(a, b input.Pos) int { return keyAt(a).compare(keyAt(b)) })
	}
	return places
}

// readKey reads a row up to its probability.
func (t *transitions) readKey() (key rowKey, player, successor int) {
	states := t.states
	if states == unstated {
		states = math.MaxInt32
	}
	key.pos = t.scanner.pos()
	key.state = int32(t.index("state", states))
	if t.kind == model.SMG {
		if !t.accept(':') {
			if strings.HasSuffix(strings.TrimSpace(t.Text[t.at:t.end]), "]") {
				t.Failf(key.pos, "this row has a list of actions and no owner: %w", listing.ErrConcurrent)
			}
			t.expect(':')
		}
		player = t.index("player", len(t.players))
	}
	if t.kind != model.DTMC {
		key.choice = int32(t.count("the number of a choice"))
	}
	return key, player, t.index("state", states)
}

func (t *transitions) addRow() {
	key, player, successor := t.readKey()
	probability := t.probability(t.kind == model.DTMC)
	action := t.field("")
	if t.expectEnd(); action == "-" && t.rows == unstated {
		action = ""
	}
	if strings.HasPrefix(action, "[") && strings.HasSuffix(action, "]") && (strings.Contains(action, ",") || strings.Contains(action, "][")) {
		t.Failf(key.pos, "this row has a list of actions: %w", listing.ErrConcurrent)
	}
	sameState := t.open && key.state == t.first.state
	if sameState && player != t.player {
		t.Failf(key.pos, "state %d already belongs to player %d", key.state, t.player)
	}
	switch {
	case !sameState || key.choice != t.first.choice:
		t.gaps = t.gaps || sameState && key.choice != t.first.choice+1 || !sameState && key.choice != 0
		t.moveTo(int(key.state))
		t.first, t.open, t.action, t.player = key, true, action, player
	case action == t.action:
	case t.kind == model.DTMC:
		t.action = ""
	default:
		t.Failf(key.pos, "choice %d of state %d already has the action %q", key.choice, key.state, input.Shorten(t.action))
	}
	t.into.Branch(successor, probability)
}

// moveTo ends the choice under way, and all states before the given one.
func (t *transitions) moveTo(state int) {
	if t.open {
		t.into.EndChoice(t.first.pos, t.action)
	}
	for t.open = false; t.into.State() < state; t.player = 0 {
		t.into.EndState(t.player)
	}
}
