package alfamove

import (
	"context"
	"errors"
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/presolve"
	"github.com/surfmove/surfmove/internal/solver/sparse"
	"github.com/surfmove/surfmove/internal/solver/sparsewalk"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// A dense step costs about n², so the sparse walk is the faster one from sparseColumns variables on, if
	// the nonzeros are no more than sparseFill of that.
	sparseColumns = 120
	sparseFill    = 0.12
	// maxPathValues bounds Solution.Path, which then takes 2 GB.
	maxPathValues = 250_000_000
)

// fitsDense reports whether p is within the limits of the dense walk.
func fitsDense(p *lp.Problem) bool { return lp.CheckSize(len(p.Rows), len(p.Columns)) == nil }

// prefersSparse reports whether the exact walk on p should use sparse algebra.
func prefersSparse(p *lp.Problem) bool {
	n := len(p.Columns)
	return !fitsDense(p) || n >= sparseColumns && float64(p.Nonzeros()) <= sparseFill*float64(n*n)
}

// solveSparse tries sparse walks until one leads to a verdict. Where the options ask about the walk
// itself, the first is in the user's geometry, and so takes the path that the dense walk would.
func (s *solver) solveSparse(ctx context.Context) error {
	units := []sparsewalk.Units{sparsewalk.Own, sparsewalk.Balanced}
	if !s.options.KeepPath && s.options.MaxSteps <= 0 && s.from == nil {
		units[0], units[1] = units[1], units[0]
		if err := s.noteRounding(s.attemptPresolved(ctx)); err != nil {
			return err
		}
	}
	for _, u := range units {
		if s.finished() {
			break
		}
		w := sparsewalk.New(s.p, u)
		nearest := func(ctx context.Context) (int, error) { return w.FindStart(ctx, s.from) }
		if err := s.noteRounding(s.attemptSparse(ctx, w, nearest)); err != nil {
			return err
		}
	}
	if s.Status == Unverified && s.last.X != nil && !s.finished() && !fitsDense(s.p) { // no dense walk will follow, so the proof goes on alone
		s.proveEnd(ctx, s.last)
	}
	return ctx.Err()
}

// noteRounding keeps an error that another attempt may not have as the reason for no verdict.
func (s *solver) noteRounding(err error) error {
	switch {
	case errors.Is(err, sparse.ErrFill) && !fitsDense(s.p):
		return fmt.Errorf("%w: its factors pass the limit of %d nonzeros", lp.ErrTooLarge, sparse.MaxFill)
	case errors.Is(err, sparsewalk.ErrRounding) || errors.Is(err, sparse.ErrFill):
		s.Status, s.Reason = Unverified, "rounding kept the walk from its end: "+err.Error()
		return nil
	}
	return err
}

// attemptPresolved walks a smaller problem, and has its end proved, or walks on from there, on the
// problem as it was written. It leaves a conflict in the smaller one to the next attempt.
func (s *solver) attemptPresolved(ctx context.Context) error {
	smaller := presolve.Reduce(s.p)
	if smaller == nil {
		w := sparsewalk.New(s.p, sparsewalk.Balanced)
		return s.attemptSparse(ctx, w, w.FindCorner)
	}
	w := sparsewalk.New(smaller.Problem, sparsewalk.Balanced)
	steps, err := w.FindCorner(ctx)
	s.StartSteps += steps
	if err != nil || w.Conflict() {
		return err
	}
	steps, _, err = w.Walk(ctx, s.stepsLeft(), nil)
	s.Steps += steps
	if err != nil {
		return err
	}
	guess := smaller.Restore(w.Guess(), w.Duals())
	guess.NoPivots = true // the walk mends a poor guess faster
	if s.prove(ctx, guess) {
		return nil
	}
	w = sparsewalk.New(s.p, sparsewalk.Balanced)
	w.StandAt(ctx, guess.X, guess.Binding)
	return s.walkSparse(ctx, w)
}

// attemptSparse runs both phases, the first by findStart.
func (s *solver) attemptSparse(ctx context.Context, w *sparsewalk.Walker, findStart func(context.Context) (steps int, err error)) error {
	steps, err := findStart(ctx)
	s.StartSteps += steps
	if err != nil {
		return err
	}
	if w.Conflict() {
		s.X = nil
		if s.prove(ctx, w.Guess()) {
			return nil
		}
		if s.X == nil {
			return sparsewalk.ErrRounding
		}
		w.StandAt(ctx, s.from, nil)
	}
	return s.walkSparse(ctx, w)
}

// walkSparse is phase II, and has the verdict proved from where it ends.
func (s *solver) walkSparse(ctx context.Context, w *sparsewalk.Walker) error {
	var visit func() error
	if s.options.KeepPath {
		s.Path = s.Path[:max(0, len(s.Path)-1)] // an earlier attempt's end is this one's start
		visit = func() error {
			if len(s.Path)*len(s.p.Columns) > maxPathValues {
				return fmt.Errorf("the path is too long to keep: limit the walk to %s", english.Plural(len(s.Path)-1, "step", ""))
			}
			s.Path = append(s.Path, w.X())
			return nil
		}
	}
	steps, stop, err := w.Walk(ctx, s.stepsLeft(), visit)
	s.Steps += steps
	guess := w.Guess()
	s.from = guess.X
	if err != nil {
		s.last = guess
		if s.options.KeepPath {
			s.Path = append(s.Path, guess.X) // the walk has not visited it
		}
		return err
	}
	// Pivots must not finish a walk that the user's limit has cut short.
	guess.NoPivots = s.options.MaxSteps > 0 && stop == surface.StepLimit
	if s.proveEnd(ctx, guess) {
		return nil
	}
	s.giveUp(stop)
	if !certify.Feasible(s.p, s.from).OK() { // the walk's rounding has added up
		if _, err := w.FindStart(ctx, s.from); err != nil {
			return err
		}
		s.from = w.X()
	}
	if certify.Feasible(s.p, s.from).OK() {
		s.X = s.from
	}
	return nil
}

// stepsLeft returns what is left of the user's limit or, without one, the limit of surface.Walker.
func (s *solver) stepsLeft() int {
	if s.options.MaxSteps > 0 {
		return s.options.MaxSteps - s.Steps
	}
	return 100 + 10*(2*len(s.p.Columns)+len(s.p.Rows))
}
