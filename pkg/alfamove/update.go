package alfamove

import (
	"context"
	"errors"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/surface"
)

// exactReach, times the point's size, is far enough that the dual steps keep the optimum.
const exactReach = 1e6

// sync brings the polytope up to date, and carries the point and its binding rows over to it.
func (t *Tracker) sync(ctx context.Context) error {
	m := &t.problem
	if m.unreduced && !t.cold {
		t.start, t.cold = m.point(t.u), true
	}
	if err := m.sync(ctx, &t.cone); err != nil {
		return err
	}
	if t.cold {
		t.x = vec.Zeros(t.x, len(m.Columns))
		if copy(t.x, t.start) == 0 {
			m.clamp(t.x)
		}
		t.u = vec.Resize(t.u, m.polytope.Dim())
		t.moveTo(t.x)
		m.space.Forget()
		t.start, t.cold, m.drift = t.first, false, 0
	}
	return nil
}

// moveTo puts the point nearest to the user's x, if there is one, with no row binding.
func (t *Tracker) moveTo(x []float64) {
	if m := &t.problem; x != nil {
		copy(m.work, x)
		vec.AddScaled(m.work, -1, m.origin)
		m.project(t.u, m.work)
	}
	t.cone.reset(len(t.u))
}

// point returns the user's x, which is valid until the next call.
func (t *Tracker) point() []float64 {
	m := &t.problem
	if m.z == nil {
		copy(t.x, t.u)
		return t.x
	}
	m.space.Expand(t.x, t.u)
	vec.AddScaled(t.x, 1, m.origin)
	return t.x
}

// restoreFeasibility reports whether the point is feasible again. It gives the verdict if the rows conflict.
func (t *Tracker) restoreFeasibility(ctx context.Context) (bool, error) {
	p, h, a := &t.problem.polytope, &t.problem.heights, &t.answer
	t.last = append(t.last[:0], t.u...)
	if violated := t.problem.violatedConstant(); violated != nil {
		t.binding = append(t.binding[:0], *violated)
		if !t.refute(ctx) {
			return false, ctx.Err()
		}
	}
	if t.jump.pending {
		t.jump.take(&t.problem, &t.cone)
	}
	size := vec.Norm(t.u)
	a.Shift = t.dual.shift(p, &t.cone, t.u)
	if drift := t.problem.drift; drift > 0 {
		a.Shift = repro.Hypot(a.Shift, drift)
	}
	reach := 1 + max(size, vec.Norm(t.u))
	if t.options.Policy == nil {
		reach *= exactReach
	} else {
		clear(t.cone.lambda) // the ascent is the policy's work
	}
	for ; ; a.StartSteps++ {
		i := h.mostViolated(p, t.u)
		if a.StartSteps > 0 && h.misses(t.cone.binding.IDs, t.u) { // by the pivots' rounding
			t.dual.shift(p, &t.cone, t.u)
			i = h.mostViolated(p, t.u)
		}
		if i < 0 || t.spent(0) || ctx.Err() != nil {
			return i < 0, ctx.Err()
		}
		if a.StartSteps > 100+10*p.Rows() {
			return false, errCycling
		}
		if t.dual.pivot(p, &t.cone, t.u, i, reach) {
			continue
		}
		t.binding = sidesOf(append(t.binding[:0], t.problem.sides[i]), t.problem.sides, t.cone.binding.IDs)
		return t.refute(ctx), ctx.Err()
	}
}

// refute has the conflict of the binding sides proved. It reports whether there is a feasible point after all.
func (t *Tracker) refute(ctx context.Context) bool {
	result := t.checker.Prove(ctx, t.Problem(), certify.Guess{X: t.point(), Binding: t.binding, Conflict: true, Spent: t.pivotsSpent})
	t.answer.take(t.Problem(), result)
	// The search may have gone far, and the last answer is the better place to recover from.
	copy(t.u, t.last)
	t.moveTo(result.X)
	return result.Status == certify.Point
}

// ascend walks along the surface, and gives the status of the point where that ends.
func (t *Tracker) ascend(ctx context.Context) error {
	m, a := &t.problem, &t.answer
	if t.options.Policy == nil && t.cone.isOptimal(m.polytope.C, m.unit) && t.proveVertex() {
		return nil
	}
	if a.StartSteps > 0 {
		t.dual.shift(&m.polytope, &t.cone, t.u) // so that the walker finds the binding rows active
	}
	guided := t.options.Policy != nil && vec.MaxAbs(m.polytope.C) > 0
	t.walker.Policy = t.exact
	if guided {
		t.walker.Policy = t.options.Policy
	}
	result, err := walkFrom(ctx, &t.walker, &m.polytope, t.u)
	a.Steps, a.Rescues = result.Steps, result.Rescues
	a.countImages(result)
	copy(t.u, result.End)
	if err != nil && !errors.Is(err, errBudget) {
		return err
	}
	if guided {
		if err := t.cone.project(&m.polytope, t.at.Frame.E(), t.at.Active); err != nil {
			return err
		}
	}

	if t.cone.length == 0 && t.proveVertex() {
		return nil
	}
	t.binding = sidesOf(t.binding[:0], m.sides, t.cone.binding.IDs)
	t.active = sidesOf(t.active[:0], m.sides, t.at.Active)
	if t.cone.length == 0 || result.Stop == surface.Unbounded {
		guess := certify.Guess{X: t.point(), Binding: t.binding, Active: t.active, Spent: t.pivotsSpent}
		guess.NoPivots = t.options.Policy != nil && t.options.NoRescue && result.Stop != surface.Unbounded
		if a.take(m.Problem, t.checker.Prove(ctx, m.Problem, guess)) {
			return nil
		}
	}
	if m.equalities.feasibleNear(t.point(), t.active).OK() {
		a.Status, a.X = Feasible, t.x
	}
	return ctx.Err()
}

// proveVertex reports whether the binding rows make an optimal vertex with no ties.
func (t *Tracker) proveVertex() bool {
	m := &t.problem
	t.binding = sidesOf(t.binding[:0], m.sides, t.cone.binding.IDs)
	return t.answer.take(m.Problem, m.space.Prove(t.point(), t.binding, &t.cone.binding))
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
	t.moveTo(a.X)
	return nil
}
