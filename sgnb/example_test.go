package sgnb_test

import (
	"fmt"
	"log"

	"github.com/sgnb/sgnb/sgnb"
)

func Example() {
	g, err := sgnb.New("serve").
		Max("serve").
		Action("hard").Prob(0.6, "won").Prob(0.4, "lost").
		Action("soft").To("return").
		Min("return").
		Action("drive").Prob(0.5, "won").Prob(0.5, "lost").
		Action("lob").To("serve").
		Target("won").Sink("lost").
		Build()
	if err != nil {
		log.Fatal(err)
	}
	result, err := g.Solve()
	if err != nil {
		log.Fatal(err)
	}
	strategy, err := result.Strategy(sgnb.Maximizer)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f with %v\n", result.Value(), strategy.Actions())
	// Output: 0.6000 with map[serve:hard]
}

func ExampleBuilder_Build() {
	_, err := sgnb.New("slips").
		Max("start").Action("go").Prob(0.5, "gaol").Prob(0.4, "start").
		Target("goal").
		Build()
	fmt.Println(err)
	// Output:
	// the game has 2 mistakes:
	//   state "start", action "go": it leads to "gaol", which is never defined; did you mean "goal"?
	//   state "start", action "go": the probabilities sum to 0.9, not 1
}

func ExampleExplore() {
	type purse struct{ Coins int }
	g, err := sgnb.Explore(purse{2}, sgnb.Typed(func(p purse, s *sgnb.StateBuilder) {
		switch coins := p.Coins; coins {
		case 0:
		case 5:
			s.Target()
		default:
			for stake := 1; stake <= min(coins, 5-coins); stake++ {
				s.Max().Action(fmt.Sprint("bet ", stake)).Prob(0.4, purse{coins + stake}).Prob(0.6, purse{coins - stake})
			}
		}
	}))
	if err != nil {
		log.Fatal(err)
	}
	result, err := g.Solve(sgnb.Method("exact"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.At(sgnb.Is(purse{2})))
	// Output: 160/589 <nil>
}

func ExampleModel_Check() {
	m, err := sgnb.Load("testdata/relay.prism", sgnb.Const("N", 3), sgnb.Const("p", 0.5))
	if err != nil {
		log.Fatal(err)
	}
	result, err := m.Check(`<<sender>> P>=0.7 [ F "delivered" ]`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f\n", result.Verdict(), result.Value())
	// Output: true: 0.7500
}

func ExampleVerdictOnly() {
	m, err := sgnb.Load("testdata/relay.prism", sgnb.Const("N", 3), sgnb.Const("p", 0.5))
	if err != nil {
		log.Fatal(err)
	}
	result, err := m.Check(`<<sender>> P>0 [ F "delivered" ]`, sgnb.VerdictOnly())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict(), result.Status(), result.Iterations())
	// Output: true settled 0
}

func ExampleSweep() {
	twoTries := func(p, _ float64) (*sgnb.Game, error) {
		return sgnb.New("two tries").
			Max("first").Prob(p, "hit").Prob(1-p, "second").
			Max("second").Prob(p, "hit").Prob(1-p, "miss").
			Target("hit").Sink("miss").
			Build()
	}
	sweep, err := sgnb.Sweep(twoTries, sgnb.Over("p", 0.1, 0.5))
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range sweep.Points {
		fmt.Printf("%v: %.2f\n", point.X, point.Bounds.Value)
	}
	// Output:
	// 0.1: 0.19
	// 0.5: 0.75
}
