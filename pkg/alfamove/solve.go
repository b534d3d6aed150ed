package alfamove

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Status is a verdict, or the reason why there is none.
type Status string

// The verdicts. Each is given only after its certificate has been checked on the problem as it was written.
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
	// Unverified means that the walk ended, but rounding left it without a certificate that passes.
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
	// X is a checked feasible point, or nil, and Objective is its value in the problem's own sense.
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
	// Path holds the points from the first feasible one on, if it was asked for.
	Path [][]float64
	// Warnings tell of a start that was not feasible, and of rows that conflict within the tolerance.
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

	a := attempt{Solution: solution, options: options, from: p.Start}
	// A second round starts where the first has led, near the answer, and so gathers less rounding.
	for round := range 2 * len(scalings) {
		a.first = round == 0
		if err := a.run(ctx, reduce(p, scalings[round%len(scalings)](p))); err != nil {
			return nil, err
		}
		if solution.Status.Verdict() || solution.Status == Stopped || options.MaxSteps > 0 && solution.Steps >= options.MaxSteps {
			break
		}
	}
	switch {
	case a.slightFarkas != nil && solution.X == nil:
		solution.Status, solution.Reason, solution.Farkas = Infeasible, "", a.slightFarkas
	case a.slightFarkas != nil:
		solution.Warnings = append(solution.Warnings, "some rows conflict, but by less than the feasibility tolerance")
	}
	if solution.X != nil {
		solution.Objective = p.Objective(solution.X)
	}
	return solution, nil
}

// attempt is one try at a verdict, and what it leaves for the next.
type attempt struct {
	*Solution
	options Options
	first   bool
	from    []float64 // the user's x to begin at, or nil
	// slightFarkas proves a conflict so small that a point within the tolerance is the better answer.
	slightFarkas []float64

	r      *reduction
	prover prover
}

func (a *attempt) run(ctx context.Context, r *reduction) error {
	a.r = r
	a.prover.use(&r.equalities)
	for _, s := range r.constant {
		if s.sign*r.residual(s.constraint, r.limit(s), r.origin) < 0 && a.refute(r.origin, []side{s}) {
			return nil
		}
	}
	found, err := enter(ctx, &r.polytope, r.begin(a.from))
	if err != nil {
		return a.tolerate(err)
	}
	a.StartSteps += found.steps
	if a.first && a.from != nil && !a.prover.checker.Feasible(r.Problem, a.from).OK() {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the start is not feasible (%s), so the walk begins at a feasible point found from it",
			a.prover.checker.Feasible(r.Problem, a.from).Describe(r.Problem)))
	}
	a.from = r.point(found.point)
	if len(found.conflict) > 0 && a.refute(a.from, sidesOf(nil, r.sides, found.conflict)) {
		return nil
	}
	return a.tolerate(a.climb(ctx, found.point))
}

// begin returns the point nearest to x or, without one, to the origin moved into the bounds.
func (r *reduction) begin(x []float64) []float64 {
	if x == nil {
		x = make([]float64, len(r.Columns))
		r.clamp(x)
	}
	return r.nearest(x)
}

// isRounding reports whether an error of a walk is one that rounding causes.
func isRounding(err error) bool {
	return errors.Is(err, errCycling) || errors.Is(err, surface.ErrStart)
}

// tolerate turns such an error into a reason for no verdict.
func (a *attempt) tolerate(err error) error {
	if isRounding(err) {
		a.Status, a.Reason = Unverified, "rounding kept the walk from its end: "+err.Error()
		return nil
	}
	return err
}

// refute reports whether the conflict, its pivot first, has settled the matter.
func (a *attempt) refute(near []float64, conflict []side) bool {
	flaw, slight := a.prover.infeasible(near, conflict[0], conflict[1:])
	switch {
	case !flaw.OK():
		return false
	case slight || a.X != nil:
		a.slightFarkas = slices.Clone(a.prover.farkas)
		return false
	}
	a.Status, a.Reason, a.Farkas = Infeasible, "", a.prover.farkas
	return true
}
