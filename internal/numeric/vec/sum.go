package vec

import "math"

// Sum adds products in about twice the precision of a float64, as residuals need.
type Sum struct{ high, low float64 }

// SumOf returns the sum that holds v.
func SumOf(v float64) Sum { return Sum{high: v} }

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

// Sums is a vector of Sum, whose length is a multiple of Lanes.
type Sums struct{ high, low []float64 }

// Reset makes it n zeros.
func (s *Sums) Reset(n int) { s.high, s.low = Zeros(s.high, n), Zeros(s.low, n) }

// Begin makes it n entries: these values, and then zeros.
func (s *Sums) Begin(n int, values []float64) {
	s.high, s.low = Resize(s.high, n), Zeros(s.low, n)
	clear(s.high[copy(s.high, values):])
}

// Set sets entry i.
func (s *Sums) Set(i int, to Sum) { s.high[i], s.low[i] = to.high, to.low }

// AddProduct adds a·b to entry i.
func (s *Sums) AddProduct(i int, a, b float64) {
	sum := Sum{s.high[i], s.low[i]}
	sum.AddProduct(a, b)
	s.Set(i, sum)
}

// Value returns entry i, rounded.
func (s *Sums) Value(i int) float64 { return s.high[i] + s.low[i] }

// Values sets dst to the first entries, rounded.
func (s *Sums) Values(dst []float64) {
	copy(dst, s.high)
	AddScaled(dst, 1, s.low)
}

// Combine adds the rows of m, which have its length, each times its coefficient.
func (s *Sums) Combine(coef, m []float64) {
	n := wholeLanes(s.high)
	combineSums(s.high, s.low[:n], coef, m[:len(coef)*n])
}

func combineSumsGo(high, low, coef, m []float64) {
	for i, c := range coef {
		for j, v := range m[i*len(high):][:len(high)] {
			sum := Sum{high[j], low[j]}
			sum.AddProduct(c, v)
			high[j], low[j] = sum.high, sum.low
		}
	}
}
