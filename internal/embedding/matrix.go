package embedding

import "github.com/surfmove/surfmove/internal/numeric/vec"

// A Matrix is some rows A of a polytope. It takes and gives vectors as Zu, in the original space.
type Matrix struct {
	space   *Space
	rows    []int
	bounds  []bound
	general []general
	coords  []float64
}

// A bound and a general row each know their place among the matrix's rows.
type (
	bound struct {
		place, axis int32
		factor      float64
	}
	general struct {
		place  int
		values []float64
	}
)

// Set makes m stand for the given rows of the polytope.
func (m *Matrix) Set(s *Space, rows []int) {
	m.space, m.rows, m.bounds, m.general = s, rows, m.bounds[:0], m.general[:0]
	m.coords = vec.Resize(m.coords, len(s.Equalities)/s.N)
	for place, i := range rows {
		if r := &s.Rows[i]; r.Axis >= 0 {
			m.bounds = append(m.bounds, bound{int32(place), int32(r.Axis), r.Factor})
		} else {
			m.general = append(m.general, general{place, r.Values})
		}
	}
}

// Dots sets dst = Au, for x = Zu.
func (m *Matrix) Dots(dst, x []float64) {
	for _, b := range m.bounds {
		dst[b.place] = b.factor * x[b.axis]
	}
	for _, g := range m.general {
		dst[g.place] = vec.Dot(g.values, x)
	}
}

// Combine sets x = ZAᵀ·coef.
func (m *Matrix) Combine(x, coef []float64) {
	clear(x)
	for _, b := range m.bounds {
		x[b.axis] += float64(b.factor * coef[b.place])
	}
	for _, g := range m.general {
		if coef[g.place] != 0 {
			vec.AddScaled(x, coef[g.place], g.values)
		}
	}
	vec.Dots(m.coords, m.space.Equalities, x)
	vec.Scale(m.coords, -1)
	vec.Combine(x, m.coords, m.space.Equalities)
}

// A Gram is the matrix AAᵀ, which it never forms.
type Gram struct {
	Rows Matrix
	x    []float64
}

// Row sets dst to row i, with no product for a general row where row i is a bound.
func (g *Gram) Row(dst []float64, i int) {
	m := &g.Rows
	s := m.space
	r := &s.Rows[m.rows[i]]
	if r.Axis < 0 {
		m.Dots(dst, r.Values)
		return
	}
	for q := range m.coords {
		m.coords[q] = -r.Factor * s.Equalities[q*s.N+r.Axis]
	}
	g.x = vec.Zeros(g.x, s.N)
	g.x[r.Axis] = r.Factor
	vec.Combine(g.x, m.coords, s.Equalities)
	for _, b := range m.bounds {
		dst[b.place] = b.factor * g.x[b.axis]
	}
	for _, other := range m.general {
		dst[other.place] = r.Dot(other.values)
	}
}

// Dots sets dst = AAᵀ·coef.
func (g *Gram) Dots(dst, coef []float64) {
	g.x = vec.Resize(g.x, g.Rows.space.N)
	g.Rows.Combine(g.x, coef)
	g.Rows.Dots(dst, g.x)
}
