package prism_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
)

func TestErrorShowsThePlace(t *testing.T) {
	_, err := Build(t.Context(), "mdp\nmodule m count : [0..1];\n\t[] cuont=0 -> true;\nendmodule", "")
	want := `m.prism:3:5: unknown variable, constant or formula "cuont"; did you mean "count"?
   [] cuont=0 -> true;
      ^`
	if placed, ok := errors.AsType[*input.Error](err); !ok || placed.Error() != want {
		t.Errorf("got %v\nwant %s", err, want)
	}
	_, err = Build(t.Context(), "const a = "+strings.Repeat("1+", 5000)+"$"+strings.Repeat("é", 5000), "")
	if lines := strings.Split(err.Error(), "\n"); len(err.Error()) > 400 || []rune(lines[1])[len(lines[2])-1] != '$' {
		t.Errorf("a long line gives %v", err)
	}
}

func TestBadModels(t *testing.T) {
	in := func(commands string) string { return "module m x : [0..3]; b : bool;\n" + commands + "\nendmodule\n" }
	for model, want := range map[string]string{
		"":                                       "1:1: the model has no module",
		"moduel m endmodule":                     `1:1: unknown keyword "moduel"; did you mean "module"?`,
		"const N\n" + in(""):                     `1:8: expected ";", found "module"`,
		"const float p = 1;":                     `1:7: expected int, double or bool, found "float"`,
		"module m\n\n":                           "1:9: expected a variable, a command or endmodule, found the end of the text",
		"mdp dtmc":                               "1:5: the model's type is already given as mdp",
		"label goal = true;":                     "1:7: expected the name of a label, in double quotes",
		`label "goal = true;`:                    "1:7: this quotation mark is not closed",
		in("[] x=0 -> (x'=1)"):                   `2:17: expected ";", found "endmodule"`,
		in("[] x=0 -> (x=1);"):                   "2:16: expected updates such as (x'=1)",
		in("[] x=0 → true;"):                     "2:8: unexpected character '→' (U+2192), a typographic arrow; write ->",
		in("[] x -> true;"):                      "2:4: a guard must be a bool, but this is an int",
		in("[] b+1=2 -> true;"):                  `2:5: "+" cannot be applied to a bool and an int`,
		in("[] true -> (x'=x/2);"):               "2:16: the new value of this variable must be an int, but this is a double",
		in("[] true -> (y'=1);"):                 `2:13: unknown variable "y"`,
		in("[] true -> (x'=1)&(x'=2);"):          "2:20: x is set twice",
		in("[] flor(x)=1 -> true;"):              `2:4: unknown function "flor"; did you mean "floor"?`,
		in("[] mod(x)=1 -> true;"):               "2:4: mod takes two arguments, not 1",
		in("[] mod(x, 0.5)=1 -> true;"):          "2:11: an argument of mod must be an int",
		in("[] x<3000000000 -> true;"):           "2:6: integer overflow",
		in(`[] "l" -> true;`):                    "2:4: a label can be used only in a property",
		in("x : bool;"):                          "2:1: x is also declared as a variable on line 1",
		in("y : [2..1];"):                        "2:1: the range [2..1] of y is empty",
		in("y : [0..x];"):                        "2:9: the bound of a range must be constant",
		in("y : [0..1] init 2;"):                 "2:17: the initial value 2 of y is outside its range [0..1]",
		in("") + "init x>5 endinit":              "4:6: no state satisfies init...endinit",
		in("") + "const c = 0.5;":                "4:11: the value of the int constant c must be an int",
		in("") + "const c = d; const d = c;":     "4:7: the constant c is recursive: c → d → c",
		in("") + "formula f = 1 + f;":            "4:9: the formula f is recursive: f → f",
		in("") + "const c = 65536 * 65536;":      "4:17: integer overflow: 4294967296",
		in("") + "const c = pow(2, 31);":         "4:11: integer overflow",
		in("") + "const c = pow(2, -1);":         "4:11: the integer 2 has the negative exponent -1",
		in("") + "const c = floor(1/0);":         "4:11: integer overflow",
		in("") + `label "init" = true;`:          `4:7: the label "init" is built in`,
		in("") + "module n = m [x=y] endmodule":  "4:8: the module n must rename the variable b",
		in("") + "module n = n [x=y] endmodule":  "4:12: the module n is a copy of a copy without end",
		in("") + "module n = mm [] endmodule":    `4:12: unknown module "mm"; did you mean "m"?`,
		in("") + "rewards true : b; endrewards":  "4:16: a reward must be a number",
		in("") + "rewards [a] b : 1; endrewards": `4:10: no command has the action "a"`,

		in("") + "module n [] true -> (x'=1); endmodule":                                         "4:22: the module n cannot update x",
		in("") + "smg player p m endplayer player q m endplayer":                                 "4:35: m already belongs to the player p",
		in("[] x=0 -> 0.5:true + 0.49:true;"):                                                    "2:1: probabilities sum to 0.99, not 1, in the state (x=0,b=false), for the command [] on line 2 in the module m",
		in("[] x=0 -> x-1:true + 2:true;"):                                                       "2:1: a probability is -1, in the state (x=0,b=false)",
		in("[] x=0 -> x/x:true;"):                                                                "2:1: a probability is NaN",
		in("[a] f=0 -> true;") + "formula f = mod(1, x);":                                        "4:13: mod(1, 0) has a zero modulus, in the state (x=0,b=false), for the command [a] on line 2 in the module m: [a] f=0 -> true",
		in("n : int init 2; [] true -> (n'=n*n);"):                                               "2:33: integer overflow: 4294967296 does not fit 32 bits, in the state (x=0,b=false,n=65536)",
		in("[a] true -> true; [c] true -> true;") + "smg player p m endplayer":                   "2:19: there are 2 choices but no player owns any (list [c] in",
		in("[] true -> true; [a] true -> true;") + "player p m endplayer player q [a] endplayer": "2:18: two players can move at once: p, by the command [] on line 2",
	} {
		_, err := Build(t.Context(), model, "")
		WantError(t, err, "m.prism:"+want)
	}
}

func TestUnsupportedModelsAreRefusedByName(t *testing.T) {
	for model, want := range map[string]string{
		"ctmc": "1:1: the model type ctmc", " pta": "1:2: the model type pta", "icsg": "1:1: the model type icsg",
		"pomdp": "1:1: the model type pomdp", "stochastic": "1:1: the model type stochastic (ctmc)",
		"module m endmodule\nsystem m endsystem": "2:1: system...endsystem", "module m c : clock;": "1:14: clocks",
	} {
		_, err := Build(t.Context(), model, "")
		if WantError(t, err, want); !errors.Is(err, input.ErrUnsupported) {
			t.Errorf("%v is not ErrUnsupported", err)
		}
	}
}

func TestBadConstants(t *testing.T) {
	const model = "const size; const double p; const bool b = true; module m endmodule"
	for given, want := range map[string]string{
		"":               `1:7: the constants size, p have no value; set them with --const size=…,p=… or, in Go, sgnb.Const("size", …)`,
		"size=1":         "1:26: the constant p has no value",
		"sise=1":         `the model has no constant "sise"; did you mean "size"?`,
		"b=false":        "1:40: the constant b already has a value",
		"size=0.5,p=1":   "1:7: the constant size is an int, but was given 0.5",
		"size=1,p=1/":    `1:26: cannot read "1/", given for the constant p: expected an expression`,
		"size=1,p=false": "1:26: the constant p is a double, but was given false",
	} {
		_, err := Build(t.Context(), model, given)
		WantError(t, err, want)
	}
	for _, given := range []string{"N", "N=", "=3", "N=1,N=2", "p=0,5"} {
		if _, err := prism.ParseConstants(given); err == nil {
			t.Errorf("%q passes as constants", given)
		}
	}
}

func TestProgressAndCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reported := 0
	_, err := Must(Parse(ctx, endless, input.Limits{})).Build(ctx, model.Options{Progress: func(states, _ int) {
		reported = states
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || reported == 0 {
		t.Errorf("got %v after %d states", err, reported)
	}
}
