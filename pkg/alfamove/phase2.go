package alfamove

import (
	"context"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// phaseII walks from a feasible point, and has the verdict proved from where the walk ends.
func (s *solver) phaseII(ctx context.Context, start []float64) error {
	r, exact := s.r, &Exact{}
	var last *surface.Point
	walker := surface.Walker{Policy: exact, Visit: func(at *surface.Point, _ *surface.Advice) error {
		last = at
		if s.options.KeepPath && (at.Step > 0 || len(s.Path) == 0) {
			s.Path = append(s.Path, r.point(at.U))
		}
		return nil
	}}
	if s.options.MaxSteps > 0 {
		walker.MaxSteps = s.options.MaxSteps - s.Steps
	}
	// Only the first attempt is in the user's geometry, which is what a policy is asked about.
	guided := s.options.Policy != nil && s.first && vec.MaxAbs(r.polytope.C) > 0
	if guided {
		walker.Policy, walker.Decoding = s.options.Policy, s.options.Decoding
		if !s.options.NoRescue {
			walker.Rescue = exact
		}
	}
	result, err := walker.Walk(ctx, &r.polytope, start)
	s.Steps += result.Steps
	s.Rescues += result.Rescues
	s.countImages(result)
	if s.options.Policy != nil && !guided {
		s.Rescues += result.Steps
	}
	if err != nil {
		return err
	}
	// Whatever the policy has claimed, the binding rows come from the exact projection.
	if err := exact.project(last, last.Active); err != nil {
		return err
	}

	alone, outOfSteps := guided && s.options.NoRescue, s.options.MaxSteps > 0 && result.Stop == surface.StepLimit
	s.from = r.point(result.End)
	guess := certify.Guess{X: s.from, Binding: sidesOf(nil, r.sides, exact.cone.binding.IDs), Active: sidesOf(nil, r.sides, last.Active)}
	// Pivots must not finish a walk that a policy, or the user's limit, has cut short.
	guess.NoPivots = (alone || outOfSteps) && exact.cone.length > 0 && result.Stop != surface.Unbounded
	pivots := s.Pivots
	if s.prove(ctx, guess) {
		if s.options.KeepPath && s.Pivots > pivots && s.X != nil {
			s.Path = append(s.Path, s.X)
		}
		return nil
	}

	if x := slices.Clone(s.from); r.equalities.feasibleNear(x, guess.Active).OK() {
		s.X, s.from = x, x
	}
	switch {
	case outOfSteps || result.Stop == surface.StepLimit && !alone:
		s.Status, s.Reason = StepLimit, fmt.Sprintf("the walk reached its limit of %d steps", s.Steps)
	case alone:
		s.Status, s.Reason = Stopped, fmt.Sprintf("the policy stopped (%s) at a point that is not proved optimal", result.Stop)
	default:
		s.Status, s.Reason = Unverified, fmt.Sprintf("the walk ended (%s), but no verdict could be proved from there", result.Stop)
	}
	return nil
}
