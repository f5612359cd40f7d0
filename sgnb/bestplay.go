package sgnb

import (
	"context"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/solver/game"
)

// glanceTime bounds the search for best actions when a result merely shows itself.
const glanceTime = 3 * time.Second

// bestPlay is what both sides do at the start of play. A turn-based game has the
// choice, a concurrent one the mix, and a run that vouches for no play has neither.
type bestPlay struct {
	choice func(state int) int
	mix    func(state int, side game.Player) []float64
}

func (r *Result) hasBestPlay() bool {
	return r.Converged() && !r.isComputed() && !r.isCondition() && !r.hasMemory()
}

func (r *Result) bestPlay(ctx context.Context) (best bestPlay, _ error) {
	if !r.hasBestPlay() {
		return best, nil
	}
	p, err := r.profile(&config{ctx: ctx})
	switch {
	case err != nil || !p.Optimal():
	case r.raw.Game.Concurrent():
		best.mix = func(state int, side game.Player) []float64 { return p.Mix(state, 0, side) }
	default:
		best.choice = func(state int) int { return p.Choice(state, 0) }
	}
	return best, err
}

// glance returns the best play if it comes quickly.
func (r *Result) glance() bestPlay {
	ctx, cancel := context.WithTimeout(host.Context(), glanceTime)
	defer cancel()
	best, _ := r.bestPlay(ctx)
	return best
}
