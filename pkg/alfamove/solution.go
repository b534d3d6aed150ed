package alfamove

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Status is a verdict, or the reason why there is none.
type Status string

// The verdicts. Each is given only after it has been proved on the problem as it was written.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// The reasons for no verdict.
const (
	// Stopped means that the policy stopped short of an optimum, and rescues were off.
	Stopped Status = "stopped"
	// StepLimit means that the walk used all its steps.
	StepLimit Status = "step_limit"
	// Unverified means that the walk ended, but no verdict could be proved from there.
	Unverified Status = "unverified"
)

// Verdict reports whether s is Optimal, Infeasible or Unbounded.
func (s Status) Verdict() bool { return s == Optimal || s == Infeasible || s == Unbounded }

// Solution is the outcome of Solve. Its vectors follow the problem's order of columns and rows.
type Solution struct {
	Status Status
	// Reason says why there is no verdict, or names sides that cross.
	Reason string
	// Exact says that the verdict is proved for the problem's float64 numbers as they are. Otherwise
	// it may be for their decimals, allow for their rounding, or rest on estimated errors: see docs/solve.md.
	Exact bool
	// X is a checked feasible point, or nil, and Objective is its value in the problem's own sense.
	// With a verdict, Objective is that of the point before it was rounded to X.
	X         []float64
	Objective float64
	// Duals and ReducedCosts prove Optimal. They are the objective's change per unit of a row's side
	// and of a column's bound.
	Duals, ReducedCosts []float64
	// Farkas proves Infeasible: the rows, with a positive weight on an upper side and a negative one
	// on a lower side, add up to an inequality that no point within the bounds meets.
	Farkas []float64
	// Ray proves Unbounded: X + t·Ray is feasible for all t ≥ 0, and the objective improves along it.
	Ray []float64
	// StartSteps are the exact steps that found the first feasible point, and Steps those from there
	// on. Rescues are the exact ones among Steps, if there is a Policy.
	StartSteps, Steps, Rescues int
	// Pivots counts the simplex steps that the proof took from the walk's end, where float64 could
	// not tell the right vertex.
	Pivots int
	// Images counts the points at which the Policy read an image, and Pixels and Looks add up what it
	// read there.
	Images, Pixels, Looks int
	// Path holds the points from the first feasible one on, if it was asked for.
	Path [][]float64
	// Warnings tell of a start that was not feasible, of a verdict that turns on rounding, and of a narrow conflict.
	Warnings []string
}

var verdicts = map[certify.Status]Status{certify.Optimal: Optimal, certify.Infeasible: Infeasible, certify.Unbounded: Unbounded}

var doubts = map[certify.Doubt]string{
	certify.Fragile:    "the answer turns on the last digits of numbers that were rounded; write them as short decimals, or scale their rows to whole numbers",
	certify.OutOfRange: "the answer or its certificate needs numbers beyond the range of float64",
}

// take adopts the result of a proof if it is a verdict, and reports whether it is.
func (s *Solution) take(p *lp.Problem, r certify.Result) bool {
	s.Pivots += r.Pivots
	status, decided := verdicts[r.Status]
	if !decided {
		return false
	}
	s.Status, s.Reason, s.Exact, s.X, s.Objective = status, "", r.Exact, r.X, r.Objective
	s.Duals, s.ReducedCosts, s.Farkas, s.Ray = r.Duals, r.Reduced, r.Farkas, r.Ray
	if r.Conflict {
		s.Warnings = append(s.Warnings, "some rows conflict, but only by the rounding of their numbers, so they were taken to agree")
	}
	if r.Level {
		s.Warnings = append(s.Warnings, "the objective improves along a ray, but only by the rounding of the numbers, so the ray was taken for level")
	}
	if !r.Narrow.OK() {
		s.Warnings = append(s.Warnings, "the conflict is narrow, so look for numbers that were rounded: where the other limits in it hold, "+r.Narrow.Describe(p))
	}
	if r.Sensitivity > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the optimum is sensitive: the last digits of the numbers may move it by %.2g", r.Sensitivity))
	}
	return true
}

// counts returns the work done, with no answer.
func (s *Solution) counts() *Solution {
	return &Solution{StartSteps: s.StartSteps, Steps: s.Steps, Rescues: s.Rescues, Pivots: s.Pivots,
		Images: s.Images, Pixels: s.Pixels, Looks: s.Looks, Warnings: s.Warnings}
}

// countImages adds what the policy of a walk has read.
func (s *Solution) countImages(walk surface.Result) {
	if walk.Pixels > 0 {
		s.Images, s.Pixels, s.Looks = s.Images+walk.Steps+1, s.Pixels+walk.Pixels, s.Looks+walk.Looks
	}
}

// objective is p.Objective as a compensated sum.
func objective(p *lp.Problem, x []float64) float64 {
	sum := vec.SumOf(p.Offset)
	for j, column := range p.Columns {
		sum.AddProduct(column.Cost, x[j])
	}
	return sum.Value()
}
