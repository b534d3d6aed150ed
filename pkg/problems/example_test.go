package problems_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Two plants share a load, which is 3, 8 and 11 in turn.
func ExampleSolve() {
	base := &lp.Problem{
		Columns: []lp.Column{{Name: "cheap", Cost: 1, Upper: 5}, {Name: "dear", Cost: 2, Upper: 5}},
		Rows:    []lp.Row{{Name: "load", Upper: math.Inf(1), Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: 1}}}},
	}
	loads, err := problems.NewInstances(base, []lp.Number{{Kind: lp.LowerSide, Index: 0}}, []float64{3, 8, 11})
	if err != nil {
		log.Fatal(err)
	}
	err = problems.Solve(context.Background(), loads, problems.SolveOptions{}, func(i int, a *problems.Answer) error {
		fmt.Println(loads.Name(i), a.Status, a.X)
		return nil
	})
	fmt.Println(err, loads.Close())
	// Output:
	// instance 0 optimal [3 0]
	// instance 1 optimal [5 3]
	// instance 2 infeasible []
	// <nil> <nil>
}
