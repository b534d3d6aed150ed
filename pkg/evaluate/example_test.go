package evaluate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// This policy ranks the active rows by their index.
func Example() {
	byIndex := func() surface.Policy {
		return surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
			for a, row := range at.Active {
				advice.Scores[a] = float64(row)
			}
			advice.Ranked = true
			return nil
		})
	}
	problems := evaluate.Random(lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 10, MaxDim: 10}, 200)
	result, err := evaluate.Run(context.Background(), byIndex, problems, evaluate.Options{Name: "by index"})
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"by index", "exact"} {
		fmt.Printf("%s solves %.0f of 10\n", name, 10*result.Policies[name].Solved)
	}
	// Output:
	// by index solves 2 of 10
	// exact solves 10 of 10
}
