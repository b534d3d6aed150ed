package certify

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// From denseShare of non-zeros on, the rows are multiplied as a dense matrix.
const denseShare = 0.125

// packedRows is a Space's matrix in the forms that vectorise.
type packedRows struct {
	dense  []float64 // rows × stride, or empty if the rows are sparse
	stride int       // n, up to a multiple of vec.Lanes
	padded []float64

	sparse  vec.Sliced
	stale   []int  // rows that were edited since they went into sparse
	isStale []bool // for each row

	equalityRows, equalityColumns vec.Sliced // −E and −Eᵀ
	equalityTerms                 int
}

// pack leaves the dense rows to be filled by study.
func (s *Space) pack() {
	s.stride, s.dense = vec.Padded(s.n), s.dense[:0]
	s.padded, s.stale, s.isStale = vec.Zeros(s.padded, s.stride), s.stale[:0], vec.Zeros(s.isStale, len(s.Rows))
	s.sparse.Reset()
	if float64(s.Nonzeros()) >= denseShare*float64(len(s.Rows)*s.n) {
		s.dense = vec.Resize(s.dense, len(s.Rows)*s.stride)
	} else {
		rows := make([]vec.SparseRow, len(s.Rows))
		for i := range rows {
			rows[i] = sparseRow(i, s.Rows[i].Terms, 1)
		}
		s.sparse.Append(rows)
	}

	s.equalityTerms = 0
	s.equalityRows.Reset()
	s.equalityColumns.Reset()
	if s.k == 0 {
		return
	}
	rows := make([]vec.SparseRow, s.k)
	for i, e := range s.equalities {
		rows[i] = sparseRow(i, s.terms(e.Constraint), -1)
		s.equalityTerms += len(rows[i].Entries)
	}
	columns := make([]vec.SparseRow, s.n)
	for j := range columns {
		columns[j].To = j
	}
	for i, row := range rows {
		for _, e := range row.Entries {
			columns[e.Index].Entries = append(columns[e.Index].Entries, vec.Entry{Index: i, Value: e.Value})
		}
	}
	s.equalityRows.Append(rows)
	s.equalityColumns.Append(columns)
}

func sparseRow(to int, terms []lp.Term, sign float64) vec.SparseRow {
	row := vec.SparseRow{To: to, Entries: make([]vec.Entry, len(terms))}
	for at, t := range terms {
		row.Entries[at] = vec.Entry{Index: t.Column, Value: sign * t.Value}
	}
	return row
}

func (r *packedRows) outdate(row int) {
	if len(r.dense) == 0 && !r.isStale[row] {
		r.stale, r.isStale[row] = append(r.stale, row), true
	}
}

// Heights sets dst to the product of x with every constraint.
func (s *Space) Heights(dst, x []float64) {
	copy(dst[len(s.Rows):], x)
	if len(s.dense) > 0 {
		copy(s.padded, x)
		vec.Dots(dst[:len(s.Rows)], s.dense, s.padded)
		return
	}
	s.sparse.Dots(dst, x)
	for _, i := range s.stale {
		dst[i] = plainDot(s.Rows[i].Terms, x)
	}
}

func plainDot(row []lp.Term, x []float64) (sum float64) {
	for _, t := range row {
		sum += float64(t.Value * x[t.Column])
	}
	return sum
}
