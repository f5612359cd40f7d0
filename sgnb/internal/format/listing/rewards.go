package listing

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"sync/atomic"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/solver/game"
)

// Text reads a file when its rewards are needed.
type Text func(ctx context.Context) (*input.Source, error)

// Must returns the text, or aborts.
func (t Text) Must(ctx context.Context) *input.Source {
	text, err := t(ctx)
	if err != nil {
		input.Abort(err)
	}
	return text
}

// Structure is a reward structure that is read only when it is used. Read
// must not keep the file's text or the Assembler alive, and may abort.
type Structure struct {
	Name string
	Read func(ctx context.Context, into *Earnings)
}

// CheckStructures refuses more structures than any model needs, as each costs a pass over its file.
func CheckStructures(file string, count int) {
	const most = 10_000
	if count > most {
		input.Abort(input.TooMany(file, most, "reward structures"))
	}
}

// AddRewards gives a model the structures of its file.
func AddRewards(m *model.Model, file string, limits input.Limits, structures []Structure) {
	g, uses, budget := m.Game, map[string]int{}, &rewardBudget{file: file, most: max(limits.Bytes, input.DefaultBytes)}
	for _, s := range structures {
		uses[s.Name]++
		m.Rewards = append(m.Rewards, &model.RewardSource{Name: s.Name, Evaluate: func(ctx context.Context) (_ model.Rewards, err error) {
			defer input.Catch(&err)
			if s.Name != "" && uses[s.Name] > 1 {
				return model.Rewards{}, fmt.Errorf("%s: two reward structures have the name %q", file, input.Shorten(s.Name))
			}
			e := &Earnings{Game: g, name: s.Name, budget: budget, rewards: model.Rewards{Fidelity: model.Recoverable}}
			s.Read(ctx, e)
			budget.spent.Add(e.bytes)
			return e.rewards, nil
		}})
	}
}

// rewardBudget bounds the memory of a model's structures, as one row of a file makes an array for all states.
type rewardBudget struct {
	file  string
	most  int64
	spent atomic.Int64
}

// Item is what earns a reward: a choice of a state, by its number in the model, or the state itself.
type Item struct{ State, Choice int }

// OfState returns the item that is a state itself.
func OfState(state int) Item { return Item{state, -1} }

// Earnings gathers the numbers of one structure. Its errors name the item, and the caller adds the place.
type Earnings struct {
	Game *game.Game

	name    string
	rewards model.Rewards
	budget  *rewardBudget
	bytes   int64
}

// DefineByFloats says that the file gives floats, and not the numbers that they stand for.
func (e *Earnings) DefineByFloats() { e.SetFidelity(model.Defining, nil) }

// SetFidelity says how well the file's floats stand for the numbers that were meant.
func (e *Earnings) SetFidelity(f model.Fidelity, warnings []string) {
	e.rewards.Fidelity, e.rewards.Warnings = f, warnings
}

// SetFloat gives an item its reward.
func (e *Earnings) SetFloat(item Item, amount float64) error {
	if !IsReward(math.Abs(amount)) || amount < 0 && !e.Game.Concurrent() {
		return e.Unfit(item, strconv.FormatFloat(amount, 'g', -1, 64))
	}
	if amount == 0 {
		return nil
	}
	amounts, i, count := &e.rewards.State, item.State, e.Game.NumStates()
	if item.Choice >= 0 {
		amounts, i, count = &e.rewards.Choice, item.Choice, e.Game.NumChoices()
	}
	if *amounts == nil {
		if e.bytes += 8 * int64(count); e.bytes+e.budget.spent.Load() > e.budget.most {
			input.Abort(fmt.Errorf("%s: %w: the model's rewards take more than %d bytes", e.budget.file, input.ErrLimit, e.budget.most))
		}
		*amounts = input.Make[float64](count)[:count]
	}
	(*amounts)[i] = amount
	return nil
}

// Set gives an item a reward that is known exactly.
func (e *Earnings) Set(item Item, amount expr.Rational) error {
	var sum expr.Sum
	sum.Add(amount, 1, 1)
	return e.SetSum(item, sum)
}

// SetSum gives an item a sum of rewards. It is rounded only once, which is all that the solver allows for.
func (e *Earnings) SetSum(item Item, sum expr.Sum) error {
	amount, accurate, readsBack := sum.Round()
	if !accurate || amount > 0 && amount < expr.MinProbability {
		return fmt.Errorf("%s is positive but below 2.2e-308, too small for floating point", e.Describe(item))
	}
	if !readsBack {
		e.rewards.Fidelity = model.Rounded
	}
	return e.SetFloat(item, amount)
}

// IsReward reports whether amount is finite, and not negative.
func IsReward(amount float64) bool { return amount >= 0 && amount <= math.MaxFloat64 }

// Unfit returns the error for an item whose amount, as the file has it, is no reward.
func (e *Earnings) Unfit(item Item, amount string) error {
	if e.Game.Concurrent() {
		return fmt.Errorf("%s is %s; it must be a finite number", e.Describe(item), input.Shorten(amount))
	}
	return fmt.Errorf("%s is %s; it must be a finite number, and not negative", e.Describe(item), input.Shorten(amount))
}

// Describe names the reward of an item, as the subject of a sentence.
func (e *Earnings) Describe(item Item) string {
	text := fmt.Sprintf("in state %d (%s), the reward", item.State, input.Shorten(e.Game.StateName(item.State)))
	if e.name != "" {
		text += fmt.Sprintf(" %q", input.Shorten(e.name))
	}
	if item.Choice < 0 {
		return text
	}
	first, _ := e.Game.Choices(item.State)
	text += fmt.Sprintf(" of choice %d", item.Choice-first)
	if action := e.Game.ActionName(item.Choice); action != "" {
		text += fmt.Sprintf(" (%q)", input.Shorten(action))
	}
	return text
}
