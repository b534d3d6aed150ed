package alfamove

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// jolt makes one abrupt change of any kind, with the values of another problem.
func jolt(t *testing.T, rng *rand.Rand, tracker *Tracker) {
	p, other := tracker.Problem(), integerProblem(rng, 7)
	i, j, row, column := rng.IntN(len(p.Rows)), rng.IntN(len(p.Columns)), other.Rows[0], other.Columns[0]
	for k := range row.Terms {
		row.Terms[k].Column %= len(p.Columns)
	}
	var err error
	switch rng.IntN(8) {
	case 0:
		err = tracker.SetCost(j, column.Cost)
	case 1:
		err = tracker.SetBounds(j, column.Lower, column.Upper)
	case 2:
		err = tracker.SetSides(i, row.Lower, row.Upper)
	case 3:
		err = tracker.SetTerms(i, row.Terms)
	case 4:
		err = tracker.AddRow(row)
	default:
		err = tracker.SetSides(i, math.Inf(-1), math.Inf(1))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTrackerAgreesWithSolveThroughAnyChange(t *testing.T) {
	for name, options := range map[string]Options{"exact": {}, "guided": {Policy: control.Greedy{}}} {
		seen, restarts := map[Status]int{}, 0
		for i := range 500 {
			rng := rand.New(rand.NewPCG(5, uint64(i)))
			tracker := must(NewTracker(integerProblem(rng, 8), options))
			for update := range 20 {
				got := must(tracker.Update(t.Context(), Budget{}))
				want := must(Solve(t.Context(), tracker.Problem(), Options{}))
				if got.Status != want.Status || got.Status == Optimal && math.Abs(got.Objective-want.Objective) > 1e-9*(1+math.Abs(want.Objective)) {
					t.Fatalf("%s, problem %d, update %d: %s at %v, want %s at %v", name, i, update, got.Status, got.Objective, want.Status, want.Objective)
				}
				seen[got.Status]++
				if got.Restarted {
					restarts++
				}
				jolt(t, rng, tracker)
			}
		}
		t.Log(name, seen, restarts, "restarts")
		if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 1000 || restarts > 100 {
			t.Error("too few verdicts of some kind came from a warm start")
		}
	}
}

func TestBudgetedUpdatesAreTruthfulAndArrive(t *testing.T) {
	for _, budget := range []Budget{{Steps: 1}, {Steps: 3}, {Time: time.Nanosecond}} {
		p := instance(t, lp.Sphere, 12, 0).Problem()
		p.Start = make([]float64, 12)
		for j := range p.Start {
			p.Start[j] = 5
		}
		tracker, seen := must(NewTracker(p, Options{})), map[Status]int{}
		for range 100 {
			a := must(tracker.Update(t.Context(), budget))
			seen[a.Status]++
			if budget.Steps > 0 && a.StartSteps+a.Steps > budget.Steps {
				t.Fatalf("%d + %d steps under %+v", a.StartSteps, a.Steps, budget)
			}
			if (a.Status == Unknown) != (a.X == nil) || a.X != nil && !certify.Feasible(p, a.X).OK() {
				t.Fatalf("%s with the point %v", a.Status, a.X)
			}
		}
		if seen[Optimal] == 0 || budget.Steps > 0 && (seen[Unknown] == 0 || seen[Feasible] == 0) {
			t.Errorf("under %+v the statuses were %v", budget, seen)
		}
	}
}

func TestTrackerAllocatesNothingInTheSteadyState(t *testing.T) {
	for _, family := range []lp.Family{lp.Sphere, lp.Sparse} {
		p := instance(t, family, 10, 0).Problem()
		tracker, rng := must(NewTracker(p, Options{})), rand.New(rand.NewPCG(1, 1))
		steps := 0
		updates := func() {
			for range 300 {
				i := rng.IntN(20)
				p.Rows[i].Terms[0].Value += 0.02 * rng.NormFloat64()
				if tracker.SetCost(rng.IntN(10), rng.NormFloat64()) != nil || tracker.SetTerms(i, p.Rows[i].Terms) != nil ||
					tracker.SetSides(i, math.Inf(-1), p.Rows[i].Upper+0.1*rng.Float64()) != nil {
					t.Fatal("a change was refused")
				}
				a := must(tracker.Update(t.Context(), Budget{}))
				steps += a.StartSteps + a.Steps
			}
		}
		// The mean is rounded down, which leaves out a stray allocation by the runtime.
		if allocations := testing.AllocsPerRun(4, updates); allocations != 0 || steps < 300 {
			t.Errorf("%s: %v allocations in %d steps", family, allocations, steps)
		}
	}
}

func TestTrackerRefusesBadChanges(t *testing.T) {
	tracker := must(NewTracker(instance(t, lp.Sphere, 3, 0).Problem(), Options{}))
	before := must(tracker.Update(t.Context(), Budget{})).Objective
	for i, err := range []error{
		tracker.SetCost(3, 1), tracker.SetCost(0, math.NaN()), tracker.SetBounds(-1, 0, 1), tracker.SetBounds(0, math.Inf(1), 1),
		tracker.SetSides(99, 0, 1), tracker.SetSides(0, 0, math.NaN()), tracker.SetTerms(0, []lp.Term{{Column: -1}}),
		tracker.AddRow(lp.Row{Terms: []lp.Term{{Value: math.Inf(1)}}}),
	} {
		if err == nil {
			t.Errorf("change %d was taken", i)
		}
	}
	if after := must(tracker.Update(t.Context(), Budget{})).Objective; math.Abs(after-before) > 1e-12 {
		t.Errorf("the objective went from %v to %v", before, after)
	}
}

func TestTheShiftIsNotHidden(t *testing.T) {
	still := surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
		advice.Literal = true
		return nil
	})
	p := dense([]float64{1, 1}, []float64{-inf, 1, 0, 1}, []float64{-inf, 0, 1, 1})
	p.Start = []float64{1, 1}
	tracker := must(NewTracker(p, Options{Policy: still, NoRescue: true}))
	for _, c := range []struct{ x, y, shift float64 }{{1, 1, 0}, {4, 5, 5}, {4, 5, 0}, {4, 3, 2}} {
		must(0, errors.Join(tracker.SetSides(0, -inf, c.x), tracker.SetSides(1, -inf, c.y)))
		if a := must(tracker.Update(t.Context(), Budget{})); a.Status != Optimal || a.Steps+a.StartSteps != 0 || a.Shift != c.shift {
			t.Errorf("%+v gives %+v", c, a)
		}
	}
}

func TestPivotsCountAgainstTheBudget(t *testing.T) {
	pivoted := 0
	eachHard(t, 600, func(t *testing.T, problems []*lp.Problem) {
		for i, p := range problems {
			a := must(must(NewTracker(p, Options{})).Update(t.Context(), Budget{Steps: 4}))
			if a.StartSteps+a.Steps+a.Pivots > 4 {
				t.Errorf("problem %d took %d + %d steps and %d pivots", i, a.StartSteps, a.Steps, a.Pivots)
			}
			pivoted += a.Pivots
		}
	})
	if pivoted == 0 {
		t.Error("no proof took a pivot")
	}
}
