package repro

import "math/rand/v2"

// Rand is a rand.Rand that knows its source, and so draws many normal values without a call for each.
type Rand struct {
	*rand.Rand
	source *rand.PCG
}

// NewRand returns the Rand that draws from source.
func NewRand(source *rand.PCG) Rand { return Rand{rand.New(source), source} }

// Normals fills x with what calls of Normal would give.
func (r Rand) Normals(x []float64) {
	for j := range x {
		bits := r.source.Uint64()
		value, inside := place(bits)
		if !inside {
			value = normalFrom(bits, r.Rand)
		}
		x[j] = value
	}
}
