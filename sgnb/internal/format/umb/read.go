package umb

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/format/listing"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
)

// reader assembles the model of an archive.
type reader struct {
	*archive
	states, choices, branches int
	into                      *listing.Assembler
}

// Read returns the model of an archive. Without valuations, the variable x is the state's number.
func Read(ctx context.Context, stream *textfile.Stream, limits input.Limits) (_ *model.Model, err error) {
	defer input.Catch(&err)
	a := &archive{ctx: ctx, name: stream.Name, limits: limits.WithDefaults(), files: map[string][]byte{}}
	readsAgain := stream.CanReopen()
	a.load(stream, func(name string) bool { return !readsAgain || !strings.HasPrefix(name, rewardsFolder) })
	s := &a.index.System
	r := &reader{archive: a, states: int(s.States), choices: int(s.Choices), branches: int(s.Branches)}
	// The arrays are checked against the counts before any room is made for those.
	choiceStart, branchStart := a.ranges(stateChoicesFile, r.states, r.choices), a.ranges(choiceBranchFile, r.choices, r.branches)
	addBranch, action := r.branchReader(), r.actionReader(branchStart)
	header := r.header()
	if s.Players > 1 && !a.has(statePlayerFile) {
		r.failf("it has %d players, but no %s to say who owns each state: %w", s.Players, statePlayerFile, listing.ErrConcurrent)
	}
	player := a.indices(statePlayerFile, r.states, 4, max(len(header.Players), 1))
	r.into = listing.NewAssembler(header, r, limits)
	for state := range r.states {
		for choice, end := choiceStart(state), choiceStart(state+1); choice < end; choice++ {
			for branch, end := branchStart(choice), branchStart(choice+1); branch < end; branch++ {
				a.stopIfCancelled(branch)
				addBranch(branch)
			}
			// A chain has one choice for each state, even for a deadlock.
			if branchStart(choice) < branchStart(choice+1) || end-choiceStart(state) > 1 {
				r.into.EndChoice(input.Pos(choice), action(choice))
			}
		}
		r.into.EndState(player(state))
	}
	r.readInitialStates()
	r.readLabels()
	r.readValuations()
	r.readStateNames()
	r.into.Names.Title = cmp.Or(a.index.Model.Name, r.into.Names.Title)
	m, err := r.into.Finish()
	if err == nil {
		m.ValueNames = r.valueNames()
		listing.AddRewards(m, a.name, limits, a.structures(stream))
	}
	return m, err
}

// Place names a choice, which is the position that the assembler was given.
func (r *reader) Place(choice input.Pos) string { return fmt.Sprintf("%s: choice %d", r.name, choice) }

// Failf aborts with a fault of a choice.
func (r *reader) Failf(choice input.Pos, format string, args ...any) {
	r.failf("choice %d: %w", choice, fmt.Errorf(format, args...))
}

func (r *reader) header() listing.Header {
	s := &r.index.System
	h := listing.Header{File: r.name, Type: model.SMG, Players: s.PlayerNames, States: r.states, Choices: r.choices, Transitions: r.branches}
	switch named := len(s.PlayerNames); {
	case s.Players > model.MaxPlayers:
		r.failf("a model may have at most %d players, and this has %d", model.MaxPlayers, s.Players)
	case named > 0 && named != int(s.Players):
		r.failf("%s has %d names for %d players", indexFile, named, s.Players)
	case len(slices.Compact(slices.Sorted(slices.Values(s.PlayerNames)))) < named:
		r.failf("%s gives two players one name", indexFile)
	case named > 0:
	case s.Players == 0:
		h.Type, h.Players = model.DTMC, nil
	case s.Players == 1:
		h.Type, h.Players = model.MDP, nil
	default:
		h.Players = listing.NumberedPlayers(int(s.Players))
	}
	return h
}

// branchReader returns the function that gives a branch to the assembler.
func (r *reader) branchReader() func(branch int) {
	if !r.has(targetFile) {
		r.files[targetFile] = r.array(targetFile, 8*r.branches)
	}
	target, t := r.indices(targetFile, r.branches, 8, r.states), r.index.System.Probability
	switch {
	case t == nil:
		// Without probabilities, a choice can only be a sure step.
		if r.branches > r.choices {
			r.failf("choices with several outcomes and no probabilities are %w", input.ErrUnsupported)
		}
		return func(branch int) { r.into.Branch(target(branch), expr.OneIn(1)) }
	case !r.has(probabilityFile) && r.branches > 0:
		r.failf("the archive has no %s", probabilityFile)
	case t.isDouble():
		data := r.array(probabilityFile, 8*r.branches)
		return func(branch int) {
			p := math.Float64frombits(binary.LittleEndian.Uint64(data[8*branch:]))
			r.checkProbability(branch, p)
			r.into.FloatBranch(target(branch), p)
		}
	case t.isRational():
		size := t.bits() / 8
		data := r.array(probabilityFile, size*r.branches)
		return func(branch int) { r.into.Branch(target(branch), r.rational(branch, data[size*branch:][:size])) }
	}
	r.failf("probabilities of the type %q with %d bits are %w", input.Shorten(t.Name), t.bits(), input.ErrUnsupported)
	return nil
}

func (r *reader) checkProbability(branch int, p float64) {
	if !listing.IsProbability(p) {
		r.failf("%s: entry %d is %v, which is no probability", probabilityFile, branch, p)
	}
}

func (r *reader) rational(branch int, data []byte) expr.Ratio {
	num, den := fraction(data)
	if den.Sign() == 0 {
		r.failf("%s: entry %d has the denominator 0", probabilityFile, branch)
	} else if num.Sign() < 0 {
		r.failf("%s: entry %d is negative", probabilityFile, branch)
	}
	// Nothing cancels in a fraction, so it is always accurate.
	ratio, _ := expr.Fraction(num, den).Ratio()
	if r.checkProbability(branch, ratio.Float()); num.Sign() > 0 && ratio.Float() < expr.MinProbability {
		r.failf("%s: entry %d: %s", probabilityFile, branch, model.TooSmall)
	}
	return ratio
}

// fraction reads a signed numerator and an unsigned denominator of equal size.
func fraction(data []byte) (num, den *big.Int) {
	bigEndian, half := slices.Clone(data), len(data)/2
	slices.Reverse(bigEndian)
	num, den = new(big.Int).SetBytes(bigEndian[half:]), new(big.Int).SetBytes(bigEndian[:half])
	if bigEndian[half] >= 0x80 {
		num.Sub(num, new(big.Int).Lsh(big.NewInt(1), uint(8*half)))
	}
	return num, den
}

// actionReader returns the function that names a choice: by its own action, or else by one that all its branches have.
func (r *reader) actionReader(branchStart func(choice int) int) func(choice int) string {
	s := &r.index.System
	if s.ChoiceActions > 0 {
		return r.actions(choiceActions, r.choices, int(s.ChoiceActions))
	} else if s.BranchActions == 0 {
		return func(int) string { return "" }
	}
	ofBranch := r.actions(branchActions, r.branches, int(s.BranchActions))
	return func(choice int) (action string) {
		for first, branch := branchStart(choice), branchStart(choice); branch < branchStart(choice+1); branch++ {
			if branch > first && ofBranch(branch) != action {
				return ""
			}
			action = ofBranch(branch)
		}
		return action
	}
}

func (r *reader) actions(folder string, entities, count int) func(entity int) string {
	number, name := r.indices(folder+valuesFile, entities, 4, count), strconv.Itoa
	if r.has(folder + stringMappingFile) {
		name = r.texts(folder, count)
	}
	return func(entity int) string { return name(number(entity)) }
}

func (r *reader) readInitialStates() {
	r.into.Initial = []int{}
	r.members(initialFile, r.states, func(state int) { r.into.Initial = append(r.into.Initial, state) })
	if promised := r.index.System.InitialStates; uint64(len(r.into.Initial)) != promised {
		r.failf("%s promises %d initial states, but %s marks %d", indexFile, promised, initialFile, len(r.into.Initial))
	}
	r.into.WarnUnlessStarted()
}

func (r *reader) readLabels() {
	all := r.index.Annotations[labelsGroup]
	for _, id := range slices.Sorted(maps.Keys(all)) {
		a := all[id]
		if a.Type.Name != boolType || !slices.Contains(a.AppliesTo, ofStates) {
			r.failf("the label %q must be of the type bool, and apply to states", input.Shorten(a.name(id)))
		} else if r.into.Labels.Find(a.name(id)) != nil {
			r.failf("two labels have the name %q", input.Shorten(a.name(id)))
		}
		r.members(annotationFolder(labelsGroup, id, ofStates)+valuesFile, r.states, r.into.Labels.Named(a.name(id)).Add)
	}
}

// readStateNames takes only names as Write gives them: the n-th string for the n-th state.
func (r *reader) readStateNames() {
	a, folder := r.index.Annotations[namesGroup][stateNamesID], annotationFolder(namesGroup, stateNamesID, ofStates)
	if a.Type.Name != stringType || int(a.Strings) != r.states || len(r.files[folder+valuesFile]) != 8*r.states {
		return
	}
	number := r.indices(folder+valuesFile, r.states, 8, r.states)
	for state := range r.states {
		if number(state) != state {
			return
		}
	}
	r.into.Names.State = r.texts(folder, r.states)
}
