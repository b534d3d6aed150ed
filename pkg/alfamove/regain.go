package alfamove

import (
	"math"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A row is violated if its excess is above this share of its offset and the point's length.
	excessShare = 1e-13
	// A unit row whose part outside the binding rows' span is shorter than spannedLength lies in it.
	spannedLength = 1e-9
	// A coefficient below pivotShare of the largest one is too small to divide by.
	pivotShare = 1e-11
)

// regainer puts a point back on the surface of a polytope that has moved. First it shifts the
// point onto the rows that were binding, which mends a point that has fallen inside. Then it takes
// in the violated rows by the dual method of Goldfarb and Idnani (1983), as the projection of the
// point u + reach·Σλᵢaᵢ. With no reach that is the nearest feasible point. With a long one it is
// the dual simplex method, and keeps the old objective's optimum.
type regainer struct {
	heights, coefficients, rest []float64
}

func (g *regainer) shift(p *lp.Polytope, c *cone, u []float64) {
	g.coefficients = g.coefficients[:0]
	for _, i := range c.binding.IDs {
		g.coefficients = append(g.coefficients, p.B[i]-vec.Dot(p.Row(i), u))
	}
	c.binding.Shift(u, g.coefficients)
}

// mostViolated returns the row that u exceeds most, or −1.
func (g *regainer) mostViolated(p *lp.Polytope, u []float64) int {
	g.heights = vec.Resize(g.heights, p.Rows())
	vec.Dots(g.heights, p.A, u)
	worst, most := -1, excessShare*vec.Norm(u)
	for i, b := range p.B {
		if excess := g.heights[i] - b; excess > most && excess > excessShare*math.Abs(b) {
			worst, most = i, excess
		}
	}
	return worst
}

// takeIn makes the violated row i binding, and lets go of the rows in its way. It reports false if
// the row conflicts with the binding ones. The multipliers are in units of reach.
func (g *regainer) takeIn(p *lp.Polytope, c *cone, u []float64, i int, reach float64) bool {
	row, weight := p.Row(i), 0.0
	for {
		g.coefficients, g.rest = vec.Resize(g.coefficients, c.binding.Len()), vec.Resize(g.rest, len(u))
		length := c.binding.Split(row, g.coefficients, g.rest)
		c.binding.Multipliers(g.coefficients)

		t, leaving := math.Inf(1), -1
		if length > spannedLength {
			t = (vec.Dot(row, u) - p.B[i]) / (length * length) / reach
		} else {
			clear(g.rest)
		}
		smallest := pivotShare * vec.MaxAbs(g.coefficients)
		for at, r := range g.coefficients {
			if r > smallest && c.lambda[at] < t*r {
				t, leaving = c.lambda[at]/r, at
			}
		}
		if math.IsInf(t, 1) {
			return false
		}
		vec.AddScaled(u, -t*reach, g.rest)
		for at, r := range g.coefficients {
			c.lambda[at] = max(0, c.lambda[at]-t*r)
		}
		if weight += t; leaving < 0 {
			break
		}
		c.drop(leaving)
	}
	if c.add(i, row) {
		c.lambda[len(c.lambda)-1] = max(0, weight)
	}
	return true
}
