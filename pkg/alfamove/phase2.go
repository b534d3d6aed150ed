package alfamove

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/surface"
)

// phaseII walks from a feasible point, and has the verdict proved from where the walk ends.
func (s *solver) phaseII(ctx context.Context, start []float64) error {
	r, exact, walker := s.r, &s.exact, &s.walker
	var last *surface.Point
	walker.Policy, walker.Rescue, walker.Decoding, walker.MaxSteps = exact, nil, "", 0
	walker.Visit = func(at *surface.Point, _ *surface.Advice) error {
		last = at
		if s.options.KeepPath && (at.Step > 0 || len(s.Path) == 0) {
			s.Path = append(s.Path, r.point(at.U))
		}
		return nil
	}
	if s.options.MaxSteps > 0 {
		walker.MaxSteps = s.options.MaxSteps - s.Steps
	}
	// Only the first attempt is in the user's geometry, which is what a policy is asked about.
	guided := s.options.Policy != nil && s.first && vec.MaxAbs(r.polytope.C) > 0
	if guided {
		r.polytope = r.embedded()
		walker.Policy, walker.Decoding = s.options.Policy, s.options.Decoding
		if !s.options.NoRescue {
			walker.Rescue = exact
		}
	}
	result, err := walkFrom(ctx, walker, &r.polytope, start)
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
	if s.proveEnd(ctx, guess) || ctx.Err() != nil {
		return ctx.Err()
	}

	if x := slices.Clone(s.from); r.equalities.feasibleNear(x, guess.Active).OK() {
		s.X, s.from = x, x
	}
	if alone && !outOfSteps {
		s.Status, s.Reason = Stopped, fmt.Sprintf("the policy stopped (%s) at a point that is not proved optimal", result.Stop)
	} else {
		s.giveUp(result.Stop)
	}
	return nil
}

// proveEnd is prove for the end of a walk. If pivots lead on to another point, that ends the path.
func (s *solver) proveEnd(ctx context.Context, guess certify.Guess) bool {
	pivots := s.Pivots
	proved := s.prove(ctx, guess)
	if proved && s.options.KeepPath && s.Pivots > pivots && s.X != nil {
		s.Path = append(s.Path, s.X)
	}
	return proved
}

// giveUp says why a walk that stopped so has no verdict.
func (s *solver) giveUp(stop surface.Stop) {
	s.Status, s.Reason = Unverified, fmt.Sprintf("the walk ended (%s), but no verdict could be proved from there", stop)
	if stop == surface.StepLimit {
		s.Status, s.Reason = StepLimit, fmt.Sprintf("the walk reached its limit of %s", english.Plural(s.Steps, "step", ""))
	}
}
