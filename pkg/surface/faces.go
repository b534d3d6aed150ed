package surface

import (
	"cmp"
	"slices"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// A projection of the unit e that is shorter than zeroLength is rounding.
const zeroLength = 1e-12

// A precision says how far rows can be trusted.
type precision struct {
	// A projection violates a row if its rate is above rate. A row within span of those before it
	// depends on them.
	rate, span float64
	// As a projection shrinks, the rounding of its longer past tilts it off the face. It is projected
	// again whenever it has shrunk to this fraction.
	shrink float64
}

var (
	ofPolytope = precision{rate: 1e-10, shrink: 1.0 / 8}
	// An image holds float32 values, so the normals read from it are off by about 1e-7, which dwarfs
	// any tilt. Rows that depend on each other in the polytope must do so in the image too.
	ofImage = precision{rate: 3e-7, span: 2e-6}
)

// faces is the scratch space of the Faces decoding.
type faces struct {
	span      vec.Basis
	ranked    []rankedRow
	objective embedding.Objective
	embedded  []float64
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
	if s == nil {
		f.span.Reset(len(d))
		copy(d, at.Frame.E())
		f.takeRows(d, ofPolytope)
		return
	}
	f.span.Reset(s.N)
	f.embedded = f.objective.Up(f.embedded, s, at.Frame.E())
	for equality := range slices.Chunk(s.Equalities, s.N) {
		f.span.AddRow(equality, f.embedded)
	}
	f.takeRows(f.embedded, ofPolytope)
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

// takeRows projects d onto the face of one row after another, by falling score, until it violates
// none. Ties keep their order. It reports false if d has become zero.
func (f *faces) takeRows(d []float64, p precision) bool {
	slices.SortStableFunc(f.ranked, func(a, b rankedRow) int { return cmp.Compare(b.score, a.score) })
	f.span.Noise = p.span
	length, cleaned := vec.Norm(d), 1.0
	for rest := f.ranked; length > zeroLength; rest = rest[1:] {
		if !violates(d, p.rate*length, rest) {
			return true
		}
		if next := &rest[0]; next.Axis >= 0 {
			f.span.AddAxis(next.Axis, d)
		} else {
			f.span.AddRow(next.Values, d)
		}
		length = vec.Norm(d)
		if length < cleaned*p.shrink {
			length = f.span.Remove(d)
			cleaned = length
		}
	}
	clear(d)
	return false
}

func violates(d []float64, tol float64, rows []rankedRow) bool {
	for i := range rows {
		if rows[i].Dot(d) > tol {
			return true
		}
	}
	return false
}
