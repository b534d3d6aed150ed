package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// An ill-conditioned basis can use up all 106 bits, whatever the size of the data. This file checks
// that the numbers on which a verdict rests have digits left.

const (
	// A number is sharp if its error is below sharpRelTol of its value. That leaves its sign safe even
	// if the estimate of the error is far too low.
	sharpRelTol = 1e-9
	// Products of the data's roundings have no correct digits. So in a large problem whose decimals are not known,
	// an error below negligibleRelTol of the data that went into a solve passes too. Elsewhere it does
	// not: a multiplier of 1e-35 counts if its variable can move by 1e35.
	negligibleRelTol = 1e-18
	// maxDataSize keeps one huge limit from making errors in the others negligible.
	maxDataSize = 1e6
	// A solution that misses its own equations by residualRelTol of their terms has broken down.
	residualRelTol = 1e-13
)

// audit notes a number that is too uncertain to build on, in a solve with data of the given size.
func (s *simplex[T]) audit(a T, dataSize float64) {
	if s.blurred || relativeError(a) <= sharpRelTol {
		return
	}
	if s.decimal || len(s.Columns) <= smallColumns || !(errorSize(a) <= negligibleRelTol*dataSize) {
		s.blur(a)
	}
}

func (s *simplex[T]) blur(by T) {
	_, err, _ := by.parts()
	s.blurred, s.lost = true, math.IsNaN(err*0)
}

// canSteerBy audits a number by which a pivot is chosen, and reports whether it passes.
func (s *simplex[T]) canSteerBy(a T) bool {
	s.audit(a, maxDataSize)
	return !s.blurred
}

// auditWeights audits the weights w with which the basis adds up to a row of the given size.
func (s *simplex[T]) auditWeights(w []T, size float64) {
	for i, weight := range w {
		if relativeError(weight) != 0 {
			s.audit(weight, size/s.rowSize(i))
		}
	}
}

// auditVector audits a solution v of the basis's equations, whose sides have the given size, and what
// the other constraints make of it. value gives that for one side.
func (s *simplex[T]) auditVector(v []T, size float64, value func(Side) T) {
	if !slices.ContainsFunc(v, func(a T) bool { return relativeError(a) != 0 }) {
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

// isConsistent checks x and y against the equations of the basis, without its factors.
func (s *simplex[T]) isConsistent() bool {
	// Entries that are products of roundings have no correct digits, and need none.
	const floor = unitRoundoff * unitRoundoff / residualRelTol * 1e6
	y := floats(s.y)
	sums, sizes, longest := make([]vec.Sum, len(y)), make([]float64, len(y)), vec.MaxAbs(s.point)
	for i, b := range s.basis {
		row := s.terms(b.constraint)
		_, terms := dot(row, s.point)
		if math.Abs(residual(row, b.value.float(), s.point)) > float64(residualRelTol*(terms+float64(floor*longest*largest(row))))+float64(underflow*(1+largest(row))) {
			return false
		}
		for _, t := range row {
			sums[t.Column].AddProduct(t.Value, y[i])
			sizes[t.Column] += math.Abs(t.Value * y[i])
		}
	}
	if s.result.Status != Optimal {
		return true
	}
	longest = vec.MaxAbs(sizes)
	for j, cost := range s.costs {
		if math.Abs(sums[j].Value()-cost.float()) > float64(residualRelTol*(sizes[j]+float64(floor*longest)))+underflow {
			return false
		}
	}
	return true
}
