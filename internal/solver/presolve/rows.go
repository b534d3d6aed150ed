package presolve

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// A row that misses its side by conflictRelTol, of its size plus 1, cannot be met.
const conflictRelTol = 1e-9

func (r *Reduction) reduceRow(i int) {
	w := &r.rows[i]
	r.dropFixed(i)
	if len(w.terms) == 1 {
		limits := w.mapped(0, w.terms[0].Value)
		r.remove(w)
		r.record(change{rule: singletonRow, row: i, term: w.terms[0], limits: &limits})
		r.tighten(w.terms[0].Column, limits)
		return
	}
	least, most := r.activity(w)
	lower, upper := w.lower.value, w.upper.value
	switch {
	case least-upper > conflictRelTol*(1+math.Abs(upper)) || lower-most > conflictRelTol*(1+math.Abs(lower)):
		r.conflict = true
	case least >= upper-equalRelTol*math.Abs(upper):
		r.force(i, -1)
	case most <= lower+equalRelTol*math.Abs(lower):
		r.force(i, 1)
	case least >= lower && most <= upper:
		r.remove(w)
	case lower == upper && len(w.terms) == 2:
		r.substitute(i)
	case lower == upper:
	case least >= lower:
		w.lower.value = math.Inf(-1)
	case most <= upper:
		w.upper.value = math.Inf(1)
	}
}

func (r *Reduction) record(c change) { r.changes = append(r.changes, c) }

func (r *Reduction) remove(w *row) {
	w.removed = true
	r.removals++
}

// dropFixed moves the terms of fixed columns to the row's sides.
func (r *Reduction) dropFixed(i int) {
	w := &r.rows[i]
	kept := w.terms[:0]
	for _, t := range w.terms {
		if r.columns[t.Column].removed {
			w.shift(-t.Value * r.x[t.Column])
			r.record(change{rule: droppedTerm, row: i, term: t})
		} else {
			kept = append(kept, t)
		}
	}
	w.terms = kept
}

func (w *row) shift(by float64) {
	w.lower.value, w.upper.value = plus(w.lower.value, by), plus(w.upper.value, by)
}

// activity returns the range of a row's value within the bounds.
func (r *Reduction) activity(w *row) (least, most float64) {
	for _, t := range w.terms {
		low, high := r.termRange(t)
		least, most = least+low, most+high
	}
	return least, most
}

// force fixes the columns of a row that is met only at its least (−1) or greatest (1) value.
func (r *Reduction) force(i int, sign float64) {
	w := &r.rows[i]
	r.record(change{rule: forcingRow, row: i, term: lp.Term{Value: sign}})
	r.remove(w)
	for _, t := range w.terms {
		r.fixAtBound(t.Column, sign*t.Value)
	}
}

// substitute eliminates the shorter column of an equality of two, whose bounds pass to the other.
func (r *Reduction) substitute(equality int) {
	w := &r.rows[equality]
	gone, kept := w.terms[0], w.terms[1]
	if len(r.columns[gone.Column].rows) > len(r.columns[kept.Column].rows) {
		gone, kept = kept, gone
	}
	if math.Abs(gone.Value) < pivotRelTol*math.Abs(kept.Value) || r.scanBudget < 0 {
		return
	}
	r.remove(w)
	shift, slope := w.lower.value/gone.Value, -kept.Value/gone.Value
	limits := r.columns[gone.Column].mapped(shift, slope)
	r.eliminate(change{substitution, equality, gone, &limits, []lp.Term{kept}})
	for _, i := range r.columns[gone.Column].rows {
		other := &r.rows[i]
		r.scanBudget -= len(other.terms)
		at := other.find(gone.Column)
		if at < 0 {
			continue
		}
		value, both := other.terms[at].Value, other.find(kept.Column)
		r.record(change{rule: droppedTerm, row: i, term: other.terms[at]})
		other.shift(-value * shift)
		other.terms[at] = lp.Term{Column: kept.Column, Value: value * slope}
		if both < 0 {
			r.columns[kept.Column].rows = append(r.columns[kept.Column].rows, i)
			continue
		}
		other.terms[at].Value, other.terms[both].Value = 0, plus(other.terms[both].Value, value*slope)
		other.terms = slices.DeleteFunc(other.terms, func(t lp.Term) bool { return t.Value == 0 })
	}
	r.tighten(kept.Column, limits)
}

// find returns the place of a column's term, or −1. A removed row has none.
func (w *row) find(j int) int {
	if w.removed {
		return -1
	}
	return slices.IndexFunc(w.terms, func(t lp.Term) bool { return t.Column == j })
}
