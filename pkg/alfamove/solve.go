package alfamove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Options steer Solve. The zero value walks the exact path.
type Options struct {
	// Policy, such as a network, chooses the steps from the first feasible point on. Nil is the
	// exact direction. A [Jumper] chooses the start, and leaves the steps exact.
	Policy   surface.Policy
	Decoding surface.Decoding
	// NoRescue ends the walk where Policy stops. Otherwise an exact step is taken there, and counted.
	NoRescue bool
	// MaxSteps bounds the walk from the first feasible point. 0 leaves the walker's own limit.
	MaxSteps int
	// KeepPath fills Solution.Path.
	KeepPath bool
}

// Solve walks from p.Start, or from a point that it finds, to a verdict. It returns an error for a
// problem that is not valid, for a policy that fails, and when ctx ends. In the last two cases the
// solution has no status, and counts the work done.
//
// A sparse problem is walked with sparse algebra. Unless it has a Start, or the options set KeepPath or
// MaxSteps, it is presolved and scaled first. A Policy needs a problem within [lp.CheckSize].
func Solve(ctx context.Context, p *lp.Problem, options Options) (*Solution, error) {
	byJump, err := jumps(p, options)
	if err != nil {
		return nil, err
	}
	if byJump {
		return solveByJump(ctx, p, options)
	}
	return solve(ctx, p, options, options.Policy == nil && prefersSparse(p))
}

// solve tries the sparse walk if it is asked to, and then the dense one if the problem fits.
func solve(ctx context.Context, p *lp.Problem, options Options, sparse bool) (*Solution, error) {
	if err := errors.Join(p.Validate(), options.Decoding.Validate()); err != nil {
		return nil, err
	}
	if !sparse {
		if err := checkDense(p); err != nil {
			return nil, err
		}
	}
	solution := &Solution{}
	if s := (system{Problem: p}); s.refuteCrossed(solution) {
		return solution, nil
	}

	s := solver{Solution: solution, p: p, options: options, from: p.Start, workspace: workspaces.Get().(*workspace)}
	defer s.release(p)
	s.checkStart()
	if sparse {
		if err := s.solveSparse(ctx); err != nil {
			return solution.counts(), err
		}
	}
	for round, scale := range scalings {
		if s.finished() || !fitsDense(p) {
			break
		}
		s.first = round == 0
		if err := cmp.Or(s.attempt(ctx, scale(p)), ctx.Err()); err != nil {
			return solution.counts(), err
		}
	}
	if s.doubt != certify.NoDoubt && (s.Status == Unverified || s.Status == "") {
		s.Status, s.Reason = Unverified, doubts[s.doubt]
	}
	if solution.X != nil && !solution.Status.Verdict() {
		solution.Objective = objective(p, solution.X)
	}
	return solution, nil
}

// checkDense returns an error if p is too large for the work that needs a dense polytope.
func checkDense(p *lp.Problem) error {
	if err := lp.CheckSize(len(p.Rows), len(p.Columns)); err != nil {
		return fmt.Errorf("%w (only solve without a model takes larger problems)", err)
	}
	return nil
}

// solver holds what one attempt at a verdict leaves for the next.
type solver struct {
	*Solution
	*workspace
	p       *lp.Problem
	options Options
	first   bool
	from    []float64 // the user's x to begin at, or nil

	last  certify.Guess // where rounding has stopped a sparse walk
	r     *reduction
	doubt certify.Doubt
}

func (s *solver) finished() bool {
	// Another walk seldom finds a certificate of a narrower range, and a large one is dear.
	hopeless := s.doubt == certify.OutOfRange && len(s.p.Columns) >= sparseColumns
	return s.Status.Verdict() || s.Status == Stopped || hopeless || s.options.MaxSteps > 0 && s.Steps >= s.options.MaxSteps
}

func (s *solver) checkStart() {
	if s.from == nil {
		return
	}
	if violation := certify.Feasible(s.p, s.from); !violation.OK() {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the start is not feasible (%s), so the walk begins at a feasible point found from it",
			violation.Describe(s.p)))
	}
}

// attempt runs both phases in these units.
func (s *solver) attempt(ctx context.Context, units []float64) error {
	r, err := reduce(ctx, s.p, units, s.polytope)
	if err != nil {
		return err
	}
	s.r, s.polytope = r, r.polytope
	if s.options.Policy != nil {
		s.polytope = lp.Polytope{} // a policy may keep it, so no later solve may write there
	}
	for _, constant := range r.constant {
		if !r.violatedAtOrigin(constant) {
			continue
		}
		if s.prove(ctx, certify.Guess{X: r.origin, Binding: []side{constant}, Conflict: true}) {
			return nil
		}
		break // the proof has looked at all sides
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
	result := s.checker.Prove(ctx, s.p, guess)
	if result.Status == certify.Point {
		s.X, s.from = result.X, result.X
	}
	if result.Doubt != certify.NoDoubt {
		s.doubt = result.Doubt
	}
	return s.take(s.p, result)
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
	return errors.Is(err, errCycling) || errors.Is(err, surface.ErrStart) || errors.Is(err, errOverflow)
}

var errOverflow = errors.New("a number has passed the range of float64")

// walkFrom is Walk for a polytope and a start that were worked out from the user's, and so may have overflowed.
func walkFrom(ctx context.Context, w *surface.Walker, p *lp.Polytope, start []float64) (surface.Result, error) {
	if overflows(start) || overflows(p.C) {
		return surface.Result{}, errOverflow
	}
	return w.Walk(ctx, p, start)
}

func overflows(v []float64) bool {
	return slices.ContainsFunc(v, func(a float64) bool { return a*0 != 0 })
}
