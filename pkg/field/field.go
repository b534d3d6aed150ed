package field

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/surfmove/surfmove/internal/vec"
)

// Field is a receptive field: a fixed set of points in the objective hyperplane. It is safe for
// concurrent use.
type Field struct {
	spec   Spec
	pixels int
	axes   []float64 // (n−1) × pixels: each coordinate of every point
}

// New builds the field that spec describes.
func New(spec Spec) (*Field, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	if spec.Kind == Facets {
		return &Field{spec: Spec{Kind: Facets}}, nil
	}
	f := &Field{spec: spec, pixels: spec.Pixels()}
	f.axes = make([]float64, (spec.Dim-1)*f.pixels)
	switch spec.Kind {
	case Cube:
		f.placeCube()
	case Cross:
		f.placeCross()
	default:
		f.placeStar()
	}
	return f, nil
}

// Spec returns the field's description.
func (f *Field) Spec() Spec { return f.spec }

// Point returns the n−1 coordinates of a pixel's point, in the frame.
func (f *Field) Point(pixel int) []float64 {
	p := make([]float64, f.spec.Dim-1)
	for axis := range p {
		p[axis] = f.axes[axis*f.pixels+pixel]
	}
	return p
}

func (f *Field) tick(i int) float64 {
	half := f.spec.Density / 2
	return float64(i-half) / float64(half)
}

func (f *Field) placeCube() {
	for pixel := range f.pixels {
		for axis, rest := f.spec.Dim-2, pixel; axis >= 0; axis, rest = axis-1, rest/f.spec.Density {
			f.axes[axis*f.pixels+pixel] = f.tick(rest % f.spec.Density)
		}
	}
}

func (f *Field) placeCross() {
	pixel := 1
	for axis := range f.spec.Dim - 1 {
		for i := range f.spec.Density {
			if i != f.spec.Density/2 {
				f.axes[axis*f.pixels+pixel] = f.tick(i)
				pixel++
			}
		}
	}
}

// placeStar spreads lines through the centre, and gives pixels 2i+1 and 2i+2 the two ends of line i.
func (f *Field) placeStar() {
	axes := f.spec.Dim - 1
	lines := spreadLines((f.pixels-1)/2, axes)
	for i, v := range lines {
		at := (i%axes)*f.pixels + 2*(i/axes) + 1
		f.axes[at], f.axes[at+1] = v, -v
	}
}

// spreadLines returns count unit vectors of length n whose lines are far from each other. Models
// depend on these points, so the procedure is part of the model format.
func spreadLines(count, n int) []float64 {
	lines := make([]float64, count*n)
	// A Kronecker sequence on the generalised golden ratio, mapped to the sphere, is even already.
	ratio := 2.0
	for range 64 {
		ratio = math.Pow(1+ratio, 1/float64(n+1))
	}
	for i := range count {
		line := lines[i*n:][:n]
		for j := range line {
			_, u := math.Modf(0.5 + float64(i+1)*math.Pow(ratio, -float64(j+1)))
			line[j] = mathext.NormalQuantile(min(max(u, 1e-9), 1-1e-9))
		}
		if n == 2 {
			line[1], line[0] = math.Sincos(math.Pi * float64(i) / float64(count))
		}
		vec.Normalize(line)
	}
	const rounds, budget = 200, 2e8
	if n > 2 {
		for round := range min(rounds, int(budget/(float64(count)*float64(len(lines))))) {
			repel(lines, n, 0.1*(1-float64(round)/rounds))
		}
	}
	return lines
}

// repel moves each line in turn away from its neighbours, by the given share of the angle to the nearest.
func repel(lines []float64, n int, share float64) {
	cosines, force := make([]float64, len(lines)/n), make([]float64, n)
	for i := range cosines {
		line := lines[i*n:][:n]
		vec.Dots(cosines, lines, line)
		cosines[i] = 0
		nearest := vec.MaxAbs(cosines)
		for j, c := range cosines {
			sine2 := max(1-c*c, 1e-12)
			cosines[j] = -c / (sine2 * sine2 * sine2)
		}
		clear(force)
		vec.Combine(force, cosines, lines)
		vec.AddScaled(force, -vec.Dot(force, line), line)
		// Dividing by more than the force's length lets the step fade as the forces balance.
		scale := vec.Norm(force) + 0.1*vec.MaxAbs(cosines) + 1
		vec.AddScaled(line, share*math.Sqrt(max(1-nearest*nearest, 1e-12))/scale, force)
		vec.Normalize(line)
	}
}
