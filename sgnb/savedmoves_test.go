package sgnb_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

// versionThree is raid, as it was saved by the first release that had concurrent games.
const versionThree = "testdata/game-v3.json"

// raid has three players, of whom two are at times idle, and a deadlock.
const raid = `csg
player guard g endplayer
player thief t endplayer
player lookout l endplayer
module g [front] at=0 -> true; [back] at=0 -> true; endmodule
module t [door] at=0 -> true; [window] at=0 -> true; [run] at=1 -> true; [hide] at=1 -> true; endmodule
module l [whistle] at=0 -> true; [wait] at=0 -> true; endmodule
module house
	at : [0..3];
	[front,door,wait] at=0 -> (at'=3);
	[front,door,whistle] at=0 -> 1/3:(at'=0) + 2/3:(at'=3);
	[front,window] at=0 -> (at'=1);
	[back,door] at=0 -> (at'=1);
	[back,window] at=0 -> (at'=3);
	[run] at=1 -> 0.9:(at'=2) + 0.1:(at'=3);
	[hide] at=1 -> (at'=0);
endmodule
label "away" = at=2;
rewards "loot" at=1 : 5; [whistle] true : -0.5; [front,door] true : -2; endrewards`

// matrixLines is matricesOf with the states by their variable "at", which a file in the PRISM language keeps.
func matrixLines(g *sgnb.Game) (lines []string) {
	for key, outcome := range matricesOf(g) {
		line := fmt.Sprint(key, outcome)
		for state := range 4 {
			line = strings.ReplaceAll(line, fmt.Sprintf("state=%d,", state), "")
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}

func TestAConcurrentGameIsSavedWhole(t *testing.T) {
	saved := written(must(duel().Build()).Write, "json")
	wantText(t, saved, `"version": 3`, `"moves":["","open"]`)
	back := must(sgnb.Parse(saved))
	wantDuel(t, back.Game())
	wantDuel(t, must(back.Game().Edit().Build()))
	wantEqual(t, must(back.Game().State("win")).Target, true)
	wantEqual(t, written(back.Write, "json"), saved)
	wantDuel(t, must(sgnb.Parse(resorted(saved))).Game())
}

func TestAConcurrentModelKeepsItsPlayersInFiles(t *testing.T) {
	m := must(sgnb.Parse(raid))
	wantEqual(t, written(m.Write, "json"), string(must(os.ReadFile(versionThree))))
	wantEqual(t, written(must(sgnb.Load(versionThree)).Write, "json"), string(must(os.ReadFile(versionThree))))
	for _, format := range []string{"json", "prism"} {
		back := must(sgnb.Parse(written(m.Write, format)))
		wantEqual(t, back.Type(), "csg")
		wantEqual(t, back.Players(), m.Players())
		wantEqual(t, len(must(back.Game().Select("away"))), 1)
		for _, coalition := range [][]string{{"guard"}, {"thief"}, {"guard", "lookout"}, {"*"}} {
			wantEqual(t, matrixLines(must(back.Coalition(coalition...))), matrixLines(must(m.Coalition(coalition...))))
		}
	}
	wantEqual(t, matricesOf(must(must(sgnb.Load(versionThree)).Coalition("minimizer"))), matricesOf(must(m.Coalition("thief", "lookout"))))
}

func TestACoalitionIsSavedAndEditedAsTwoSides(t *testing.T) {
	for _, g := range []*sgnb.Game{must(must(sgnb.Parse(raid)).Coalition("thief", "lookout")), must(must(sgnb.Parse(written(must(duel().Build()).Write, "json"))).Coalition("minimizer"))} {
		back := must(sgnb.Parse(written(g.Write, "json")))
		wantEqual(t, back.Players(), []string{"maximizer", "minimizer"})
		wantEqual(t, matricesOf(back.Game()), matricesOf(g))
		wantEqual(t, matricesOf(must(g.Edit().Build())), matricesOf(g))
		wantEqual(t, must(sgnb.Parse(written(g.Write, "prism"))).Game().Size(), g.Size())
	}
}

func TestAnEditedGameStaysConcurrentThoughNoStateHasBoth(t *testing.T) {
	g := must(must(must(sgnb.Parse(raid)).Coalition("*")).Edit().Build())
	wantEqual(t, g.Concurrent(), true)
	wantEqual(t, must(sgnb.Parse(written(g.Write, "json"))).Game().Concurrent(), true)
}

func TestSharedAndMissingMoveNamesInThePRISMLanguage(t *testing.T) {
	g := must(sgnb.New("").Max("a").To("b").Reward("pay", -1).Action("init").To("c").
		Both("b").Moves("go", "go").To("c").Reward("pay", 2).Moves("go", "go left").To("a").Target("c").Build())
	wantEqual(t, matricesOf(must(sgnb.Parse(written(g.Write, "prism"))).Game()), map[[3]string]string{
		{"state=0", "choice", ""}: "1 state=1, pay 0 -1", {"state=0", "init_2", ""}: "1 state=2, pay 0 0",
		{"state=1", "go", "go_2"}: "1 state=2, pay 0 2", {"state=1", "go", "go_left"}: "1 state=0, pay 0 0",
		{"state=2", "", ""}: "1 state=2, pay 0 0",
	})
}

func TestADoubtfulConcurrentModelStaysSo(t *testing.T) {
	text := strings.ReplaceAll(string(must(os.ReadFile(versionThree))), `"recoverable"`, `"doubtful"`)
	m := must(sgnb.Parse(text))
	wantText(t, strings.Join(m.Warnings(), "\n"), "could not be computed accurately")
	wantEqual(t, written(m.Write, "json"), text)
}

func TestDamagedMovesAreRefused(t *testing.T) {
	sample := string(must(os.ReadFile(versionThree)))
	for _, c := range [][3]string{
		{`"version": 3`, `"version": 2`, `a concurrent game needs "version": 3`},
		{`"csg"`, `"smg"`, `only a concurrent game has a "fidelity"`},
		{`"recoverable"`, `"good"`, `the fidelity "good" is not recoverable, rounded or doubtful`},
		{`"name":"at=0"`, `"name":"at=0","owner":"maximizer"`, `has no "owner"`},
		{`["","run",""]`, `["","run"]`, `state "at=1", action "run": its "moves" must hold one for each of the 3 players`},
		{`["","run",""]`, `["","run","","",""]`, `must hold one for each`},
		{`["","run",""]`, `["","hide",""]`, `action "hide": these moves are defined twice`},
		{`["back","window","wait"]`, `["back","window","sleep"]`, `state "at=0": no action has the moves ["front" "door" "sleep"]`},
		{`"moves":["","run",""]`, `"name":"run"`, `unknown field "name"`},
	} {
		wantError(t, errorOf(sgnb.Parse(strings.Replace(sample, c[0], c[1], 1))), c[2])
	}
}

func TestFormatsWithOwnersRefuseAConcurrentGame(t *testing.T) {
	dir, g := t.TempDir(), must(duel().Build())
	for _, name := range []string{"g.tra", "g.tra.gz", "g.umb", "g.umb.xz"} {
		for _, save := range []func(string) error{g.Save, must(sgnb.Parse(raid)).Save} {
			err := save(filepath.Join(dir, name))
			wantError(t, err, "cannot hold a concurrent game; use json, prism or dot")
			wantEqual(t, errors.Is(err, errors.ErrUnsupported), true)
		}
	}
	wantEqual(t, len(must(os.ReadDir(dir))), 0)
	wantText(t, written(g.Write, "dot"), "shape=diamond", `high,duck\n-0.75 pay`)
}
