package sgnb_test

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sgnb/sgnb/sgnb"
)

func coin(p, _ float64) (*sgnb.Game, error) {
	return sgnb.New("").Max("s").Prob(p, "win").Prob(1-p, "lose").Target("win").Sink("lose").Build()
}

func TestAFailedPointLosesNoOther(t *testing.T) {
	s := must(sgnb.Sweep(func(p, _ float64) (*sgnb.Game, error) {
		switch p {
		case 0.2:
			panic("boom")
		case 0.4:
			return nil, nil
		}
		return coin(p, 0)
	}, sgnb.Over("p", 0.1, 0.2, 0.3, 0.4, 1.5)))
	wantValue(t, s.Points[0].Bounds, 0.1)
	wantError(t, s.Points[1].Err, "panic: boom")
	wantValue(t, s.Points[2].Bounds, 0.3)
	wantError(t, s.Points[3].Err, "no game")
	wantError(t, s.Points[4].Err, "negative")
	wantText(t, s.HTML(), "boom")
}

func TestPointsAreSolvedInParallel(t *testing.T) {
	var both sync.WaitGroup
	both.Add(2)
	s := must(sgnb.Sweep(func(p, _ float64) (*sgnb.Game, error) {
		both.Done()
		both.Wait()
		return coin(p, 0)
	}, sgnb.Over("p", 0.25, 0.75), sgnb.Workers(2), sgnb.Reach("lose")))
	wantValue(t, s.Points[1].Bounds, 0.25)
}

func TestCallbacksMayShareAVariable(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var shared float64
	var order []float64
	s := must(sgnb.Sweep(func(p, _ float64) (*sgnb.Game, error) {
		shared, order = p, append(order, p)
		time.Sleep(time.Millisecond) // Another callback would run now, if it could.
		return coin(shared, 0)
	}, sgnb.OverRange("p", 0.1, 0.9, 0.1)))
	for i, point := range s.Points {
		wantValue(t, point.Bounds, point.X)
		wantEqual(t, order[i], point.X)
	}
}

func TestAnInterruptKeepsTheSolvedPoints(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s := must(sgnb.Sweep(func(p, _ float64) (*sgnb.Game, error) {
		if p == 0.2 {
			interrupt()
		}
		return coin(p, 0)
	}, sgnb.Over("p", 0.1, 0.2, 0.3), sgnb.Workers(1), sgnb.Context(ctx)))
	wantValue(t, s.Points[0].Bounds, 0.1)
	wantEqual(t, errors.Is(s.Points[2].Err, context.Canceled), true)
}

func TestOverRangeHitsRoundValues(t *testing.T) {
	var xs []float64
	for _, p := range must(sgnb.Sweep(coin, sgnb.OverRange("p", 0, 0.7, 0.1))).Points {
		xs = append(xs, p.X)
	}
	wantEqual(t, xs, []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7})
}

func TestSweepOverConstants(t *testing.T) {
	s := must(relay().Sweep(delivery, sgnb.Over("N", 1, 2, 4), sgnb.Over("p", 0.1, 0.9)))
	wantEqual(t, len(s.Points), 6)
	wantEqual(t, s.HeatMap() != nil, true)
	for _, p := range s.Points {
		wantValue(t, p.Bounds, 1-math.Pow(1-p.Y, p.X-1))
	}
	soon := must(relay(sgnb.PropertyFile("testdata/relay.props"), sgnb.Const("k", 0)).Sweep("soon", sgnb.Over("k", 2, 4, 6)))
	for i, want := range []float64{0, 0.5, 0.75} {
		wantValue(t, soon.Points[i].Bounds, want)
	}
}

func TestBadSweepsAreErrors(t *testing.T) {
	wantError(t, errorOf(sgnb.Sweep(coin)), "one or two parameters")
	wantError(t, errorOf(sgnb.Sweep(coin, sgnb.Over("p"))), "no values")
	wantError(t, errorOf(sgnb.Sweep(coin, sgnb.Over("p", 1), sgnb.Over("p", 1))), "twice")
	wantError(t, errorOf(sgnb.Sweep(coin, sgnb.OverRange("p", 0, 1, 0))), "do not take p")
	wantError(t, errorOf(sgnb.Sweep(coin, sgnb.OverRange("p", 0, 1, -0.1))), "do not take p")
	wantError(t, errorOf(relay().Sweep(delivery, sgnb.Over("n", 1))), `did you mean "N"?`)
	wantError(t, errorOf(relay().Sweep("Pmax=? [", sgnb.Over("N", 1))), ":1:")
}

func TestASweepShowsVerdicts(t *testing.T) {
	const likely = `<<sender>> P>0.6 [ F "delivered" ]`
	s := must(relay().Sweep(likely, sgnb.Over("p", 0.1, 0.5, 0.9)))
	wantEqual(t, []sgnb.Verdict{s.Points[0].Verdict, s.Points[1].Verdict}, []sgnb.Verdict{sgnb.False, sgnb.True})
	wantEqual(t, s.Points[0].Status, sgnb.Converged)
	wantText(t, s.String(), "2 true; 1 false", "false, with value")
	wantText(t, must(relay().Sweep(likely, sgnb.Over("p", 0.1, 0.9), sgnb.Over("N", 1, 3))).HeatMap().SVG(), "1 true; 3 false", ">true<", ">false<")
}

func TestSweepFileNeedsNoValueForItsParameters(t *testing.T) {
	const path = "testdata/relay.prism"
	n, properties := sgnb.Const("N", 3), sgnb.PropertyFile("testdata/relay.props")
	s := must(sgnb.SweepFile(path, delivery, n, sgnb.Over("p", 1.5, 0.5)))
	wantError(t, s.Points[0].Err, "probabilit")
	wantValue(t, s.Points[1].Bounds, 0.75)
	wantValue(t, must(sgnb.SweepFile(path, delivery, sgnb.Over("N", 2), sgnb.Over("p", 0.25))).Points[0].Bounds, 0.25)
	wantValue(t, must(sgnb.SweepFile(path, "soon", properties, n, sgnb.Const("p", 0.5), sgnb.Over("k", 2, 4))).Points[1].Bounds, 0.5)
	wantValue(t, must(sgnb.SweepFile(path, "soon", properties, n, sgnb.Over("p", 0.5), sgnb.Over("k", 4))).Points[0].Bounds, 0.5)
	wantError(t, errorOf(sgnb.SweepFile(path, delivery, sgnb.Over("p", 0.5))), "N", "Const")
	wantError(t, errorOf(sgnb.SweepFile(path, delivery, sgnb.Over("p", 0.5), sgnb.Over("n", 1))), `did you mean "N"?`)
	wantError(t, errorOf(sgnb.SweepFile("testdata/absent.prism", delivery, sgnb.Over("p", 1))), "absent.prism")
}

func TestASweepTakesSeveralProperties(t *testing.T) {
	const steps = `<<sender>> R{"steps"}min=? [ C<=2 ]`
	sweep := must(relay().Sweep(delivery, sgnb.Also(steps, `Pmax=? [ F nowhere=1 ]`), sgnb.Over("N", 2, 3), sgnb.Over("p", 0.25, 0.5)))
	wantEqual(t, len(sweep.Points), 12)
	for points := range slices.Chunk(sweep.Points, 3) {
		wantValue(t, points[0].Bounds, 1-math.Pow(1-points[0].Y, points[0].X-1))
		wantValue(t, points[1].Bounds, 2)
		wantEqual(t, points[1].Property.Text, steps)
		wantError(t, points[2].Err, "nowhere")
	}
	wantEqual(t, sweep.HeatMap() == nil && sweep.Band() == nil, true)
	wantText(t, sweep.Bands().String(), delivery+", p = 0.25, N = 3  [0.437", steps+", p = 0.5, N = 2  ")
	wantEqual(t, sweep.HTML() == sweep.Bands().HTML(), true)
	wantEqual(t, sweep.Table().Header, []string{"N", "p", delivery, steps, `Pmax=? [ F nowhere=1 ]`})

	rows := must(csv.NewReader(strings.NewReader(written(sweep.Write, "csv"))).ReadAll())
	wantEqual(t, rows[0], []string{"N", "p", "property", "value", "lower", "upper", "verdict", "status", "states", "error"})
	for i, p := range sweep.Points {
		if row := rows[i+1]; p.Err == nil {
			wantEqual(t, []any{must(strconv.ParseFloat(row[4], 64)), row[7]}, []any{p.Bounds.Lower, "converged"})
		} else {
			wantEqual(t, []string{row[4], row[7], row[9]}, []string{"", "failed", p.Err.Error()})
		}
	}
}

func TestASweepOfManyCurvesSaysWhatItLeftOut(t *testing.T) {
	sweep := must(relay().Sweep(delivery, sgnb.Over("N", 2, 3), sgnb.OverRange("p", 0.05, 0.95, 0.05)))
	wantText(t, sweep.Bands().SVG(), "Showing 16 of 19 curves", "p = 0.05", "p = 0.95")
	wantEqual(t, sweep.HTML() == sweep.HeatMap().HTML(), true)
}
