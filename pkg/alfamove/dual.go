package alfamove

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A row is violated if its excess is above excessRelTol of its offset and of the point's length.
	excessRelTol = 1e-13
	// A unit row whose part outside the binding rows' span is shorter than spannedLength lies in it.
	spannedLength = 1e-9
	// A coefficient below pivotRelTol of the largest one is too small to divide by.
	pivotRelTol = 1e-11
)

// dualSolver puts a point back on the surface of a polytope that has moved. First it shifts the
// point onto the rows that were binding, which mends a point that has fallen inside. Then it takes
// in the violated rows by the dual method of Goldfarb and Idnani (1983).
//
// That method projects a target z onto the polytope. It keeps u = z − reach·Σλᵢaᵢ with λ ≥ 0 and u on
// the binding rows, which makes u the projection of z onto those rows alone. Here z is never formed:
// it is defined by the u and λ that the last update left. With λ = 0 the result is the nearest feasible
// point. With the old optimum's λ, z = u + reach·e, so a long reach makes it the dual simplex method,
// which keeps the old objective's optimum.
type dualSolver struct {
	coords, coefficients, rest []float64
}

// shift moves u the shortest way onto the binding rows. It returns the distance, or 0 if u was on
// them up to rounding.
func (d *dualSolver) shift(p *lp.Polytope, c *cone, u []float64) float64 {
	d.coefficients = d.coefficients[:0]
	for _, i := range c.binding.IDs {
		d.coefficients = append(d.coefficients, p.B[i]-vec.Dot(p.Row(i), u))
	}
	moved := vec.MaxAbs(d.coefficients) > onRowRelTol*vec.Norm(u)
	c.binding.Shift(u, d.coefficients)
	if !moved {
		return 0
	}
	return vec.Norm(d.coefficients) // now the move's orthonormal coordinates
}

// pivot makes the violated row i binding, and lets go of the rows in its way. It reports false if
// the row conflicts with the binding ones. The multipliers are in units of reach.
//
// Write the row as Σrⱼaⱼ + rest, with rest orthogonal to the binding rows. Giving it the multiplier t
// moves u by −t·reach·rest and λ by −t·r, which keeps u on those rows. The row's excess is gone at
// t = excess/(reach·‖rest‖²). If some λⱼ reaches zero sooner, at t = λⱼ/rⱼ, row j leaves and the step
// goes on. If rest = 0 and no rⱼ is positive, no t helps: row − Σrⱼaⱼ = 0 is a Farkas combination.
func (d *dualSolver) pivot(p *lp.Polytope, c *cone, u []float64, i int, reach float64) bool {
	row, weight := p.Row(i), 0.0
	// At a vertex the factors span all of space, so one product serves for the whole step.
	d.coords, d.rest = d.coords[:0], vec.Resize(d.rest, len(u))
	if c.binding.Len() == len(u) {
		d.coords = vec.Resize(d.coords, len(u))
		c.binding.Split(row, d.coords, d.rest)
	}
	for {
		d.coefficients = vec.Resize(d.coefficients, c.binding.Len())
		var length float64
		if len(d.coords) > 0 {
			copy(d.coefficients, d.coords)
			length = c.binding.Rest(d.coords, d.rest)
		} else {
			length = c.binding.Split(row, d.coefficients, d.rest)
		}
		c.binding.Multipliers(d.coefficients)

		t, leaving := math.Inf(1), -1
		if length > spannedLength {
			t = (vec.Dot(row, u) - p.B[i]) / (length * length) / reach
		} else {
			clear(d.rest)
		}
		smallest := pivotRelTol * vec.MaxAbs(d.coefficients)
		for at, r := range d.coefficients {
			if r > smallest && c.lambda[at] < t*r {
				t, leaving = c.lambda[at]/r, at
			}
		}
		if math.IsInf(t, 1) {
			return false
		}
		vec.AddScaled(u, -t*reach, d.rest)
		for at, r := range d.coefficients {
			c.lambda[at] = max(0, c.lambda[at]-float64(t*r))
		}
		weight += t
		if leaving < 0 {
			break
		}
		c.binding.DropAndTurn(leaving, d.coords)
		c.lambda = slices.Delete(c.lambda, leaving, leaving+1)
	}
	if c.binding.Refill(i, d.coords) || c.binding.Add(i, row) {
		c.lambda = append(c.lambda, max(0, weight))
	}
	return true
}
