package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/gen"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// checkTimeline requires that the bounds of every moment are at least as wide as [below, above], never widen, and end as the result's.
func checkTimeline(t failer, r *Result, below, above []float64) {
	t.Helper()
	line := r.Trace.Timeline
	for k, now := range line.Moments {
		before, last := line.Moments[max(k-1, 0)], k == len(line.Moments)-1
		for i, s := range slices.Concat(r.Trace.States, line.Sample) {
			lower, upper := now.Lower[i], now.Upper[i]
			if !(before.Lower[i] <= lower && lower <= below[s] && above[s] <= upper && upper <= before.Upper[i]) ||
				upper-lower > now.Gap || last && (lower != r.Lower[s] || upper != r.Upper[s]) {
				t.Fatalf("%+v: moment %d gives state %d [%v, %v] and the gap %v, after [%v, %v]; the value is %v",
					r.Settings, k, s, lower, upper, now.Gap, before.Lower[i], before.Upper[i], above[s])
			}
		}
	}
}

// stages is a chain of n stages, each of which is a loop of some states with a way on. One state makes no loop.
func stages(t failer, n, loop int) *game.Game {
	w := gen.NewWriter()
	for i := range n * loop {
		first := gen.First + i/loop*loop
		on := first + loop
		if i/loop == n-1 {
			on = gen.Win
		}
		w.State(game.Maximizer)
		w.Choice(gen.P(0.5, first+(i+1)%loop), gen.P(0.5-1e-5, on), gen.P(1e-5, gen.Lose))
	}
	return must(w.Game())(t)
}

// walk is a fair one, which needs the cure.
func walk(t failer, n int) *game.Game {
	w := gen.NewWriter()
	for i := range n {
		down, up := gen.First+i-1, gen.First+i+1
		if i == 0 {
			down = gen.Lose
		}
		if i == n-1 {
			up = gen.Win
		}
		w.State(game.Maximizer)
		w.Choice(gen.P(0.5, down), gen.P(0.5, up))
	}
	return must(w.Game())(t)
}

func TestTimelineFollowsEachKindOfWork(t *testing.T) {
	leaky := must(gen.Leaky(2000, slowLeak, 1))(t)
	for name, c := range map[string]struct {
		g        *game.Game
		settings Settings
		phases   []string
	}{
		"one pass":   {stages(t, 20_000, 1), Settings{}, []string{method.InClosed}},
		"tiny loops": {stages(t, 4000, 2), Settings{}, []string{method.InSweeps}},
		"the cure":   {walk(t, 2000), Settings{}, []string{method.InSweeps, method.InCure}},
		"no cure":    {walk(t, 2000), Settings{WholeGame: true, MaxIterations: 20_000}, []string{method.InSweeps}},
		"the paper":  {leaky, Settings{Method: SVIPaper, MaxIterations: 30}, []string{method.InSweeps}},
		"exact":      {stages(t, 100, 2), Settings{Method: Exact}, []string{method.InRationals}},
	} {
		t.Run(name, func(t *testing.T) {
			c.settings.Trace = &TraceSettings{}
			r, again := solved(t, c.g, c.settings), solved(t, c.g, c.settings)
			checkTimeline(t, r, r.Lower, r.Upper)
			line := r.Trace.Timeline
			if !slices.Equal(line.Phases[1:], c.phases) || line.Phases[0] != method.InGraph || len(line.Moments) < 16 || len(line.Moments) > maxMoments {
				t.Errorf("%d moments of the phases %q", len(line.Moments), line.Phases)
			}
			for i := range line.Moments {
				line.Moments[i].Elapsed, again.Trace.Timeline.Moments[i].Elapsed = 0, 0
			}
			if !reflect.DeepEqual(line, again.Trace.Timeline) {
				t.Error("the same run has another timeline")
			}
		})
	}
}

func TestWholeGameSweepsAllStatesTogether(t *testing.T) {
	g := stages(t, 50, 2)
	for _, m := range []Method{SVI, BVI} {
		r := solved(t, g, Settings{Method: m, WholeGame: true, Trace: &TraceSettings{}})
		checkConverged(t, r)
		sweeps := r.Techniques[len(r.Techniques)-1]
		work := r.Trace.Timeline.Moments[len(r.Trace.Timeline.Moments)-1].Work[1]
		if sweeps.Components != 1 || sweeps.States != 100 || math.Abs(work/float64(r.Iterations)-1) > 0.01 {
			t.Errorf("%s used %+v, and %v passes", m, r.Techniques, work)
		}
	}
	if err := (Settings{Method: Exact, WholeGame: true}).Validate(); err == nil {
		t.Error("exact takes WholeGame")
	}
}

func TestProgressHasTheResultSoFar(t *testing.T) {
	var kept Progress
	var early *Result
	r := solved(t, walk(t, 2000), Settings{
		Method: BVI, Trace: &TraceSettings{}, TimeLimit: time.Minute,
		Progress: func(p Progress) {
			if early == nil {
				kept, early = p, p.Result()
			}
		},
		Enough: func(func(int) (float64, float64)) bool { return early != nil },
	})
	if early == nil || early.Status != "" || kept.Result() != nil {
		t.Fatalf("got %v during the run, and %v after it", early, kept.Result())
	}
	checkTimeline(t, early, r.Lower, r.Upper)
}

// BenchmarkTrace solves with and without the default trace by turns, and gives the ratio of the times.
// The order is random, lest garbage collection always fall on the same one.
func BenchmarkTrace(b *testing.B) {
	for _, n := range []int{1000, 10_000, 300_000} {
		for name, g := range map[string]*game.Game{
			"one pass": stages(b, n, 1), "tiny loops": stages(b, n/2, 2), "walk": walk(b, n), "leaky": must(gen.Leaky(n, 0.3, 1))(b),
		} {
			b.Run(fmt.Sprintf("%s/states=%d", name, n), func(b *testing.B) {
				var times [2]time.Duration
				for b.Loop() {
					for _, i := range rand.Perm(2) {
						times[i] += solved(b, g, Settings{Trace: []*TraceSettings{nil, {}}[i]}).Duration
					}
				}
				b.ReportMetric(float64(times[1])/float64(times[0]), "traced/plain")
			})
		}
	}
}
