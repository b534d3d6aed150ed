package alfamove

import (
	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// An embedding pays from minEmbeddedColumns on, if there are so many columns to each row.
	minEmbeddedColumns, columnsPerRow = 96, 4
	// It loses digits on a unit row whose part in the equalities' null space is shorter than this.
	minEmbeddedLength = 0.05
)

// embedded returns the polytope for a policy to walk, with an embedding where that saves work.
func (r *reduction) embedded() lp.Polytope {
	p, n := r.polytope, len(r.Columns)
	if r.z == nil || n < minEmbeddedColumns || columnsPerRow*(len(r.Rows)+n-p.Dim()) > n {
		return p
	}
	s := &embedding.Space{N: n, Z: r.z}
	for i := range r.equalities.basis.Len() {
		s.Equalities = append(s.Equalities, r.equalities.basis.Axis(i)...)
	}
	row, projected := make([]float64, n), make([]float64, p.Dim())
	for i, side := range r.sides {
		r.unitRow(row, side.Constraint)
		r.project(projected, row)
		length := vec.Norm(projected)
		if length < minEmbeddedLength {
			return p
		}
		vec.Scale(row, side.Sign/length)
		if axis := vec.Axis(row); axis >= 0 {
			s.Rows = append(s.Rows, embedding.Row{Axis: axis, Factor: row[axis]})
		} else {
			s.Rows = append(s.Rows, embedding.Row{Axis: -1, Values: s.Up(nil, p.Row(i))})
		}
	}
	p.Embedding = s
	return p
}
