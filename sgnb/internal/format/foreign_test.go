package format_test

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/solver/game"
)

const combined = `# Transitions (SMG)
3:2 4 5
0:1 0 1 0.25 a
0:1 0 2 0.75 a
0:1 1 2 1 b
1:0 0 1 1
2:0 0 2 1

# States
(n,done)
0:(0,false)
1:(1,true)
2:(-1,true)

# Labels
0="init" 1="deadlock" 2="won"
0: 0
1: 2

# Reward structure "time"
# State rewards
3 1
0 1

# Reward structure "time"
# Transition rewards
3 4 1
0 1 2 5
`

const directEncoding = `// Exported by a test
@type: MDP
@value_type: rational
@parameters

@placeholders
$0 : 1/3
$1 : 12
@reward_models
time cost
@nr_states
3
@nr_choices
4
@model
state 0 [1, $1] "far away"
//[n=-1	& !done]
	action 0 [0, 0]
		0 : 1
state 1 [0, 0] init
//[n=0	& !done]
	action go [1/2, 0]
		0 : (2)/(3)
		2 : $0
	action __NOLABEL__ [0, 0]
		0 : 1
state 2 [0, 0] won deadlock
//[n=7	& done]
	action 0 [0, 0]
		2 : 1
`

// drn returns a chain of two states in which the first has the given lines.
func drn(header, first string) string {
	return "@type: DTMC\n" + header + "@nr_states\n2\n@model\nstate 0" + first + "\nstate 1\naction 0\n1 : 1\n"
}

func wantChoices(t *testing.T, m *model.Model, want string) {
	t.Helper()
	if got := Choices(m.Game, m.Game.Initial()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAdversaries(t *testing.T) {
	for text, want := range map[string]string{
		"3 4\n0 0 1 0.25 roll\n0 0 2 0.75 roll\n1 0 1 1 stay\n2 0 2 1 stay\n": "[roll] 0.25:x=1 0.75:x=2",
		"3 3\n1 0 1 1\n0 0 1 0.25 \n0 0 2 0.75 \n":                            "[] 0.25:x=1 0.75:x=2",
		"3 ?\n0 0 1 2.5e-1 roll\n0 0 2 0.75 roll\n":                           "[roll] 0.25:x=1 0.75:x=2",
		"3 ? ?\n0 0 1 0.25\n0 0 2 0.75\n":                                     "[] 0.25:x=1 0.75:x=2",
		"3 ?\n0 1 0.25 -\n0 2 0.75 -\n":                                       "[] 0.25:x=1 0.75:x=2",
		"3 ?\n0 1 0.25 a\n0 2 0.5 a\n0 2 0.25 b\n":                            "[] 0.25:x=1 0.75:x=2",
		"3 2\n0 1 0.25 1\n0 2 0.75 1\n":                                       "[1] 0.25:x=1 0.75:x=2",
	} {
		m := Load(t, text)
		wantChoices(t, m, want)
		WantValue(t, m, "P=? [ F x=1 ]", 0.25)
	}
}

func TestOneFileWithSections(t *testing.T) {
	// The files beside it are of another model.
	m := Must(Open(t, writeFiles(t, combined, "0=\"init\"\n2: 0\n", "")))
	wantChoices(t, m, "[a] 0.75:n=-1,done=true 0.25:n=1,done=true; [b] 1:n=-1,done=true")
	WantValue(t, m, `<<2>> Pmax=? [ F "won" & n=1 ]`, 0.25)
	WantValue(t, m, `<<1>> Pmax=? [ F "won" ]`, 0)
	wantChoices(t, Load(t, "2 2\n# States\n0 1 1\n# Labels\n1 1 1 a#1\n"), "[] 1:x=1")
}

func TestStormsExplicitFiles(t *testing.T) {
	path := writeFiles(t, "mdp\n1 1 0 1\n1 0 3 0.5\n1 0 2 0.5\n", "#DECLARATION\ninit good\nnone\n#END\n1 init\n3 good\n", "")
	if err := os.WriteFile(strings.TrimSuffix(path, "tra")+"chlab", []byte("#DECLARATION\na b\n#END\n1 0 a b\n1 1 b\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	m := Must(Open(t, path))
	wantChoices(t, m, "[a_b] 0.5:x=2 0.5:x=3; [b] 1:x=0")
	WantValue(t, m, `Pmax=? [ F "good" | "none" ]`, 0.5)
	if m = Load(t, "DTMC\n0 1 1\n1 1 1\n"); m.Type != model.DTMC || !strings.Contains(m.Warnings[0], "initial") {
		t.Errorf("%s, with the warnings %q", m.Type, m.Warnings)
	}
	m = Must(Open(t, writeFiles(t, "dtmc\n0 0 1\n", "#DECLARATION\ninit caf\xe9\n#END\n0 init\n", "")))
	if m.Labels()[0] != "café" || !strings.Contains(m.Warnings[0], "m.lab: the file is not UTF-8") {
		t.Errorf("the labels %q, with the warnings %q", m.Labels(), m.Warnings)
	}
	_, err := Open(t, writeFiles(t, "dtmc\n0 0 1\n", "#DECLARATION\ninit\n#END\n0 goal\n", ""))
	WantError(t, err, `m.lab:4:3: expected a label that is declared at the top, found "goal"`)
}

func tarOf(files ...string) string {
	var data bytes.Buffer
	archive := tar.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		Must(0, archive.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))}))
		Must(archive.Write([]byte(files[i+1])))
	}
	return Must(&data, archive.Close()).String()
}

func TestDRN(t *testing.T) {
	for _, text := range []string{directEncoding, tarOf("m.drn", directEncoding)} {
		m := Load(t, text)
		wantChoices(t, m, "[go] 0.6666666666666666:n=-1,done=false 0.3333333333333333:n=7,done=true; [] 1:n=-1,done=false")
		WantValue(t, m, `Pmax=? [ F "won" & "deadlock" & done ]`, 1.0/3)
		WantValue(t, m, `Pmin=? [ F "far away" ]`, 2.0/3)
		if m.Fidelity != model.Recoverable || m.Warnings != nil || m.Game.ActionName(0) != "" {
			t.Errorf("fidelity %d, warnings %q, action %q", m.Fidelity, m.Warnings, m.Game.ActionName(0))
		}
	}
	m := Load(t, strings.Replace(directEncoding, "n=0", "n=1/2", 1))
	if WantValue(t, m, "Pmax=? [ F done ]", 1.0/3); len(m.Game.Variables()) != 1 || !strings.HasSuffix(m.Warnings[0], ": n") {
		t.Errorf("variables %v, warnings %q", m.Game.Variables(), m.Warnings)
	}
	if m = Load(t, drn("", " init\n0 : 0.33333333333333331\n1 : 0.66666666666666663")); m.Fidelity != model.Rounded {
		t.Errorf("long decimals have the fidelity %d", m.Fidelity)
	}
}

func TestBadForeignFiles(t *testing.T) {
	for text, want := range map[string]string{
		drn("", "\n1 : 0.5"):                           ":6:1: probabilities sum to 0.5",
		drn("", "\n2 : 1"):                             ":6:1: there is no state 2",
		drn("", "\n1 : $p"):                            ":6:5: expected a placeholder",
		drn("", "\n1 : 1\naction 1\n0 : 1"):            ":7:1: state 0 has a second choice",
		drn("", "\nstate 0"):                           ":6:7: expected state 1",
		drn("", " [1"):                                 `:5:9: these rewards have no "]"`,
		drn("", ` "a`):                                 ":5:9: expected a label",
		drn("@nr_choices\n3\n", "\n1 : 1"):             ":3:1: the header promises 3 choices",
		drn("@colour\n", ""):                           ":2:1: expected a line such as @type",
		"@type: MDP\n@nr_states\n2\n@model\nstate 0\n": ":3:1: the header promises 2 states, but the file has 1",
		"@type: MDP\n":                                 "expected @model",
		combined + "# Labels\n0=\"init\"\n":            ":29:1: the file has this section twice",
		strings.Replace(combined, "1: 2", "3: 2", 1):   ":18:1: there is no state 3",
		"# State rewards\n2 1\n0 1\n":                  "only a part of a model",
		"# Transition rewards\n2 1\n0 1 1\n":           "only a part of a model",
		"#DECLARATION\ninit\n#END\n0 init\n":           "only a part of a model",
	} {
		_, err := Build(t.Context(), text, "")
		WantError(t, err, want)
	}
}

func TestOtherKindsOfModelAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"# Transitions (CTMC)\n1 1\n0 0 1\n":                "continuous time",
		"2 1\n0 1 2.5\n":                                    "continuous time",
		"ctmc\n0 1 1\n":                                     "continuous time",
		"ma\n0 0 ! \n* 1 2\n":                               "continuous time",
		"@type: Markov Automaton\n":                         "continuous time",
		drn("", " !3"):                                      "continuous time",
		umbWith(`"discrete"`, `"stochastic"`):               "continuous time",
		"2 1 1\n0 0 1 [0.4,1]\n":                            "intervals",
		drn("@value_type: double-interval\n", ""):           "intervals",
		drn("", "\n1 : [0.4, 1]"):                           "intervals",
		umbWith(`"double"`, `"double-interval"`):            "intervals",
		"2 1 1 2\n0 0 1 1 0\n":                              "POMDP",
		"@type: POMDP\n":                                    "partial observation",
		umbWith(`"time"`, `"#observations":2,"time"`):       "POMDP",
		"2 2\n0 1 1-p\n0 0 p\n":                             "parametric",
		drn("@parameters\np q\n", ""):                       "parametric",
		"2:2 1 1\n0 0 1 1 [a,b]\n":                          "concurrent",
		"2 1 1\n0 0 1 1 [a,b]\n":                            "concurrent",
		"2 1 1\n0 0 1 1 [a][b]\n":                           "concurrent",
		"@type: CSG\n":                                      "concurrent",
		umbOf(umbIndex, "state-to-player.bin", ""):          "concurrent",
		"# Transitions (CSG)\n2:2 1 1\n":                    "concurrent",
		"@type: SMG\n":                                      "which player owns a state",
		umbWith(`"format-version":1`, `"format-version":2`): "version 2 of UMB",
	} {
		_, err := Build(t.Context(), text, "")
		if WantError(t, err, want); !errors.Is(err, input.ErrUnsupported) {
			t.Errorf("%v is not ErrUnsupported", err)
		}
	}
}

// wantSound fails if a content gets as far as the game's own checks, or gives a model that a file would not keep.
func wantSound(t *testing.T, name, content string) {
	ctx, small := context.Background(), input.Limits{States: 300, Transitions: 3000, Bytes: 1 << 16}
	source, err := format.Read(ctx, name, strings.NewReader(content), small)
	if errors.Is(err, game.ErrInvalid) {
		t.Fatal(err)
	} else if err != nil {
		return
	}
	m, err := source.Build(ctx, model.Options{Limits: small})
	if err != nil {
		return
	}
	var written strings.Builder
	if wantSoundRewards(t, m); format.Write(ctx, &written, "umb", format.Model{Model: m}) != nil {
		return
	}
	again := Load(t, written.String())
	for state := range m.Game.NumStates() {
		if got, want := Choices(again.Game, state), Choices(m.Game, state); got != want || again.Player(state) != m.Player(state) {
			t.Fatalf("state %d: %s became %s", state, want, got)
		}
	}
}

func FuzzDRN(f *testing.F) {
	f.Add(directEncoding)
	f.Add(drn("", " init\n//[x=1/2 & b]\n0 : 0.25\n1 : 7.5e-1"))
	f.Fuzz(func(t *testing.T, text string) { wantSound(t, "m.drn", text) })
}

func FuzzOneExplicitFile(f *testing.F) {
	for _, seed := range []string{combined, "3 ?\n0 0 1 0.25 a\n0 0 2 3/4 a\n", "mdp\n1 1 0 1\n1 0 3 0.5\n1 0 2 0.5\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { wantSound(t, "m.pexp", text) })
}
