package alfamove

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/sparse"
	"github.com/surfmove/surfmove/internal/solver/sparsewalk"
	"github.com/surfmove/surfmove/pkg/lp"
)

func solverOf(p *lp.Problem, options Options) *solver {
	return &solver{workspace: &workspace{}, Solution: &Solution{}, p: p, options: options}
}

func TestTooMuchFillIsAnErrorOnlyPastTheDenseLimits(t *testing.T) {
	small := solverOf(chain(200), Options{})
	if err := small.noteRounding(sparse.ErrFill); err != nil || small.finished() {
		t.Errorf("got %v and %q, so no dense walk follows", err, small.Status)
	}
	if err := solverOf(chain(lp.MaxColumns+2), Options{}).noteRounding(sparse.ErrFill); !errors.Is(err, lp.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestThePathEndsWhereASparseWalkFailed(t *testing.T) {
	s, start := solverOf(chain(200), Options{KeepPath: true}), slices.Repeat([]float64{0.5}, 200)
	w := sparsewalk.New(s.p, sparsewalk.Own)
	w.StandAt(t.Context(), start, nil)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.walkSparse(cancelled, w); err == nil || len(s.Path) != 1 || !slices.Equal(s.Path[0], start) {
		t.Errorf("got %v, and a path of %d points", err, len(s.Path))
	}
}

func TestTheProofDoesNotFinishAFailedWalkThatHasUsedItsSteps(t *testing.T) {
	p := chain(lp.MaxColumns + 2)
	for j := range p.Columns[1:] {
		p.Columns[j+1].Cost = 0
	}
	s := solverOf(p, Options{MaxSteps: 5})
	s.Status, s.Steps, s.last = Unverified, 5, certify.Guess{X: make([]float64, len(p.Columns))}
	if err := s.solveSparse(t.Context()); err != nil || s.Status != Unverified || s.Pivots > 0 {
		t.Errorf("%s (%v) after %d pivots", s.Status, err, s.Pivots)
	}
}
