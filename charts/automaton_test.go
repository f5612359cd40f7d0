package charts_test

import (
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts"
)

func TestAutomatonKeepsTextAsTextAndLeavesOutStrayEdges(t *testing.T) {
	describe := func(state int) charts.AutomatonState {
		return charts.AutomatonState{Name: "<script>" + strings.Repeat("x ", 200*state), Next: map[int]string{0: "<img src=x>", 1: "on", -1: "no", 7: "far"}}
	}
	view, err := charts.Automaton(2, describe, charts.GraphOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if html := view.HTML(); strings.Contains(html, "<img src=x>") || strings.Contains(html, "<script>x") {
		t.Error("a name became markup")
	}
	if text := view.String(); !strings.Contains(text, "<img src=x>") || strings.Contains(text, "far") {
		t.Errorf("got %s", text)
	}
	if _, err := charts.Automaton(0, describe, charts.GraphOptions{}); err == nil {
		t.Error("no states were drawn without an error")
	}
}
