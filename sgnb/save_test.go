package sgnb_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
)

const versionOne = "testdata/game-v1.json"

func TestVersionOneStillOpens(t *testing.T) {
	g := must(sgnb.Load(versionOne)).Game()
	wantEqual(t, must(g.Solve(sgnb.Method("exact"))).Bounds().String(), "1/3")
	wantEqual(t, must(g.Select(`done & x<0 & "over"`)), []string{"lose"})
	wantEqual(t, written(g.Write, "json"), string(must(os.ReadFile(versionOne))))
}

func TestSavedGamesKeepTheirValues(t *testing.T) {
	for _, name := range []string{"g.json", "g.json.gz", "g.prism", "G.PRISM.GZ", "g.tra"} {
		path := filepath.Join(t.TempDir(), name)
		wantEqual(t, gamble().Save(path), nil)
		wantValue(t, must(must(sgnb.Load(path)).Check(`<<1>> Pmax=? [ F "target" ]`)).Bounds(), 0.5)
		wantEqual(t, relay().Save(path), nil)
		wantValue(t, must(must(sgnb.Load(path)).Check(`<<1>> Pmax=? [ F "delivered" & tries>0 ]`)).Bounds(), 0.75)
	}
}

func TestJSONKeepsEveryBitOfAProbability(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	b := sgnb.New("").Target("win").Sink("lose")
	for i := range 500 {
		p, q := random.Float64()/2, random.Float64()/2
		b.Max(fmt.Sprint(i)).Prob(p, "win").Prob(q, "lose").Prob(1-p-q+random.Float64()*1e-10, "0")
	}
	g := must(b.Build())
	wantEqual(t, must(sgnb.Parse(written(g.Write, "json"))).Game().Flat().Raw(), g.Flat().Raw())
}

func TestDamagedJSONIsRefusedWithItsPlace(t *testing.T) {
	sample := string(must(os.ReadFile(versionOne)))
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 4`, "update sgnb"},
		{`"version": 1,`, ``, `no "version"`},
		{`"sgnb-game"`, `"sgnb-result"`, "not a saved game"},
		{`"title": "thirds",`, `"title": "thirds"`, "model:5:3: invalid character"},
		{`"title": "thirds"`, `"title": 3`, `model:4:12: "title" cannot be a JSON number`},
		{`"labels"`, `"lables"`, `model:11:3: unknown field "lables"`},
		{`"minimizer"`, `"min"`, `state "p": its owner is "min"`},
		{`[1,0]`, `[1]`, `state "q": it has 1 value for 2 variables`},
		{`"name":"lose"`, `"name":"win"`, "listed twice"},
		{`"to":"q","probability":1`, `"to":"q"`, "has no probability"},
		{`"to":"q"`, `"to":"qq"`, `action "pass": it leads to "qq"`},
		{"]\n}", "]\n}}", "after top-level value"},
		{`"version": 1`, `"version": 4, "rewards": []`, "update sgnb"},
		{`"win"`, `"wins"`, "not among the states"},
	} {
		wantError(t, errorOf(sgnb.Parse(strings.Replace(sample, c[0], c[1], 1))), c[2])
	}
	wantError(t, errorOf(sgnb.Load(versionOne, sgnb.Const("N", 1))), "no constants")
	wantError(t, errorOf(sgnb.Load(versionOne, sgnb.MaxStates(3))), "4 states")
}

func TestAGuessedCodePageGivesAWarning(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.json")
	for title, warnings := range map[string]int{"caf\xe9": 1, "café": 0} {
		text := strings.Replace(string(must(os.ReadFile(versionOne))), "thirds", title, 1)
		wantEqual(t, os.WriteFile(path, []byte(text), 0o600), nil)
		m := must(sgnb.Load(path))
		wantEqual(t, m.Game().Title(), "café")
		wantEqual(t, len(m.Warnings()), warnings)
	}
}

func FuzzSavedGame(f *testing.F) {
	f.Add(string(must(os.ReadFile(versionOne)))[1:])
	f.Add(resorted(string(must(os.ReadFile(versionTwo))))[1:])
	f.Add(string(must(os.ReadFile(ferrySaved)))[1:])
	f.Add(string(must(os.ReadFile(versionThree)))[1:])
	f.Add(written(must(duel().Build()).Write, "json")[1:])
	f.Fuzz(func(t *testing.T, rest string) {
		if m, err := sgnb.Parse("{" + rest); err == nil {
			saved := written(m.Write, "json")
			wantEqual(t, json.Valid([]byte(must(textfile.Decode("{"+rest)))), true)
			wantEqual(t, written(must(sgnb.Parse(saved)).Write, "json"), saved)
		}
	})
}

func TestAFailedSaveLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.json")
	wantEqual(t, gamble().Save(path), nil)
	wantError(t, must(sgnb.New("").Target("\xff").Build()).Save(path), "UTF-8")
	wantEqual(t, must(sgnb.Load(path)).Game().Title(), "gamble")
	wantError(t, gamble().Save(path+".xyz"), `"xyz" is not json`)
	wantEqual(t, len(must(os.ReadDir(filepath.Dir(path)))), 1)
}

func awkward() *sgnb.Game {
	return must(sgnb.New("</script><i>").
		Max("=1+1").Action("@go").Prob(0.5, "<b>").Prob(0.5, `-"a\`).Action("+stay").To("=1+1").
		Target("<b>").Sink(`-"a\`).Build())
}

func TestNamesStayTextInSpreadsheets(t *testing.T) {
	r := must(awkward().Solve(sgnb.Method("exact")))
	wantEqual(t, must(csv.NewReader(strings.NewReader(written(r.Write, "csv"))).ReadAll()), [][]string{
		{"state", "value", "lower", "upper", "exact"},
		{"'=1+1", "0.5", "0.5", "0.5", "1/2"},
		{"<b>", "1", "1", "1", "1"},
		{`'-"a\`, "0", "0", "0", "0"},
	})
	wantText(t, written(must(r.Strategy(sgnb.Maximizer)).Write, "csv"), "'=1+1,0,'@go,")
}

func TestResultsAndStrategiesAsJSON(t *testing.T) {
	r := must(relay().Check(delivery))
	var file struct {
		Format string
		States []struct {
			Variables    map[string]any
			Lower, Upper float64
			Actions      []struct{ Action string }
		}
	}
	wantEqual(t, json.Unmarshal([]byte(written(r.Write, "json")), &file), nil)
	wantEqual(t, len(file.States), r.Game().Size().States)
	wantEqual(t, file.States[0].Variables, map[string]any{"tries": 0.0, "phase": 0.0, "spent": false})
	wantEqual(t, [2]float64{file.States[0].Lower, file.States[0].Upper}, [2]float64{r.Bounds().Lower, r.Bounds().Upper})

	wantEqual(t, json.Unmarshal([]byte(written(must(r.Strategy(sgnb.Minimizer)).Write, "json")), &file), nil)
	wantEqual(t, file.Format, "sgnb-strategy")
	wantEqual(t, file.States[len(file.States)-1].Actions[0].Action, "jam")
}

func TestDOT(t *testing.T) {
	text := written(awkward().Write, "dot")
	must(dot.ParseString(text))
	wantText(t, text, `label="<b>"`, `label="-\"a\\"`, "doublecircle", `label="0.5"`)
}

func TestGonumAlgorithmsRunOnAGame(t *testing.T) {
	g := ladders(3)
	graph := g.Directed()
	wantEqual(t, len(topo.TarjanSCC(graph)), len(g.SCCs()))
	wantEqual(t, fmt.Sprint(graph.Node(2)), g.States()[2])
	wantEqual(t, graph.To(0).Len(), 4)
	wantEqual(t, graph.HasEdgeFromTo(6, 6), true)
	wantEqual(t, graph.Node(7) == nil && graph.Edge(0, 7) == nil, true)
}

// resorted lays JSON out anew, with its keys in the order of the alphabet.
func resorted(text string) string {
	var value any
	return string(must(json.MarshalIndent(must(&value, json.Unmarshal([]byte(text), &value)), "", "\t")))
}

func TestEveryLayoutOfJSONGivesTheSameGame(t *testing.T) {
	for _, g := range []*sgnb.Game{gamble(), awkward(), ladders(4), relay().Game()} {
		saved := written(g.Write, "json")
		scanned, decoded := must(sgnb.Parse(saved)).Game(), must(sgnb.Parse(resorted(saved))).Game()
		wantEqual(t, scanned.Flat().Raw(), decoded.Flat().Raw())
		wantEqual(t, written(scanned.Write, "json"), saved)
		wantEqual(t, written(decoded.Write, "json"), saved)
	}
}

func TestASavedGameOpensWithFewAllocations(t *testing.T) {
	g := ladders(500)
	saved := written(g.Write, "json")
	for _, text := range []string{saved, resorted(saved)} {
		if n := testing.AllocsPerRun(1, func() { must(sgnb.Parse(text)) }); n > 1.5*float64(g.Size().States) {
			t.Errorf("%v allocations for %v", n, g.Size())
		}
	}
}

func BenchmarkOpenJSON(b *testing.B) {
	saved := written(ladders(50_000).Write, "json")
	b.SetBytes(int64(len(saved)))
	b.ReportAllocs()
	for b.Loop() {
		must(sgnb.Parse(saved))
	}
}

func TestAModelsOwnTargetLabelHidesNoTargets(t *testing.T) {
	m := must(sgnb.Parse(`dtmc module m x:[0..2]; [] x=0 -> 0.25:(x'=1) + 0.75:(x'=2); [] x>0 -> true; endmodule label "target" = x=2;`))
	g := must(m.Game().Edit().Target("x=1").Build())
	for _, name := range []string{"g.prism", "g.tra", "g.json"} {
		path := filepath.Join(t.TempDir(), name)
		wantEqual(t, g.Save(path), nil)
		opened, targets := must(sgnb.Load(path)).Game(), sgnb.Reach("target_2")
		if name == "g.json" {
			targets = sgnb.Option{}
		}
		wantValue(t, must(opened.Solve(targets)).Bounds(), 0.25)
		wantValue(t, must(opened.Solve(sgnb.Reach("target"))).Bounds(), 0.75)
	}
}

func TestBoundsSurviveJSON(t *testing.T) {
	for text, r := range map[string]*sgnb.Result{
		`{"value":1,"lower":1,"upper":null}`:                  must(detour().Solve(sgnb.Method("vi"))),
		`{"value":1,"lower":null,"upper":null}`:               must(detour().Solve(sgnb.Method("vi"), sgnb.Never("ditch"))),
		`{"value":0.5,"lower":0.5,"upper":0.5,"exact":"1/2"}`: must(gamble().Solve(sgnb.Method("exact"))),
	} {
		wantEqual(t, string(must(json.Marshal(r.Bounds()))), text)
		var read sgnb.Bounds
		wantEqual(t, json.Unmarshal([]byte(text), &read), nil)
		wantEqual(t, string(must(json.Marshal(read))), text)
	}
}
