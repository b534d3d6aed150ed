package vec

import "math"

// Gram holds n vectors of length n with their products, of which a few change at a time.
type Gram struct {
	n, stride int
	vectors   []float64 // n × n
	products  []float64 // n × stride, true from the diagonal on
	factor    []float64
	changed   []int
}

// Reset makes room for n vectors, each of which must then be set.
func (g *Gram) Reset(n int) {
	g.n, g.stride, g.changed = n, (n+Lanes-1)/Lanes*Lanes, g.changed[:0]
	g.vectors, g.products, g.factor = Resize(g.vectors, n*n), Zeros(g.products, n*g.stride), Resize(g.factor, n*g.stride)
}

// Set makes vector i the given one, times scale.
func (g *Gram) Set(i int, v []float64, scale float64) {
	own := g.vectors[i*g.n:][:g.n]
	copy(own, v)
	Scale(own, scale)
	g.changed = append(g.changed, i)
}

func (g *Gram) multiply() {
	n, products := g.n, g.products
	if 2*len(g.changed) >= n {
		for i := range n {
			Dots(products[i*g.stride:][i:n], g.vectors[i*n:], g.vectors[i*n:][:n])
		}
	} else {
		for _, i := range g.changed {
			row := products[i*g.stride:][:n]
			Dots(row, g.vectors, g.vectors[i*n:][:n])
			for j, p := range row[:i] {
				products[j*g.stride+i] = p
			}
		}
	}
	g.changed = g.changed[:0]
}

// Definite reports whether Cholesky's method runs to its end on the products, with shift taken off
// their diagonal. No eigenvalue is then below shift by more than the method's rounding.
func (g *Gram) Definite(shift float64) bool {
	g.multiply()
	for j := range g.n {
		// The row begins at a whole lane. Nothing reads what that leaves before the diagonal.
		first := j / Lanes * Lanes
		row := g.factor[j*g.stride:][first:g.stride]
		copy(row, g.products[j*g.stride+first:])
		clear(row[:j-first])
		row[j-first] -= shift
		eliminate(row, g.factor[first:][:j*g.stride], j-first, g.stride)
		pivot := row[j-first]
		if !(pivot > 0) {
			return false
		}
		Scale(row, 1/math.Sqrt(pivot))
	}
	return true
}

// eliminateGo takes from y the start of each row of m, times that row's entry at. The length of y is a multiple of Lanes.
func eliminateGo(y, m []float64, at, stride int) {
	for ; len(m) >= stride; m = m[stride:] {
		combineGo(y, []float64{-m[at]}, m)
	}
}
