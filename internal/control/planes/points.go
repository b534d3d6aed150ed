package planes

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

// Points is a field's points, prepared for reading. It is safe for concurrent use.
type Points struct {
	dim, count int
	axes       []float64 // (n−1) × count
	lengths    []float32 // ‖p‖, but 1 at a centre, so that its angles are numbers
	twice      []float32 // each length twice, for an image with the floor
	centres    []int
	reach      float64 // the largest ‖p‖
	// lattice says that the points are not in general position, as those of a star are, and cross
	// that they all lie on the axes.
	lattice, cross bool
}

// NewPoints prepares the points of a field for problems of a dimension. axes holds the first
// coordinate of every point, then the second, and so on to coordinate dim−1. It is kept, and must
// not change. In one dimension there are no points.
func NewPoints(dim int, axes []float64) *Points {
	p := &Points{dim: dim, axes: axes}
	if dim > 1 {
		p.count = len(axes) / (dim - 1)
	}
	p.lengths, p.twice = make([]float32, p.count), make([]float32, 2*p.count)
	nonzero := 0
	for j := range p.lengths {
		square := 0.0
		for at := j; at < len(axes); at += p.count {
			square += float64(axes[at] * axes[at])
			if axes[at] != 0 {
				nonzero++
			}
		}
		if square == 0 {
			p.centres, square = append(p.centres, j), 1
		}
		p.lengths[j] = float32(math.Sqrt(square))
		p.twice[2*j], p.twice[2*j+1] = p.lengths[j], p.lengths[j]
	}
	if p.count > 0 {
		p.reach, p.cross = float64(slices.Max(p.lengths)), nonzero == p.count-len(p.centres)
		p.lattice = p.cross || float64(slices.Min(p.lengths)) < 0.99*p.reach
	}
	return p
}

// PointsOf returns the points of a field that has some.
func PointsOf(f *field.Field) *Points {
	dim, count := f.Spec().Dim, f.Spec().Points()
	axes := make([]float64, (dim-1)*count)
	for j := range count {
		for axis, x := range f.Point(j) {
			axes[axis*count+j] = x
		}
	}
	return NewPoints(dim, axes)
}

// Dim returns n, the dimension of the problems.
func (p *Points) Dim() int { return p.dim }

// Len returns the number of points.
func (p *Points) Len() int { return p.count }

// Ray sets dst, of length n, to the unit vector along (p, height) for one of the points.
func (p *Points) Ray(dst []float64, point int, height float32) {
	for axis := range p.dim - 1 {
		dst[axis] = p.axes[axis*p.count+point]
	}
	dst[p.dim-1] = float64(height)
	vec.Normalize(dst)
}

// square returns ‖(p, height)‖² for a point that is not a centre.
func (p *Points) square(point int, height float64) float64 {
	length := float64(p.lengths[point])
	return float64(length*length) + float64(height*height)
}
