package sgnb_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

func TestWhatShowsAsAViewIsSavedAsOne(t *testing.T) {
	r, dir := must(gamble().Solve()), t.TempDir()
	for name, c := range map[string]struct {
		save  func(string) error
		start string
	}{
		"path.csv":       {must(r.Path(sgnb.Seed(1))).Save, "step,state,"},
		"answers.md":     {sgnb.Answers{{Result: r}}.Save, "| name | property |"},
		"simulation.pdf": {must(r.Simulate(sgnb.Runs(10))).Save, "%PDF-"},
	} {
		wantEqual(t, c.save(filepath.Join(dir, name)), nil)
		if content := string(must(os.ReadFile(filepath.Join(dir, name)))); !strings.HasPrefix(content, c.start) {
			t.Errorf("%s starts with %.40q", name, content)
		}
	}
	wantError(t, (*sgnb.Path)(nil).Save(filepath.Join(dir, "a.csv")), "a.csv", "no path")
	wantError(t, (*sgnb.Simulation)(nil).Save(filepath.Join(dir, "a.pdf")), "a.pdf", "no simulation")
}
