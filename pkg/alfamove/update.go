package alfamove

import (
	"context"
	"errors"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/surface"
)

// exactReach, times the point's size, is far enough that the dual steps keep the optimum.
const exactReach = 1e6

// restoreFeasibility reports whether the point is feasible again. It gives the verdict if the rows conflict.
func (t *Tracker) restoreFeasibility(ctx context.Context) (bool, error) {
	p, a := &t.problem.polytope, &t.answer
	reach := 1 + vec.Norm(t.u)
	if t.options.Policy == nil {
		reach *= exactReach
	} else {
		clear(t.cone.lambda) // the ascent is the policy's work
	}
	t.last = append(t.last[:0], t.u...)
	a.Shift = t.dual.shift(p, &t.cone, t.u)
	for ; ; a.StartSteps++ {
		i := t.dual.mostViolated(p, t.u)
		if i < 0 || t.spent(0) || ctx.Err() != nil {
			return i < 0, ctx.Err()
		}
		if a.StartSteps > 100+10*p.Rows() {
			return false, errCycling
		}
		if t.dual.pivot(p, &t.cone, t.u, i, reach) {
			t.dual.shift(p, &t.cone, t.u) // removes the pivot's rounding
			continue
		}
		t.binding = sidesOf(append(t.binding[:0], t.problem.sides[i]), t.problem.sides, t.cone.binding.IDs)
		result := t.checker.Prove(ctx, t.Problem(), certify.Guess{X: t.u, Binding: t.binding, Conflict: true, Spent: t.pivotsSpent})
		a.take(t.Problem(), result)
		// The search may have gone far, and the last answer is the better place to recover from.
		copy(t.u, t.last)
		copy(t.u, result.X)
		t.cone.reset(len(t.u))
		return result.Status == certify.Point, ctx.Err()
	}
}

// ascend walks along the surface, and gives the status of the point where that ends.
func (t *Tracker) ascend(ctx context.Context) error {
	m, a := &t.problem, &t.answer
	result, err := walkFrom(ctx, &t.walker, &m.polytope, t.u)
	a.Steps, a.Rescues = result.Steps, result.Rescues
	a.countImages(result)
	copy(t.u, result.End)
	if err != nil && !errors.Is(err, errBudget) {
		return err
	}
	if t.options.Policy != nil {
		if err := t.cone.project(&m.polytope, t.at.Frame.E(), t.at.Active); err != nil {
			return err
		}
	}

	t.binding = sidesOf(t.binding[:0], m.sides, t.cone.binding.IDs)
	t.active = sidesOf(t.active[:0], m.sides, t.at.Active)
	if t.cone.length == 0 || result.Stop == surface.Unbounded {
		guess := certify.Guess{X: t.u, Binding: t.binding, Active: t.active, Spent: t.pivotsSpent}
		guess.NoPivots = t.options.Policy != nil && t.options.NoRescue && result.Stop != surface.Unbounded
		if a.take(m.Problem, t.checker.Prove(ctx, m.Problem, guess)) {
			return nil
		}
	}
	t.x = append(t.x[:0], t.u...)
	t.face.reset(&m.system)
	if t.face.feasibleNear(t.x, t.active).OK() {
		a.Status, a.X = Feasible, t.x
	}
	return ctx.Err()
}

// restart takes the answer from a cold solve, whose steps are all exact.
func (t *Tracker) restart(ctx context.Context) error {
	cold, err := Solve(ctx, t.Problem(), Options{})
	if err != nil {
		return err
	}
	a := &t.answer
	cold.Rescues = a.Rescues
	if t.options.Policy != nil {
		cold.Rescues += cold.Steps
	}
	cold.StartSteps, cold.Steps, cold.Pivots = cold.StartSteps+a.StartSteps, cold.Steps+a.Steps, cold.Pivots+a.Pivots
	cold.Images, cold.Pixels, cold.Looks = a.Images, a.Pixels, a.Looks
	a.Solution, a.Restarted = *cold, true
	switch {
	case a.Status.Verdict():
	case a.X != nil:
		a.Status = Feasible
	default:
		a.Status = Unknown
	}
	copy(t.u, t.last)
	copy(t.u, a.X)
	t.cone.reset(len(t.u))
	return nil
}
