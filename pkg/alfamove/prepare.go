package alfamove

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// A walk has reached the optimum if it misses it by reachedRelTol of its whole ascent...
	reachedRelTol = 1e-7
	// ...or by objectiveRounding of Σ|cⱼuⱼ|, which rounding alone can cause.
	objectiveRounding = 1e-14
	// Beyond farDistance from the origin, the walker's tolerances begin to blur features of unit size.
	farDistance = 1e7
)

// Prepared is a user's problem in the method's form, ready to be walked by any policy. Its dimension
// is that of the equalities' null space, which may be 0 or 1, and its objective may be zero there.
// It is safe for concurrent use.
type Prepared struct {
	lp.Instance
	// Optimum is the certified maximum of Instance.Objective.
	Optimum float64
	// Solution is the exact solver's answer, in the user's terms.
	Solution *Solution
	// Note says how the problem was changed so that float64 can walk it. It is empty if it was not.
	Note string

	offset, sense float64
	best          []float64
}

// NoOptimumError is Prepare's error for a problem that is infeasible or unbounded, or has no verdict.
type NoOptimumError struct {
	Status Status
	Reason string
}

func (e *NoOptimumError) Error() string {
	if e.Status.Verdict() {
		return fmt.Sprintf("the problem is %s, so it has no optimum to walk to", e.Status)
	}
	return "the problem has no certified optimum: " + e.Reason
}

// Prepare brings p to the method's form, with a start on the surface from which the exact walk
// reaches the certified optimum. Where rounding prevents that in p's own coordinates, it moves the
// origin to the optimum, which keeps all angles, and only then tries other coordinates.
func Prepare(ctx context.Context, p *lp.Problem) (*Prepared, error) {
	// The starts that Draw gives depend on this point to its last bit, so it is always the dense walk's.
	solution, err := solve(ctx, p, Options{}, false)
	if err != nil {
		return nil, err
	}
	if solution.Status != Optimal {
		return nil, &NoOptimumError{solution.Status, solution.Reason}
	}
	own, err := reduce(ctx, p, ownUnits(p), lp.Polytope{})
	if err != nil {
		return nil, err
	}
	if prepared := newPrepared(own, solution, solution.X); prepared.startFrom(ctx, own.begin(p.Start)) {
		return prepared, nil
	}
	for _, form := range forms {
		q := form.rewrite(ctx, p, solution)
		if q == nil {
			continue
		}
		prepared := prepareForm(ctx, q, form.units(q), solution)
		if prepared != nil {
			prepared.Note = form.note
			return prepared, nil
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, errors.New("the problem is too badly scaled to be walked in float64")
}

// prepareForm prepares a rewritten problem whose optimum is near its origin, or returns nil.
func prepareForm(ctx context.Context, q *lp.Problem, units []float64, solution *Solution) *Prepared {
	start := q.Start
	q.Start = nil
	local, err := solve(ctx, q, Options{}, false)
	if err != nil || local.Status != Optimal {
		return nil
	}
	r, err := reduce(ctx, q, units, lp.Polytope{})
	if err != nil {
		return nil
	}
	prepared := newPrepared(r, solution, local.X)
	if start != nil && prepared.startFrom(ctx, r.nearest(start)) {
		return prepared
	}
	downhill := r.polytope
	downhill.C = slices.Clone(downhill.C)
	vec.Scale(downhill.C, -1)
	low, err := prepared.wander(ctx, &downhill, prepared.best, farDistance)
	if err != nil || !prepared.startFrom(ctx, low) {
		return nil
	}
	return prepared
}

func newPrepared(r *reduction, solution *Solution, best []float64) *Prepared {
	p := &Prepared{Instance: lp.Instance{Polytope: r.embedded()}, Solution: solution,
		offset: objective(r.Problem, r.origin), sense: certify.Sense(r.Problem), best: r.nearest(best)}
	p.Optimum = p.Instance.Objective(p.best)
	return p
}

// startFrom sets the start to a point of the surface found from u, and reports whether it will do.
func (p *Prepared) startFrom(ctx context.Context, u []float64) bool {
	found, err := phaseI(ctx, &p.Polytope, u)
	if err == nil {
		p.Start, err = rise(ctx, &p.Polytope, found.point)
	}
	if err != nil || !p.reachesOptimum(ctx, p.Start) {
		return false
	}
	// The reduction may have lost a part of the objective that is tiny beside the rest.
	certified, ascent := p.Solution.Objective, p.Optimum-p.Instance.Objective(p.Start)
	return math.Abs(p.Objective(p.best)-certified) <= reachedRelTol*(1+ascent+math.Abs(certified))
}

// reachesOptimum reports whether the exact walk from start ends at the optimum, and whether
// rounding is small enough to tell.
func (p *Prepared) reachesOptimum(ctx context.Context, start []float64) bool {
	walker := surface.Walker{Policy: &Exact{}}
	result, err := walker.Walk(ctx, &p.Polytope, start)
	if err != nil || result.Stop != surface.Optimal {
		return false
	}
	rounding := 0.0
	for j, c := range p.C {
		rounding += float64(objectiveRounding * math.Abs(c*result.End[j]))
	}
	allowed := reachedRelTol * (p.Optimum - p.Instance.Objective(start))
	if rounding > allowed && vec.MaxAbs(result.End) > farDistance {
		return false
	}
	return math.Abs(p.Optimum-p.Instance.Objective(result.End)) <= max(allowed, rounding)
}

// Objective returns the user's objective at a point of the polytope, in its own sense.
func (p *Prepared) Objective(u []float64) float64 {
	return p.offset + float64(p.sense*p.Instance.Objective(u))
}
