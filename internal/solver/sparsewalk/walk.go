package sparsewalk

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A side is active within activeRelTol of its value plus the problem's typical one.
const activeRelTol = 1e-11

// Units are those of the variables, on which the angles and so the path depend.
type Units int

// Balanced units bring the coefficients near 1, which suits float64 better.
const (
	Own Units = iota
	Balanced
	priced // balanced, and smaller for dear columns
)

// Walker walks one problem. It is not safe for concurrent use.
type Walker struct {
	projector
	problem *lp.Problem
	values  []float64 // of each constraint at the point
}

// New returns a walker for a valid problem, none of whose lower limits exceeds its upper one.
func New(p *lp.Problem, units Units) *Walker {
	o := newModel(p, units)
	return &Walker{projector: newProjector(o), problem: p, values: make([]float64, o.constraints())}
}

// Walk goes from a feasible point until it stops as Optimal, Unbounded or, after maxSteps steps, at
// StepLimit. It calls visit, if that is set, at every point. Other errors than those of ctx and visit
// are [ErrRounding] and sparse.ErrFill.
func (w *Walker) Walk(ctx context.Context, maxSteps int, visit func() error) (steps int, stop surface.Stop, err error) {
	w.cone = true
	copy(w.target, w.e)
	clear(w.given)
	clear(w.unknowns)
	w.refined, w.refinedAt = false, -1
	for k := range w.values {
		w.locate(k)
	}
	w.watchLoose()
	w.relocate()
	for ; ; steps++ {
		err := w.projectOrRestart(ctx)
		if err == nil && visit != nil {
			err = visit()
		}
		switch {
		case err != nil:
			return steps, "", err
		case w.length == 0:
			return steps, surface.Optimal, nil
		case steps == maxSteps:
			return steps, surface.StepLimit, nil
		case !w.move():
			return steps, surface.Unbounded, nil
		}
	}
}

// locate gives the rate of constraint k the limit 0 on each side that is active, and none elsewhere.
func (w *Walker) locate(k int) (active bool) {
	v, lower, upper := w.values[k], w.lower[k], w.upper[k]
	near, floor, ceiling := activeRelTol*(w.typical+math.Abs(v)), math.Inf(-1), math.Inf(1)
	if v-lower <= near || lower == upper {
		floor = 0
	}
	if upper-v <= near || lower == upper {
		ceiling = 0
	}
	w.floors[k], w.ceilings[k] = floor, ceiling
	return floor == 0 || ceiling == 0
}

// relocate locates the watched constraints, and stops watching those that bind or are not active.
func (w *Walker) relocate() {
	kept := w.watchList[:0]
	for _, k := range w.watchList {
		if !w.binds(k) && w.locate(k) {
			kept = append(kept, k)
		} else {
			w.watched[k] = false
		}
	}
	w.watchList = kept
}

// move goes along d to the first side in its way, and reports whether there is one. The rows' values
// are carried along, not found anew from the point, so rounding cannot make an active side inactive.
func (w *Walker) move() bool {
	t, blocking, least := math.MaxFloat64, -1, w.tolerance()
	values := w.values
	rates, lower, upper := w.unknowns[:len(values)], w.lower[:len(values)], w.upper[:len(values)]
	// A rate's sign cannot be predicted, so the common case is decided without it.
	for _, k := range w.loose {
		rate, v := rates[k], values[k]
		if step := t * rate; step <= upper[k]-v && step >= lower[k]-v {
			continue
		}
		room := upper[k] - v
		if rate < 0 {
			rate, room = -rate, v-lower[k]
		}
		if room < t*rate && rate > least && room > activeRelTol*(w.typical+math.Abs(v)) {
			t, blocking = room/rate, k
		}
	}
	if blocking < 0 {
		return false
	}
	typical := w.typical
	for _, k := range w.loose {
		v := values[k] + float64(t*rates[k])
		values[k] = v
		if near := activeRelTol * (typical + math.Abs(v)); v-lower[k] <= near || upper[k]-v <= near {
			w.watchSide(k)
		}
	}
	w.watchSide(blocking)
	w.values[blocking] = w.limit(blocking, w.unknowns[blocking])
	w.relocate()
	return true
}

// X returns the point, in the problem's own units and within its bounds.
func (w *Walker) X() []float64 {
	x := make([]float64, w.n)
	for j := range x {
		x[j] = float64(min(max(w.values[j], w.lower[j]), w.upper[j])*w.scale[j]) + 0 // adding zero turns −0 into 0
	}
	return x
}

// Label returns the projection d = e − Σλᵢaᵢ at the point, and λ for the rows and then the bounds. Both
// are for the unit objective and unit rows, in the walker's units. λ is negative on a lower side.
func (w *Walker) Label() (d, multipliers []float64) {
	d, multipliers = make([]float64, w.n), make([]float64, w.constraints())
	for k, v := range w.unknowns {
		if w.binds(k) {
			multipliers[w.side(k, 0).Constraint] = v
		} else if k < w.n && w.length > 0 {
			d[k] = v
		}
	}
	return d, multipliers
}

// Duals returns the rows' multipliers in the problem's own units, for its objective as one to maximise.
func (w *Walker) Duals() []float64 {
	duals := make([]float64, len(w.dualScale))
	for i, scale := range w.dualScale {
		if w.binds(w.n + i) {
			duals[i] = scale * w.unknowns[w.n+i]
		}
	}
	return duals
}

// Conflict reports whether phase I has ended at sides that seem to conflict.
func (w *Walker) Conflict() bool { return w.conflict }

// Guess tells the checker where the walker stands. Its binding sides are independent.
func (w *Walker) Guess() certify.Guess {
	guess := certify.Guess{X: w.X(), Conflict: w.conflict, Independent: true, Binding: make([]certify.Side, 0, w.n+1)}
	if guess.Conflict {
		guess.Binding = append(guess.Binding, w.side(w.tried.constraint, w.tried.sign))
	}
	for k, sign := range w.signs {
		switch {
		case w.conflict && k == w.tried.constraint:
		case w.binds(k):
			guess.Binding = append(guess.Binding, w.side(k, math.Copysign(1, sign)))
		case w.cone && w.floors[k] == 0:
			guess.Active = append(guess.Active, w.side(k, -1))
		case w.cone && w.ceilings[k] == 0:
			guess.Active = append(guess.Active, w.side(k, 1))
		}
	}
	return guess
}

// FactorNonzeros returns the greatest size that the factors have had when they were new.
func (w *Walker) FactorNonzeros() int { return w.factorNonzeros }
