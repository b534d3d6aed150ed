package planes

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// However steep a plane is, it must give a pixel to within valueShare of its value, or of 1.
const valueShare = 1e-3

// sample is some of the pixels of one boundary, as the constraints ⟨g,p⟩ ≥ y on a row's slopes g.
type sample struct {
	axes   []float64 // (n−1) × size: each coordinate of every point p
	depths []float64 // −y
	slack  []float64 // ⟨g,p⟩ − y, for the last g given to measure
	room   []int
}

func (s *sample) resize(size int) {
	s.depths, s.slack, s.room = vec.Resize(s.depths, size), vec.Resize(s.slack, size), vec.Resize(s.room, size)
}

// gather makes s the listed pixels of another sample.
func (s *sample) gather(from *sample, pixels []int) {
	size, stride := len(pixels), len(from.depths)
	s.resize(size)
	axes := len(from.axes) / stride
	s.axes = vec.Resize(s.axes, axes*size)
	for axis := range axes {
		pick(s.axes[axis*size:], from.axes[axis*stride:], pixels)
	}
	pick(s.depths, from.depths, pixels)
}

func pick(dst, src []float64, places []int) {
	dst = dst[:len(places)]
	for i, at := range places {
		dst[i] = src[at]
	}
}

// point sets dst to the point of a pixel.
func (s *sample) point(dst []float64, pixel int) {
	for axis := range dst {
		dst[axis] = s.axes[axis*len(s.depths)+pixel]
	}
}

func (s *sample) measure(slopes []float64) {
	copy(s.slack, s.depths)
	vec.Combine(s.slack, slopes, s.axes)
}

// within lists the pixels whose slack is at most limit, until the next call.
func (s *sample) within(limit float64) []int { return vec.AtMost(s.room, s.slack, limit) }

// matches reports whether the plane measured last, which is near a pixel, can be its row. A very
// steep plane is near all that lies along its foot, and its fit cannot give those values. It is 0
// there, so it matches no others.
func (s *sample) matches(pixel int) bool {
	size := math.Abs(s.depths[pixel])
	return size <= valueShare || math.Abs(s.slack[pixel]) <= valueShare*(1+size)
}
