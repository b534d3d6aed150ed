package alfamove

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A ray runs along a row if its rate there is within alongRate of zero.
const alongRate = 1e-11

// climb walks from a feasible point, and judges where the walk ends.
func (a *attempt) climb(ctx context.Context, start []float64) error {
	r, exact := a.r, &Exact{}
	var last *surface.Point
	walker := surface.Walker{Policy: exact, Visit: func(at *surface.Point, _ *surface.Advice) error {
		if last = at; a.options.KeepPath && (at.Step > 0 || len(a.Path) == 0) {
			a.Path = append(a.Path, r.point(at.U))
		}
		return nil
	}}
	if a.options.MaxSteps > 0 {
		walker.MaxSteps = a.options.MaxSteps - a.Steps
	}
	// Only the first attempt is in the user's geometry, which is what a policy is asked about.
	guided := a.options.Policy != nil && a.first && vec.MaxAbs(r.polytope.C) > 0
	if guided {
		walker.Policy, walker.Decoding = a.options.Policy, a.options.Decoding
		if !a.options.NoRescue {
			walker.Rescue = exact
		}
	}
	result, err := walker.Walk(ctx, &r.polytope, start)
	a.Steps += result.Steps
	if a.Rescues += result.Rescues; a.options.Policy != nil && !guided {
		a.Rescues += result.Steps
	}
	if err != nil {
		return err
	}
	// Whatever the policy has claimed, the multipliers come from the exact projection.
	if err := exact.project(last, last.Active); err != nil {
		return err
	}

	a.from = r.point(result.End)
	flaw := a.judge(result, sidesOf(nil, r.sides, exact.cone.binding.IDs), sidesOf(nil, r.sides, last.Active))
	switch {
	case flaw.OK():
		a.Reason = ""
	case result.Stop == surface.StepLimit && (!guided || !a.options.NoRescue || a.options.MaxSteps > 0):
		a.Status, a.Reason = StepLimit, fmt.Sprintf("the walk reached its limit of %d steps", a.Steps)
	case guided && a.options.NoRescue:
		a.Status, a.Reason = Stopped, fmt.Sprintf("the policy stopped (%s) where %s", result.Stop, flaw.Describe(r.Problem))
	default:
		a.Status, a.Reason = Unverified, fmt.Sprintf("the walk ended (%s), but its certificate fails: %s", result.Stop, flaw.Describe(r.Problem))
	}
	return nil
}

// judge sets the verdict that the end of a walk proves, or returns what keeps it from one.
func (a *attempt) judge(result surface.Result, binding, active []side) certify.Flaw {
	p := &a.prover
	// A walk that rounding has led along the optimal face may end in any way, so this is always tried.
	flaw := p.optimal(a.from, binding, active)
	if flaw.OK() {
		a.Status, a.X, a.Duals, a.ReducedCosts = Optimal, p.x, p.duals, p.reduced
		return flaw
	}
	if infeasible := p.feasible(a.from, active); infeasible.OK() {
		a.X = slices.Clone(p.x)
	} else if a.X == nil {
		return infeasible
	}
	a.from = a.X
	if result.Stop != surface.Unbounded {
		return flaw
	}

	if flaw = p.unbounded(a.r.direction(result.Ray), sidesAlong(nil, a.r.sides, &a.r.polytope, result.Ray)); flaw.OK() {
		a.Status, a.Ray = Unbounded, p.ray
	}
	return flaw
}

// sidesAlong appends the sides whose rows the unit ray runs along.
func sidesAlong(dst, sides []side, p *lp.Polytope, ray []float64) []side {
	for i, s := range sides {
		if math.Abs(vec.Dot(p.Row(i), ray)) <= alongRate {
			dst = append(dst, s)
		}
	}
	return dst
}
