package sgnb_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

// BenchmarkVerify reads a certificate and checks it. Every state has bounds of its own, so nothing is
// skipped: floats where play is short, and numbers of over 100 bits on the longest fair walk.
func BenchmarkVerify(b *testing.B) {
	for _, shape := range []struct{ name, command string }{
		{"short", "0.25:(x'=x+1) + 0.25:(x'=x-1) + x/(2*N):(x'=N) + (N-x)/(2*N):(x'=0)"},
		{"walk", "0.5:(x'=x+1) + 0.5:(x'=x-1)"},
	} {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprint(shape.name, "-", n), func(b *testing.B) {
				m := must(sgnb.Parse("dtmc const N; module m x:[0..N] init 1; [] x>0 & x<N -> "+shape.command+"; [] x=0 | x=N -> true; endmodule",
					sgnb.Const("N", n)))
				path := filepath.Join(b.TempDir(), "proof.json")
				must(0, must(must(m.Check("P=? [ F x=N ]")).Certificate()).Save(path))
				for b.Loop() {
					must(m.Verify(must(sgnb.LoadCertificate(path))))
				}
				b.ReportMetric(float64(b.N*m.Size().Transitions)/b.Elapsed().Seconds()/1e6, "Mtransitions/s")
			})
		}
	}
}
