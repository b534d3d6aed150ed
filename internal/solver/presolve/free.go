package presolve

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A column is implied free if its rows keep it within its bounds. An equality can then eliminate it,
// and nothing is left of either.

const (
	// No column in more than maxFreeRows rows is tried, and none is eliminated if that adds more than maxFill terms.
	maxFreeRows, maxFill = 12, 4
	// Its coefficient is at least freePivotRelTol of the largest in the equality.
	freePivotRelTol = 1e-2
)

// bound is a sum of terms, some of which may be infinite.
type bound struct {
	finite   float64
	infinite int
}

func (b *bound) add(term float64) {
	if math.IsInf(term, 0) {
		b.infinite++
	} else {
		b.finite += term
	}
}

// without returns the sum of all terms but this one, or else infinity.
func (b bound) without(term, infinity float64) float64 {
	switch {
	case b.infinite == 0:
		return b.finite - term
	case b.infinite == 1 && math.IsInf(term, 0):
		return b.finite
	}
	return infinity
}

// span holds the range of a row's value within the bounds, and its largest coefficient.
type span struct {
	least, most bound
	largest     float64
}

// termRange returns the range of a term within its column's bounds.
func (r *Reduction) termRange(t lp.Term) (low, high float64) {
	c := &r.columns[t.Column]
	if t.Value < 0 {
		return t.Value * c.upper.value, t.Value * c.lower.value
	}
	return t.Value * c.lower.value, t.Value * c.upper.value
}

func (r *Reduction) spanOf(i int) (s span) {
	for _, t := range r.rows[i].terms {
		low, high := r.termRange(t)
		s.least.add(low)
		s.most.add(high)
		s.largest = max(s.largest, math.Abs(t.Value))
	}
	return s
}

// holder is a row with a term in the column at hand.
type holder struct {
	row   int
	value float64
}

// eliminateFree eliminates the implied free columns that cause little fill.
func (r *Reduction) eliminateFree() {
	r.spans, r.places = vec.Resize(r.spans, len(r.rows)), vec.Resize(r.places, len(r.columns))
	for i := range r.rows {
		if !r.rows[i].removed {
			r.dropFixed(i)
			r.spans[i] = r.spanOf(i)
		}
	}
	var holders []holder
	for _, j := range r.freeCandidates() {
		holders = r.appendHolders(holders[:0], j)
		if r.scanBudget < 0 {
			return
		}
		if len(holders) > maxFreeRows || !r.isImpliedFree(j, holders) {
			continue
		}
		if pivot, ok := r.freePivot(j, holders); ok {
			r.substituteFree(j, pivot, holders)
		}
	}
}

// freeCandidates lists the columns that are implied free and in few rows, those in fewest first. One
// pass over the rows finds them, but each must be checked again once others have gone.
func (r *Reduction) freeCandidates() (candidates []int) {
	type state struct {
		rows         int32
		below, above bool
	}
	states := make([]state, len(r.columns))
	for i := range r.rows {
		if r.rows[i].removed {
			continue
		}
		for _, t := range r.rows[i].terms {
			s := &states[t.Column]
			below, above := r.implies(i, t)
			*s = state{s.rows + 1, s.below || below, s.above || above}
		}
	}
	for j, s := range states {
		if s.below && s.above && int(s.rows) <= maxFreeRows {
			candidates = append(candidates, j)
		}
	}
	slices.SortStableFunc(candidates, func(a, b int) int { return int(states[a].rows - states[b].rows) })
	return candidates
}

// implies reports which bounds of a term's column follow from row i and the bounds of its other columns.
func (r *Reduction) implies(i int, t lp.Term) (lower, upper bool) {
	w, s := &r.rows[i], &r.spans[i]
	low, high := r.termRange(t)
	lower = w.lower.value-s.most.without(high, math.Inf(1)) >= low-equalRelTol*math.Abs(low)
	upper = w.upper.value-s.least.without(low, math.Inf(-1)) <= high+equalRelTol*math.Abs(high)
	if t.Value < 0 {
		return upper, lower
	}
	return lower, upper
}

func (r *Reduction) isImpliedFree(j int, holders []holder) bool {
	below, above := false, false
	for _, h := range holders {
		lower, upper := r.implies(h.row, lp.Term{Column: j, Value: h.value})
		below, above = below || lower, above || upper
	}
	return below && above
}

func (r *Reduction) appendHolders(holders []holder, j int) []holder {
	for _, i := range r.columns[j].rows {
		w := &r.rows[i]
		at := w.find(j)
		r.scanBudget -= len(w.terms)
		if at >= 0 && !slices.ContainsFunc(holders, func(h holder) bool { return h.row == i }) {
			holders = append(holders, holder{i, w.terms[at].Value})
		}
	}
	return holders
}

// freePivot chooses the row by which to eliminate a column. If that is its only row, the cost pushes
// the row to one side, so it may be an inequality.
func (r *Reduction) freePivot(j int, holders []holder) (pivot holder, ok bool) {
	for _, h := range holders {
		w := &r.rows[h.row]
		fit := len(holders) == 1 || w.lower.value == w.upper.value && math.Abs(h.value) >= freePivotRelTol*r.spans[h.row].largest
		if fit && (!ok || len(w.terms) < len(r.rows[pivot.row].terms)) {
			pivot, ok = h, true
		}
	}
	if !ok {
		return pivot, false
	}
	w := &r.rows[pivot.row]
	if len(holders) > 1 {
		return pivot, r.fill(pivot.row, holders) <= maxFill
	}
	push := r.columns[j].cost * pivot.value
	if push == 0 && math.IsInf(w.upper.value, 0) {
		push = -1
	}
	side := w.side(push)
	if !isModerate(side.value) {
		return pivot, false
	}
	w.interval = interval{side, side}
	return pivot, true
}

// fill returns how many terms the problem gains if an equality is taken from the other holders.
func (r *Reduction) fill(equality int, holders []holder) int {
	terms := r.rows[equality].terms
	r.mark(terms)
	fill := -len(terms) - (len(holders) - 1) // the equality goes, and one term of each other row
	for _, h := range holders {
		fill += len(terms)
		for _, t := range r.rows[h.row].terms {
			fill -= min(r.places[t.Column], 1)
		}
	}
	r.unmark(terms)
	return fill
}

// mark notes in places each term's position, counted from 1.
func (r *Reduction) mark(terms []lp.Term) {
	for at, t := range terms {
		r.places[t.Column] = at + 1
	}
}

func (r *Reduction) unmark(terms []lp.Term) {
	for _, t := range terms {
		r.places[t.Column] = 0
	}
}

func (r *Reduction) substituteFree(j int, pivot holder, holders []holder) {
	w := &r.rows[pivot.row]
	at := w.find(j)
	w.terms = slices.Delete(w.terms, at, at+1)
	r.remove(w)
	r.eliminate(change{rule: freeColumn, row: pivot.row, term: lp.Term{Column: j, Value: pivot.value}, others: w.terms})
	for _, h := range holders {
		if h.row == pivot.row {
			continue
		}
		other, factor := &r.rows[h.row], -h.value/pivot.value
		r.record(change{rule: droppedTerm, row: h.row, term: lp.Term{Column: j, Value: h.value}})
		other.shift(factor * w.lower.value)
		r.mark(other.terms)
		for _, t := range w.terms {
			if place := r.places[t.Column]; place > 0 {
				other.terms[place-1].Value = plus(other.terms[place-1].Value, factor*t.Value)
				continue
			}
			other.terms = append(other.terms, lp.Term{Column: t.Column, Value: factor * t.Value})
			r.columns[t.Column].rows = append(r.columns[t.Column].rows, h.row)
		}
		r.unmark(other.terms)
		other.terms = slices.DeleteFunc(other.terms, func(t lp.Term) bool { return t.Value == 0 || t.Column == j })
		r.spans[h.row] = r.spanOf(h.row)
	}
}
