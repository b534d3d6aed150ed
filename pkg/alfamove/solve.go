package alfamove

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/vec"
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

// Options steer Solve. The zero value walks the exact path.
type Options struct {
	// Policy, such as a network, chooses the steps from the first feasible point on. Nil is the
	// exact direction.
	Policy   surface.Policy
	Decoding surface.Decoding
	// NoRescue ends the walk where Policy stops. Otherwise an exact step is taken there, and counted.
	NoRescue bool
	// MaxSteps bounds the walk from the first feasible point. 0 leaves the walker's own limit.
	MaxSteps int
	// KeepPath fills Solution.Path.
	KeepPath bool
}

// Solution is the outcome of Solve. Its vectors follow the problem's order of columns and rows.
type Solution struct {
	Status Status
	// Reason says why there is no verdict, or names sides that cross.
	Reason string
	// Exact says that the verdict is proved for the problem's float64 numbers as they are. Otherwise
	// it may allow for their rounding, or rest on 106-bit arithmetic: see docs/solve.md.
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
	// Path holds the points from the first feasible one on, if it was asked for.
	Path [][]float64
	// Warnings tell of a start that was not feasible, and of a verdict that turns on rounding.
	Warnings []string
}

// Solve walks from p.Start, or from a point that it finds, to a verdict. It returns an error for a
// problem that is not valid, for a policy that fails, and when ctx ends.
func Solve(ctx context.Context, p *lp.Problem, options Options) (*Solution, error) {
	if err := errors.Join(p.Validate(), options.Decoding.Validate()); err != nil {
		return nil, err
	}
	solution := &Solution{}
	if s := (system{Problem: p}); s.refuteCrossed(solution) {
		return solution, nil
	}

	s := solver{Solution: solution, options: options, from: p.Start}
	for round, scale := range scalings {
		s.first = round == 0
		if err := cmp.Or(s.attempt(ctx, reduce(p, scale(p))), ctx.Err()); err != nil {
			return nil, err
		}
		if solution.Status.Verdict() || solution.Status == Stopped || options.MaxSteps > 0 && solution.Steps >= options.MaxSteps {
			break
		}
	}
	if solution.X != nil && !solution.Status.Verdict() {
		solution.Objective = objective(p, solution.X)
	}
	return solution, nil
}

// solver holds what one attempt at a verdict leaves for the next.
type solver struct {
	*Solution
	options Options
	first   bool
	from    []float64 // the user's x to begin at, or nil

	r       *reduction
	checker certify.Checker
}

// attempt runs both phases in the units of r.
func (s *solver) attempt(ctx context.Context, r *reduction) error {
	s.r = r
	for _, constant := range r.constant {
		if !r.violatedAtOrigin(constant) {
			continue
		}
		if s.prove(ctx, certify.Guess{X: r.origin, Binding: []side{constant}, Conflict: true}) {
			return nil
		}
		break // the proof has looked at all sides
	}
	if s.first && s.from != nil {
		if violation := certify.Feasible(r.Problem, s.from); !violation.OK() {
			s.Warnings = append(s.Warnings, fmt.Sprintf("the start is not feasible (%s), so the walk begins at a feasible point found from it",
				violation.Describe(r.Problem)))
		}
	}
	found, err := phaseI(ctx, &r.polytope, r.begin(s.from))
	if err != nil {
		return s.fallBack(ctx, err)
	}
	s.StartSteps += found.steps
	s.from = r.point(found.point)
	if len(found.conflict) > 0 {
		if s.prove(ctx, certify.Guess{X: s.from, Binding: sidesOf(nil, r.sides, found.conflict), Conflict: true}) {
			return nil
		}
		found.point = r.nearest(s.from)
	}
	return s.fallBack(ctx, s.phaseII(ctx, found.point))
}

// prove reports whether the guess has led to a verdict. If it has led to a feasible point, the
// work goes on from there.
func (s *solver) prove(ctx context.Context, guess certify.Guess) bool {
	result := s.checker.Prove(ctx, s.r.Problem, guess)
	if result.Status == certify.Point {
		s.X, s.from = result.X, result.X
	}
	return s.take(result)
}

// fallBack lets the proof go on alone where rounding has ended a walk with an error.
func (s *solver) fallBack(ctx context.Context, err error) error {
	if !isRounding(err) {
		return err
	}
	s.Status, s.Reason = Unverified, "rounding kept the walk from its end: "+err.Error()
	s.prove(ctx, certify.Guess{X: s.r.point(s.r.begin(s.from))})
	return nil
}

// isRounding reports whether an error of a walk is one that rounding causes.
func isRounding(err error) bool {
	return errors.Is(err, errCycling) || errors.Is(err, surface.ErrStart)
}

var verdicts = map[certify.Status]Status{certify.Optimal: Optimal, certify.Infeasible: Infeasible, certify.Unbounded: Unbounded}

// take adopts the result of a proof if it is a verdict, and reports whether it is.
func (s *Solution) take(r certify.Result) bool {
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
	return true
}

// objective is p.Objective as a compensated sum.
func objective(p *lp.Problem, x []float64) float64 {
	var sum vec.Sum
	sum.AddProduct(p.Offset, 1)
	for j, column := range p.Columns {
		sum.AddProduct(column.Cost, x[j])
	}
	return sum.Value()
}
