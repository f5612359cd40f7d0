package prism_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	twoPlayers = "csg player p m endplayer player q n endplayer\n"
	// twoByTwo lets p play a or b, and q play c or d.
	twoByTwo = twoPlayers + "module m [a] true -> true; [b] true -> true; endmodule module n = m [a=c, b=d] endmodule\n"
)

func TestJointActionsOfTheInitialState(t *testing.T) {
	for name, c := range map[string]struct{ model, want, warning string }{
		"moves multiply, and so do distributions": {twoPlayers +
			`module m x : bool; [a] true -> 0.1:(x'=true) + 0.9:true; [b] true -> true; endmodule
			 module n y : bool; [c] true -> 0.3:(y'=true) + 0.7:true; [d] y -> true; endmodule`,
			"[a,c] 0.63:x=false,y=false 0.27:x=false,y=true 0.07:x=true,y=false 0.03:x=true,y=true; [b,c] 0.7:x=false,y=false 0.3:x=false,y=true", ""},
		"an idle player does not block": {twoPlayers +
			`module m x : bool; [a] x -> true; endmodule module n [c] true -> true; endmodule`, "[c] 1:x=false", ""},
		"a list is a set, and a module without a match keeps its variables": {twoByTwo +
			`module o x : [0..3]; [c,a] true -> (x'=1); [b,d] true -> (x'=2); endmodule`,
			"[a,c] 1:x=1; [a,d] 1:x=0; [b,c] 1:x=0; [b,d] 1:x=2", ""},
		"longer lists beat shorter ones": {twoByTwo +
			`module o x : [0..3]; [] true -> (x'=1); [a,c] true -> (x'=3); [a] true -> (x'=2); [b,c] x=1 -> (x'=0); endmodule`,
			"[a,c] 1:x=3; [a,d] 1:x=2; [b,c] 1:x=1; [b,d] 1:x=1", ""},
		"a player's modules pool their moves, and share those of one name": {
			`csg player p m, n endplayer
			 module m x : bool; [a] true -> (x'=true); [b] true -> true; endmodule module n = m [x=y, b=c] endmodule`,
			"[a] 1:x=true,y=true; [b] 1:x=false,y=false; [c] 1:x=false,y=false", ""},
		"a list is renamed too": {twoPlayers +
			`module m x : bool; [a] true -> true; [b] true -> true; [a,d] true -> (x'=true); endmodule module n = m [x=y, a=c, b=d, d=b] endmodule`,
			"[a,c] 1:x=false,y=false; [a,d] 1:x=true,y=false; [b,c] 1:x=false,y=true; [b,d] 1:x=false,y=false", ""},
		"if all are idle, the unlabelled commands fire together": {twoPlayers +
			`module m endmodule module n endmodule module o x : bool; [] true -> (x'=true); endmodule module r = o [x=y] endmodule`,
			"[] 1:x=true,y=true", ""},
		"without those it is a deadlock": {twoPlayers + `module m x : bool; [a] x -> true; endmodule module n endmodule`,
			"[] 1:x=false", "is a deadlock"},
		"a move without a matching command is dropped": {twoPlayers +
			`module m x : bool; [a] true -> true; [b,d] true -> true; endmodule module n [c] true -> true; [d] x -> true; endmodule`,
			"[a,c] 1:x=false", "m.prism:2:38: in the state (x=false), no command of the player p matches the joint action [b,c]"},
		"a condition that no player can meet": {twoPlayers +
			`module m x : bool; [a] true -> true; [a,never] true -> (x'=true); endmodule module n endmodule`,
			"[a] 1:x=false", "no player has the move never"},
		"next values follow the branch, in the order of their dependencies": {twoPlayers +
			`formula twice = 2*y';
			 module m x : [0..9]; b : bool; [a] x=0 -> 0.5:(b'=x'>3)&(x'=twice+x) + 0.5:(x'=x+1)&(b'=!z'); endmodule
			 module n y : [0..2]; z : bool; [c] true -> 0.2:(y'=1) + 0.8:(y'=z'?0:2); endmodule`,
			"[a,c] 0.1:x=1,b=true,y=1,z=false 0.4:x=1,b=true,y=2,z=false 0.1:x=2,b=false,y=1,z=false 0.4:x=4,b=true,y=2,z=false", ""},
		"next values are renamed, and may lie in other words": {twoPlayers +
			`module m w : int; x : int; [a] x=0 -> 0.5:(w'=1)&(x'=w'+1) + 0.5:(x'=w'+1)&(w'=2); endmodule
			 module n = m [w=y, x=z, a=c] endmodule module o s : int; [] x=0 -> (s'=10*x'+z'); endmodule`,
			"[a,c] 0.25:w=1,x=2,y=1,z=2,s=22 0.25:w=1,x=2,y=2,z=3,s=23 0.25:w=2,x=3,y=1,z=2,s=32 0.25:w=2,x=3,y=2,z=3,s=33", "deadlocks"},
		"a next value outside its range is read whole": {twoPlayers +
			`module m x : [0..1]; [a] true -> (x'=100); endmodule module n y : [0..200]; [c] true -> (y'=x'); endmodule`,
			"[a,c] 1:x=100,y=100", "outside its range"},
		"dependencies need not agree between joint actions": {twoPlayers +
			`module m x : [0..2]; [a] true -> (x'=y'); [b] true -> (x'=1); endmodule
			 module n y : [0..2]; [c,a] true -> (y'=2); [c,b] true -> (y'=x'); endmodule`,
			"[a,c] 1:x=2,y=2; [b,c] 1:x=1,y=1", ""},
	} {
		t.Run(name, func(t *testing.T) {
			m := Load(t, c.model)
			if got := Choices(m.Game, 0); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			if all := strings.Join(m.Warnings, "\n"); !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
				t.Errorf("the warnings are %q, want %q", all, c.warning)
			}
		})
	}
}

func TestBadConcurrentModels(t *testing.T) {
	const other = twoByTwo + "module o x : [0..1]; y : [0..1]; "
	for text, want := range map[string]string{
		"csg module m endmodule": "a csg needs players",
		twoPlayers + "module m [] true -> true; endmodule module n endmodule":                       "2:10: this command needs an action",
		twoPlayers + "module m [a] true -> true; endmodule module n [a] true -> true; endmodule":    "2:47: the action a is a move of both p and",
		twoPlayers + "module m [a] true -> true; [b,a] true -> true; endmodule module n endmodule":  "2:28: b and a are both moves of p",
		other + "[a,e] true -> true; endmodule":                                                     "3:37: no player has the move e",
		other + "[a] true -> true; [c] true -> true; endmodule":                                     "3:52: two commands of one module match the joint action [a,c]",
		other + "[a,c] true -> true; [c] true -> true; endmodule":                                   "two commands of one module match the joint action [a,c]",
		other + "[] true -> true; [] x=0 -> true; endmodule":                                        "two commands of one module match",
		other + "[] true -> (x'=y') & (y'=x'); endmodule":                                           "3:46: next values depend on each other in a cycle: x' → y' → x'",
		other + "[] true -> (x'=x'); endmodule":                                                     "cycle: x' → x'",
		other + "[] x'=0 -> true; endmodule":                                                        "3:37: x' is a next value, which can be read only",
		other + "[] f -> true; endmodule formula f = g; formula g = x'=0;":                          "the formula f reads a next value",
		other + `endmodule label "l" = x'=0;`:                                                       "x' is a next value",
		other + "endmodule rewards true : x'; endrewards":                                           "x' is a next value",
		other + "[] true -> (x'=k'); endmodule const k = 1;":                                        "k is a constant",
		other + "[] true -> (x'=mod(1, y')); endmodule":                                             "in the state (x=0,y=0), for the command [] on line 3",
		other + "endmodule rewards [a,e] true : 1; endrewards":                                      `no command has the action "e"`,
		other + "[] true -> (g'=x'); endmodule module r [] true -> (g'=1); endmodule global g:int;": "g is also set by the command []",
		"mdp module m x : bool; [] true -> (x'=!x'); endmodule":                                     "only on the right side of an update, in a csg",
		"smg module m [a,b] true -> true; endmodule":                                                "1:14: a list of actions needs a concurrent game",
		"smg player p [a,b] endplayer":                                                              "1:14: a player lists each action in brackets of its own",
		twoPlayers + `module m [a] true -> true; [b,c] true -> true; endmodule
			module n [c] true -> true; [d] true -> true; endmodule`: "2:28: no command of the player p matches the joint action [b,d], though",
	} {
		_, err := Build(t.Context(), text, "")
		WantError(t, err, want)
	}
}

func TestRewardsOfJointActions(t *testing.T) {
	m := Load(t, twoByTwo+`rewards [] true : 0.1; [a] true : 0.2; [d,a] true : -0.3; [b,c] true : -1/3; [a,b] true : 7; true : -2; endrewards
		rewards [b] true : -1/0; endrewards`)
	r := Must(m.RewardsAt(t.Context(), 1))
	if want := []float64{0.3, 0, -7.0 / 30, 0.1}; !slices.Equal(r.Choice, want) || r.State[0] != -2 || r.Fidelity != model.Recoverable {
		t.Errorf("got %+v, want %v", r, want)
	}
	_, err := m.RewardsAt(t.Context(), 2)
	WantError(t, err, "it must be finite")

	stuck := Load(t, twoPlayers+"module m endmodule module n endmodule rewards [] true : 1; true : 2; endrewards")
	if r := Must(stuck.RewardsAt(t.Context(), 1)); r.OfChoice(0) != 0 || r.OfState(0) != 2 {
		t.Errorf("a deadlock earns %+v", r)
	}
}

// crowd has n players who each walk on a ring.
func crowd(n, ring int) string {
	text := fmt.Sprintf(`csg player p0 m0 endplayer module m0 x0 : [0..%d];
		[go0] true -> 0.5:(x0'=mod(x0+1, %[1]d)) + 0.5:(x0'=mod(2*x0, %[1]d)); [stay0] mod(x0, 3)!=1 -> true; endmodule`, ring)
	for i := 1; i < n; i++ {
		text += fmt.Sprintf(" player p%d m%[1]d endplayer module m%[1]d = m0 [x0=x%[1]d, go0=go%[1]d, stay0=stay%[1]d] endmodule", i)
	}
	return text
}

func TestSidesOfAConcurrentModel(t *testing.T) {
	m := Load(t, crowd(3, 2))
	g := Must(m.Coalition([]bool{true, false, true}))
	rows, columns := g.MoveNames(0, game.Maximizer), g.MoveNames(0, game.Minimizer)
	if got := fmt.Sprint(rows, columns, g.PlayerNames(game.Maximizer)); got != "[go0,go2 go0,stay2 stay0,go2 stay0,stay2] [go1 stay1] [p0 p2]" {
		t.Error(got)
	}
	if _, _, choices := g.Matrix(0); g.ActionName(int(choices[2])) != "go0,go1,stay2" {
		t.Error(g.ActionName(int(choices[2])))
	}
}

func TestConcurrentModelIsTheSameOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := Load(t, crowd(3, 20))
	runtime.GOMAXPROCS(4)
	shared := Load(t, crowd(3, 20))
	if alone.Game.NumStates() != 8000 || !reflect.DeepEqual(alone.Game.Raw(), shared.Game.Raw()) || !reflect.DeepEqual(alone.Joint, shared.Joint) {
		t.Errorf("the games of %d and %d states differ", alone.Game.NumStates(), shared.Game.NumStates())
	}
}

func TestLimitsOfConcurrentModels(t *testing.T) {
	for _, c := range []struct {
		players int
		limits  input.Limits
		want    string
	}{
		{70, input.Limits{}, "joint actions"},
		{8, input.Limits{Transitions: 1000}, "one state has more than 1000 transitions"},
		{3, input.Limits{States: 5}, "states"},
	} {
		_, err := BuildWithin(t.Context(), crowd(c.players, 4), "", c.limits)
		if WantError(t, err, c.want); !errors.Is(err, input.ErrLimit) {
			t.Errorf("%v is not ErrLimit", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source := Must(Parse(ctx, crowd(4, 1000), input.Limits{}))
	if _, err := source.Build(ctx, model.Options{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkConcurrent(b *testing.B) {
	for b.Loop() {
		Must(Build(b.Context(), crowd(3, 30), ""))
	}
}
