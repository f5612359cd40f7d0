package format

import (
	"context"
	"fmt"
	"io"
	"math/big"

	"github.com/sgnb/sgnb/solver/game"
)

// Values are the bounds of every state of a game, with what they answer.
type Values struct {
	Game *game.Game
	ValuesHeader
	// Exact says that every finite value has a fraction.
	Exact bool
	// At returns what is known of a state. What is not known is NaN or nil.
	At func(state int) (value, lower, upper float64, exact *big.Rat)
}

// ValuesHeader describes the run that gave some Values.
type ValuesHeader struct {
	Property   string  `json:"property"`
	Verdict    string  `json:"verdict,omitempty"`
	Method     string  `json:"method"`
	Epsilon    float64 `json:"epsilon"`
	Relative   bool    `json:"relative"`
	Status     string  `json:"status"`
	Converged  bool    `json:"converged"`
	Iterations int     `json:"iterations"`
}

func (v *Values) writer(_ context.Context, name string) (func(io.Writer) error, error) {
	return func(w io.Writer) error { return named(name).writeValues(w, v) }, checkSavesAnswers(name)
}

// Strategy is what one side plays in a game.
type Strategy struct {
	Game *game.Game
	StrategyHeader
	// States are those where the side has a choice. Guarantees has an entry for every state.
	States     []int
	Guarantees []float64
	Actions    func(state int) []TimedAction
	// Mixes stands for Actions in a concurrent game.
	Mixes func(state int) []TimedMix
	// Memory is nil unless the strategy is for a task.
	Memory *Memory
}

// StrategyHeader describes a Strategy from the initial state.
type StrategyHeader struct {
	Property  string `json:"property"`
	Player    string `json:"player"`
	SureOf    string `json:"sure_of"`
	Guarantee Number `json:"guarantee"`
	Optimal   bool   `json:"optimal"`
}

// TimedAction is played from one step until the next TimedAction of its state takes over.
type TimedAction struct {
	FromStep int    `json:"from_step"`
	Action   string `json:"action"`
}

func (s *Strategy) writer(_ context.Context, name string) (func(io.Writer) error, error) {
	return func(w io.Writer) error { return named(name).writeStrategy(w, s) }, checkSavesAnswers(name)
}

func checkSavesAnswers(name string) error {
	if !named(name).SavesAnswers() {
		return fmt.Errorf("the format %q is not %s", name, Names("", (*Format).SavesAnswers))
	}
	return nil
}
