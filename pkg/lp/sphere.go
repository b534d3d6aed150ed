package lp

import (
	"sync"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// drawSphere cuts a randomly rotated cube of half-width 2 by rows with uniform normals, at
// distances U(1, 1.5) from its centre.
func drawSphere(in *Instance, rng repro.Rand, n, rows int) error {
	in.A, in.B = in.A[:rows*n], in.B[:rows]
	for i := range rows {
		rng.Normals(in.Row(i))
		in.B[i] = uniform(rng, 1, 1.5)
	}
	// In a loop of their own, the rows' square roots and divisions overlap.
	for i := range rows {
		vec.Normalize(in.Row(i))
	}
	in.finishRound(rng)
	return nil
}

// rotations spares each problem two n × n matrices of garbage.
var rotations = sync.Pool{New: func() any { return new(vec.Basis) }}

// finishRound adds the rotated cube, a uniform objective and a start to rows around the origin.
func (in *Instance) finishRound(rng repro.Rand) {
	n := in.Dim()
	axes := rotations.Get().(*vec.Basis)
	defer rotations.Put(axes)
	axes.Reset(n)
	first := in.Rows()
	in.A, in.B = in.A[:(first+2*n)*n], in.B[:first+2*n]
	// The cube's rows serve as room for the draws. Making them ahead lets the work on them overlap.
	for axes.Len() < n {
		missing := n - axes.Len()
		rng.Normals(in.A[first*n:][:missing*n])
		for j := range missing {
			vec.Normalize(in.Row(first + j))
		}
		for j := range missing {
			axes.Add(0, in.Row(first+j))
		}
	}
	for j := range n {
		i := first + 2*j
		front, back := in.Row(i), in.Row(i+1)
		for l, a := range axes.Axis(j) {
			front[l], back[l] = a, -a
		}
		in.B[i], in.B[i+1] = 2, 2
	}
	unit(rng, in.C)
	in.leaveCentre(rng)
}

// leaveCentre moves Start from an interior point most of the way to the boundary in a random
// direction, and then along the objective onto the boundary.
func (in *Instance) leaveCentre(rng repro.Rand) {
	in.advance(in.Start, gaussian(rng, make([]float64, in.Dim())), uniform(rng, 0.5, 0.99))
	in.advance(in.Start, in.C, 1)
}

// reset leaves no row, but room for the given ones and for two more per variable.
func (in *Instance) reset(n, rows int) {
	m := rows + 2*n
	in.A, in.B, in.C, in.Start = vec.Resize(in.A, m*n)[:0], vec.Resize(in.B, m)[:0], vec.Zeros(in.C, n), vec.Zeros(in.Start, n)
}

// addBox adds 0 ≤ x ≤ width.
func (in *Instance) addBox(width float64) {
	a := make([]float64, in.Dim())
	for j := range a {
		a[j] = 1
		in.addRow(a, width)
		a[j] = -1
		in.addRow(a, 0)
		a[j] = 0
	}
}

func uniform(rng repro.Rand, low, high float64) float64 {
	return low + float64((high-low)*rng.Float64())
}

func gaussian(rng repro.Rand, x []float64) []float64 {
	rng.Normals(x)
	return x
}

func unit(rng repro.Rand, x []float64) []float64 {
	vec.Normalize(gaussian(rng, x))
	return x
}
