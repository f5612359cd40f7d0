package listing

import (
	"fmt"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
)

// The kinds of model that every reader refuses in the same words.
var (
	ErrContinuousTime = fmt.Errorf("continuous time (CTMC, MA) is %w", input.ErrUnsupported)
	ErrIntervals      = fmt.Errorf("intervals of probabilities are %w", input.ErrUnsupported)
	ErrObservations   = fmt.Errorf("partial observation (POMDP) is %w", input.ErrUnsupported)
	ErrParameters     = fmt.Errorf("parametric models are %w", input.ErrUnsupported)
	ErrConcurrent     = fmt.Errorf("in this format, concurrent games (CSG) are %w; they can be in the PRISM language or in sgnb's JSON", input.ErrUnsupported)
)

// TypeError refuses a type of model, as a file names it.
func TypeError(name string) error {
	name, cause := strings.ToLower(input.Shorten(name)), ""
	switch name {
	case "ctmc", "ctmdp", "ma", "markov automaton", "markovautomaton":
		cause = ": it has continuous time"
	case "idtmc", "imdp", "ipomdp", "ismg":
		cause = ": it has intervals of probabilities"
	case "pomdp":
		cause = ": it has partial observation"
	case "csg":
		cause = " in this format: it is a concurrent game, which can be in the PRISM language or in sgnb's JSON"
	}
	return fmt.Errorf("the model type %q is %w%s", name, input.ErrUnsupported, cause)
}
