package prism_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/format/explicit"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

var small = input.Limits{States: 300, Transitions: 3000, Nesting: 200, Bytes: 1 << 16}

// wantOwnError fails if bad input got as far as the game's or the solver's own checks.
func wantOwnError(t *testing.T, err error) {
	if errors.Is(err, game.ErrInvalid) || errors.Is(err, solver.ErrSettings) {
		t.Fatal(err)
	}
}

// wantWritable fails unless m can be written in the PRISM language and built again.
func wantWritable(t *testing.T, m *model.Model) {
	var text strings.Builder
	if format.Write(t.Context(), &text, "prism", format.Model{Model: m}) != nil {
		return // A label can fail to evaluate.
	}
	if again := Load(t, text.String()); again.Game.NumStates() > m.Game.NumStates() {
		t.Fatalf("%d states became %d", m.Game.NumStates(), again.Game.NumStates())
	}
}

func FuzzModel(f *testing.F) {
	for _, seed := range []string{
		Duel, Walk, strings.Replace(generated(5), "const first", "const first = 0", 1), strings.Replace(Chase, "const N", "const N = 2", 1),
		`global g : int; formula f = g>0 ? mod(g, 2) : pow(2, g); rate r = log(8, 2) / 1e1; const bool c = true => false <=> true;
		module m b : bool; [a] g<3 | b -> r:(g'=func(min, f+g, 4)) + 1-r:(b'=!b); endmodule
		module n = m [b=d] endmodule init g>=0 & g<round(1.5) endinit rewards "r" [a] b : -g^2; endrewards`,
		`module m a : [0..99999]; n : int; endmodule label " l " = a=2^1^2; init a*a+n=9 & (n>0 ? mod(n, 4)=1 : log(a, 3)<=1) & n>=-4 endinit`,
		crowd(3, 2), twoByTwo + `global g : bool; formula f = x'; module o x : [0..2]; y : [0..2];
		[a,c] x<2 -> 0.5:(x'=x+1)&(y'=f) + 0.5:(g'=y'=1); [] true -> (x'=y'); endmodule rewards [d,a] g : -x; endrewards`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := BuildWithin(t.Context(), text, "", small)
		if wantOwnError(t, err); err == nil {
			wantWritable(t, m)
		}
	})
}

func FuzzProperties(f *testing.F) {
	m := Must(Build(context.Background(), Duel, ""))
	f.Add(`const k = 2; label "l" = s>k; "n": <<1,prey>> Pmax=? [ !"l" U<=k "caught" ]; formula f = k/3;`)
	f.Add("[[1]] P>=0.3 [ G[1,2] P<1/2 [ X s=3 ] ] & \"init\"\nR{\"r\"}=? [ C ]\nfilter(min, s)\n<<*>> P min=? [ !(s=1 W s=2) ]")
	f.Add("P>=(1<2 ? 0.5 : 1) [ F -s<0 ]\n<a, PreSafety, gamma=1> Pmax=? [ F s=1 || F s>0 ]\n\" caught\" & s=init")
	f.Add(`"a": <<1>> Pmax=? [ F "caught" ]; "b": R{"steps"}min=? [ F s=3 {s<3}{min}{max} ]; filter(avg, "a"/(1-"a"), "a">0.3 | s=0); "b"`)
	f.Add(`"a": Pmin=? [ X s>2 ]; Pmax=? [ F filter(argmax, "a"*s) & "a"!=filter(first, "a", s>1) ]; filter(+, mod(round(9*"a"), s))`)
	f.Add(`"r": R{"steps"}max=? [ F s=3 ]; s>0 ? log("r", 2)-pow(-"r", s) : floor(min("r", 1e308)*-2.5); filter(count, "r"-"r"<=0/0); filter(print, s^2)`)
	f.Fuzz(func(t *testing.T, text string) {
		file, err := prism.ParseProperties(t.Context(), "p", text, small)
		if err != nil {
			return
		}
		for _, p := range file.List {
			a, err := query.Ask(t.Context(), m, query.Property{Property: p}, solver.Settings{MaxIterations: 200})
			if wantOwnError(t, err); err == nil && !(a.Result.Lower[0] <= a.Result.Upper[0]) {
				t.Fatalf("%s has crossed bounds", p.Text)
			}
		}
	})
}

func FuzzExplicit(f *testing.F) {
	f.Add("# Transitions (SMG) players: a b\n2:2 2 3\n0:1 0 0 1/2 a\n0:1 0 1 0.5 a\n1:0 0 1 1\n", "0=\"init\" 1=\"g\"\n1: 0 1\n", "(x,b)\n0:(1,true)\n1:(2,false)\n")
	f.Add("2 1\n0 1 1\n", "0=\"deadlock\"\n1: 0", "(x)\n0:(1)\n1:(2)\n")
	f.Fuzz(func(t *testing.T, tra, lab, sta string) {
		m, err := explicit.Read(t.Context(), explicit.Files{
			Transitions: &input.Source{Text: tra}, Labels: &input.Source{Text: lab}, States: &input.Source{Text: sta},
		}, small)
		if wantOwnError(t, err); err == nil {
			wantWritable(t, m)
		}
	})
}
