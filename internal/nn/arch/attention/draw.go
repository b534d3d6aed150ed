package attention

import (
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// The shares of the training images that are of each sort. The other fields are stars.
const (
	crossShare, cubeShare = 0.06, 0.1
	noFloorShare          = 0.2
	noReaderShare         = 0.12
)

const (
	// A drawn star has from n³/8 to 2n³ points, in so many steps of √2. Few walks succeed below
	// that range, and nearly all above it.
	starSteps, thinnestStar = 9, 1.0 / 8
	// A drawn field has at most about so many points, since the reader's time grows with them.
	mostStarPoints, mostCubePoints = 8192, 3200
	densestCube                    = 9
)

// An imager gives examples their images, for one goroutine.
type imager struct {
	fields *fieldCache
	// own gives an example in validation the same image every time.
	own    *rand.Rand
	source *rand.PCG
	view   field.View
	image  []float32
	// biases is a drawn field without its floor. Building that anew would spread its points again.
	biases pointSet
}

func newImager(fields *fieldCache) *imager {
	source := new(rand.PCG)
	return &imager{fields: fields, own: rand.New(source), source: source, view: field.View{Polytope: new(lp.Polytope)}}
}

// imageOf returns an example's plain image, or draws one from its rows. rng is nil in validation.
func (m *imager) imageOf(e *nn.Example, rng *rand.Rand) (set *pointSet, image []float32, withReader bool) {
	if spec := e.Field.Spec(); spec.HasPoints() {
		return m.fields.of(spec, e.Field), e.Image, rng == nil || rng.Float64() >= noReaderShare
	}
	if rng == nil {
		rng = m.own
		m.source.Seed(seed.Mix(uint64(math.Float32bits(e.Rows[0]))), seed.Mix(uint64(math.Float32bits(e.Slope))))
	}
	n := int(e.Dim)
	set = m.fields.of(drawField(n, rng), nil)

	// The rows are in the frame already, and the frame of the last axis changes nothing.
	p := m.view.Polytope
	p.A, p.C = vec.Resize(p.A, len(e.Rows)), vec.Zeros(p.C, n)
	for j, a := range e.Rows {
		p.A[j] = float64(a)
	}
	p.C[n-1] = 1
	m.view.Frame.Set(p.C)
	m.view.Active = vec.Resize(m.view.Active, int(e.Active))
	for i := range m.view.Active {
		m.view.Active[i] = i
	}
	m.image, _ = set.field.AppendImage(m.image[:0], &m.view) // the field is of this dimension
	if rng.Float64() < noFloorShare {
		for j := range set.points.Len() {
			m.image[j] = m.image[2*j]
		}
		m.biases, m.image = *set, m.image[:set.points.Len()]
		set, m.biases.floor = &m.biases, false
	}
	return set, m.image, rng.Float64() >= noReaderShare
}

// drawField returns one of a few dozen fields of a dimension, with the floor.
func drawField(n int, rng *rand.Rand) field.Spec {
	spec := field.Spec{Kind: field.Cross, Dim: n, Density: 3, Floor: true}
	sort := rng.Float64()
	if sort < crossShare {
		spec.Density += 2 * rng.IntN(2)
		return spec
	}
	if sort < crossShare+cubeShare {
		cube := spec
		cube.Kind = field.Cube
		for cube.Density = 3 + 2*rng.IntN(densestCube/2); cube.Density >= 3; cube.Density -= 2 {
			if math.Pow(float64(cube.Density), float64(n-1)) <= mostCubePoints {
				return cube
			}
		}
	}
	// The densest stars are drawn less often: they cost the most, and leave little to learn.
	step := rng.IntN(starSteps - 2)
	if rng.IntN(4) == 0 {
		step += 2
	}
	points := thinnestStar * math.Pow(float64(n), 3) * math.Exp2(float64(step)/2)
	spec.Kind, spec.Density = field.Star, 1+2*max(1, int(math.Round(min(points, mostStarPoints)/float64(2*(n-1)))))
	return spec
}
