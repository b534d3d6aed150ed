package certify

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// The objective of an enclosed vertex is proved to objectiveRelTol of its value.
	objectiveRelTol = 1e-12
	// The rounding of the data may move it by roundedObjectiveRelTol of its terms.
	roundedObjectiveRelTol = 1e-10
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
	// relErr is allowed for in every number of the data, so that the proof holds for its decimals too.
	relErr float64
	// The binding rows' terms at x are no greater than rowTerms, and the objective's add up to costTerms.
	rowTerms  []float64
	costTerms float64

	sides, rows []Side
	signs       []int8 // for each constraint: its binding side, or 0
	places      []int  // for each column: its place in B, or −1
	inverse     inverse

	fixed []fixedTerm // the binding rows' coefficients that are not in B

	// These have the order of B, which an identity block pads to a multiple of vec.Lanes.
	b, sizes, residuals, step, y []float64
	sums                         vec.Sums

	x, duals, reduced, doubts []float64
	columnSums                []vec.Sum
}

type fixedTerm struct {
	row int // in B
	lp.Term
}

func (e *enclosure) prove(ctx context.Context, c *constraints, guess *Guess) bool {
	e.constraints = c
	if !e.choose(guess) || guess.Independent && e.isTied() || !e.factor(ctx) {
		return false
	}
	if !e.holds(sumRelErr) && (c.classify().rounded || !e.holds(0)) {
		return false
	}
	e.result.Status, e.result.Exact, e.result.X, e.result.Duals, e.result.Reduced = Optimal, true, e.x, e.duals, e.reduced
	return true
}

func (e *enclosure) holds(relErr float64) bool {
	e.relErr = relErr
	return e.encloseVertex() && e.encloseMultipliers()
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

// isTied reports whether the guess has a column on a bound that does not bind, in a basis whose inverse
// is dear. No enclosure of such a vertex clears that bound.
func (e *enclosure) isTied() bool {
	const dearRows = 32
	if len(e.rows) < dearRows {
		return false
	}
	for j, place := range e.places {
		if column := &e.Columns[j]; place >= 0 && (e.x[j] == column.Lower || e.x[j] == column.Upper) {
			return true
		}
	}
	return false
}

func (e *enclosure) factor(ctx context.Context) bool {
	if len(e.rows) > lp.MaxColumns { // past the limits of a dense matrix
		return false
	}
	k, terms := vec.Padded(len(e.rows)), 0
	for _, side := range e.rows {
		terms += len(e.Rows[side.Constraint].Terms)
	}
	if k > denseRows && float64(terms) < denseFill*float64(k*k) {
		return false
	}
	e.b, e.sizes, e.fixed = vec.Zeros(e.b, k*k), vec.Resize(e.sizes, k), e.fixed[:0]
	for i := len(e.rows); i < k; i++ {
		e.b[i*k+i], e.sizes[i] = 1, 1
	}
	places := e.places
	for i, side := range e.rows {
		row, size := e.b[i*k:][:k], 0.0
		for _, t := range e.Rows[side.Constraint].Terms {
			switch place := places[t.Column]; {
			case place < 0:
				e.fixed = append(e.fixed, fixedTerm{i, t})
			case row[place] != 0:
				return false // the sum of two terms of one column would be rounded
			default:
				row[place] = t.Value
				size += math.Abs(t.Value)
			}
		}
		e.sizes[i] = size
	}
	return e.inverse.set(ctx, e.b, e.sizes) && e.inverse.alpha <= maxAlpha
}

// encloseVertex corrects x by δ = R·r, for the residual r. Since x* − x = (RB)⁻¹R·r, what remains is
// at most (α‖δ‖∞ + ‖R·(the error of r)‖∞)/(1 − α). A compensated sum of n terms errs by its own
// rounding and γ(n)² of the terms (Ogita, Rump and Oishi, 2005).
func (e *enclosure) encloseVertex() bool {
	k, radius, play := len(e.sizes), 0.0, 0.0 // the data's error moves x by no more than play
	e.rowTerms, e.costTerms = vec.Resize(e.rowTerms, k), 0
	e.residuals, e.step = vec.Zeros(e.residuals, k), vec.Zeros(e.step, k)
	for j, place := range e.places {
		if place >= 0 {
			e.step[place] = -e.x[j]
		}
	}
	e.sums.Reset(k)
	fixed, longest := e.fixed, vec.MaxAbs(e.step)
	for i, side := range e.rows {
		sum := vec.SumOf(e.limit(side))
		terms, g := math.Abs(sum.Value())+float64(e.sizes[i]*longest), gamma(len(e.Rows[side.Constraint].Terms))
		for ; len(fixed) > 0 && fixed[0].row == i; fixed = fixed[1:] {
			if t := fixed[0]; e.x[t.Column] != 0 {
				sum.AddProduct(-t.Value, e.x[t.Column])
				terms += math.Abs(t.Value * e.x[t.Column])
			}
		}
		e.sums.Set(i, sum)
		e.rowTerms[i], play = terms, play+float64(2*e.relErr*e.inverse.columnMax[i]*terms)
		radius += float64(e.inverse.columnMax[i] * (float64(g*g*terms) + underflow))
	}
	e.sums.Combine(e.step, e.inverse.transposed)
	for i := range e.rows {
		e.residuals[i] = e.sums.Value(i)
		radius += float64(e.inverse.columnMax[i] * gamma(k) * math.Abs(e.residuals[i]))
	}
	vec.Dots(e.step, e.inverse.r, e.residuals)
	radius = 2 * (radius + float64(e.inverse.alpha*vec.MaxAbs(e.step)))

	objective := vec.SumOf(e.Offset)
	g, doubt := gamma(2*len(e.x)), 0.0
	for j, place := range e.places {
		column := &e.Columns[j]
		objective.AddProduct(column.Cost, e.x[j])
		doubt += float64(g * g * math.Abs(column.Cost*e.x[j]))
		e.costTerms += math.Abs(column.Cost * e.x[j])
		if place < 0 {
			continue
		}
		objective.AddProduct(column.Cost, e.step[place])
		doubt += float64(math.Abs(column.Cost) * (radius + float64(g*g*math.Abs(e.step[place]))))
		e.x[j] += e.step[place]
		if math.Abs(e.x[j]) <= radius {
			e.x[j] = 0 // so the checks allow twice the radius
		}
		if reach := float64(2*radius) + play + float64(g*math.Abs(e.x[j])); !(column.Lower < e.x[j]-reach && e.x[j]+reach < column.Upper) {
			return false
		}
	}
	e.result.Objective = objective.Value()
	return doubt+underflow <= objectiveRelTol*math.Abs(e.result.Objective) && e.liesOnRows(radius) && e.clearsOtherRows(radius+play)
}

// liesOnRows reports whether x, as it is given out, meets the binding rows.
func (e *enclosure) liesOnRows(radius float64) bool {
	for i, side := range e.rows {
		limit := e.limit(side)
		if 2*radius*e.sizes[i] > feasibleRelTol*math.Abs(limit) && !liesOn(e.Rows[side.Constraint].Terms, limit, e.x) {
			return false
		}
	}
	return true
}

// clearsOtherRows reports whether every point within the radius of x meets the rows that do not bind.
func (e *enclosure) clearsOtherRows(radius float64) bool {
	x, longest := e.x, vec.MaxAbs(e.x)
	for i := range e.Rows {
		if e.signs[i] != 0 {
			continue
		}
		row := &e.Rows[i]
		activity, size := dotAndSize(row.Terms, x)
		reach := float64(size*(float64(2*radius)+float64(gamma(len(row.Terms))*longest))) + underflow
		if !(row.Lower < activity-reach && activity+reach < row.Upper) {
			return false
		}
	}
	return true
}

// dotAndSize returns Σ aⱼxⱼ and an upper bound of Σ |aⱼ|. A proof spends most of its time
// here, so it takes two terms at once, and squares, which are cheaper than magnitudes.
func dotAndSize(row []lp.Term, x []float64) (sum, size float64) {
	const leastSquare = 1e-300 // covers squares that underflow
	var otherSum, squares, otherSquares float64
	i := 1
	for ; i < len(row); i += 2 {
		a, b := row[i-1], row[i]
		sum += float64(a.Value * x[a.Column])
		otherSum += float64(b.Value * x[b.Column])
		squares += float64(a.Value * a.Value)
		otherSquares += float64(b.Value * b.Value)
	}
	if i == len(row) {
		a := row[i-1]
		sum += float64(a.Value * x[a.Column])
		squares += float64(a.Value * a.Value)
	}
	return sum + otherSum, math.Sqrt(float64(len(row)) * (squares + otherSquares + leastSquare))
}
