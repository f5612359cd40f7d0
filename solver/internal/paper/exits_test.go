package paper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/gen"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// meter is a monitor that halts after a number of iterations or an amount of work.
type meter struct {
	method.Monitor
	iterations, maxIterations int
	work, maxWork             int
	tick                      func()
}

func (m *meter) Proceed(work int) bool { m.work += work; return !m.Halted() }
func (m *meter) Stopped() bool         { return m.Halted() }
func (m *meter) Iterations() int       { return m.iterations }
func (m *meter) Credit(method.Use)     {}
func (m *meter) Worked(string, int64)  {}

func (m *meter) Halted() bool {
	return m.iterations >= m.maxIterations || m.maxWork > 0 && m.work > m.maxWork
}

func (m *meter) Tick() {
	if m.iterations++; m.tick != nil {
		m.tick()
	}
}

// start returns the algorithm on what w has written, or nil if graph analysis leaves nothing to do.
func start(t testing.TB, w *gen.Writer, options Options, m *meter) *Algorithm {
	source, err := w.Game()
	if err != nil {
		t.Fatal(err)
	}
	raw, n := source.Raw(), source.NumStates()
	g := &interval.Game{
		Graph:       graph.Graph{ChoiceStart: raw.ChoiceStart, BranchStart: raw.BranchStart, Successor: raw.Successor},
		Probability: raw.Probability, Ceiling: 1, Tiny: 0x1p-1022, Lower: make([]float64, n), Upper: make([]float64, n),
	}
	for _, owner := range raw.Owner {
		g.Reacher = append(g.Reacher, owner == game.Maximizer)
	}
	class, reverse := make([]graph.Class, n), g.Reverse()
	class[gen.Win] = graph.One
	graph.Classify(&g.Graph, reverse, class, nil)
	var unknown []int32
	for s, c := range class {
		switch c {
		case graph.One:
			g.Lower[s], g.Upper[s] = 1, 1
		case graph.Open:
			g.Upper[s], unknown = 1, append(unknown, int32(s))
		}
	}
	if unknown == nil {
		return nil
	}
	options.Precision.Width = 2e-6
	return New(g, reverse, unknown, options, m)
}

// nestedGame draws a game of up to 400 states whose moves are mostly short steps along a
// line or a grid, so that end components nest deeply. Few probabilities occur, which makes
// ties, and some differ only by rounding.
func nestedGame(seed uint64) *gen.Writer {
	random := rand.New(rand.NewPCG(seed, 1))
	n := 2 + random.IntN([]int{12, 60, 400}[random.IntN(3)])
	stride, far := 1+random.IntN(8), random.Float64()*random.Float64()/2
	minimizers, leaks, tosses := random.Float64()*0.4, 0.05+random.Float64()*0.6, random.Float64()*0.5
	chances := [][]float64{
		{0.5},
		{0.25, 0.5, 0.75},
		{0.3, math.Nextafter(0.3, 1), 0.1, 0.7},
		{0.5, 1e-9, 1e-18, 1e-160},
		{random.Float64(), random.Float64(), random.Float64(), random.Float64(), random.Float64()},
	}[random.IntN(5)]
	chance := func() float64 { return chances[random.IntN(len(chances))] }
	w := gen.NewWriter()
	for s := range n {
		near := func() int {
			if random.Float64() < far {
				return gen.First + random.IntN(n)
			}
			return gen.First + min(max(s+[]int{-1, 1, -stride, stride}[random.IntN(4)], 0), n-1)
		}
		if random.Float64() < minimizers {
			w.State(game.Minimizer).To(gen.First+(s+1)%n).Toss(0.5, gen.First+(s+1)%n, near())
			continue
		}
		w.State(game.Maximizer).To(gen.First + (s+1)%n)
		for range 1 + random.IntN(3) {
			if random.Float64() < tosses {
				w.Toss(chance(), near(), near())
			} else {
				w.To(near())
			}
		}
		for s == 0 && random.IntN(4) > 0 || random.Float64() < leaks {
			if p, q := chance(), chance(); random.IntN(3) == 0 {
				w.Toss(p, gen.Win, gen.Lose)
			} else {
				w.Choice(gen.P(p*q/2+1e-300, gen.Win), gen.P(p*(1-q/2), gen.Lose), gen.P(1-p, near()))
			}
		}
	}
	return w
}

// sameIterates runs fast for up to 40 iterations, and compares all its variables with the oracle's after each.
func sameIterates(t *testing.T, name string, fast *Algorithm, oracle plain) {
	m := fast.monitor.(*meter)
	m.maxIterations, m.tick = 40, func() {
		oracle.iterate()
		for s := range fast.game.NumStates() {
			if got, want := fast.At(s), oracle.At(s); got != want {
				t.Fatalf("%s, iteration %d, state %d:\n got %+v\nwant %+v", name, m.iterations, s, got, want)
			}
		}
		if !slices.Equal(fast.game.Lower, oracle.game.Lower) || !slices.Equal(fast.game.Upper, oracle.game.Upper) {
			t.Fatalf("%s, iteration %d: the bounds differ", name, m.iterations)
		}
	}
	fast.SoundValueIteration()
}

func TestIteratesAreThoseOfThePlainRecursion(t *testing.T) {
	games, contested, incremental := uint64(600), 0, 0
	if testing.Short() {
		games /= 4
	}
	for seed := range games {
		w, options := nestedGame(seed), Options{PerSCC: seed%5 == 0, NoDelay: seed%7 == 0}
		fast := start(t, w, options, &meter{maxIterations: 1})
		if fast == nil {
			continue
		}
		// Neither the size from which it is incremental nor the room in the cache may matter.
		fast.minStates = []int{fast.minStates, 0, math.MaxInt, 4}[seed%4]
		fast.cacheRoom = []int{fast.cacheRoom, 0, 300}[seed%3]
		sameIterates(t, fmt.Sprint("seed ", seed), fast, plain{start(t, w, options, &meter{maxIterations: 1})})
		if fast.shrinking != nil {
			incremental++
		}
		if fast.contested >= 0 {
			contested++
		}
	}
	if incremental < int(games)/3 || contested < int(games)/50 {
		t.Errorf("of %d games, only %d were solved incrementally and %d had a contested exit", games, incremental, contested)
	}
}

// shapes are families of one end component of about n states, with others nested in it.
var shapes = map[string]func(n int) *gen.Writer{
	// Minimizer picks one of two corridors, each with an exit at its far end.
	"corridors": func(n int) *gen.Writer {
		w, length := gen.NewWriter(), n/2
		w.State(game.Minimizer).To(gen.First + 1).To(gen.First + 1 + length)
		for side, p := range []float64{0.5, 0.4} {
			back := gen.First
			for i := range length {
				s := gen.First + 1 + side*length + i
				if w.State(game.Maximizer).To(back); i < length-1 {
					w.To(s + 1)
				} else {
					w.Toss(p, gen.Win, gen.Lose)
				}
				back = s
			}
		}
		return w
	},
	// The exits at the two ends of a corridor differ only by rounding, so that many levels are contested.
	"near-ties": func(n int) *gen.Writer {
		w := gen.NewWriter()
		w.State(game.Maximizer).Toss(0.3, gen.Win, gen.Lose).To(gen.First + 1)
		for s := 1; s < n-1; s++ {
			w.State(game.Maximizer).To(gen.First + s - 1).To(gen.First + s + 1)
		}
		w.State(game.Maximizer).Toss(math.Nextafter(0.3, 1), gen.Win, gen.Lose).To(gen.First + n - 2)
		return w
	},
	"ring": func(n int) *gen.Writer {
		return withExits(n, func(s int) []int { return []int{(s + 1) % n, (s + n - 1) % n} })
	},
	"ladder": func(n int) *gen.Writer {
		return withExits(n, func(s int) []int { return []int{min(s+1, n-1), 0} })
	},
	"tree": func(n int) *gen.Writer {
		return withExits(n, func(s int) []int { return []int{(s - 1) / 2, min(2*s+1, n-1), min(2*s+2, n-1)} })
	},
	"torus": func(n int) *gen.Writer {
		side := int(math.Sqrt(float64(n)))
		return withExits(n, func(s int) []int { return []int{(s + 1) % n, (s + n - 1) % n, (s + side) % n, (s + n - side) % n} })
	},
	"expander": func(n int) *gen.Writer {
		random := rand.New(rand.NewPCG(1, 2))
		return withExits(n, func(s int) []int { return []int{(s + 1) % n, random.IntN(n), random.IntN(n)} })
	},
}

// withExits gives each of n states of Maximizer its moves, and an exit that is better than those before it.
func withExits(n int, moves func(s int) []int) *gen.Writer {
	w := gen.NewWriter()
	for s := range n {
		w.State(game.Maximizer).Toss(float64(s+1)/float64(n+1), gen.Win, gen.Lose)
		for _, to := range moves(s) {
			w.To(gen.First + to)
		}
	}
	return w
}

func TestShapesKeepTheirIterates(t *testing.T) {
	for name, shape := range shapes {
		w := shape(150)
		sameIterates(t, name, start(t, w, Options{}, &meter{maxIterations: 1}), plain{start(t, w, Options{}, &meter{maxIterations: 1})})
	}
}

func TestSearchForExitsStopsWithinAnIteration(t *testing.T) {
	const n = 2000
	for _, minStates := range []int{0, math.MaxInt} {
		m := &meter{maxIterations: 1}
		a := start(t, shapes["corridors"](n), Options{}, m)
		a.minStates, m.maxWork = minStates, len(a.game.Successor)+n/4
		a.SoundValueIteration()
		if m.iterations > 0 || m.work > m.maxWork+2*n {
			t.Errorf("minStates %d: %d iterations and %d work, with a limit of %d", minStates, m.iterations, m.work, m.maxWork)
		}
	}
}

// BenchmarkBestExitSets times an iteration, averaged over the first 20.
func BenchmarkBestExitSets(b *testing.B) {
	const iterations = 20
	for name, shape := range shapes {
		for _, n := range []int{300, 3000} {
			w := shape(n)
			b.Run(fmt.Sprint(name, "-", n), func(b *testing.B) {
				done := 0
				for b.Loop() {
					m := &meter{maxIterations: iterations}
					start(b, w, Options{}, m).SoundValueIteration()
					done += m.iterations
				}
				b.ReportMetric(b.Elapsed().Seconds()*1000/float64(done), "ms/iteration")
			})
		}
	}
}
