package alfamove

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// heights finds by how much a point exceeds each row of a polytope. Its dense product leaves out the
// coordinate axes, and takes the two sides of a constraint once.
type heights struct {
	normals []float64
	count   int // of normals
	sources []source
	values  []float64 // the point, and then its products with the normals
	current bool      // the normals have not changed since then
	slacks  []float64
}

// source says that a row's height is factor·values[at].
type source struct {
	at     int
	factor float64
}

// list is for the polytope of these sides, of which those from firstBound on are bounds.
func (h *heights) list(p *lp.Polytope, sides []side, firstBound int) {
	h.normals, h.count, h.sources, h.current = h.normals[:0], 0, h.sources[:0], false
	for i, s := range sides {
		row, axis := p.Row(i), -1
		if s.Constraint >= firstBound { // no edit can make it another row
			axis = vec.Axis(row)
		}
		switch {
		case axis >= 0:
			h.sources = append(h.sources, source{axis, row[axis]})
		case i > 0 && sides[i-1].Constraint == s.Constraint:
			h.sources = append(h.sources, source{h.sources[i-1].at, -1})
		default:
			h.sources = append(h.sources, source{p.Dim() + h.count, 1})
			h.normals, h.count = append(h.normals, row...), h.count+1
		}
	}
	h.values, h.slacks = vec.Resize(h.values, p.Dim()+h.count), vec.Resize(h.slacks, len(sides))
}

// edit takes a row anew.
func (h *heights) edit(p *lp.Polytope, i int) {
	h.current = false
	if s := h.sources[i]; s.factor > 0 {
		copy(h.normals[(s.at-p.Dim())*p.Dim():], p.Row(i))
	}
}

// products sets dst to the product of x with each row.
func (h *heights) products(dst, x []float64) {
	values := h.multiply(x)
	for i, s := range h.sources[:len(dst)] {
		dst[i] = s.factor * values[s.at]
	}
}

func (h *heights) multiply(x []float64) []float64 {
	// A walk begins where the dual steps have ended.
	if !h.current || !slices.Equal(h.values[:len(x)], x) {
		copy(h.values, x)
		vec.Dots(h.values[len(x):], h.normals, x)
		h.current = true
	}
	return h.values
}

// mostViolated finds the slacks at u, and returns the row that it exceeds most, or −1.
func (h *heights) mostViolated(p *lp.Polytope, u []float64) int {
	worst, least := -1, -excessRelTol*vec.Norm(u)
	values, slacks, limits := h.multiply(u), h.slacks[:len(h.sources)], p.B[:len(h.sources)]
	for i, s := range h.sources {
		slack := limits[i] - float64(s.factor*values[s.at])
		slacks[i] = slack
		if slack < least && -slack > excessRelTol*math.Abs(limits[i]) {
			worst, least = i, slack
		}
	}
	return worst
}

// misses reports whether the last point, u, was off one of these rows by a good part of a violation.
func (h *heights) misses(rows []int, u []float64) bool {
	allowed := excessRelTol / 4 * vec.Norm(u)
	for _, i := range rows {
		if math.Abs(h.slacks[i]) > allowed {
			return true
		}
	}
	return false
}
