// Package presolve makes a problem smaller before it is walked, and brings the end of that walk back.
//
// It removes fixed columns, columns that gain by going to one bound (dominated.go), rows that are empty,
// redundant or bounds in disguise, and rows that force all their columns. Through an equality it
// eliminates a column that stands nowhere else, one of the equality's only two columns, or a column
// whose bounds follow from its rows (free.go).
//
// It uses tolerances and gives no verdict. What it restores is only a guess for the problem as it was
// written, so a mistake here costs steps, and not soundness.
package presolve

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// Two numbers that differ by equalRelTol of their size are taken for equal.
	equalRelTol = 1e-12
	// No column is eliminated by a coefficient below pivotRelTol of the largest in its row.
	pivotRelTol = 1e-3
	// maxPasses keeps the work in proportion to the nonzeros, where each pass removes only a little.
	maxPasses = 12
	// The last pass is one that removes less than one line in leastPassGain.
	leastPassGain = 200
	// scansPerTerm bounds the work where many substitutions search the same long row.
	scansPerTerm = 200
)

// limit is a side of a row or of a column's bounds, with the side of the original that it stands for.
type limit struct {
	value  float64
	origin certify.Side
}

type interval struct{ lower, upper limit }

func intervalOf(constraint int, lower, upper float64) interval {
	return interval{limit{lower, certify.Side{Constraint: constraint, Sign: -1}}, limit{upper, certify.Side{Constraint: constraint, Sign: 1}}}
}

// mapped returns the interval of (v − shift)/divisor for v in this one.
func (v interval) mapped(shift, divisor float64) interval {
	v.lower.value, v.upper.value = (v.lower.value-shift)/divisor, (v.upper.value-shift)/divisor
	if divisor < 0 {
		v.lower, v.upper = v.upper, v.lower
	}
	return v
}

func (v interval) side(sign float64) limit {
	if sign < 0 {
		return v.lower
	}
	return v.upper
}

func (v interval) has(s certify.Side) bool { return s == v.lower.origin || s == v.upper.origin }

type row struct {
	interval
	terms   []lp.Term
	removed bool
}

type column struct {
	interval
	cost    float64 // to maximise
	rows    []int   // those that have had a term in it
	removed bool
}

// Reduction is a smaller problem with the same optimal points, and the way back from it.
type Reduction struct {
	// Problem has no names and no constant, and is a maximisation.
	Problem *lp.Problem

	rows                  []row
	columns               []column
	keptRows, keptColumns []int
	x                     []float64 // the values of the fixed columns
	changes               []change
	removals              int
	scanBudget            int
	conflict              bool

	spans  []span // of each row, during eliminateFree
	places []int  // of each column, and zero between uses
}

// Reduce returns nil if too little can be removed to repay the work, or if p seems infeasible.
func Reduce(p *lp.Problem) *Reduction {
	r := load(p)
	for pass := range maxPasses {
		before := r.removals
		for i := range r.rows {
			if !r.rows[i].removed {
				r.reduceRow(i)
			}
		}
		r.reduceColumns()
		if r.conflict {
			break
		}
		r.eliminateFree()
		if pass == 0 {
			r.fixParallel()
		}
		if leastPassGain*(r.removals-before) <= len(r.rows)+len(r.columns)-r.removals {
			break
		}
	}
	const leastGain = 20 // one line in so many
	if r.conflict || leastGain*r.removals < len(r.rows)+len(r.columns) {
		return nil
	}
	r.build()
	if r.Problem.Validate() != nil { // a number has overflowed
		return nil
	}
	return r
}

// load copies p, with its repeated terms added up.
func load(p *lp.Problem) *Reduction {
	m, n := len(p.Rows), len(p.Columns)
	r := &Reduction{rows: make([]row, m), columns: make([]column, n), x: make([]float64, n)}
	counts, total := make([]int, n), p.Nonzeros()
	for _, original := range p.Rows {
		for _, t := range original.Terms {
			counts[t.Column]++
		}
	}
	r.scanBudget = scansPerTerm * total
	terms, holders, sums := make([]lp.Term, 0, total), make([]int, total), make([]float64, n)
	for j, c := range p.Columns {
		r.columns[j] = column{interval: intervalOf(m+j, c.Lower, c.Upper), cost: certify.Sense(p) * c.Cost, rows: holders[:0:counts[j]]}
		holders = holders[counts[j]:]
		if c.Lower == c.Upper {
			r.fix(j, r.columns[j].interval)
		}
	}
	for i, original := range p.Rows {
		for _, t := range original.Terms {
			sums[t.Column] += t.Value
		}
		for _, t := range original.Terms {
			if j := t.Column; sums[j] != 0 {
				terms, r.columns[j].rows = append(terms, lp.Term{Column: j, Value: sums[j]}), append(r.columns[j].rows, i)
				sums[j] = 0
			}
		}
		r.rows[i], terms = row{interval: intervalOf(i, original.Lower, original.Upper), terms: slices.Clip(terms)}, terms[len(terms):]
	}
	return r
}

func (r *Reduction) build() {
	r.Problem = &lp.Problem{Maximize: true, Columns: make([]lp.Column, 0, len(r.columns)), Rows: make([]lp.Row, 0, len(r.rows))}
	places := make([]int, len(r.columns))
	for j, c := range r.columns {
		if !c.removed {
			places[j], r.keptColumns = len(r.keptColumns), append(r.keptColumns, j)
			r.Problem.Columns = append(r.Problem.Columns, lp.Column{Cost: c.cost, Lower: c.lower.value, Upper: c.upper.value})
		}
	}
	for i := range r.rows {
		if w := &r.rows[i]; !w.removed {
			r.dropFixed(i)
			for at, t := range w.terms {
				w.terms[at].Column = places[t.Column]
			}
			r.keptRows = append(r.keptRows, i)
			r.Problem.Rows = append(r.Problem.Rows, lp.Row{Lower: w.lower.value, Upper: w.upper.value, Terms: w.terms})
		}
	}
}

// plus returns a + b, or 0 if they cancel.
func plus(a, b float64) float64 {
	if math.Abs(a+b) <= equalRelTol*math.Abs(b) {
		return 0
	}
	return a + b
}
