package certify

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// encloseMultipliers corrects y = Rᵀc by Rᵀs, for the residual s. Since y* − y = Rᵀ(RB)⁻ᵀs, what
// remains of entry i is at most maxⱼ|Rⱼᵢ|·(α‖s‖₁ + ‖the error of s‖₁)/(1 − α).
func (e *enclosure) encloseMultipliers() bool {
	k, terms := len(e.sizes), 0.0
	e.y, e.duals = vec.Zeros(e.y, k), vec.Zeros(e.duals, len(e.Rows))
	e.sums.Reset(k)
	clear(e.residuals)
	for j, place := range e.places {
		if cost := e.Columns[j].Cost; place >= 0 {
			e.residuals[place] = cost
			e.sums.Set(place, vec.SumOf(cost))
			terms += math.Abs(cost)
		}
	}
	vec.Combine(e.y, e.residuals, e.inverse.r)
	for i, y := range e.y {
		e.step[i] = -y
		terms += float64(math.Abs(y) * e.sizes[i])
	}
	e.sums.Combine(e.step, e.b)
	g, norm := gamma(k), 0.0
	for j := range e.residuals {
		e.residuals[j] = e.sums.Value(j)
		norm += math.Abs(e.residuals[j])
	}
	radius := 2 * (float64((e.inverse.alpha+g)*norm) + float64(g*g*terms) + underflow)
	clear(e.step)
	vec.Combine(e.step, e.residuals, e.inverse.r)
	play, shift := float64(2*e.relErr*terms), 0.0 // of the radius and the objective, by the data's error
	for i, side := range e.rows {
		y := e.y[i] + e.step[i]
		if !e.hasSign(side, y, (radius+play)*e.inverse.columnMax[i]) {
			return false
		}
		if math.Abs(y) > radius*e.inverse.columnMax[i] {
			e.duals[side.Constraint] = y
		}
		shift += float64(e.relErr * math.Abs(y) * e.rowTerms[i])
	}
	return shift <= roundedObjectiveRelTol*e.costTerms && e.encloseReducedCosts(radius+play)
}

// encloseReducedCosts finds c − Aᵀy at the binding bounds.
func (e *enclosure) encloseReducedCosts(radius float64) bool {
	n, g := len(e.x), gamma(len(e.fixed))
	e.columnSums, e.reduced, e.doubts = vec.Zeros(e.columnSums, n), vec.Zeros(e.reduced, n), vec.Zeros(e.doubts, n)
	for _, t := range e.fixed {
		y, step := e.y[t.row], e.step[t.row]
		e.columnSums[t.Column].AddProduct(-t.Value, y)
		e.reduced[t.Column] -= float64(t.Value * step)
		e.doubts[t.Column] += float64(math.Abs(t.Value) * (float64(radius*e.inverse.columnMax[t.row]) + float64(g*math.Abs(step)) + float64((float64(g*g)+e.relErr)*math.Abs(y)) + underflow))
	}
	for j, sign := range e.signs[len(e.Rows):] {
		if sign == 0 {
			continue
		}
		cost := e.Columns[j].Cost
		e.columnSums[j].AddProduct(cost, 1)
		e.reduced[j] += e.columnSums[j].Value()
		if !e.hasSign(Side{len(e.Rows) + j, float64(sign)}, e.reduced[j], e.doubts[j]+float64((float64(g*g)+e.relErr)*math.Abs(cost))+underflow) {
			return false
		}
	}
	return true
}

// hasSign reports whether every multiplier within the doubt of y suits the side.
func (e *enclosure) hasSign(side Side, y, doubt float64) bool {
	if math.IsNaN((y + doubt) * 0) {
		return false
	}
	return Sense(e.Problem)*side.Sign*y > 2*doubt || e.isEquality(side.Constraint)
}
