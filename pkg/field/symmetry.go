package field

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// MaxSymmetries bounds [Field.Symmetries]. It is the size of the whole group of a lattice with four axes.
	MaxSymmetries = 384
	// symmetryBudget bounds symmetries × points × axes, for large fields.
	symmetryBudget = 1 << 22
	// symmetryStream seeds the sample of a large group. Trained weights depend on it.
	symmetryStream = 5
	// pointResolution is the number of steps per unit at which points are told apart.
	pointResolution = 1 << 24
)

// A Symmetry permutes and reflects the axes of the objective hyperplane in a way that maps a field
// onto itself. Applied to an image and its label, it gives the pair of the transformed polytope.
type Symmetry struct {
	// Axis a of a transformed vector is signs[a] times axis axes[a] of the original.
	axes  []int
	signs []float32
	// Point p of a transformed image is point points[p] of the original.
	points []int32
	// channels is the field's, and slopes says that they are those of a tile.
	channels int
	slopes   bool
}

// Image sets dst to the transformed image. It must not overlap src.
func (s *Symmetry) Image(dst, src []float32) {
	if s.channels == 1 {
		dst = dst[:len(s.points)]
		for p, from := range s.points {
			dst[p] = src[from]
		}
		return
	}
	for p, from := range s.points {
		to, original := dst[p*s.channels:][:s.channels], src[int(from)*s.channels:]
		copy(to, original)
		for at := 1; s.slopes && at < s.channels; at += len(s.axes) + 1 {
			s.Vector(to[at:][:len(s.axes)], original[at:])
		}
	}
}

// Vector sets dst to the transformed vector, in the frame. It must not overlap src. The last
// coordinate stays as it is, and dst may leave it out.
func (s *Symmetry) Vector(dst, src []float32) {
	for a, from := range s.axes {
		dst[a] = s.signs[a] * src[from]
	}
	copy(dst[len(s.axes):], src[len(s.axes):])
}

// Symmetries returns the symmetries of f, or a fixed sample of them if there are many. The first is
// the identity. A field without points has none. Each call computes them anew.
func (f *Field) Symmetries() []Symmetry {
	if f.points == 0 {
		return nil
	}
	axes := f.spec.Dim - 1
	limit := max(2, min(MaxSymmetries, symmetryBudget/(f.points*axes)))
	candidates := drawSymmetries(axes, limit)
	points, pointsAt := f.Points(), map[uint64][]int32{}
	for p := range points {
		key := candidates[0].key(points[p])
		pointsAt[key] = append(pointsAt[key], int32(p))
	}
	var found []Symmetry
	for _, s := range candidates {
		s.points, s.channels, s.slopes = s.mapPoints(points, pointsAt), f.spec.Channels(), f.spec.HasTiles()
		if s.points != nil {
			found = append(found, s)
		}
	}
	return found
}

// drawSymmetries returns at most limit distinct signed permutations. It begins with the identity and
// the reflection in the centre, which even a star has.
func drawSymmetries(axes, limit int) []Symmetry {
	var drawn []Symmetry
	seen := map[string]bool{}
	add := func(s Symmetry) {
		if name := fmt.Sprint(s.axes, s.signs); !seen[name] {
			seen[name], drawn = true, append(drawn, s)
		}
	}
	same := make([]int, axes)
	for a := range same {
		same[a] = a
	}
	add(Symmetry{axes: same, signs: slices.Repeat([]float32{1}, axes)})
	add(Symmetry{axes: same, signs: slices.Repeat([]float32{-1}, axes)})
	state := seed.Mix(seed.Mix(seed.Mix(0) ^ symmetryStream))
	rng := rand.New(rand.NewPCG(state, seed.Mix(state)))
	// Twenty draws for each member leave none out of a small group.
	for draw := 0; draw < 20*limit && len(drawn) < limit; draw++ {
		s := Symmetry{axes: rng.Perm(axes)}
		for range axes {
			s.signs = append(s.signs, float32(2*rng.IntN(2)-1))
		}
		add(s)
	}
	return drawn
}

// key returns a hash of the transformed point. Points near the centre are told apart in finer steps.
func (s *Symmetry) key(point []float64) uint64 {
	_, exponent := math.Frexp(min(vec.MaxAbs(point), 0.5))
	hash, steps := seed.Mix(uint64(exponent)), math.Ldexp(pointResolution, -exponent)
	for a, from := range s.axes {
		hash = seed.Mix(hash ^ uint64(int64(math.Round(float64(s.signs[a])*point[from]*steps))))
	}
	return hash
}

// mapPoints returns where each transformed point comes from, or nil if one is not the field's.
// Points can coincide, as those of a star with one axis do, and each is then used once.
func (s *Symmetry) mapPoints(points [][]float64, pointsAt map[uint64][]int32) []int32 {
	sources, used := make([]int32, len(points)), make([]int32, len(points))
	for from, point := range points {
		same := pointsAt[s.key(point)]
		if len(same) == 0 || int(used[same[0]]) == len(same) {
			return nil
		}
		sources[same[used[same[0]]]] = int32(from)
		used[same[0]]++
	}
	return sources
}
