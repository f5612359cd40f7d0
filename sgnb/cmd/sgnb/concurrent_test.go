package main

import (
	"os"
	"path/filepath"
	"testing"
)

// slowPennies lasts a billion steps, which is too long for the sweeps of bvi. Its value is 0.366.
func slowPennies(t *testing.T) string {
	t.Helper()
	const source = `csg const double e = 1e-9;
player a ma endplayer player b mb endplayer
module ma [h] s=0 -> true; [t] s=0 -> true; endmodule
module mb = ma [h=heads, t=tails] endmodule
module table s : [0..3] init 3;
	[] s=3 -> (s'=0);
	[h,heads] true -> e:(s'=1) + 1-e:true;   [h,tails] true -> e:(s'=2) + 1-e:(s'=3);
	[t,tails] true -> e:(s'=1) + 1-e:true;   [t,heads] true -> 3*e:(s'=2) + 1-3*e:(s'=3);
endmodule
rewards s=0 : -1; s=3 : 1; endrewards`
	path := filepath.Join(t.TempDir(), "pennies.prism")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBoundsThatStallAreReportedSoFromWithinAProperty(t *testing.T) {
	for property, pattern := range map[string]string{
		`<<a>> P>=0.3 [ F s=1 ]`:                    `{"verdict": "undecided"}`,
		`!<<a>> P>=0.3 [ F s=1 ]`:                   `{"verdict": "undecided"}`,
		`<<b>> Pmax=? [ X <<a>> P>=0.3 [ F s=1 ] ]`: `{"lower": 0, "upper": 1}`,
		`2 * <<a>> Pmax=? [ F s=1 ]`:                `{"lower": "<number>", "upper": "<number>"}`,
	} {
		object := runLine("solve", slowPennies(t), "--method", "bvi", "--json", "--prop", property).want(t, exitStopped).objects(t, 1)[0]
		wantPattern(t, object, `{"status": "stalled", "converged": false}`, pattern)
	}
}

func TestThereIsNoValueBetweenTheInfinities(t *testing.T) {
	for _, limit := range []string{"--timeout=1ns", "--max-iterations=1"} {
		object := runLine("solve", slowPennies(t), limit, "--json", "--prop", `<<a>> Rmax=? [ C<=5 ]`).want(t, exitStopped).objects(t, 1)[0]
		wantPattern(t, object, `{"value": null, "lower": "-Infinity"}`)
	}
}
