package sgnb_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver/certificate"
)

const (
	samples = "testdata/certificates/"
	harbour = `<<captain>> Pmax=? [ F "harbour" ]`
)

func ferryModel(options ...sgnb.Option) *sgnb.Model {
	return must(sgnb.Load(samples+"ferry.prism", options...))
}

func scratchFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	return must(path, os.WriteFile(path, []byte(text), 0o600))
}

// savedProof returns the certificate of a result, by way of a file.
func savedProof(t *testing.T, r *sgnb.Result) *sgnb.Certificate {
	path := filepath.Join(t.TempDir(), "proof.json.gz")
	return must(sgnb.LoadCertificate(must(path, must(r.Certificate()).Save(path))))
}

// asking returns a sample's proof under another question, which is given as JSON fields.
func asking(t *testing.T, sample, question string) *sgnb.Certificate {
	_, states, _ := strings.Cut(string(must(os.ReadFile(samples+sample+".json"))), `"states"`)
	return must(sgnb.LoadCertificate(scratchFile(t, "proof.json", `{"format":"sgnb-certificate","version":1,`+question+`,"states"`+states)))
}

func property(text string) string { return `"property":` + string(must(json.Marshal(text))) }

var sampleValues = map[string]float64{
	"ferry-reach": 5.0 / 7, "ferry-until": 2.0 / 7, "ferry-safety": 2.0 / 7, "ferry-threshold": 5.0 / 7, "ferry-cost": 1.65,
	"ferry-infinite": math.Inf(1), "ferry-before": 25.0 / 9, "ferry-total": 3, "ladders-reach": 0.7,
}

func modelOfSample(sample string) *sgnb.Model {
	name, _, _ := strings.Cut(sample, "-")
	return must(sgnb.Load(samples + name + ".prism"))
}

func TestCertificatesOfVersion1StillCheck(t *testing.T) {
	for sample, value := range sampleValues {
		b := must(modelOfSample(sample).Verify(must(sgnb.LoadCertificate(samples + sample + ".json")))).Bounds
		if !math.IsInf(value, 1) {
			wantValue(t, b, value)
		} else {
			wantEqual(t, b.Lower, value)
		}
	}
}

func TestEachKindOfPropertyIsCertified(t *testing.T) {
	m := ferryModel()
	for text, value := range map[string]float64{
		`<<sea>> Pmin=? [ F at=4 ]`:                              5.0 / 7,
		`<<captain>> Pmin=? [ F "harbour" ]`:                     0,
		`<<captain>> Pmax=? [ !"wreck" W "harbour" ]`:            1,
		`<<sea>> Pmax=? [ !(F "harbour") ]`:                      2.0 / 7,
		`<<captain>> R{"steps"}min=? [ F "ended" ]`:              3,
		`<<captain>> R{1}min=? [ Fc "ended" ]`:                   0,
		`<<captain>> Pmax=? [ F (at=1 & (F "harbour")) ]`:        5.0 / 7,
		`<<sea>> Pmax=? [ G (at=1 => (X !"harbour")) ]`:          2.0 / 7,
		`<<captain>> R{"hours"}min=? [ F (at=1 & (F "ended")) ]`: 3,
		`<<captain,sea>> Pmax=? [ (F "eddy") & (F "harbour") ]`:  0.3,
	} {
		r := must(m.Check(text))
		for _, r := range []*sgnb.Result{r, r.Product()} {
			claim := must(m.Verify(savedProof(t, r)))
			wantEqual(t, claim.Property, text)
			wantValue(t, claim.Bounds, value)
			wantEqual(t, claim.Bounds, must(r.Certificate()).Claim().Bounds)
		}
	}
}

func TestQuestionsInOptionsAreCertified(t *testing.T) {
	for question, c := range map[string]struct {
		value   float64
		options []sgnb.Option
	}{
		"reach a target": {0.5, nil},
		"reach a target, with Minimizer maximizing": {1, []sgnb.Option{sgnb.Maximizing(sgnb.Minimizer)}},
		"reach lose":                       {0, []sgnb.Option{sgnb.Reach("lose")}},
		"reach over before q":              {0, []sgnb.Option{sgnb.Reach("over"), sgnb.Avoid("q")}},
		"never lose":                       {0.5, []sgnb.Option{sgnb.Never("lose"), sgnb.Method("exact")}},
		"expected steps to reach over":     {2, []sgnb.Option{sgnb.Reward("steps"), sgnb.Reach("over")}},
		"expected total steps before over": {2, []sgnb.Option{sgnb.TotalReward("steps"), sgnb.Reach("over")}},
	} {
		claim := must(gamble().Verify(savedProof(t, must(gamble().Solve(c.options...)))))
		wantEqual(t, claim.Property, question)
		wantValue(t, claim.Bounds, c.value)
	}
	// A result's own game has the question's goal as its targets.
	wantValue(t, must(gamble().Verify(savedProof(t, must(gamble().Check(`<<maximizer>> Pmax=? [ G !"target" ]`))))).Bounds, 0)
}

func TestThresholdsThatTheBoundsSettle(t *testing.T) {
	m := ferryModel()
	for text, verdict := range map[string]sgnb.Verdict{
		`<<captain>> P>0.7 [ F "harbour" ]`: sgnb.True, `<<captain>> P>=0.72 [ F "harbour" ]`: sgnb.False,
		`<<sea>> P<0.72 [ F "harbour" ]`: sgnb.True, `<<sea>> P<=0.7 [ F "harbour" ]`: sgnb.False,
		`P>0 [ F "harbour" ]`: sgnb.False, `<<captain>> P>=1 [ F "ended" ]`: sgnb.True,
		`<<captain>> P>0.71428571428 [ F "harbour" ]`: sgnb.True,
		`<<captain>> R{"fuel"}<=1000 [ F "harbour" ]`: sgnb.False,
	} {
		for _, option := range []sgnb.Option{{}, sgnb.VerdictOnly()} {
			wantEqual(t, must(m.Verify(savedProof(t, must(m.Check(text, option))))).Verdict, verdict)
		}
	}
	wantError(t, errorOf(m.Verify(asking(t, "ferry-reach", property(`<<captain>> P>=5/7 [ F "harbour" ]`)))), "does not settle")
}

func TestThresholdsOf0And1AreSettledBeyondFloats(t *testing.T) {
	m := must(sgnb.Parse("dtmc module m x:[0..900]; y:bool; [] x<900 -> 0.25:(x'=x+1) + 0.75:(x'=900) & (y'=true); [] x=900 -> true; endmodule"))
	for text, verdict := range map[string]sgnb.Verdict{
		`P>0 [ F x=900 & !y ]`: sgnb.True, `P>=1 [ F y ]`: sgnb.False, `P<=0 [ G !y ]`: sgnb.False, `P<1 [ G (x<900 | y) ]`: sgnb.True,
	} {
		claim := must(m.Verify(savedProof(t, must(m.Check(text)))))
		wantEqual(t, claim.Verdict, verdict)
		wantText(t, claim.String(), "] but ")
	}
}

func TestAThresholdMustHoldInAllInitialStates(t *testing.T) {
	m := must(sgnb.Parse("dtmc module m x:[0..3]; [] x<2 -> (x+1)/4:(x'=2) + (3-x)/4:(x'=3); [] x>=2 -> true; endmodule init x<2 endinit"))
	for threshold, verdict := range map[string]sgnb.Verdict{">0.2": sgnb.True, ">0.3": sgnb.False, "<0.3": sgnb.False} {
		claim := must(m.Verify(savedProof(t, must(m.Check("P"+threshold+" [ F x=2 ]")))))
		wantEqual(t, claim.Verdict, verdict)
		wantText(t, claim.String(), map[string]string{
			">0.2": "the first of 2 initial states, and in [0.24, 0.51] in all", ">0.3": `state "x=0"`, "<0.3": `state "x=1"`,
		}[threshold])
	}
}

const ferryProperties = `const double least; label "lost" = at>=5; label "sure" = <<captain>> P>=1 [ F "ended" ];
"likely": <<captain>> P>=least [ !"lost" U "harbour" ];`

func TestAPropertyFileIsTheVerifiersOwn(t *testing.T) {
	file := sgnb.PropertyFile(scratchFile(t, "ferry.props", ferryProperties))
	proof := savedProof(t, must(ferryModel(file, sgnb.Const("least", 0.7)).Check("likely")))
	wantEqual(t, must(ferryModel(file, sgnb.Const("least", 0.7)).Verify(proof)).Verdict, sgnb.True)
	wantEqual(t, must(ferryModel(file, sgnb.Const("least", 0.8)).Verify(proof)).Verdict, sgnb.False)
	wantError(t, errorOf(ferryModel().Verify(proof)), "the certificate's question", "lost")
}

func TestAllElseIsRefusedByName(t *testing.T) {
	m := ferryModel(sgnb.PropertyFile(scratchFile(t, "ferry.props", ferryProperties)), sgnb.Const("least", 0.7))
	refused := func(name string, err error) {
		t.Helper()
		if wantError(t, err, name); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%v does not wrap ErrUnsupported", err)
		}
	}
	for text, name := range map[string]string{
		`Pmax=? [ F<=3 "harbour" ]`: "step bound", `Pmax=? [ F>=3 "harbour" ]`: "step bound", `Pmax=? [ X "harbour" ]`: "X",
		`Rmax=? [ C<=3 ]`: "step bound", `Rmax=? [ I=3 ]`: "instant reward", `1 - ` + harbour: "an expression", `at=0`: "an expression",
		`filter(max, ` + harbour + `)`: "a filter", `Pmax=? [ F P>0.5 [ F "harbour" ] ]`: "within it", `Pmax=? [ F "sure" ]`: "within it",
		`Pmax=? [ F "likely" ]`: "within it", `Pmax=? [ F ("sure" & (F "eddy")) ]`: "within it",
	} {
		refused(name, errorOf(m.Verify(asking(t, "ferry-reach", property(text)))))
		if r, err := m.Check(text); err == nil {
			refused(name, errorOf(r.Certificate()))
		}
	}
	for name, r := range map[string]*sgnb.Result{
		"do not settle":          must(m.Check(`<<captain>> P>=5/7 [ F "harbour" ]`)),
		"definitions of its own": must(m.Check(`label "lost" = at=4; Pmax=? [ F "lost" ]`)),
		"Fix":                    must(m.Check(harbour, sgnb.Fix(map[string]string{"at=0": "cape"}))),
		"method vi":              must(m.Check(harbour, sgnb.Method("vi"))),
		"step bound":             must(gamble().Solve(sgnb.Within(3))),
		"within it":              must(m.Game().Solve(sgnb.Reach("sure"))),
		"operator or a filter":   must(m.Game().Solve(sgnb.Never(`P>0.5 [ F "harbour" ]`))),
		"accurately": must(must(sgnb.Parse("dtmc const double p = pow(2,0.5)*pow(2,0.5) - 2; " +
			"module m x:[0..1]; [] true -> p:(x'=1) + 1-p:(x'=0); endmodule")).Check("P=? [ F x=1 ]")),
	} {
		refused(name, errorOf(r.Certificate()))
	}
}

func TestTheFileHasNoSayInWhatItsQuestionMeans(t *testing.T) {
	m := ferryModel(sgnb.PropertyFile(scratchFile(t, "ferry.props", `"name": `+harbour)))
	for question, problem := range map[string]string{
		property(`<<captain>> Pmax=? [ F "wreck" ]`):                     "does not check",
		property(`<<captain>> Pmin=? [ F "harbour" ]`):                   "does not check",
		property(`<<sea>> Pmax=? [ F "harbour" ]`):                       "does not check",
		property(`label "lost" = at=4; <<captain>> Pmax=? [ F "lost" ]`): "not just one property",
		property(harbour + ` // and Pmax=? [ F "wreck" ]`):               "not just one property",
		property("name"): "not just one property",
		`"objective":{"measure":"probability","maximizing":"minimizer","never":["harbour"],"avoid":["eddy"]}`: "does not go with",
		`"objective":{"measure":"probability","maximizing":"maximizer"}`:                                      "no targets",
	} {
		wantError(t, errorOf(m.Verify(asking(t, "ferry-reach", question))), problem)
	}
	wantError(t, errorOf(relay().Verify(asking(t, "ferry-reach", property(delivery)))), "is for 7 states", "constants")
	hidden := asking(t, "ferry-reach", `"objective":{"measure":"probability","maximizing":"maximizer","reach":["at=4 // \u001b[2K<b>"]}`)
	wantError(t, errorOf(m.Verify(hidden)), "comments")
	if shown := hidden.String(); strings.Contains(shown, "\x1b") || strings.Contains(hidden.HTML(), "<b>") {
		t.Errorf("the question was not shown as text: %q", shown)
	}
}

func TestAClaimInOptionsSaysWhoPlays(t *testing.T) {
	m := ferryModel()
	sea := must(m.Coalition("sea"))
	wantText(t, must(sea.Verify(savedProof(t, must(sea.Solve(sgnb.Reach("harbour")))))).String(), "reach harbour (Maximizer is sea): the value is 0")
	wantText(t, must(m.Verify(savedProof(t, must(m.Game().Solve(sgnb.Reach("harbour")))))).String(), "(Maximizer is captain): the value is in [0.714")
}

func TestAStoppedCheckProvesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := gamble().Verify(must(must(gamble().Solve()).Certificate()), sgnb.Context(ctx)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestASavedGameLosesNoBranchToUnderflow(t *testing.T) {
	const text = `{"format":"sgnb-game","version":1,"initial":["s"],"states":[{"name":"t","owner":"maximizer"},{"name":"s","owner":"maximizer",
		"actions":[{"name":"a","outcomes":[{"to":"s","probability":1},{"to":"t","probability":%s}]}]}]}`
	wantError(t, errorOf(sgnb.Parse(fmt.Sprintf(text, "1e-400"))), "1e-400")
	must(sgnb.Parse(fmt.Sprintf(text, "0.0E-12")))
}

func TestWiderBoundsSaySo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := ladders(30)
	for _, proof := range []*sgnb.Certificate{
		must(must(g.Solve()).Certificate(sgnb.Context(ctx))),
		must(must(g.Solve(sgnb.Epsilon(1e-15))).Certificate()),
	} {
		wantText(t, proof.String(), "wider than was asked")
		if b := must(g.Verify(proof)).Bounds; b.Lower > 0.7 || b.Upper < 0.7 {
			t.Errorf("%v is certified", b)
		}
	}
	wantEqual(t, len(must(must(g.Solve(sgnb.Relative(), sgnb.Epsilon(1e-10))).Certificate()).Claim().Warnings), 0)
}

func TestWithValues(t *testing.T) {
	m := ferryModel()
	r := must(m.Check(`<<captain>> R{"fuel"}min=? [ F "harbour" ]`))
	proof := must(r.Certificate())
	wantEqual(t, must(m.Verify(must(proof.WithValues(r.Values(), 0)))).Bounds.Lower, math.Inf(1))
	if _, ok := errors.AsType[*certificate.Failure](errorOf(m.Verify(must(proof.WithValues(make([]float64, 7), 2))))); !ok {
		t.Error("a finite cost was accepted")
	}
	wantError(t, errorOf(proof.WithValues(nil, 0)), "0 values for 7 states")
	wantError(t, errorOf(proof.WithValues(r.Values(), math.NaN())), "margin")
	wantError(t, errorOf(proof.WithValues(append(make([]float64, 6), math.NaN()), 0)), "value 6 is NaN")
	var none *sgnb.Certificate
	wantError(t, errorOf(m.Verify(none)), "no certificate")
	wantText(t, none.HTML()+none.Claim().HTML(), "no certificate", "no claim")
}

// altered returns a sample with one or two numbers changed, mostly to others of the same file.
func altered(random *rand.Rand, sample string) string {
	var file struct {
		Format   string  `json:"format"`
		Version  int     `json:"version"`
		Property string  `json:"property"`
		States   [][]any `json:"states"`
	}
	must(0, json.Unmarshal(must(os.ReadFile(samples+sample+".json")), &file))
	row := func() []any { return file.States[random.IntN(len(file.States))] }
	for range 1 + random.IntN(2) {
		if column := random.IntN(5); column < 2 {
			row()[column] = []any{row()[0], row()[1], "0", "1", "inf", "0x1.8p-1"}[random.IntN(6)]
		} else {
			row()[column] = random.IntN(3)
		}
	}
	return string(must(json.Marshal(file)))
}

// One process checks all the pairs of files that it is given, as starting Python is slow.
const checkInPython = `
import runpy, sys
main = runpy.run_path("../docs/verify.py")["main"]
for pair in zip(sys.argv[1::2], sys.argv[2::2]):
    try:
        main(*pair)
    except SystemExit as refusal:
        print(refusal)
`

func needPython(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("this test needs python3")
	}
}

func TestTheCheckerInPythonAgrees(t *testing.T) {
	needPython(t)
	arguments, random := []string{"-c", checkInPython}, rand.New(rand.NewPCG(1, 1))
	var claims []*sgnb.Claim
	for sample := range sampleValues {
		m, folder := modelOfSample(sample), t.TempDir()
		exported := filepath.Join(folder, "model.tra")
		must(0, m.Save(exported))
		for i, path := 0, samples+sample+".json"; i < 30; i++ {
			claim, _ := m.Verify(must(sgnb.LoadCertificate(path)))
			arguments, claims = append(arguments, exported, path), append(claims, claim)
			path = filepath.Join(folder, fmt.Sprint(i, ".json"))
			must(0, os.WriteFile(path, []byte(altered(random, sample)), 0o600))
		}
	}
	out, err := exec.CommandContext(t.Context(), "python3", arguments...).CombinedOutput()
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(lines) != len(claims) {
		t.Fatalf("%v: %s", err, out)
	}
	for i, claim := range claims {
		if claim == nil && !strings.HasPrefix(lines[i], "not proved") || claim != nil && !strings.HasPrefix(lines[i], fmt.Sprintf("proved: %s: %s", claim.Property, claim.Verdict)) {
			t.Errorf("Go has %v, and Python %s, for %s", claim, lines[i], must(os.ReadFile(arguments[3+2*i])))
		}
	}
}

func TestTheCheckerInPythonTakesOnlyWhatIsMeant(t *testing.T) {
	needPython(t)
	folder := t.TempDir()
	for name, text := range map[string]string{"f.srew": "# mine\n7 0\n", "f.trew": "7 12 0\n"} {
		must(0, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	exported := filepath.Join(folder, "f.tra")
	must(0, ferryModel().Save(exported))
	sample := string(must(os.ReadFile(samples + "ferry-total.json")))
	arguments := []string{"-c", checkInPython, exported, samples + "ferry-total.json"}
	for _, text := range []string{
		`{"format":"sgnb-certificate","version":1,"property":"Rmax=? [ C ]","states":[` + strings.Repeat(`["0","0",0,0,0],`, 6) + `["0","0",0,0,0]]}`,
		strings.Replace(sample, `"property"`, `"property":"other","property"`, 1),
		strings.Replace(sample, `"property"`, `"more":1,"property"`, 1),
		strings.Replace(sample, `"version": 1`, `"version": true`, 1),
		strings.Replace(sample, `captain`, `cap tain`, 1),
		strings.Replace(sample, `,1,0,0]`, `,1,4294967296,0]`, 1),
	} {
		arguments = append(arguments, exported, scratchFile(t, "proof.json", text))
	}
	out := string(must(exec.CommandContext(t.Context(), "python3", arguments...).Output()))
	if !strings.HasPrefix(out, "proved") || strings.Count(out, "\nnot proved") != 6 {
		t.Errorf("want one proof and six refusals, got:\n%s", out)
	}
}

func ExampleResult_Certificate() {
	g := ladders(20) // its value is 0.7
	res, _ := g.Solve()
	proof, _ := res.Certificate()
	claim, err := g.Verify(proof)
	fmt.Printf("%s: %.6f to %.6f, %v\n", claim.Property, claim.Bounds.Lower, claim.Bounds.Upper, err)

	plain, _ := g.Solve(sgnb.Method("vi"))
	guess, _ := proof.WithValues(plain.Values(), 1e-6)
	_, err = g.Verify(guess)
	failure, _ := errors.AsType[*certificate.Failure](err)
	fmt.Println(failure != nil)
	// Output:
	// reach a target: 0.700000 to 0.700000, <nil>
	// true
}
