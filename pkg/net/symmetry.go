package net

import (
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/seed"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	// maxSymmetries is the size of the whole group of a lattice in four dimensions.
	maxSymmetries = 384
	// symmetryBudget bounds symmetries × pixels × axes, for large fields.
	symmetryBudget = 1 << 22
	// pointResolution is the number of steps per unit at which points are told apart.
	pointResolution = 1 << 24
)

// A symmetry permutes and reflects the axes of the objective hyperplane in a
// way that maps a field onto itself.
type symmetry struct {
	// Axis a of a turned vector is signs[a] times axis axes[a] of the original.
	axes  []int
	signs []float32
	// Pixel p of a turned image is pixel pixels[p] of the original.
	pixels []int32
}

// turn writes the image and the direction of e, turned.
func (s *symmetry) turn(image, direction []float32, e *example) {
	image, original := image[:len(s.pixels)], e.image
	for p, from := range s.pixels {
		image[p] = original[from]
	}
	for a, from := range s.axes {
		direction[a] = s.signs[a] * e.direction[from]
	}
}

// symmetriesOf returns the symmetries of f, or a fixed sample of them if there
// are many. The identity is one.
func symmetriesOf(f *field.Field) []symmetry {
	axes, points := f.Spec().Dim-1, make([][]float64, f.Spec().Pixels())
	identity := symmetry{axes: make([]int, axes), signs: slices.Repeat([]float32{1}, axes)}
	for a := range axes {
		identity.axes[a] = a
	}
	pixelAt := make(map[uint64]int32, len(points))
	for p := range points {
		points[p] = f.Point(p)
		pixelAt[identity.key(points[p])] = int32(p)
	}
	// Every field is symmetric about its centre, even a star.
	candidates := []symmetry{identity, {axes: identity.axes, signs: slices.Repeat([]float32{-1}, axes)}}
	// Twenty draws for each member leave none out of a small group.
	rng := newRandom(0, symmetryStream, 0, 0)
	limit := max(2, min(maxSymmetries, symmetryBudget/(len(points)*axes)))
	for range 20 * limit {
		s := symmetry{axes: rng.Perm(axes)}
		for range axes {
			s.signs = append(s.signs, float32(2*rng.IntN(2)-1))
		}
		candidates = append(candidates, s)
	}
	var found []symmetry
	tried := map[string]bool{}
	for _, s := range candidates {
		if name := fmt.Sprint(s.axes, s.signs); len(tried) < limit && !tried[name] {
			if tried[name] = true; s.mapPixels(points, pixelAt) {
				found = append(found, s)
			}
		}
	}
	return found
}

// key returns a hash of the turned point.
func (s *symmetry) key(point []float64) (hash uint64) {
	for a, from := range s.axes {
		hash = seed.Mix(hash ^ uint64(int64(math.Round(float64(s.signs[a])*point[from]*pointResolution))))
	}
	return hash
}

// mapPixels fills in s.pixels, and reports whether each turned point is one of the field's.
func (s *symmetry) mapPixels(points [][]float64, pixelAt map[uint64]int32) bool {
	s.pixels = make([]int32, len(points))
	for from, point := range points {
		p, ok := pixelAt[s.key(point)]
		if !ok {
			return false
		}
		s.pixels[p] = int32(from)
	}
	return true
}
