// Package embedding computes with a polytope's rows as they were before its equalities were removed.
//
// Removing them makes every row dense, even a variable's bound. If Z's orthonormal columns span the
// equalities' null space and Q's orthonormal rows the equalities, then a row is a = Zᵀr for its
// original r, and ZZᵀ = I − QᵀQ. So ⟨a,a′⟩ = ⟨r,r′⟩ − ⟨Qr,Qr′⟩, which is cheap where Q has few rows
// and most r are bounds.
package embedding

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// agreement is how far the two forms of a row may differ on a vector with entries of up to 1.
const agreement = 1e-11

// A Space is the original space of a polytope. It never changes.
type Space struct {
	// N is its dimension. Z has N rows, and Equalities is Q.
	N             int
	Z, Equalities []float64
	// Rows has an r for each row of the polytope, scaled so that Zᵀr is that unit row.
	Rows []Row
}

// A Row is Factor times coordinate axis Axis or, if that is −1, Values. In a Space, Values is
// orthogonal to the equalities.
type Row struct {
	Axis   int
	Factor float64
	Values []float64
}

// Dot returns ⟨r,x⟩.
func (r *Row) Dot(x []float64) float64 {
	if r.Axis >= 0 {
		return r.Factor * x[r.Axis]
	}
	return vec.Dot(r.Values, x)
}

// Up returns Zu, in room if that is large enough.
func (s *Space) Up(room, u []float64) []float64 {
	x := vec.Resize(room, s.N)
	vec.Dots(x, s.Z, u)
	return x
}

// An Objective remembers the last Zu that it gave, since all points of a walk ask for the same one.
type Objective struct {
	space *Space
	u, x  []float64
}

// Up is [Space.Up].
func (o *Objective) Up(room []float64, s *Space, u []float64) []float64 {
	if o.space != s || !slices.Equal(o.u, u) {
		o.space, o.u, o.x = s, append(o.u[:0], u...), s.Up(o.x, u)
	}
	return append(room[:0], o.x...)
}

// Down sets u = Zᵀx.
func (s *Space) Down(u, x []float64) {
	clear(u)
	vec.Combine(u, x, s.Z)
}

// Describes reports whether a, a matrix with so many columns, still holds the rows that s stands for.
func (s *Space) Describes(a []float64, dim int) bool {
	if len(s.Z) != s.N*dim || len(a) != len(s.Rows)*dim {
		return false
	}
	probe := make([]float64, dim)
	for j := range probe {
		probe[j] = math.Sin(float64(1 + j*j))
	}
	x := s.Up(nil, probe)
	for i := range s.Rows {
		if !(math.Abs(s.Rows[i].Dot(x)-vec.Dot(a[i*dim:][:dim], probe)) <= agreement) {
			return false
		}
	}
	return true
}
