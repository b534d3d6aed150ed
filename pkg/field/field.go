package field

// Field is a receptive field: a fixed set of points in the objective hyperplane. It is safe for
// concurrent use.
type Field struct {
	spec   Spec
	shape  *shape
	points int
	axes   []float64 // (n−1) × points: each coordinate of every point
}

// New builds the field that spec describes.
func New(spec Spec) (*Field, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	if spec.Kind == Whole {
		return &Field{spec: spec, shape: &whole}, nil
	}
	if !spec.HasPoints() {
		return &Field{spec: Spec{Kind: spec.Kind}, shape: spec.Kind.shape()}, nil
	}
	f := &Field{spec: spec, shape: spec.Kind.shape(), points: spec.Points()}
	f.axes = make([]float64, (spec.Dim-1)*f.points)
	f.shape.place(f)
	return f, nil
}

// Spec returns the field's description.
func (f *Field) Spec() Spec { return f.spec }

// ImageLen is [Spec.ImageLen], which would check the spec and count the points anew.
func (f *Field) ImageLen() int { return max(f.points*f.spec.Channels(), f.spec.Numbers) }

// Point returns the n−1 coordinates of a point, in the frame.
func (f *Field) Point(point int) []float64 {
	p := make([]float64, f.spec.Dim-1)
	for axis := range p {
		p[axis] = f.axes[axis*f.points+point]
	}
	return p
}

// Points returns the coordinates of every point, in the order of an image.
func (f *Field) Points() [][]float64 {
	points := make([][]float64, f.points)
	for i := range points {
		points[i] = f.Point(i)
	}
	return points
}

// AppendImage appends the image at v to dst. A bias image holds β̂(u + r·p)/r for each point p of
// the field, where β̂ is the distance along e to the boundary of the recessive polytope. The
// Facets image holds k × n values. It is an error if the field is for another dimension.
func (f *Field) AppendImage(dst []float32, v *View) ([]float32, error) {
	if err := f.fits(v); err != nil {
		return dst, err
	}
	return f.shape.image(f, dst, v), nil
}

func (f *Field) fits(v *View) error {
	if n := v.Polytope.Dim(); f.points > 0 && n != f.spec.Dim || f.shape == &whole {
		return f.spec.Fits(n)
	}
	return nil
}

// AppendNormals appends the unit normals, in the frame, of the active rows that an image shows. A
// mosaic gives each distinct one once, in the order of its tiles. Facets gives one for each active
// row. A kind without [Spec.HasNormals] gives none.
func (f *Field) AppendNormals(dst []float64, image []float32) []float64 {
	if f.shape.normals == nil {
		return dst
	}
	return f.shape.normals(f, dst, image)
}

// Lattice lays a field's points out as Copies grids, each with Side places along each of Dims axes.
// The places are numbered grid by grid, with the first axis slowest.
type Lattice struct {
	Copies, Side, Dims int
	// Points holds the field's point at each place. Grids may share a point.
	Points []int
}

// Lattice returns the field's lattice, if it has one.
func (f *Field) Lattice() (Lattice, bool) {
	if f.shape.lattice == nil {
		return Lattice{}, false
	}
	return f.shape.lattice(f.spec), true
}

// tick returns coordinate i of the lattice on [−1,1].
func (f *Field) tick(i int) float64 {
	half := f.spec.Density / 2
	return float64(i-half) / float64(half)
}
