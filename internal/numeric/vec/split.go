package vec

import "math"

// Split writes v as Σ coords[i]·qᵢ + rest, with rest orthogonal to every row to rounding of its
// own length, and returns ‖rest‖. coords has length k, and rest may be v itself.
func (b *Basis) Split(v, coords, rest []float64) float64 { return b.split(v, coords, rest, false) }

func (b *Basis) split(v, coords, rest []float64, twice bool) float64 {
	q, rest := b.q[:len(coords)*b.n], rest[:b.n]
	sparse := b.n >= minSkipLength && b.sparseCoordinates(coords, v)
	kept := keptFraction
	if twice {
		kept = math.Inf(1)
	}
	switch {
	case b.Len() == b.n:
		if !sparse {
			Dots(coords, q, v)
		}
		clear(rest)
		return 0
	case sparse:
		before, after := subtract(rest, coords, q, v)
		return refine(rest, coords, q, b.work, after, kept*before)
	}
	return splitDense(rest, coords, q, v[:b.n], b.work, kept)
}

// splitDenseGo is Split by the rows of q. One pass will do if it keeps so much of ‖v‖².
func splitDenseGo(rest, coords, q, v, work []float64, kept float64) float64 {
	before, after := orthogonalize(rest, coords, q, v)
	return refine(rest, coords, q, work, after, kept*before)
}

// refine returns ‖rest‖, given its square. What is left after a cancellation is tilted by rounding, so
// unless that square is enough, it orthogonalises rest again.
func refine(rest, coords, q, work []float64, square, enough float64) float64 {
	if !(square >= enough) {
		more := work[:len(coords)]
		_, square = orthogonalize(rest, more, q, rest)
		AddScaled(coords, 1, more)
	}
	return math.Sqrt(square)
}

// orthogonalize is one pass of Gram-Schmidt: coords = Qv, and then subtract.
func orthogonalize(rest, coords, q, v []float64) (before, after float64) {
	Dots(coords, q, v)
	return subtract(rest, coords, q, v)
}

// subtract sets rest to v − Qᵀ·coords, and returns ‖v‖² and ‖rest‖².
func subtract(rest, coords, q, v []float64) (before, after float64) {
	before = Dot(v, v)
	copy(rest, v)
	Scale(coords, -1)
	Combine(rest, coords, q)
	Scale(coords, -1)
	return before, Dot(rest, rest)
}

// sparseCoordinates reports whether v is sparse, and if so sets coords to Qv from the columns it needs.
func (b *Basis) sparseCoordinates(coords, v []float64) bool {
	b.nonzero = b.nonzero[:0]
	for j, x := range v {
		if x != 0 {
			b.nonzero = append(b.nonzero, j)
			if len(b.nonzero) > b.n/16 {
				return false
			}
		}
	}
	for i := range coords {
		q, sum := b.Axis(i), 0.0
		for _, j := range b.nonzero {
			sum += float64(q[j] * v[j])
		}
		coords[i] = sum
	}
	return true
}

// Multipliers turns the coordinates from Split into the coefficients of the rows themselves, in place.
func (b *Basis) Multipliers(coords []float64) { backSubstitute(coords, b.r[:len(coords)*b.n], b.n) }

// backSubstituteGo solves in place with the upper triangle whose column j begins at r[j·stride].
func backSubstituteGo(x, r []float64, stride int) {
	for j := len(x) - 1; j >= 0; j-- {
		if x[j] != 0 {
			column := r[j*stride:][:j+1]
			x[j] /= column[j]
			addScaledGo(x[:j], -x[j], column)
		}
	}
}
