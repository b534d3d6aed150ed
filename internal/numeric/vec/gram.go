package vec

import "math"

// Gram is a growing list of vectors with all their products.
type Gram struct {
	n, room  int
	vectors  []float64 // Len × n
	products []float64 // room × room
	factor   []float64
}

// Reset empties the list, and makes room for so many vectors of length n.
func (g *Gram) Reset(n, room int) {
	g.n, g.room, g.vectors, g.products = n, room, Resize(g.vectors, room*n)[:0], Resize(g.products, room*room)
}

// Len returns the number of vectors.
func (g *Gram) Len() int { return len(g.vectors) / g.n }

// Append adds v times scale. There must be room.
func (g *Gram) Append(v []float64, scale float64) {
	i := g.Len()
	g.vectors = append(g.vectors, v...)
	own, row := g.vectors[i*g.n:], g.products[i*g.room:][:i+1]
	Scale(own, scale)
	Dots(row, g.vectors, own)
	for j, product := range row {
		g.products[j*g.room+i] = product
	}
}

// Definite reports whether Cholesky's method runs to its end on the products of these vectors, with
// shift taken off the diagonal. No eigenvalue is then below shift by more than the method's rounding.
func (g *Gram) Definite(members []int, shift float64) bool {
	stride := Padded(len(members))
	g.factor = Zeros(g.factor, len(members)*stride)
	// Scalar stores come well before the vector loads, which would stall on them.
	for j, member := range members {
		products, later := g.products[member*g.room:][:g.room], members[j:]
		row := g.factor[j*stride+j:][:len(later)]
		for at, other := range later {
			row[at] = products[other]
		}
		row[0] -= shift
	}
	for j := range members {
		// The row begins at a whole lane. Nothing reads what that leaves before the diagonal.
		first := j / Lanes * Lanes
		row := g.factor[j*stride:][first:stride]
		eliminate(row, g.factor[first:][:j*stride], j-first, stride)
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
