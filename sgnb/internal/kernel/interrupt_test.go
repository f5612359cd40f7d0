//go:build unix

package kernel_test

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// slowGame needs billions of iterations of bvi.
const slowGame = `slow, err := sgnb.New("slow").
	Max("a").Action("go").Prob(1-2e-12, "b").Prob(1e-12, "win").Prob(1e-12, "lose").
	Max("b").Action("go").To("a").Target("win").Sink("lose").Build()`

// hugeModel takes many seconds to build.
const hugeModel = "%%prism huge\ndtmc\nmodule m x:[0..100000000]; [] x<100000000 -> (x'=x+1); endmodule"

func TestInterrupt(t *testing.T) {
	t.Parallel()
	c := startKernel(t)
	c.expect(`kept := 1; var ticks atomic.Int64; go func() { for { ticks.Add(1); time.Sleep(time.Millisecond) } }()`, "")
	for name, code := range map[string]string{
		"a loop":                  `for {}`,
		"a goto":                  `again: goto again`,
		"recursion":               `func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }; fib(90)`,
		"a loop that recovers":    `for { func() { defer func() { recover() }(); for {} }() }`,
		"a sleep":                 `time.Sleep(time.Hour)`,
		"a deadlock":              `<-make(chan int)`,
		"goroutines":              `var group sync.WaitGroup; group.Go(func() { for {} }); group.Wait(); kept = 0`,
		"a callback in a library": `sgnb.Sweep(func(x, _ float64) (*sgnb.Game, error) { for {} }, sgnb.Over("x", 1, 2))`,
	} {
		o := c.interrupted("early := 2; fmt.Println()\n" + code)
		if o.status != "error" {
			t.Errorf("%s: the cell gave %s", name, o)
		}
		contains(t, o.report, "Interrupted: the cell was stopped")
		c.expect(`early + kept`, "3")
	}
	// Goroutines from earlier cells go on.
	c.expect(`for from := ticks.Load(); ticks.Load() == from; {}`, "")

	o := c.begin(`fmt.Println(); for {}`)
	c.await(o, func(message) bool { return true })
	check(t, c.process.Process.Signal(os.Interrupt))
	contains(t, c.finish(o).report, "Interrupted")
}

func TestInterruptedWorkOfTheLibrary(t *testing.T) {
	t.Parallel()
	c := startKernel(t)
	c.expect(slowGame, "")
	o := c.interrupted(`result, err := slow.Solve(sgnb.Method("bvi")); result`)
	if o.status != "ok" || o.value["text/html"] == nil {
		t.Fatalf("got (%s) %s", o.status, o)
	}
	if cleared := o.messages[len(o.messages)-2]; cleared.Type != "clear_output" {
		t.Errorf("the empty progress display is left: %+v", cleared)
	}
	progress := slices.DeleteFunc(o.messages, func(m message) bool { return m.Content.Transient.ID == "" })
	first, last := progress[0], progress[len(progress)-1]
	if first.Type != "display_data" || last.Type != "update_display_data" || first.Content.Transient != last.Content.Transient ||
		first.Content.Data["text/plain"] == "" || last.Content.Data["text/plain"] != "" {
		t.Errorf("progress is not shown in one place and then removed: %+v", progress)
	}
	c.expect(`b := result.Bounds(); fmt.Sprint(err, result.Converged(), 0 < b.Lower && b.Lower < 0.5 && 0.5 < b.Upper && b.Upper < 1)`, "<nil> false true")

	o = c.interrupted(hugeModel)
	contains(t, o.report, "Interrupted")
	// The next cell has a context of its own.
	c.expect(`again, _ := slow.Solve(sgnb.Method("bvi"), sgnb.MaxIterations(5000)); again.Iterations()`, "5000")
}

func TestASlowSolveIsDrawnInPlaceAndLeavesNoPicture(t *testing.T) {
	t.Parallel()
	c := startKernel(t)
	c.expect(slowGame, "")
	o, pictures := c.begin(`fmt.Println("before"); _, err = slow.Solve(sgnb.Method("bvi"), sgnb.Named("<b>"))`), 0
	c.await(o, func(m message) bool {
		if html, ok := m.Content.Data["text/html"].(string); ok {
			contains(t, html, "<svg", "bvi is running", "&lt;b&gt;")
			if pictures++; len(html) > 200_000 || strings.Contains(html, "<script") {
				t.Errorf("a picture has a script, or %d bytes", len(html))
			}
		}
		return pictures == 2
	})
	c.interrupt()
	progress := slices.DeleteFunc(c.finish(o).messages, func(m message) bool { return m.Content.Transient.ID == "" })
	for _, m := range progress[1:] {
		if m.Type != "update_display_data" || m.Content.Transient != progress[0].Content.Transient {
			t.Errorf("a %s does not replace the first display", m.Type)
		}
	}
	if left := progress[len(progress)-1].Content.Data; pictures < 2 || len(left) != 1 || left["text/plain"] != "" {
		t.Errorf("%d pictures left %v", pictures, left)
	}
}

func TestFailureCancelsWaitingCells(t *testing.T) {
	t.Parallel()
	c := startKernel(t)
	failing, waiting := c.begin(`fmt.Println(); for {}`), c.begin(`ran := true`)
	c.await(failing, func(message) bool { return true })
	c.interrupt()
	c.finish(failing)
	if status := c.finish(waiting).status; status != "aborted" {
		t.Errorf("the waiting cell was %s", status)
	}
	contains(t, c.run(`ran`).report, "undefined: ran")
}
