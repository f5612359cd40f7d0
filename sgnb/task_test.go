package sgnb_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver"
)

// From the hall, the right way depends on whether the key has been fetched.
func house() *sgnb.Game {
	return must(sgnb.New("house").
		Max("hall").Action("left").Prob(0.9, "shed").Prob(0.1, "pit").Action("right").Reward("fuel", 2).To("gate").
		Max("shed").Action("back").To("hall").
		Min("gate").Action("shut").To("hall").Action("trap").Prob(0.5, "pit").Prob(0.5, "hall").
		Sink("pit").Label("key", "shed").Label("door", "gate").
		Build())
}

const errand = `<<maximizer>> Pmax=? [ F ("key" & (F "door")) ]`

func ExampleResult_Product() {
	res, _ := house().Check(errand, sgnb.Method("exact"))
	withKey, _ := res.Product().At("hall,task=F door")
	fmt.Println(res.Bounds().Exact, withKey.Exact)
	// Output: 9/10 1/1
}

func ExampleStrategy_ActionAfter() {
	res, _ := house().Check(errand)
	s, _ := res.Strategy(sgnb.Maximizer)
	first, _ := s.ActionAfter("hall")
	later, _ := s.ActionAfter("hall", "shed", "hall")
	fmt.Println(first, later)
	// Output: left right
}

func TestATaskSpeaksOfTheGamesOwnStates(t *testing.T) {
	g := house()
	for _, method := range solver.Methods() {
		r := must(g.Check(errand, sgnb.Method(method)))
		wantEqual(t, r.Game().Size(), g.Size())
		wantEqual(t, len(r.Values()), 4)
		wantEqual(t, r.Flat().Trace.States, []int{0, 1, 2, 3})
		var saved bytes.Buffer
		if err := r.Write(&saved, "csv"); err != nil || strings.Count(saved.String(), "\n") != 5 || strings.Contains(saved.String(), "task") {
			t.Errorf("%s saves %v, %v", method, &saved, err)
		}
		must(r.Convergence())
		must(r.Trace())
		must(r.Table())
		if _, err := solver.Solve(t.Context(), r.Flat().Game, r.Flat().Objective, solver.Settings{}); err == nil {
			t.Error("the solver takes the task for an objective without memory")
		}
	}
	if r := must(g.Solve(sgnb.Reach("door"))); r.Product() != r {
		t.Error("a result without memory is not its own product")
	} else if _, err := r.Automaton(); err == nil {
		t.Error("it has an automaton")
	}
}

func TestAStrategyWithMemoryCanBeAsked(t *testing.T) {
	r := must(house().Check(errand))
	s := must(r.Strategy(sgnb.Maximizer))
	wantEqual(t, s.Actions(), map[string]string{"hall,task=F (key & (F door))": "left", "hall,task=F door": "right"})
	wantEqual(t, must(s.Action("hall")), "left")
	wantEqual(t, must(s.Action("hall,task=F door")), "right")
	wantEqual(t, must(r.Product().Game().Select(`task="F door" & "key"`)), []string{"shed,task=F door"})
	_, byStep := s.ActionAt("hall", 2)
	_, noWay := s.ActionAfter("shed", "gate")
	_, over := s.ActionAfter("shed", "hall", "gate", "hall")
	_, chain := r.Chain()
	for want, err := range map[string]error{"not on the step": byStep, "no action leads": noWay, "decided (done)": over, "Product().Chain()": chain} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATaskIsPlayedWithMemory(t *testing.T) {
	r := must(house().Check(errand))
	if sim := must(r.Simulate()); sim.Low > 0.9 || sim.High < 0.9 || sim.Unfinished > 0 {
		t.Errorf("got %v", sim)
	}
	path := must(r.Path(sgnb.From("shed")))
	wantEqual(t, path.States, []string{"shed", "hall", "gate"})
	wantEqual(t, path.Tasks, []string{"F door", "F door", "done"})
	wantEqual(t, path.Outcome, sgnb.Won)
	right := sgnb.Fix(map[string]string{"hall": "right"})
	wantEqual(t, must(r.Simulate(right, sgnb.Runs(50))).Lost, 50)
	fixed := must(house().Check(errand, right))
	wantEqual(t, fixed.Value(), 0.0)
	wantEqual(t, must(fixed.Path(sgnb.From("shed"))).Actions, []string{"back", "right"})
	fuel := must(house().Check(`<<maximizer>> R{"fuel"}min=? [ X F "door" ]`))
	wantEqual(t, must(fuel.Path()).Reward, 2.0)
	safe := must(house().Check(`<<maximizer>> Pmin=? [ G ("key" => (X X !"door")) ]`))
	wantEqual(t, must(safe.Path(sgnb.From("shed"))).Outcome, sgnb.Lost)
}

func TestASavedStrategyWithMemoryCanBeFollowed(t *testing.T) {
	s := must(must(house().Check(errand)).Strategy(sgnb.Maximizer))
	var text bytes.Buffer
	var saved struct {
		Format  string
		States  []any
		Tasks   []struct{ Next []int }
		Letters []struct{ States []string }
		Choices []struct {
			Name, Action string
			Task         int
		}
	}
	if err := errors.Join(s.Write(&text, "json"), json.Unmarshal(text.Bytes(), &saved)); err != nil || saved.Format != "sgnb-task-strategy" || saved.States != nil {
		t.Fatalf("got %v, %v", &text, err)
	}
	var played []string
	task := 0
	for _, state := range []string{"hall", "gate", "hall", "shed", "hall"} {
		task = saved.Tasks[task].Next[slices.IndexFunc(saved.Letters, func(l struct{ States []string }) bool { return slices.Contains(l.States, state) })]
		for _, c := range saved.Choices {
			if c.Name == state && c.Task == task {
				played = append(played, c.Action)
			}
		}
	}
	wantEqual(t, played, []string{"left", "left", "right"})
	text.Reset()
	if err := s.Write(&text, "csv"); err != nil || !strings.HasPrefix(text.String(), "state,task_left,task_action,guarantee\n") ||
		!strings.Contains(text.String(), "\nhall,F door,right,1\n") {
		t.Errorf("got %v, %v", &text, err)
	}
}

func TestTheProductOfAModelKeepsItsNamesPlayersAndRewards(t *testing.T) {
	m := must(sgnb.Parse(`smg const N = 2; formula far = task=N;
		player p [up] endplayer player q [down] endplayer
		module m task : [0..N]; [up] task<N -> (task'=task+1); [down] far -> (task'=0); endmodule
		label "home" = task=0; rewards "r" [down] true : 7; endrewards`))
	r := must(m.Check(`<<q>> Pmax=? [ F (far & (F "home")) ]`))
	g := r.Product().Game()
	wantEqual(t, must(g.Select(`far & task_="F home"`)), []string{"task=2,task_=F home"})
	wantEqual(t, g.Flat().PlayerName(2), "q")
	wantEqual(t, must(g.Check(`<<q>> R{"r"}min=? [ F task_="done" ]`)).Value(), 7.0)
	if _, err := m.Check(`<<q>> Pmax=? [ X X far ]`, sgnb.MaxStates(4)); !errors.Is(err, solver.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestTheAutomatonIsDrawn(t *testing.T) {
	r := must(house().Check(errand))
	text := strings.Join(strings.Fields(must(r.Automaton()).String()), " ")
	for _, want := range []string{"3 states", "F (key & (F door)) key F door", "F door door done"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
	if text := must(r.Automaton(sgnb.MaxStates(2))).String(); !strings.Contains(text, "the first 2") {
		t.Errorf("got %s", text)
	}
}

func TestExplainEndsWhereATaskIsDecided(t *testing.T) {
	r := must(house().Check(`<<maximizer>> R{"fuel"}min=? [ !"door" U ("key" & (F "door")) ]`))
	for state, left := range map[string]string{"gate": "failed", "gate,task=done": "done"} {
		e := must(r.Explain(state))
		wantEqual(t, len(e.Actions), 0)
		wantText(t, e.String(), "Play is over here: the task is decided ("+left+").")
	}
	if _, err := r.Explain("hall", sgnb.AtStep(1)); err == nil || !strings.Contains(err.Error(), "does not apply to a task") {
		t.Errorf("AtStep gives %v", err)
	}
}

const corridor = `mdp
module m x : [0..2]; y : bool; [go] true -> (x'=min(x+1, 2)); endmodule
label "wing//1" = x=1; label "wing//2" = x=3;`

func TestExplainShortensSuccessorsWhateverTheTask(t *testing.T) {
	r := must(must(sgnb.Parse(corridor)).Check(`Pmax=? [ F (x=2 & (F[1,2] max(x,1)=2)) ]`))
	if text := must(r.Explain("x=0")).String(); strings.Count(text, "task=") != 1 {
		t.Errorf("the successor repeats the task:\n%s", text)
	}
}

func TestConditionsThatDifferAfterSlashesAreTwo(t *testing.T) {
	r := must(must(sgnb.Parse(corridor)).Check("Pmax=? [ (F (\"wing//1\" // \"one\n & !y)) & (F (\"wing//2\"\n & !y)) ]"))
	wantEqual(t, r.Value(), 0.0)
	wantEqual(t, r.Property(), `Pmax=? [ (F ("wing//1" & !y)) & (F ("wing//2" & !y)) ]`)
}

func TestPlayMayStartAtAnyStageOfATask(t *testing.T) {
	r, from := must(house().Check(errand)), sgnb.From("hall,task=F door")
	wantEqual(t, must(r.Path(from)).States, []string{"hall", "gate"})
	s := must(r.Simulate(from, sgnb.Runs(100)))
	wantEqual(t, s.Won, 100)
	wantText(t, s.String(), "from hall,task=F door", "computed:  1")
}

func TestARefusalSaysWhichPartsAreNegated(t *testing.T) {
	for property, want := range map[string]string{
		`Pmax=? [ (F "key") => (F "door") ]`: `the part (F "door") asks for something to happen with no deadline, and the negation of (F "key") for something to last`,
		`Pmax=? [ !(G "key") & (G "door") ]`: `the negation of (G "key") asks for something to happen with no deadline, and (G "door") for something to last`,
		`Rmin=? [ !(F "key") ]`:              `the negation of (F "key") asks for something to last for ever`,
	} {
		if _, err := house().Check(property); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", property, err)
		}
	}
}
