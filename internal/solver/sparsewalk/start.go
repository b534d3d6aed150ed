package sparsewalk

import (
	"context"
	"errors"

	"github.com/surfmove/surfmove/internal/solver/certify"
)

// FindStart is phase I. It moves x, or the origin if x is nil, into the bounds, and then to the nearest
// feasible point. That is the same projection as for a direction, with the distances to all sides for
// limits, and it leaves the binding sides with which the walk begins. The objective has no part in it.
//
// It returns how many sides it made binding. If sides seem to conflict, it stays, and [Walker.Guess] names them.
func (w *Walker) FindStart(ctx context.Context, x []float64) (steps int, err error) {
	w.aimAt(x)
	return w.reachStart(ctx, w.taken)
}

// aimAt makes x the target of phase I.
func (w *Walker) aimAt(x []float64) {
	w.place(x)
	for k, v := range w.values {
		w.floors[k], w.ceilings[k] = w.lower[k]-v, w.upper[k]-v
	}
	clear(w.target)
	w.cone, w.factored = false, false
}

// reachStart projects the target, and stands there. It counts the sides taken since there were so many before.
func (w *Walker) reachStart(ctx context.Context, before int) (steps int, err error) {
	err = w.projectOrRestart(ctx)
	// Sides that nearly conflict meet very far away, where float64 fails. The checker has more digits.
	if errors.Is(err, ErrRounding) && w.taken > before {
		w.conflict, err = true, nil
	}
	if err != nil || w.conflict {
		return w.taken - before, err
	}
	for k := range w.values {
		if w.binds(k) {
			w.values[k] = w.limit(k, w.signs[k])
		} else {
			w.values[k] += w.unknowns[k]
		}
	}
	return w.taken - before, nil
}

// StandAt takes x for feasible. The first projection begins with the binding sides, which must hold
// at x, and should be independent.
func (w *Walker) StandAt(ctx context.Context, x []float64, binding []certify.Side) {
	w.place(x)
	w.releaseAll()
	for _, s := range binding {
		if k := w.index(s); !w.binds(k) {
			w.bind(k, s.Sign, 0, 0)
			w.values[k] = w.limit(k, s.Sign)
		}
	}
	w.conflict, w.factored = false, len(binding) > 0 && w.factor(ctx) == nil
}

func (w *Walker) place(x []float64) {
	for j := range w.n {
		v := 0.0
		if x != nil {
			v = x[j] / w.scale[j]
		}
		w.values[j] = min(max(v, w.lower[j]), w.upper[j])
	}
	w.evaluate(w.values)
}
