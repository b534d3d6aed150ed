// Package certify checks verdicts on a problem as its author wrote it. It knows nothing of how
// they were found. Each tolerance is relative to the terms of the sum that it judges, so scaling a
// row changes no outcome, and a tiny coefficient counts as much as a large one.
package certify

import (
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// rounding is the share of a sum's terms that floating point may lose.
	rounding = 1e-13
	// A row may be violated by this share of its terms, since files hold rounded decimals...
	violatedShare = 1e-9
	// ...but by no more than a move of this size in one variable would mend.
	violatedDistance = 1e-7
	// A reduced cost, or a row's rate along a ray, within this share of its terms is zero.
	zeroShare = 1e-11
	// gapShare is the largest duality gap, as a share of the objective's terms.
	gapShare = 1e-9
)

// Checker holds scratch space, so that checks that pass allocate nothing.
type Checker struct {
	activity         []float64 // Σ aᵢⱼxⱼ
	sum, columnTerms []float64 // Σ aᵢⱼyᵢ and Σ |aᵢⱼyᵢ|
}

// Flaw is the first thing that a check found wrong. The zero value means nothing.
type Flaw struct {
	kind   flawKind
	index  int
	amount float64
}

type flawKind int

const (
	none flawKind = iota
	rowViolated
	boundViolated
	rowSign
	columnSign
	gapOpen
	noMargin
)

// OK reports whether the check passed.
func (f Flaw) OK() bool { return f.kind == none }

// Describe words the flaw with the problem's names.
func (f Flaw) Describe(p *lp.Problem) string {
	switch f.kind {
	case rowViolated:
		return fmt.Sprintf("row %q is violated by %.3g", p.RowName(f.index), f.amount)
	case boundViolated:
		return fmt.Sprintf("a bound of column %q is violated by %.3g", p.ColumnName(f.index), f.amount)
	case rowSign:
		return fmt.Sprintf("the multiplier %.3g of row %q has the wrong sign", f.amount, p.RowName(f.index))
	case columnSign:
		return fmt.Sprintf("the reduced cost %.3g of column %q has the wrong sign", f.amount, p.ColumnName(f.index))
	case gapOpen:
		return fmt.Sprintf("the duality gap is %.3g", f.amount)
	case noMargin:
		return fmt.Sprintf("its margin of %.3g is within rounding", f.amount)
	}
	return "nothing is wrong"
}

// Sense returns 1 for a maximisation and −1 for a minimisation.
func Sense(p *lp.Problem) float64 {
	if p.Maximize {
		return 1
	}
	return -1
}

// Feasible checks that x meets every bound exactly, and every row within its tolerance.
func (c *Checker) Feasible(p *lp.Problem, x []float64) Flaw {
	for j, column := range p.Columns {
		if !(column.Lower <= x[j] && x[j] <= column.Upper) || math.IsInf(x[j], 0) {
			return Flaw{boundViolated, j, max(column.Lower-x[j], x[j]-column.Upper)}
		}
	}
	c.multiplyRows(p, x)
	for i := range p.Rows {
		row := &p.Rows[i]
		if row.Lower-c.activity[i] <= 0 && c.activity[i]-row.Upper <= 0 {
			continue
		}
		excess, terms := max(row.Lower-c.activity[i], c.activity[i]-row.Upper), rowTerms(row, x)
		if excess <= rounding*terms && terms <= math.MaxFloat64 {
			continue
		}
		largest := 0.0
		for _, t := range row.Terms {
			largest = max(largest, math.Abs(t.Value))
		}
		if !(excess <= min(violatedShare*terms, violatedDistance*largest)) {
			return Flaw{rowViolated, i, excess}
		}
	}
	return Flaw{}
}

// Optimal checks that x is feasible, that the duals y (the objective's change per unit of a row's
// side) are feasible, and that the gap between them is closed. If so, it sets reduced to c − Aᵀy.
func (c *Checker) Optimal(p *lp.Problem, x, y, reduced []float64) Flaw {
	if flaw := c.Feasible(p, x); !flaw.OK() {
		return flaw
	}
	// The gap is summed as complementary slackness, in which nothing cancels.
	sense, gap, objectiveTerms, dualTerms := Sense(p), 0.0, 0.0, 0.0
	for i, dual := range y {
		if dual == 0 {
			continue
		}
		side := pick(sense*dual, p.Rows[i].Lower, p.Rows[i].Upper)
		if math.IsInf(side, 0) {
			return Flaw{rowSign, i, dual}
		}
		gap += math.Abs(dual * (side - c.activity[i]))
		dualTerms += math.Abs(dual) * rowTerms(&p.Rows[i], x)
	}
	c.multiplyColumns(p, y)
	for j, column := range p.Columns {
		objectiveTerms += math.Abs(column.Cost * x[j])
		reduced[j] = column.Cost - c.sum[j]
		if math.Abs(reduced[j]) <= zeroShare*min(c.columnTerms[j], math.MaxFloat64) {
			gap += math.Abs(reduced[j] * x[j])
			reduced[j] = 0
			continue
		}
		bound := pick(sense*reduced[j], column.Lower, column.Upper)
		if math.IsInf(bound, 0) {
			return Flaw{columnSign, j, reduced[j]}
		}
		gap += math.Abs(reduced[j] * (bound - x[j]))
	}
	if allowed := gapShare*objectiveTerms + rounding/10*dualTerms; !(gap <= allowed) || math.IsInf(allowed, 0) {
		return Flaw{gapOpen, 0, gap}
	}
	return Flaw{}
}

// Infeasible checks a Farkas vector: the rows, with yᵢ > 0 on an upper side and yᵢ < 0 on a lower
// one, add up to an inequality that no point within the bounds meets. Columns cancel only to
// rounding, so the margin must also exceed what that is worth at near, the point that came closest
// to the rows. It reports too whether the conflict is so slight that a point might pass Feasible.
func (c *Checker) Infeasible(p *lp.Problem, y, near []float64) (flaw Flaw, slight bool) {
	margin, terms := 0.0, 0.0
	for i, weight := range y {
		if weight == 0 {
			continue
		}
		side := pick(weight, p.Rows[i].Lower, p.Rows[i].Upper)
		if math.IsInf(side, 0) {
			return Flaw{rowSign, i, weight}, false
		}
		margin -= weight * side
		terms += math.Abs(weight * side)
	}
	c.multiplyColumns(p, y)
	for j, column := range p.Columns {
		terms += c.columnTerms[j] * math.Abs(near[j])
		bound := pick(-c.sum[j], column.Lower, column.Upper)
		switch {
		case math.Abs(c.sum[j]) <= rounding*min(c.columnTerms[j], math.MaxFloat64):
		case math.IsInf(bound, 0):
			return Flaw{columnSign, j, c.sum[j]}, false
		default:
			margin += c.sum[j] * bound
			terms += c.columnTerms[j] * math.Abs(bound)
		}
	}
	if !(margin > rounding*terms) {
		return Flaw{noMargin, 0, margin}, false
	}
	return Flaw{}, margin <= violatedShare*terms
}

// Ray checks that a feasible point stays feasible along the ray for ever, while the objective improves.
// Rows hold only to rounding, so the gain must not rest on entries that are rounding themselves,
// when each variable is measured in its entry of units.
func (c *Checker) Ray(p *lp.Problem, ray, units []float64) Flaw {
	gain, longest, steepest := 0.0, 0.0, 0.0
	for j, column := range p.Columns {
		if ray[j] != 0 && !math.IsInf(pick(ray[j], column.Lower, column.Upper), 0) {
			return Flaw{boundViolated, j, math.Abs(ray[j])}
		}
		gain += Sense(p) * column.Cost * ray[j]
		longest, steepest = max(longest, math.Abs(ray[j]/units[j])), max(steepest, math.Abs(column.Cost*units[j]))
	}
	c.multiplyRows(p, ray)
	for i, rate := range c.activity {
		if !(math.Abs(rate) <= rounding*min(rowTerms(&p.Rows[i], ray), math.MaxFloat64)) && !math.IsInf(pick(rate, p.Rows[i].Lower, p.Rows[i].Upper), 0) {
			return Flaw{rowViolated, i, math.Abs(rate)}
		}
	}
	if !(gain > zeroShare*longest*steepest) {
		return Flaw{noMargin, 0, gain}
	}
	return Flaw{}
}

// pick returns the side that a direction of this sign runs into.
func pick(sign, lower, upper float64) float64 {
	if sign > 0 {
		return upper
	}
	return lower
}

func (c *Checker) multiplyRows(p *lp.Problem, x []float64) {
	c.activity = vec.Resize(c.activity, len(p.Rows))
	for i := range p.Rows {
		sum := 0.0
		for _, t := range p.Rows[i].Terms {
			sum += t.Value * x[t.Column]
		}
		c.activity[i] = sum
	}
}

// rowTerms returns Σ |aⱼxⱼ|.
func rowTerms(row *lp.Row, x []float64) (terms float64) {
	for _, t := range row.Terms {
		terms += math.Abs(t.Value * x[t.Column])
	}
	return terms
}

func (c *Checker) multiplyColumns(p *lp.Problem, y []float64) {
	c.sum, c.columnTerms = vec.Zeros(c.sum, len(p.Columns)), vec.Zeros(c.columnTerms, len(p.Columns))
	for i, weight := range y {
		if weight == 0 {
			continue
		}
		for _, t := range p.Rows[i].Terms {
			c.sum[t.Column] += t.Value * weight
			c.columnTerms[t.Column] += math.Abs(t.Value * weight)
		}
	}
}
