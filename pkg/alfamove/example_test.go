package alfamove_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func workshop() *lp.Problem {
	inf := math.Inf(1)
	return &lp.Problem{
		Maximize: true,
		Columns:  []lp.Column{{Name: "chairs", Cost: 3, Upper: inf}, {Name: "tables", Cost: 5, Upper: inf}},
		Rows: []lp.Row{
			{Name: "wood", Lower: -inf, Upper: 14, Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: 2}}},
			{Name: "hours", Lower: -inf, Upper: 17, Terms: []lp.Term{{Column: 0, Value: 3}, {Column: 1, Value: 1}}},
		},
	}
}

func ExampleSolve() {
	solution, err := alfamove.Solve(context.Background(), workshop(), alfamove.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Status, solution.Objective, solution.X, solution.Duals)
	// Output: optimal 37 [4 5] [2.4 0.2]
}

func ExampleTracker() {
	tracker, err := alfamove.NewTracker(workshop(), alfamove.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, wood := range []float64{14, 19, -1, 4} {
		if err := tracker.SetSides(0, math.Inf(-1), wood); err != nil {
			log.Fatal(err)
		}
		answer, err := tracker.Update(context.Background(), alfamove.Budget{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.1f\n", answer.Status, answer.X)
	}
	// Output:
	// optimal [4.0 5.0]
	// optimal [3.0 8.0]
	// infeasible []
	// optimal [4.0 0.0]
}

func ExampleProjector() {
	// The objective points up, and one sloping row is in its way.
	var projector alfamove.Projector
	d, multipliers, err := projector.Project([]float64{0, 1}, []float64{0.6, 0.8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f\n", d, multipliers)
	// Output: [-0.48 0.36] [0.80]
}

// A problem from a file becomes a polytope, whose walk is labelled point by point.
func Example() {
	ctx := context.Background()
	prepared, err := alfamove.Prepare(ctx, workshop())
	if err != nil {
		log.Fatal(err)
	}
	var labeller alfamove.Labeller
	_, err = labeller.Walk(ctx, &prepared.Instance, func(at *surface.Point, label *alfamove.Label) error {
		fmt.Printf("at %.2f the objective is %.2f; optimal: %t\n", at.U, prepared.Objective(at.U), label.Optimal)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// at [3.23 5.38] the objective is 36.62; optimal: false
	// at [4.00 5.00] the objective is 37.00; optimal: true
}
