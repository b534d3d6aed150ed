package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/vec"
)

const (
	// The objective of an enclosed vertex is proved to objectiveRelTol of its value.
	objectiveRelTol = 1e-12
	// An inverse whose alpha is above maxAlpha leaves too few digits after one correction.
	maxAlpha = 1e-5
	// A matrix of more than denseRows rows, and less than denseFill non-zeros, is not inverted.
	denseRows = 300
	denseFill = 0.02
)

// enclosure proves a vertex optimal in float64. Its binding bounds fix some columns, and its k
// binding rows are a square system Bx = b in the others. The exact solutions x* and y* (Bᵀy* = c)
// are enclosed, and every sign that optimality needs must hold throughout the enclosures.
type enclosure struct {
	*constraints
	result Result

	sides, rows []Side
	signs       []int8 // for each constraint: its binding side, or 0
	places      []int  // for each column: its place in B, or −1
	inverse     inverse

	b, sizes, residuals, step, y []float64
	x, duals, reduced, doubts    []float64
	sums                         []vec.Sum
}

func (e *enclosure) prove(c *constraints, guess *Guess) bool {
	e.constraints = c
	if !e.choose(guess) || !e.factor() || !e.encloseVertex() || !e.encloseMultipliers() {
		return false
	}
	e.result.Status, e.result.Exact, e.result.X, e.result.Duals, e.result.Reduced = Optimal, true, e.x, e.duals, e.reduced
	return true
}

// choose reports whether the guess is a vertex of exactly n sides, and sorts them into bounds and rows.
func (e *enclosure) choose(guess *Guess) bool {
	n := len(e.Columns)
	e.sides = e.appendInequalities(e.appendEqualities(e.sides[:0]), guess.Binding)
	if len(e.sides) != n {
		return false
	}
	e.x, e.signs, e.rows = append(e.x[:0], guess.X...), vec.Zeros(e.signs, e.count()), e.rows[:0]
	for _, side := range e.sides {
		if e.signs[side.Constraint] != 0 {
			return false
		}
		e.signs[side.Constraint] = int8(side.Sign)
	}
	// In the problem's order, the same vertex gives the same matrix, whose inverse is then kept.
	for i, sign := range e.signs[:len(e.Rows)] {
		if sign != 0 {
			e.rows = append(e.rows, Side{i, float64(sign)})
		}
	}
	e.places = vec.Resize(e.places, n)
	free := 0
	for j, sign := range e.signs[len(e.Rows):] {
		if sign != 0 {
			e.places[j], e.x[j] = -1, e.limit(Side{len(e.Rows) + j, float64(sign)})
		} else {
			e.places[j] = free
			free++
		}
	}
	return true
}

func (e *enclosure) factor() bool {
	k, terms, longest := len(e.rows), 0, 0
	for _, side := range e.rows {
		count := len(e.Rows[side.Constraint].Terms)
		terms, longest = terms+count, max(longest, count)
	}
	if k > denseRows && float64(terms) < denseFill*float64(k*k) {
		return false
	}
	e.b, e.sizes = vec.Zeros(e.b, k*k), vec.Resize(e.sizes, k)
	for i, side := range e.rows {
		row, size := e.b[i*k:][:k], 0.0
		for _, t := range e.Rows[side.Constraint].Terms {
			if place := e.places[t.Column]; place >= 0 {
				row[place] += t.Value
				size += math.Abs(t.Value)
			}
		}
		e.sizes[i] = size
	}
	e.inverse.set(e.b, e.sizes, longest)
	return e.inverse.alpha <= maxAlpha
}

// encloseVertex corrects x by δ = R·r, for the residual r. Since x* − x = (RB)⁻¹R·r, what remains is
// at most (α‖δ‖∞ + ‖R·(the error of r)‖∞)/(1 − α). A compensated sum of n terms errs by its own
// rounding and γ(n)² of the terms (Ogita, Rump and Oishi, 2005).
func (e *enclosure) encloseVertex() bool {
	k, radius := len(e.rows), 0.0
	e.residuals, e.step = vec.Resize(e.residuals, k), vec.Resize(e.step, k)
	for i, side := range e.rows {
		row, limit := e.Rows[side.Constraint].Terms, e.limit(side)
		var sum vec.Sum
		sum.AddProduct(limit, 1)
		terms, g := math.Abs(limit), gamma(len(row))
		for _, t := range row {
			sum.AddProduct(-t.Value, e.x[t.Column])
			terms += math.Abs(t.Value * e.x[t.Column])
		}
		e.residuals[i] = sum.Value()
		radius += e.inverse.columnMax[i] * (gamma(k)*math.Abs(e.residuals[i]) + g*g*terms + underflow)
	}
	if k > 0 {
		vec.Dots(e.step, e.inverse.r, e.residuals)
	}
	radius = 2 * (radius + e.inverse.alpha*vec.MaxAbs(e.step))

	// Each product with doubts covers the radius, the rounding of x and that of a plain sum of n terms.
	var objective vec.Sum
	objective.AddProduct(e.Offset, 1)
	g, doubt := gamma(2*len(e.x)), 0.0
	e.doubts = vec.Resize(e.doubts, len(e.x))
	for j, place := range e.places {
		column := &e.Columns[j]
		objective.AddProduct(column.Cost, e.x[j])
		doubt += g * g * math.Abs(column.Cost*e.x[j])
		if place < 0 {
			continue
		}
		objective.AddProduct(column.Cost, e.step[place])
		doubt += math.Abs(column.Cost) * (radius + g*g*math.Abs(e.step[place]))
		e.x[j] += e.step[place]
		if reach := radius + g*math.Abs(e.x[j]); !(column.Lower < e.x[j]-reach && e.x[j]+reach < column.Upper) {
			return false
		}
	}
	e.result.Objective = objective.Value()
	return doubt+underflow <= objectiveRelTol*math.Abs(e.result.Objective) && e.clearsOtherRows(radius)
}

// clearsOtherRows reports whether every point within the radius of x meets the rows that do not bind.
func (e *enclosure) clearsOtherRows(radius float64) bool {
	x, longest := e.x, vec.MaxAbs(e.x)
	for i := range e.Rows {
		if e.signs[i] != 0 {
			continue
		}
		row, activity, size := &e.Rows[i], 0.0, 0.0
		for _, t := range row.Terms {
			activity += t.Value * x[t.Column]
			size += math.Abs(t.Value)
		}
		reach := size*(2*radius+gamma(len(row.Terms))*longest) + underflow
		if !(row.Lower < activity-reach && activity+reach < row.Upper) {
			return false
		}
	}
	return true
}

// encloseMultipliers corrects y = Rᵀc by Rᵀs, for the residual s. Since y* − y = Rᵀ(RB)⁻ᵀs, what
// remains of entry i is at most maxⱼ|Rⱼᵢ|·(α‖s‖₁ + ‖the error of s‖₁)/(1 − α).
func (e *enclosure) encloseMultipliers() bool {
	k, n, sense := len(e.rows), len(e.x), Sense(e.Problem)
	e.y, e.sums, e.duals, e.reduced = vec.Zeros(e.y, k), vec.Zeros(e.sums, n), vec.Zeros(e.duals, len(e.Rows)), vec.Zeros(e.reduced, n)
	for j, place := range e.places {
		e.sums[j].AddProduct(e.Columns[j].Cost, 1)
		e.doubts[j] = math.Abs(e.Columns[j].Cost)
		if place >= 0 {
			e.residuals[place] = e.Columns[j].Cost
		}
	}
	vec.Combine(e.y, e.residuals, e.inverse.r)
	count := 0
	for i, side := range e.rows {
		row, y := e.Rows[side.Constraint].Terms, e.y[i]
		count += len(row)
		for _, t := range row {
			e.sums[t.Column].AddProduct(-t.Value, y)
			e.doubts[t.Column] += math.Abs(t.Value * y)
		}
	}
	g, radius := gamma(count), 0.0
	for j, place := range e.places {
		value := e.sums[j].Value()
		e.doubts[j] = g*(math.Abs(value)+g*e.doubts[j]) + underflow
		if place >= 0 {
			e.residuals[place] = value
			radius += 2 * (e.inverse.alpha*math.Abs(value) + e.doubts[j])
		} else {
			e.reduced[j] = value
		}
	}
	clear(e.step)
	vec.Combine(e.step, e.residuals, e.inverse.r)
	for i, side := range e.rows {
		y, doubt := e.y[i]+e.step[i], radius*e.inverse.columnMax[i]
		if !(sense*side.Sign*y > doubt || e.isEquality(side.Constraint) && doubt <= math.MaxFloat64) {
			return false
		}
		e.duals[side.Constraint] = y
		if k == n {
			continue
		}
		for _, t := range e.Rows[side.Constraint].Terms {
			if e.places[t.Column] < 0 {
				e.reduced[t.Column] -= t.Value * e.step[i]
				e.doubts[t.Column] += math.Abs(t.Value) * (doubt + g*math.Abs(e.step[i]))
			}
		}
	}
	for j, sign := range e.signs[len(e.Rows):] {
		if sign != 0 && !(sense*float64(sign)*e.reduced[j] > 2*e.doubts[j]) && !e.isEquality(len(e.Rows)+j) {
			return false
		}
	}
	return true
}
