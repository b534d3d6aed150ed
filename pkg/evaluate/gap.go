package evaluate

import "math"

const (
	// SolvedGap is the largest gap of a walk that has reached the optimum.
	SolvedGap = 1e-6
	// Two values of the objective can differ by rounding alone, in proportion to Σ|cⱼuⱼ|: by
	// sumRelTol when they are computed, and by up to walkRelTol after the steps of a walk.
	sumRelTol  = 0x1p-51
	walkRelTol = 1e-14
)

// target is what the walks of one problem are measured against.
type target struct {
	// optimum is f*, and exactMiss how far the exact walk ended from it.
	optimum, exactMiss float64
}

func newTarget(problem Problem, optimum float64, exactEnd []float64) target {
	return target{optimum, math.Abs(optimum - problem.Objective(exactEnd))}
}

// gap takes a value above the optimum for an error too, since only an infeasible point has one.
//
// It forgives rounding, or a start next to the optimum could not be solved. Far from the origin,
// all that a walk might lose to rounding can exceed the whole ascent. There it forgives only about as
// much as the exact walk did lose.
func (t target) gap(problem Problem, end []float64) float64 {
	terms := 0.0
	for j, c := range problem.C {
		terms += math.Abs(c * end[j])
	}
	missing, ascent := math.Abs(t.optimum-problem.Objective(end)), t.optimum-problem.Objective(problem.Start)
	if missing <= min(walkRelTol*terms, max(SolvedGap*ascent, 2*t.exactMiss+sumRelTol*terms)) {
		return 0
	}
	return missing / max(ascent, missing)
}
