package surface

import (
	"cmp"
	"slices"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A projection of the unit e that is shorter than zeroLength is rounding.
	zeroLength = 1e-12
	// A projection violates a row if its rate is above violatingRate.
	violatingRate = 1e-10
)

// faces is the scratch space of the Faces decoding.
type faces struct {
	span     vec.Basis
	ranked   []rankedRow
	embedded []float64
}

// A rankedRow knows whether it is a bound, as most active rows of a real problem are.
type rankedRow struct {
	embedding.Row
	score float64
}

// project sets d to the decoding of the scores.
func (f *faces) project(d []float64, at *Point, scores []float64) {
	f.ranked = f.ranked[:0]
	s := at.Polytope.Embedding
	for a, i := range at.Active {
		f.ranked = append(f.ranked, rankedRow{sparseRow(at, i), scores[a]})
	}
	slices.SortStableFunc(f.ranked, func(a, b rankedRow) int { return cmp.Compare(b.score, a.score) })
	if s == nil {
		f.span.Reset(len(d))
		copy(d, at.Frame.E())
		f.takeRows(d)
		return
	}
	f.span.Reset(s.N)
	f.embedded = s.Up(f.embedded, at.Frame.E())
	for equality := range slices.Chunk(s.Equalities, s.N) {
		f.span.AddRow(equality, f.embedded)
	}
	f.takeRows(f.embedded)
	s.Down(d, f.embedded)
}

func sparseRow(at *Point, i int) embedding.Row {
	if s := at.Polytope.Embedding; s != nil {
		return s.Rows[i]
	}
	row := at.Polytope.Row(i)
	if axis := vec.Axis(row); axis >= 0 {
		return embedding.Row{Axis: axis, Factor: row[axis]}
	}
	return embedding.Row{Axis: -1, Values: row}
}

// takeRows projects d onto the face of one ranked row after another, until it violates none.
func (f *faces) takeRows(d []float64) {
	length, cleaned := vec.Norm(d), 1.0
	for rest := f.ranked; length > zeroLength; rest = rest[1:] {
		if !violates(d, length, rest) {
			return
		}
		if next := &rest[0]; next.Axis >= 0 {
			f.span.AddAxis(next.Axis, d)
		} else {
			f.span.AddRow(next.Values, d)
		}
		// As d shrinks, the rounding of its longer past tilts it off the face.
		length = vec.Norm(d)
		if length < cleaned/8 {
			length = f.span.Remove(d)
			cleaned = length
		}
	}
	clear(d)
}

func violates(d []float64, length float64, rows []rankedRow) bool {
	for i := range rows {
		if rows[i].Dot(d) > violatingRate*length {
			return true
		}
	}
	return false
}
