package sgnb

import (
	"fmt"
	"sync"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
)

const (
	// A run is first drawn after pictureDelay, and then at most every pictureInterval.
	pictureDelay, pictureInterval = time.Second, 500 * time.Millisecond
	// It waits while it is drawn, so it then goes on for pictureRest times as long.
	pictureRest = 20
)

// liveRun shows the host a run that is under way: a line of text and, once it has proved slow, its convergence chart.
type liveRun struct {
	method  solver.Method
	verdict string

	// The searches for a result's strategies report here too, perhaps at the same time.
	mu  sync.Mutex
	due time.Time
}

func newLiveRun(method solver.Method) *liveRun {
	return &liveRun{method: method, due: time.Now().Add(pictureDelay)}
}

func (l *liveRun) report(p solver.Progress) {
	host.Progress(l.verdict + progressLine(l.method, p))
	l.mu.Lock()
	defer l.mu.Unlock()
	began := time.Now()
	if began.Before(l.due) {
		return
	}
	host.Picture(func() string {
		view, err := charts.Convergence(p.Result(), charts.ConvergenceOptions{})
		if err != nil {
			return "" // The run has no trace, or no bounds yet.
		}
		return view.SVG()
	})
	l.due = time.Now().Add(max(pictureInterval, pictureRest*time.Since(began)))
}

func progressLine(method solver.Method, p solver.Progress) string {
	if method == solver.VI {
		return fmt.Sprintf("%s: %s, estimate %s (not a bound)", p.Phase, words.Count(p.Iterations, "iteration"), short(p.Lower))
	}
	low, high := charts.FormatBounds(p.Lower, p.Upper)
	return fmt.Sprintf("%s: value in [%s, %s], %s, %s of %s done",
		p.Phase, low, high, words.Count(p.Iterations, "iteration"), words.Grouped(p.Solved), words.Count(p.States, "state"))
}
