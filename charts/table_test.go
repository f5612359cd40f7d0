package charts_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts"
)

func TestATableHasAColumnForEachVariable(t *testing.T) {
	const alike = ",a=0,b=0,c=0,d=0,e=0,f=0,g=0,h=0"
	for want, states := range map[string][]string{
		"x lit n|1 true 0|2 false 0":   {"x=1,lit=true", "x=2,lit=false"},
		"x n (variable) n|1 5 0|2 6 0": {"x=1,n=5", "x=2,n=6"},
		"state n|x=1 0|y=1 0":          {"x=1", "y=1"},
		"state n|x=1 0|start 0":        {"x=1", "start"},
		"state n|x=a,b 0|x=c 0":        {"x=a,b", "x=c"},
		"x n|1 0|2 0|In every row shown: a=0, b=0, c=0, d=0, e=0, f=0, g=0, h=0.": {"x=1" + alike, "x=2" + alike},
	} {
		table := charts.Table{Header: []string{"state", "n"}, Rows: [][]string{{states[0], "0"}, {states[1], "0"}}}
		if got := strings.Join(strings.Fields(strings.ReplaceAll(table.String(), "\n", "| ")), " "); strings.ReplaceAll(got, "| ", "|") != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if table.Rows[0][0] != states[0] {
			t.Errorf("showing the table changed its rows to %q", table.Rows)
		}
	}
}

func TestAClickSortsATable(t *testing.T) {
	b := newBrowser(t)
	table := &charts.Table{Header: []string{"value", "time", "name"}, Rows: [][]string{
		{"[0.5, 0.6]", "2 s", "s10"}, {"∞", "900 µs", "s9"}, {"", "30 ms", "<b>"}, {"1/3", "1.5 ms", "s1"}, {"1,000", "1 s", "t"}, {"2e-7", "5 µs", "u"}, {"-4", "7 s", "v"},
	}}
	b.open("<!DOCTYPE html>" + table.HTML())
	for _, step := range []struct {
		column int
		want   string
	}{
		{0, "-4|2e-7|1/3|[0.5, 0.6]|1,000|∞|"}, {0, "∞|1,000|[0.5, 0.6]|1/3|2e-7|-4|"},
		{1, "5 µs|900 µs|1.5 ms|30 ms|1 s|2 s|7 s"}, {2, "<b>|s1|s9|s10|t|u|v"},
	} {
		b.run(fmt.Sprintf(`all("th")[%d].click()`, step.column))
		if got := evaluate[string](b, fmt.Sprintf(`all("tbody tr").map((row) => row.cells[%d].textContent).join("|")`, step.column)); got != step.want {
			t.Errorf("got %s, want %s", got, step.want)
		}
	}
}

func TestCSVLosesNoRowsOrVariablesInSilence(t *testing.T) {
	const state = "a=1,b=1,c=1,d=1,e=1,f=1,g=1,h=1,i="
	path := filepath.Join(t.TempDir(), "table.csv")
	table := charts.Table{Header: []string{"state"}, Rows: [][]string{{state + "1"}, {state + "2"}}, Omitted: 3}
	if err := table.Save(path); err == nil || !strings.Contains(err.Error(), "holds 2 of 5 rows") {
		t.Errorf("got the error %v", err)
	}
	table.Omitted = 0
	err := table.Save(path)
	if text, _ := os.ReadFile(path); err != nil || !strings.HasPrefix(string(text), "a,b,c,d,e,f,g,h,i\n") {
		t.Errorf("got %q and %v", text, err)
	}
}
