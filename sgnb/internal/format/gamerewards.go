package format

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/format/listing"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

type savedStructure struct {
	Name string `json:"name"`
	// Fault says why the structure has no numbers. It keeps its name and place all the same.
	Fault    string `json:"fault,omitempty"`
	Fidelity string `json:"fidelity,omitempty"`
}

// savedRewards returns all of a model's structures, and the numbers of those without a fault under their saved names.
func savedRewards(ctx context.Context, m *model.Model) (declared []savedStructure, usable []game.Rewards, err error) {
	for i, name := range model.DistinctNames(m.RewardNames()) {
		declared = append(declared, savedStructure{Name: name})
		if r, err := m.RewardsAt(ctx, i+1); err != nil {
			declared[i].Fault, _, _ = strings.Cut(err.Error(), "\n")
		} else {
			if r.Name = name; m.Joint != nil {
				declared[i].Fidelity = fidelityNames[r.Fidelity]
			}
			usable = append(usable, r.Rewards)
		}
	}
	return declared, usable, ctx.Err()
}

// amountsOf returns by structure what is not 0.
func amountsOf(all []game.Rewards, of func(game.Rewards, int) float64, i int) (amounts map[string]float64) {
	for _, r := range all {
		if amount := of(r, i); amount != 0 {
			if amounts == nil {
				amounts = map[string]float64{}
			}
			amounts[r.Name] = amount
		}
	}
	return amounts
}

func (r *gameReader) readStructures() {
	if r.declared = map[string]bool{}; !r.seek("rewards") {
		return
	}
	for i := range r.items("rewards") {
		listing.CheckStructures(r.name, i+1)
		r.peek()
		s, start := savedStructure{}, r.at
		for key, at := range r.fields("rewards") {
			switch key = fieldName(key); key {
			case "name":
				s.Name = r.budget.Keep(r.str(key))
			case "fault":
				s.Fault = r.budget.Keep(r.str(key))
			case "fidelity":
				s.Fidelity = fidelityNames[r.readFidelity()]
			default:
				r.unknownField(at)
			}
		}
		if s.Name == "" || r.declared[s.Name] {
			r.failf(start, "reward structure %d needs a name of its own", i+1)
		}
		r.declared[s.Name], r.structures = true, append(r.structures, s)
	}
}

// passRewards checks the form of the rewards of a state or an action. Their numbers are read when they are used.
func (r *gameReader) passRewards(keyAt int) {
	if r.version == 1 {
		r.unknownField(keyAt)
	}
	for name, at := range r.fields("rewards") {
		if !r.declared[name] {
			var names []string
			for _, s := range r.structures {
				names = append(names, s.Name)
			}
			r.failf(at, `the game's "rewards" list no structure %q%s`, input.Shorten(name), suggest.Hint(name, names))
		}
		if r.is(name, numberFirsts) {
			r.word()
		}
	}
}

func (r *gameReader) addRewards(m *model.Model, keep func() listing.Text, limits input.Limits) {
	if r.structures == nil {
		return
	}
	var all []listing.Structure
	text, file, statesAt, checked := keep(), r.name, r.top["states"], r.limits
	for _, s := range r.structures {
		all = append(all, listing.Structure{Name: s.Name, Read: func(ctx context.Context, into *listing.Earnings) {
			if s.Fault != "" {
				input.Abort(fmt.Errorf("%s: the rewards %q were not saved, because of this fault: %q", file, s.Name, s.Fault))
			}
			o := &outline{jsonScanner: &jsonScanner{ctx: ctx, name: file, text: text.Must(ctx).Text, at: statesAt}, limits: checked}
			fidelity := model.Fidelity(slices.Index(fidelityNames, s.Fidelity))
			into.SetFidelity(fidelity, doubtWarnings(file, fmt.Sprintf("the rewards %q", s.Name), fidelity))
			for state := range o.items("states") {
				o.readRewards(s.Name, listing.OfState(state), into)
			}
		}})
	}
	listing.AddRewards(m, file, limits, all)
}

// readRewards passes over a state or an action, and takes what it and its actions earn of one structure.
func (o *outline) readRewards(structure string, item listing.Item, into *listing.Earnings) {
	const depth = 3
	for key := range o.fields("") {
		switch fieldName(key) {
		case "actions":
			first, _ := into.Game.Choices(item.State)
			for k := range o.items(key) {
				o.readRewards(structure, listing.Item{State: item.State, Choice: first + k}, into)
			}
		case "rewards":
			o.readAmount(structure, item, into)
		default:
			o.value("", depth)
		}
	}
}

func (o *outline) readAmount(structure string, item listing.Item, into *listing.Earnings) {
	given := false
	for name, at := range o.fields("rewards") {
		if o.peek(); name != structure {
			o.word()
			continue
		}
		if amount, isNumber := parsed(o.jsonScanner, name, numberFirsts, parseFloat); !isNumber {
			o.failf(at, "%w", into.Unfit(item, "null"))
		} else if given {
			o.failf(at, "%s is given twice", into.Describe(item))
		} else if err := into.SetFloat(item, amount); err != nil {
			o.failf(at, "%w", err)
		}
		given = true
	}
}
