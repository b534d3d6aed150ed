package vec

import (
	"github.com/surfmove/surfmove/internal/numeric/repro"
)

// These methods project one direction d onto a growing face, with no need of multipliers. They keep
// only Q up to date, so after one of them the Basis serves them alone, until its next Reset. In
// return a coordinate axis, such as a variable's bound, costs only as much as the other rows.

// Up to fewRows rows, it is quicker to orthogonalise all now and then than one after every axis.
const fewRows = 32

// Remove takes from v its part in the span of the rows and axes, and returns the length that is left.
func (b *Basis) Remove(v []float64) float64 {
	for _, j := range b.axes {
		v[j] = 0
	}
	b.coords = Resize(b.coords, b.Len())
	return b.Split(v, b.coords, v)
}

// AddRow adds a unit row, unless it depends on the others, and takes the new direction out of d.
func (b *Basis) AddRow(row, d []float64) {
	if b.Len() < b.n {
		copy(b.Axis(b.Len()), row)
		b.takeNext(d)
	}
}

// takeNext extends Q by what the span leaves of the vector just past its end.
func (b *Basis) takeNext(d []float64) {
	q := b.Axis(b.Len())
	if length := b.Remove(q); length > max(dependentLength, b.Noise) {
		Scale(q, 1/length)
		AddScaled(d, -Dot(q, d), q)
		b.IDs = append(b.IDs, -1)
	}
}

// AddAxis is AddRow for coordinate axis j.
func (b *Basis) AddAxis(j int, d []float64) {
	b.axes, d[j] = append(b.axes, j), 0
	others := b.Len() - 1
	if others < 0 {
		return
	}
	// Rotations gather all of coordinate j into the last vector, which is then taken anew without it.
	last := b.Axis(others)
	for i := range others {
		if q := b.Axis(i); q[j] != 0 {
			h := repro.Hypot(last[j], q[j])
			rotate(last, q, last[j]/h, q[j]/h)
			q[j] = 0
		}
	}
	from := others
	if kept := 1 - float64(last[j]*last[j]); b.n >= minSkipLength && others < fewRows && kept > 0.5 {
		// Without coordinate j it is still orthogonal to the others, but its rounding grows a little.
		b.kept *= kept
		if b.kept >= keptFraction {
			last[j] = 0
			Scale(last, 1/Norm(last))
			AddScaled(d, -Dot(last, d), last)
			return
		}
		from, b.kept = 0, 1
	}
	b.Truncate(from)
	for range others + 1 - from {
		b.takeNext(d)
	}
}

// Axis returns the one coordinate in which x is not zero, or −1 if there is not exactly one.
func Axis(x []float64) int {
	axis := -1
	for j, v := range x {
		if v != 0 {
			if axis >= 0 {
				return -1
			}
			axis = j
		}
	}
	return axis
}
