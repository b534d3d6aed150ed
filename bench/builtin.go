package main

import (
	"fmt"
	"math"
)

// builtin times the steps of whole walks, since a policy may carry work over from point to point.
func (r *run) builtin() {
	const problems, target = 40, 5
	released, ok := r.releasedProgram()
	if !ok {
		return
	}
	var solved [2]float64
	side := func(i int, p program) func() float64 {
		return func() float64 {
			// The release knows the model by its short name only.
			network := r.evaluate(p, "--model=builtin", "--family=sphere", "--dim=50", fmt.Sprint("--problems=", problems)).Policies["network"]
			solved[i] = math.Round(problems * network.Solved)
			return network.MicrosPerStep / 1e6
		}
	}
	best := r.race(side(0, r.currentProgram()), side(1, released))
	figure := func(i int) string { return fmt.Sprintf("%s, %g of %d solved", duration(best[i]), solved[i], problems) }
	ratio := best[1] / best[0]
	r.addTarget("A step of `builtin:facet`, `sphere`, n=50", figure(0), "the release", figure(1),
		times(ratio), times(target)+", and no fewer solved", verdict(ratio >= target && solved[0] >= solved[1]))
}
