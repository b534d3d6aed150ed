package planes

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A plane through n−1 pixels magnifies their rounding to float32, by up to about this share of
	// its steepness.
	nearShare = 1e-5
	// A point's coordinate in the basis is taken for zero below minCoordinate.
	minCoordinate = 1e-7
	// A solve gives up after pivotsPerAxis·n pivots, since a lattice can make it cycle.
	pivotsPerAxis = 12
)

// simplex minimises ⟨g,q⟩ over the slopes g that pass over every pixel of a sample, by the dual
// simplex method. The basis is m = n−1 constraints ⟨g,pᵢ⟩ ≥ yᵢ with q = Σλᵢpᵢ and λ ≥ 0, and g makes
// them tight. Each pivot takes in the pixel that is furthest above the plane. A true row is tight at
// many pixels, which would stall the primal method, and merely ends this one.
//
// The LPs are so small that alfamove's tracker, which proves its answers, would spend more on one
// than a whole image may take.
type simplex struct {
	m, width int       // width is m, rounded up to whole vector registers
	inverse  []float64 // m × width: a point p has the coordinates Σₖ pₖ·(row k) in the basis
	heights  []float64 // the yᵢ
	isPixel  []bool    // or else a bound, which only keeps the LP from being unbounded
	lambda   []float64
	slopes   []float64 // g
	near     float64   // a pixel with less slack than this, of either sign, may be on the plane

	reach                      float64 // the largest ‖p‖
	point, coordinates, column []float64
}

func (s *simplex) reset(m int, reach float64) {
	s.m, s.width, s.reach = m, (m+vec.Lanes-1)/vec.Lanes*vec.Lanes, reach
	s.inverse, s.isPixel = vec.Zeros(s.inverse, m*s.width), vec.Zeros(s.isPixel, m)
	s.heights, s.lambda, s.coordinates = vec.Zeros(s.heights, s.width), vec.Resize(s.lambda, s.width), vec.Resize(s.coordinates, s.width)
	s.slopes, s.point, s.column = vec.Resize(s.slopes, m), vec.Resize(s.point, m), vec.Resize(s.column, m)
	for i := range m {
		s.inverse[i*s.width+i] = 1
	}
}

// aim sets q and keeps the basis. A constraint whose multiplier would be negative gives way to the
// bound ⟨g,−pᵢ⟩ ≥ −bound, which must hold for every true row.
func (s *simplex) aim(q []float64, bound float64) {
	s.express(s.lambda, q)
	for i, l := range s.lambda[:s.m] {
		if l < 0 {
			s.lambda[i], s.isPixel[i] = -l, false
			for at := i; at < len(s.inverse); at += s.width {
				s.inverse[at] = -s.inverse[at]
			}
		}
		if !s.isPixel[i] {
			s.heights[i] = -bound
		}
	}
}

// express sets dst to the coordinates of p in the basis.
func (s *simplex) express(dst, p []float64) {
	clear(dst)
	vec.Combine(dst, p, s.inverse)
}

// solve pivots until no pixel is above the plane, and reports whether it got there. It leaves their
// slack in the sample.
func (s *simplex) solve(pixels *sample) bool {
	for range pivotsPerAxis * (s.m + 1) {
		vec.Dots(s.slopes, s.inverse, s.heights)
		s.near = nearShare * s.reach * vec.Norm(s.slopes)
		pixels.measure(s.slopes)
		least := vec.Least(pixels.slack)
		if least >= -s.near {
			return true
		}
		above := vec.FirstAtMost(pixels.slack, least)
		if above < 0 || !s.enter(pixels, above) {
			break
		}
	}
	return false
}

// enter takes a pixel into the basis. If its point is Σcᵢpᵢ and it gets the multiplier t, the others
// become λ − t·c, so the first of them to reach zero leaves.
func (s *simplex) enter(pixels *sample, pixel int) bool {
	pixels.point(s.point, pixel)
	c := s.coordinates
	s.express(c, s.point)
	leaving := s.leaving()
	if leaving < 0 {
		return false
	}
	step := s.lambda[leaving] / c[leaving]
	scale := -1 / c[leaving]
	for k := range s.column {
		s.column[k] = s.inverse[k*s.width+leaving] * scale
	}
	c[leaving]--
	vec.AddScaled(s.lambda, -step, c)
	vec.AddOuter(s.inverse, s.column, c)
	s.heights[leaving], s.isPixel[leaving] = -pixels.depths[pixel], true
	return true
}

// leaving returns the i with the least λᵢ/cᵢ among the positive cᵢ, or −1. It compares the ratios by
// their bits, which compiles without a branch.
func (s *simplex) leaving() int {
	leaving, least := -1, int64(math.MaxInt64)
	lambda := s.lambda[:s.m]
	for i, c := range s.coordinates[:len(lambda)] {
		ratio := int64(math.Float64bits(lambda[i] / c))
		if !(c > minCoordinate) {
			ratio = math.MaxInt64
		}
		if ratio < least {
			leaving = i
		}
		least = min(least, ratio)
	}
	return leaving
}
