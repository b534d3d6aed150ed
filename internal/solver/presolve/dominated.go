package presolve

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/seed"
)

// A column is dominated if its reduced cost has one sign at every optimum, so that it can be fixed at a
// bound. The columns that have no bound on one side show this, since their own reduced costs have a sign.

// dualRange holds the values that a row's dual or a column's reduced cost can have.
type dualRange struct{ least, most float64 }

func anyDual() dualRange { return dualRange{math.Inf(-1), math.Inf(1)} }

// fixByDuals bounds each dual by its row's sides and by the columns that stand in that row alone.
func (r *Reduction) fixByDuals(usages []usage) {
	reduced := make([]dualRange, len(r.columns))
	for i := range r.rows {
		w := &r.rows[i]
		if w.removed {
			continue
		}
		y := r.dualRangeOf(w, usages)
		for _, t := range w.terms {
			low, high := -t.Value*y.most, -t.Value*y.least
			if t.Value < 0 {
				low, high = high, low
			}
			z := &reduced[t.Column]
			z.least, z.most = z.least+low, z.most+high
		}
	}
	for j, z := range reduced {
		switch c := &r.columns[j]; {
		case c.removed:
		case plus(z.most, c.cost) < 0 && isModerate(c.lower.value):
			r.fixAtBound(j, -1)
		case plus(z.least, c.cost) > 0 && isModerate(c.upper.value):
			r.fixAtBound(j, 1)
		}
	}
}

func (r *Reduction) dualRangeOf(w *row, usages []usage) dualRange {
	y := anyDual()
	if math.IsInf(w.lower.value, 0) {
		y.least = 0
	}
	if math.IsInf(w.upper.value, 0) {
		y.most = 0
	}
	for _, t := range w.terms {
		if c := &r.columns[t.Column]; usages[t.Column].rows == 1 && !c.removed {
			low, high := r.termRange(t)
			if math.IsInf(high, 0) {
				y.least = max(y.least, c.cost/t.Value)
			}
			if math.IsInf(low, 0) {
				y.most = min(y.most, c.cost/t.Value)
			}
		}
	}
	if y.least > y.most { // the problem has no optimum, which the walk must find out
		return anyDual()
	}
	return y
}

// fixParallel compares the columns that are multiples of each other, in the unit of their first
// coefficients. If one can rise without end, none that gains no more need leave its lower bound.
func (r *Reduction) fixParallel() {
	type signature struct {
		unit float64
		hash uint64 // a collision would make a poor guess, and no wrong verdict
	}
	signatures := make([]signature, len(r.columns))
	for i := range r.rows {
		if r.rows[i].removed {
			continue
		}
		for _, t := range r.rows[i].terms {
			s := &signatures[t.Column]
			if s.unit == 0 {
				s.unit = t.Value
			}
			s.hash = seed.Mix(seed.Mix(s.hash^uint64(i)) ^ math.Float64bits(t.Value/s.unit))
		}
	}
	// A set of parallel columns has the one that gains most of those that can rise, and least of those that can fall.
	type set struct {
		dualRange
		riser, faller int
	}
	numbers, sets, setOf := make(map[uint64]int, len(r.columns)), make([]set, 0, len(r.columns)), make([]int, len(r.columns))
	for j, s := range signatures {
		c := &r.columns[j]
		if c.removed || s.unit == 0 {
			continue
		}
		number, seen := numbers[s.hash]
		if !seen {
			number = len(sets)
			numbers[s.hash], sets = number, append(sets, set{dualRange: anyDual()})
		}
		setOf[j] = number
		y, gain := &sets[number], c.cost/s.unit
		if math.IsInf(c.side(s.unit).value, 0) && gain > y.least {
			y.least, y.riser = gain, j
		}
		if math.IsInf(c.side(-s.unit).value, 0) && gain < y.most {
			y.most, y.faller = gain, j
		}
	}
	for j, s := range signatures {
		c := &r.columns[j]
		if c.removed || s.unit == 0 {
			continue
		}
		switch y, gain := sets[setOf[j]], c.cost/s.unit; {
		case y.least > y.most:
		case gain <= y.least && j != y.riser && isModerate(c.side(-s.unit).value):
			r.fixAtBound(j, -s.unit)
		case gain >= y.most && j != y.faller && isModerate(c.side(s.unit).value):
			r.fixAtBound(j, s.unit)
		}
	}
}
