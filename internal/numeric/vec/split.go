package vec

import "math"

// Split writes v as Σ coords[i]·qᵢ + rest, with rest orthogonal to every row to rounding of its
// own length, and returns ‖rest‖. coords has length k, and rest may be v itself.
func (b *Basis) Split(v, coords, rest []float64) float64 { return b.split(v, coords, rest, false) }

func (b *Basis) split(v, coords, rest []float64, twice bool) float64 {
	q, rest := b.q[:len(coords)*b.n], rest[:b.n]
	sparse := b.n >= minSkipLength && b.sparseCoordinates(coords, v)
	var before, after float64
	switch {
	case b.Len() == b.n:
		if !sparse {
			Dots(coords, q, v)
		}
		clear(rest)
		return 0
	case sparse:
		before, after = subtract(rest, coords, q, v)
	default:
		before, after = orthogonalize(rest, coords, q, v[:b.n])
	}
	if after >= keptFraction*before && !twice {
		return math.Sqrt(after)
	}
	// What is left after a cancellation is tilted by rounding, so orthogonalise it again.
	more := b.work[:len(coords)]
	_, after = orthogonalize(rest, more, q, rest)
	AddScaled(coords, 1, more)
	return math.Sqrt(after)
}

// orthogonalizeGo is one pass of Gram-Schmidt: coords = Qv, and then subtract.
func orthogonalizeGo(rest, coords, q, v []float64) (before, after float64) {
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
