package vec

import (
	"context"
	"math"
	"slices"
)

const (
	// One Gram-Schmidt pass is accurate while it keeps this fraction of a vector's squared length.
	keptFraction = 0.1
	// A unit row this close to the span of the others adds no direction.
	dependentLength = 1e-11
	// A row nearer to the span than this may be there by rounding alone, if it takes large
	// coefficients to express it.
	doubtfulLength = 1e-6
	// rowRounding bounds the error of a unit row, per unit of such a coefficient.
	rowRounding = 1e-14
)

// Basis is the QR factorisation of a changing list of independent unit rows: row j is
// Σᵢ R[i][j]·qᵢ with orthonormal qᵢ. Adding or dropping a row costs O(kn).
type Basis struct {
	// IDs holds the caller's name for each row, in order.
	IDs []int
	// Noise is for rows that are less exact than a float64: one this close to the span is dependent too.
	Noise float64
	// Lasting is for a basis that sees exchanges without end. Add then always orthogonalises twice,
	// since a single pass can magnify what the axes have lost.
	Lasting bool

	n       int
	q       []float64 // k × n
	r       []float64 // column j at j·n, with j+1 entries
	work    []float64
	nonzero []int
	refills int

	axes   []int   // the coordinates taken by AddAxis, in which every qᵢ is zero
	kept   float64 // the product of the squared lengths that AddAxis has scaled back to 1
	coords []float64
}

// Reset empties the basis for rows of length n.
func (b *Basis) Reset(n int) {
	b.n, b.IDs, b.axes, b.kept, b.refills = n, b.IDs[:0], b.axes[:0], 1, 0
	b.q, b.r, b.work = Resize(b.q, n*n), Resize(b.r, n*n), Resize(b.work, n)
}

// Len returns k, the number of rows.
func (b *Basis) Len() int { return len(b.IDs) }

// Axis returns the orthonormal vector qᵢ.
func (b *Basis) Axis(i int) []float64 { return b.q[i*b.n:][:b.n] }

func (b *Basis) column(j int) []float64 { return b.r[j*b.n:][:j+1] }

// Add appends a unit row, unless it depends on the others, and reports whether it did.
func (b *Basis) Add(id int, row []float64) bool {
	k := b.Len()
	if k == b.n {
		return false
	}
	q, column := b.Axis(k), b.column(k)
	length := b.split(row, column[:k], q, b.Lasting)
	if length <= max(dependentLength, b.Noise) || length < doubtfulLength && length <= rowRounding*b.weight(column[:k]) {
		return false
	}
	Scale(q, 1/length)
	column[k] = length
	b.IDs = append(b.IDs, id)
	return true
}

// weight returns the largest multiplier of a vector with these coordinates.
func (b *Basis) weight(coords []float64) float64 {
	multipliers := b.work[:len(coords)]
	copy(multipliers, coords)
	b.Multipliers(multipliers)
	return MaxAbs(multipliers)
}

// Negate turns the row at position p round, and gives it a new name.
func (b *Basis) Negate(p, id int) {
	Scale(b.column(p), -1)
	b.IDs[p] = id
}

// LeastDistance returns the least distance of a row from the span of those before it.
func (b *Basis) LeastDistance() float64 {
	least := math.Inf(1)
	for j := range b.IDs {
		least = min(least, math.Abs(b.r[j*b.n+j]))
	}
	return least
}

// Drop removes the row at position p. The others keep their order.
func (b *Basis) Drop(p int) { b.DropAndTurn(p, nil) }

// DropAndTurn is Drop, and keeps true a vector's n coordinates, if given, from when the basis was full.
// The axis that is set free stays behind the others.
func (b *Basis) DropAndTurn(p int, coords []float64) {
	k := b.Len()
	for j := p; j < k-1; j++ {
		next := b.column(j + 1)
		h := math.Sqrt(float64(next[j]*next[j]) + float64(next[j+1]*next[j+1]))
		c, s := next[j]/h, next[j+1]/h
		next[j] = h
		copy(b.column(j), next)
		for l := j + 2; l < k; l++ {
			pair := b.r[l*b.n+j:][:2]
			pair[0], pair[1] = float64(c*pair[0])+float64(s*pair[1]), float64(c*pair[1])-float64(s*pair[0])
		}
		rotate(b.Axis(j), b.Axis(j+1), c, s)
		if len(coords) > 0 {
			coords[j], coords[j+1] = float64(c*coords[j])+float64(s*coords[j+1]), float64(c*coords[j+1])-float64(s*coords[j])
		}
	}
	b.IDs = slices.Delete(b.IDs, p, p+1)
}

// Rest sets rest to the part along the freed axes of the vector that DropAndTurn has followed, and
// returns its length.
func (b *Basis) Rest(coords, rest []float64) float64 {
	k := b.Len()
	clear(rest)
	Combine(rest, coords[k:], b.q[k*b.n:])
	return Norm(coords[k:])
}

// Refill is a quick Add of that vector, where one axis is free. It declines if the vector is nearly
// dependent, and now and then so that Add keeps the axes orthogonal.
func (b *Basis) Refill(id int, coords []float64) bool {
	const run = 8
	k := b.Len()
	if len(coords) != k+1 || math.Abs(coords[k]) < doubtfulLength {
		return false
	}
	b.refills++
	if b.refills%run == 0 {
		return false
	}
	copy(b.column(k), coords)
	b.IDs = append(b.IDs, id)
	return true
}

// Shift adds to x the shortest vector whose product with row j is by[j]. It overwrites by.
func (b *Basis) Shift(x, by []float64) {
	for j := range by {
		column := b.column(j)
		by[j] = (by[j] - Dot(column[:j], by)) / column[j]
	}
	Combine(x, by, b.q)
}

// Inverse returns, in dst, the k × n matrix R⁻¹Q. Its row j is the shortest vector whose product with
// row j of the basis is 1, and with the others 0.
func (b *Basis) Inverse(dst []float64) []float64 {
	n, k := b.n, b.Len()
	dst = append(dst[:0], b.q[:k*n]...)
	for i := k - 1; i >= 0; i-- {
		row, coef := dst[i*n:][:n], b.work[:k-1-i]
		for j := range coef {
			coef[j] = -b.r[(i+1+j)*n+i]
		}
		Combine(row, coef, dst[(i+1)*n:])
		Scale(row, 1/b.r[i*n+i])
	}
	return dst
}

// Truncate keeps the first k rows.
func (b *Basis) Truncate(k int) { b.IDs = b.IDs[:k] }

// Complement returns an orthonormal basis of all that is orthogonal to the rows, as the columns of
// an n × (n−k) matrix. A coordinate axis that no row involves is one of them. It gives up if ctx ends.
func (b *Basis) Complement(ctx context.Context) ([]float64, error) {
	n, k := b.n, b.Len()
	defer b.Truncate(k)
	covered, axis := make([]float64, n), make([]float64, n)
	for i := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if i >= k {
			// The least covered axis is far from the span, so it is always taken.
			j := slices.Index(covered, slices.Min(covered))
			axis[j] = 1
			b.Add(j, axis)
			axis[j] = 0
		}
		for j, q := range b.Axis(i) {
			covered[j] += float64(q * q)
		}
	}
	columns := make([]float64, n*(n-k))
	for i := range n - k {
		for j, q := range b.Axis(k + i) {
			columns[j*(n-k)+i] = q
		}
	}
	return columns, nil
}
