package vec

import "math"

// Sum adds products in about twice the precision of a float64, as residuals need.
type Sum struct{ high, low float64 }

// AddProduct adds a·b.
func (s *Sum) AddProduct(a, b float64) {
	product := float64(a * b)
	total := s.high + product
	taken := total - s.high
	s.low += (s.high - (total - taken)) + (product - taken) + math.FMA(a, b, -product)
	s.high = total
}

// Value returns the rounded sum.
func (s Sum) Value() float64 { return s.high + s.low }
