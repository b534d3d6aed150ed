package facet

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// directionRelTol bounds the error of d, so that a cosine still says how good the network is.
	directionRelTol = 0.01
	// Up to provedRows rows, a proof costs no more than a few rounds.
	provedRows = 128
	// A proof is worth trying once the estimate of μ is tryMargin times what is needed.
	tryMargin = 2
	// Where the estimate stands in for a proof, the errors count trustMargin times.
	trustMargin = 100
	// eigenvalueRounding is more than rounding can add to an eigenvalue of such a Gram matrix.
	eigenvalueRounding = 1e-11
)

// A stopRule tells when the scores decode to the exact direction, so that more rounds are of no use.
//
// With the gradient g on the free rows, and the least eigenvalue μ of their Gram matrix, λ is within
// ‖g‖/μ of the multipliers of their face, and d within ‖g‖/√μ of its direction. If that can take
// neither a free row's multiplier nor another row's rate to zero, that face is the exact one.
type stopRule struct {
	// estimate is of μ, from above.
	estimate       float64
	free           []int
	factor, column []float64
}

// reset starts from the two rows that are nearest to parallel, whose small eigenvalue the search
// directions would be slow to show.
func (r *stopRule) reset(largestCosine float64) { r.estimate = max(0, 1-largestCosine) }

// settled takes the state and the gates that a round has left, and the step that it proposed.
func (r *stopRule) settled(c *cone, s *roundState, p *stepProposal, gates []float32) bool {
	if square := vec.Dot(p.search, p.search); square > 0 {
		r.estimate = min(r.estimate, p.curvature/square)
	}
	if c.K > provedRows || len(c.Gram) == 0 {
		return r.neededEigenvalue(c, s, gates, trustMargin) < r.estimate
	}
	needed := r.neededEigenvalue(c, s, gates, 1)
	if !(tryMargin*needed < r.estimate) {
		return false
	}
	r.estimate = needed // if the proof fails
	return r.exceeds(c, needed+eigenvalueRounding)
}

// converged reports whether the step started from a gradient that is only rounding.
func (p *stepProposal) converged() bool {
	return vec.MaxAbs(p.gradient) <= 0x1p-53*(1+vec.MaxAbs(p.lambda))
}

// neededEigenvalue finds the free rows, and returns the least μ that would prove their face. It is
// infinite unless they rank first.
func (r *stopRule) neededEigenvalue(c *cone, s *roundState, gates []float32, margin float64) float64 {
	square, leastMultiplier, leastFall := 0.0, math.Inf(1), math.Inf(1)
	lowestFree, highestHeld := float32(math.Inf(1)), float32(math.Inf(-1))
	r.free = r.free[:0]
	for i, lambda := range s.lambda {
		rate, score := c.Ae[i]-s.gLambda[i], gates[i*gateCount+gateScore]
		if lambda > 0 || rate > 0 {
			square, leastMultiplier, lowestFree = square+rate*rate, min(leastMultiplier, lambda), min(lowestFree, score)
			r.free = append(r.free, i)
		} else {
			leastFall, highestHeld = min(leastFall, -rate), max(highestHeld, score)
		}
	}
	if !(lowestFree > highestHeld) {
		return math.Inf(1)
	}
	allowed := min(leastFall/margin, directionRelTol*math.Sqrt(s.square()))
	return max(margin*math.Sqrt(square)/leastMultiplier, square/(allowed*allowed))
}

// exceeds reports whether μ > shift, which is so if G − shift·I has a Cholesky factor on the free rows.
func (r *stopRule) exceeds(c *cone, shift float64) bool {
	k := len(r.free)
	r.factor, r.column = vec.Resize(r.factor, k*k), vec.Resize(r.column, k)
	for i, from := range r.free {
		row, gram := r.factor[i*k:][:k], c.Gram[from*c.K:][:c.K]
		for j, to := range r.free {
			row[j] = gram[to]
		}
		row[i] -= shift
		for j := range i {
			r.column[j] = -r.factor[j*k+i]
		}
		vec.Combine(row, r.column[:i], r.factor)
		if !(row[i] > 0) {
			return false
		}
		vec.Scale(row, 1/math.Sqrt(row[i]))
		clear(row[:i])
	}
	return true
}
