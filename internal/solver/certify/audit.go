package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// An ill-conditioned basis can use up all 106 bits, whatever the size of the data. This file checks
// that the numbers on which a verdict rests have digits left.

const (
	// A number is sharp if its error is below sharpRelTol of its value. That leaves its sign safe even
	// if the estimate of the error is far too low.
	sharpRelTol = 1e-9
	// Products of the data's roundings have no correct digits. So in a large problem with rounded data,
	// an error below negligibleRelTol of the data that went into a solve passes too. Elsewhere it does
	// not: a multiplier of 1e-35 counts if its variable can move by 1e35.
	negligibleRelTol = 1e-18
	// maxDataSize keeps one huge limit from making errors in the others negligible.
	maxDataSize = 1e6
)

// audit notes a number that is too uncertain to build on, in a solve with data of the given size.
func (s *simplex[T]) audit(a T, dataSize float64) {
	err := a.errorSize()
	if s.blurred || err <= sharpRelTol*math.Abs(a.float()) {
		return
	}
	if s.mayNeglect == nil {
		s.mayNeglect = new(len(s.Columns) > smallColumns && s.hasRoundedData())
	}
	s.blurred = !*s.mayNeglect || !(err <= negligibleRelTol*dataSize)
}

func (c *constraints) hasRoundedData() bool {
	for constraint := range c.count() {
		lower, upper := c.limits(constraint)
		if binaryRounding(lower)+binaryRounding(upper) > 0 || slices.ContainsFunc(c.terms(constraint), isRounded) {
			return true
		}
	}
	return slices.ContainsFunc(c.objective(), isRounded)
}

func isRounded(t lp.Term) bool { return binaryRounding(t.Value) > 0 }

// auditWeights audits the weights w with which the basis adds up to a row of the given size.
func (s *simplex[T]) auditWeights(w []T, size float64) {
	for i, weight := range w {
		if weight.errorSize() != 0 {
			s.audit(weight, size/s.rowSize(i))
		}
	}
}

// auditVector audits a solution v of the basis's equations, whose sides have the given size, and what
// the other constraints make of it. value gives that for one side.
func (s *simplex[T]) auditVector(v []T, size float64, value func(Side) T) {
	if !slices.ContainsFunc(v, func(a T) bool { return a.errorSize() != 0 }) {
		return
	}
	for _, a := range v {
		s.audit(a, size)
	}
	for constraint := range s.count() {
		for _, sign := range [...]float64{1, -1} {
			if side := (Side{constraint, sign}); !s.inBasis[constraint] && !math.IsInf(s.limit(side), 0) {
				s.audit(value(side), size*largest(s.terms(constraint)))
			}
		}
	}
}

// auditVertex audits x and its slacks, and returns the size of the basis's limits.
func (s *simplex[T]) auditVertex() (size float64) {
	for i, b := range s.basis {
		size = max(size, math.Abs(b.value.float())/s.rowSize(i))
	}
	size = min(size, maxDataSize)
	s.auditVector(s.x, size, s.slack)
	return size
}

// auditRay audits the edge of member k, and the rates along it.
func (s *simplex[T]) auditRay(k int, edge []T) {
	var zero T
	s.auditVector(edge, 1/s.rowSize(k), func(side Side) T { return s.minus(zero, side.Constraint, edge) })
}
