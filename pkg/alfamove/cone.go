package alfamove

import (
	"errors"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A projection of the unit e that is shorter than zeroLength is rounding.
	zeroLength = 1e-13
	// Large multipliers cancel, and each unit of them leaves this much more rounding.
	multiplierRounding = 1e-15
	// A projection d violates a unit row if ⟨a,d⟩ is above violatingRate·‖d‖.
	violatingRate = 1e-12
)

var errCycling = errors.New("rounding keeps the projection onto the active rows from converging")

// cone projects e onto {d : ⟨aᵢ,d⟩ ≤ 0 for the given rows}, as d = e − Σλᵢaᵢ with the λ ≥ 0 that
// makes d shortest. It is the non-negative least squares method of Lawson and Hanson, started from
// the rows that were binding in the call before.
//
// d is the projection exactly when λ ≥ 0, d violates no row, and ⟨aᵢ,d⟩ = 0 wherever λᵢ > 0. The
// method keeps the first and the last, and works towards the second. With the binding rows factored
// as Aᵀ = QR, the last says that d = e − QQᵀe and Rλ = Qᵀe. Since ∂‖d‖²/∂λᵢ = −2⟨aᵢ,d⟩, a violated
// row shortens d when it becomes binding. ‖d‖ only falls, so no set of binding rows comes twice.
// After a step of the walk the binding rows are still active and e is the same, so the old answer
// stands until a newly reached row is added: one O(kn) update in place of a new factorisation.
type cone struct {
	binding vec.Basis // the rows with λ > 0
	lambda  []float64 // in the order of binding
	d       []float64
	length  float64 // ‖d‖, and exactly 0 at an optimum

	trial []float64
	marks []mark // for every row of the polytope
}

type mark uint8

const (
	absent  mark = iota
	offered      // may become binding
	taken        // is binding
	refused      // violates d by rounding only
)

func (c *cone) reset(n int) {
	c.binding.Reset(n)
	c.lambda, c.d = c.lambda[:0], vec.Resize(c.d, n)
}

func (c *cone) project(p *lp.Polytope, e []float64, rows []int) error {
	c.marks = vec.Zeros(c.marks, p.Rows())
	marks := c.marks
	for _, i := range rows {
		marks[i] = offered
	}
	stale := false
	for ids, at := c.binding.IDs, c.binding.Len()-1; at >= 0; at-- { // a drop moves only the later ones
		if i := ids[at]; marks[i] == absent {
			c.drop(at)
			stale = true
		} else {
			marks[i] = taken
		}
	}
	if stale || c.binding.Len() == 0 || c.length < 0 {
		c.settle(e)
	}

	for range 100 + 10*len(rows) {
		i := c.mostViolated(p, rows)
		if i < 0 {
			return nil
		}
		if c.add(i, p.Row(i)) {
			c.marks[i] = taken
			c.settle(e)
		}
		if c.marks[i] != taken {
			c.marks[i] = refused
		}
	}
	return errCycling
}

// isOptimal reports whether the binding rows make a vertex at which the objective has positive
// multipliers, and if so takes those. It overwrites work.
func (c *cone) isOptimal(objective, work []float64) bool {
	if c.binding.Len() < len(objective) {
		return false
	}
	c.trial = vec.Resize(c.trial, len(objective))
	c.express(c.trial, objective, work)
	if !(vec.Least(c.trial) > 0) {
		return false
	}
	copy(c.lambda, c.trial)
	return true
}

// express sets the multipliers that bring the binding rows nearest to the unit objective. It overwrites work.
func (c *cone) express(multipliers, objective, work []float64) {
	copy(work, objective)
	vec.Normalize(work)
	c.binding.Split(work, multipliers, c.d)
	c.binding.Multipliers(multipliers)
}

// invalidate says that e or the binding rows have changed since the last projection.
func (c *cone) invalidate() { c.length = -1 }

func (c *cone) mostViolated(p *lp.Polytope, rows []int) int {
	worst, rate := -1, violatingRate*c.length
	if c.length == 0 || len(rows) == c.binding.Len() {
		return worst
	}
	marks := c.marks
	for _, i := range rows {
		if marks[i] == offered {
			if r := vec.Dot(p.Row(i), c.d); r > rate {
				worst, rate = i, r
			}
		}
	}
	return worst
}

// settle moves λ towards the least squares solution on the binding rows, and drops each row whose
// multiplier reaches zero on the way. On λ + s(trial − λ), ‖d‖ falls all the way to s = 1, and entry i
// reaches zero at s = λᵢ/(λᵢ − trialᵢ).
func (c *cone) settle(e []float64) {
	for {
		c.trial = vec.Resize(c.trial, c.binding.Len())
		c.length = c.binding.Split(e, c.trial, c.d)
		c.binding.Multipliers(c.trial)
		fraction, leaving := 2.0, -1
		for at, t := range c.trial {
			if t > 0 {
				continue
			}
			s := 0.0
			if c.lambda[at] > 0 {
				s = c.lambda[at] / (c.lambda[at] - t)
			}
			if s < fraction {
				fraction, leaving = s, at
			}
		}
		if leaving < 0 {
			break
		}
		for at, t := range c.trial {
			c.lambda[at] += float64(fraction * (t - c.lambda[at]))
		}
		c.marks[c.binding.IDs[leaving]] = offered
		c.drop(leaving)
	}
	copy(c.lambda, c.trial)
	if c.length <= zeroLength+float64(multiplierRounding*vec.MaxAbs(c.lambda)) {
		c.length = 0
		clear(c.d)
	}
}

func (c *cone) add(i int, row []float64) bool {
	if !c.binding.Add(i, row) {
		return false
	}
	c.lambda = append(c.lambda, 0)
	return true
}

func (c *cone) drop(at int) {
	c.binding.Drop(at)
	c.lambda = slices.Delete(c.lambda, at, at+1)
}
