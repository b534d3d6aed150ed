package presolve

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// usage says how the rows that are left hold a column.
type usage struct {
	rows              int
	noRise, noDescent bool // some row may object
}

func (r *Reduction) reduceColumns() {
	usages := make([]usage, len(r.columns))
	for i := range r.rows {
		w := &r.rows[i]
		if w.removed {
			continue
		}
		hasLower, hasUpper := !math.IsInf(w.lower.value, 0), !math.IsInf(w.upper.value, 0)
		for _, t := range w.terms {
			u, above, below := &usages[t.Column], hasUpper, hasLower
			if t.Value < 0 {
				above, below = below, above
			}
			*u = usage{u.rows + 1, u.noRise || above, u.noDescent || below}
		}
	}
	for j, u := range usages {
		switch c := &r.columns[j]; {
		case c.removed:
		case c.cost <= 0 && !u.noDescent && isModerate(c.lower.value):
			r.fixAtBound(j, -1)
		case c.cost >= 0 && !u.noRise && isModerate(c.upper.value):
			r.fixAtBound(j, 1)
		}
	}
	r.fixByDuals(usages)
	for i := range r.rows {
		if w := &r.rows[i]; !w.removed && w.lower.value == w.upper.value {
			r.dropSlack(i, usages)
		}
	}
}

// isModerate reports whether a column can take this value without drowning the others in its rows.
func isModerate(bound float64) bool { return math.Abs(bound) < 1e9 }

// dropSlack eliminates a column that stands in this equality alone. Its bounds become the row's sides.
func (r *Reduction) dropSlack(i int, usages []usage) {
	w := &r.rows[i]
	r.dropFixed(i)
	best, most := -1, 0.0
	for at, t := range w.terms {
		most = max(most, math.Abs(t.Value))
		if usages[t.Column].rows == 1 && (best < 0 || math.Abs(r.columns[t.Column].cost) < math.Abs(r.columns[w.terms[best].Column].cost)) {
			best = at
		}
	}
	if best < 0 || math.Abs(w.terms[best].Value) < pivotRelTol*most && r.columns[w.terms[best].Column].cost != 0 {
		return
	}
	slack := w.terms[best]
	w.terms = slices.Delete(w.terms, best, best+1)
	equality := w.interval
	r.eliminate(change{slackColumn, i, slack, &equality, slices.Clone(w.terms)})
	w.interval = r.columns[slack.Column].mapped(0, -1/slack.Value)
	w.shift(equality.lower.value)
}

// eliminate removes a column by an equality, and passes its cost to the other columns there.
func (r *Reduction) eliminate(by change) {
	gone := &r.columns[by.term.Column]
	gone.removed = true
	r.removals++
	r.record(by)
	for _, t := range by.others {
		c := &r.columns[t.Column]
		c.cost = plus(c.cost, -gone.cost*t.Value/by.term.Value)
	}
}

// fix removes a column whose limits leave it one value.
func (r *Reduction) fix(j int, limits interval) {
	c := &r.columns[j]
	c.interval, c.removed, r.x[j] = limits, true, limits.lower.value
	r.removals++
	r.record(change{rule: fixedColumn, term: lp.Term{Column: j}, limits: &c.interval})
}

func (r *Reduction) fixAtBound(j int, sign float64) {
	bound := r.columns[j].side(sign)
	r.fix(j, interval{bound, bound})
}

// tighten intersects a column's bounds with an interval, and fixes the column if one point is left.
func (r *Reduction) tighten(j int, to interval) {
	c := &r.columns[j]
	if to.lower.value > c.lower.value {
		c.lower = to.lower
	}
	if to.upper.value < c.upper.value {
		c.upper = to.upper
	}
	switch width := c.upper.value - c.lower.value; {
	case math.IsInf(width, 1):
	case !(width >= -conflictRelTol*(1+math.Abs(c.lower.value))):
		r.conflict = true
	case width <= equalRelTol*math.Abs(c.lower.value):
		r.fix(j, c.interval)
	}
}
