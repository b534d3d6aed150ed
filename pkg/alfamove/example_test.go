package alfamove_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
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
