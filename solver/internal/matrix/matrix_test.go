package matrix

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

func fill(g *Game, rows, columns int, entry func() float64) {
	g.Resize(rows, columns)
	for i := range g.Entries {
		g.Entries[i] = entry()
	}
}

// secured returns what each of the mixes is sure of.
func secured(g *Game) (lower, upper float64) {
	columns, rows := make([]float64, g.Columns), make([]float64, g.Rows)
	for k, a := range g.Entries {
		i, j := k/g.Columns, k%g.Columns
		columns[j] += g.Mix[0][i] * a
		rows[i] += g.Mix[1][j] * a
	}
	return slices.Min(columns), slices.Max(rows)
}

func TestMixesAreOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for name, entry := range map[string]func() float64{
		"general":    random.NormFloat64,
		"degenerate": func() float64 { return float64(random.IntN(3)) / 3 },
		"near ties":  func() float64 { return float64(random.IntN(3))/3 + float64(random.IntN(3))*1e-13 },
		"ties":       func() float64 { return float64(random.IntN(3))/3 + float64(random.IntN(3))*1e-16 },
		"spread":     func() float64 { return math.Pow(10, -float64(random.IntN(12))) },
	} {
		var g Game
		for range 20_000 {
			fill(&g, 1+random.IntN(9), 1+random.IntN(9), entry)
			g.Solve()
			if lower, upper := secured(&g); !(upper-lower < 1e-11) {
				t.Fatalf("%s: the mixes %v secure %v and %v in %v", name, g.Mix, lower, upper, g.Entries)
			}
		}
	}
}

func TestAnyEntriesGiveDistributions(t *testing.T) {
	random, entries := rand.New(rand.NewPCG(1, 0)), []float64{0, 5e-324, 1e-300, 1, -1, 1e300, math.MaxFloat64, -math.MaxFloat64}
	var g Game
	for range 20_000 {
		fill(&g, 1+random.IntN(5), 1+random.IntN(5), func() float64 { return entries[random.IntN(len(entries))] })
		g.Solve()
		for _, mix := range g.Mix {
			sum := 0.0
			for _, chance := range mix {
				sum += chance
			}
			if !(math.Abs(sum-1) < 1e-15) || slices.Min(mix) < 0 {
				t.Fatalf("%v gives %v", g.Entries, mix)
			}
		}
	}
}

// BenchmarkSolve compares with gonum's simplex, which finds only one of the mixes.
func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{2, 3, 8} {
		random := rand.New(rand.NewPCG(1, 0))
		var g Game
		entry := func() float64 { return 1 + random.Float64() }
		b.Run("own/"+strconv.Itoa(n), func(b *testing.B) {
			for b.Loop() {
				fill(&g, n, n, entry)
				g.Solve()
			}
		})
		b.Run("gonum/"+strconv.Itoa(n), func(b *testing.B) {
			a, costs, ones, slacks := mat.NewDense(n, 2*n, nil), make([]float64, 2*n), slices.Repeat([]float64{1}, n), make([]int, n)
			for b.Loop() {
				for i := range n {
					for j := range n {
						a.Set(i, j, entry())
					}
					a.Set(i, n+i, 1)
					costs[i], slacks[i] = -1, n+i
				}
				if _, _, err := lp.Simplex(costs, a, ones, 1e-12, slacks); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
