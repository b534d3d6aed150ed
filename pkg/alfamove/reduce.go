package alfamove

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A unit row whose part in the equalities' null space is shorter than constantLength is
	// constant there.
	constantLength = 1e-10
	// So is an objective, below constantObjective.
	constantObjective = 1e-14
)

// reduction is a problem in the method's form. Bounds and ranges are rows of the polytope, and the
// equalities are gone: its point u stands for x = origin + scale ⊙ (Z·u), where the columns of Z
// are an orthonormal basis of their null space.
type reduction struct {
	*system
	polytope lp.Polytope
	sides    []side // for each row of the polytope
	constant []side // sides that no u can change

	equalities face
	origin     []float64
	z          []float64 // n × Dim, or nil for the identity
}

// reduce builds its polytope in the memory of spare. Its only error is that of ctx.
func reduce(ctx context.Context, p *lp.Problem, scale []float64, spare lp.Polytope) (*reduction, error) {
	n := len(p.Columns)
	r := &reduction{system: &system{Problem: p, scale: scale}, origin: make([]float64, n)}
	eliminated, err := r.eliminate(ctx, nil)
	if err != nil {
		return nil, err
	}
	dim := n - len(r.equalities.sides)

	row := make([]float64, n)
	r.polytope.C = vec.Resize(spare.C, dim)
	r.setObjective(row)

	sides := make([]side, 0, r.constraints())
	for constraint := range r.constraints() {
		if !eliminated[constraint] {
			sides = r.appendSides(sides, constraint)
		}
	}
	r.polytope.A, r.polytope.B = vec.Resize(spare.A, len(sides)*dim)[:0], vec.Resize(spare.B, len(sides))[:0]
	r.sides = sides[:0]
	for _, s := range sides {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.addSide(s, row)
	}
	return r, nil
}

func (r *reduction) setObjective(work []float64) {
	r.costs(work)
	for j := range work {
		work[j] *= r.scale[j]
	}
	r.project(r.polytope.C, work)
	if vec.MaxAbs(r.polytope.C) <= constantObjective*vec.MaxAbs(work) {
		clear(r.polytope.C)
	}
}

// eliminate finds the origin and Z, and marks the equalities that they stand for. It takes those
// that among marks, or with nil all.
func (r *reduction) eliminate(ctx context.Context, among []bool) (eliminated []bool, err error) {
	r.equalities.reset(r.system)
	eliminated = make([]bool, r.constraints())
	// Fixed columns come first, which keeps them exact.
	for constraint := r.constraints() - 1; constraint >= 0; constraint-- {
		if lower, upper := r.limits(constraint); lower == upper && (among == nil || among[constraint]) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			eliminated[constraint] = r.equalities.add(side{Constraint: constraint, Sign: 0})
		}
	}
	if len(r.equalities.sides) > 0 {
		r.equalities.land(r.origin)
		r.z, err = r.equalities.basis.Complement(ctx)
	}
	return eliminated, err
}

func (r *reduction) addSide(s side, work []float64) {
	p := &r.polytope
	normal := p.A[len(p.A):][:p.Dim()]
	length, projected := r.normal(normal, work, s.Constraint)
	slack := r.limit(s)
	if r.z != nil {
		slack = r.residual(s.Constraint, slack, r.origin)
	}
	b := s.Sign * slack / length / projected
	if length == 0 || projected <= constantLength || math.IsInf(b, 0) {
		r.constant = append(r.constant, s)
		return
	}
	if s.Sign < 0 {
		vec.Scale(normal, -1)
	}
	p.A, p.B, r.sides = p.A[:len(p.A)+p.Dim()], append(p.B, b), append(r.sides, s)
}

// normal sets u to the constraint's unit normal in the polytope. It returns the length of its row,
// and the share of that which is left in the null space.
func (r *reduction) normal(u, work []float64, constraint int) (length, projected float64) {
	if r.z == nil {
		return r.unitRow(u, constraint), 1
	}
	length = r.unitRow(work, constraint)
	r.project(u, work)
	return length, vec.Normalize(u)
}

// project sets u to Zᵀv.
func (r *reduction) project(u, v []float64) {
	if r.z == nil {
		copy(u, v)
		return
	}
	clear(u)
	vec.CombineFew(u, v, r.z)
}

// direction returns the user's vector for a direction in the polytope.
func (r *reduction) direction(d []float64) []float64 {
	x := make([]float64, len(r.origin))
	copy(x, d)
	if r.z != nil {
		vec.Dots(x, r.z, d)
	}
	for j := range x {
		x[j] *= r.scale[j]
	}
	return x
}

// point returns the user's x for a point of the polytope.
func (r *reduction) point(u []float64) []float64 {
	x := r.direction(u)
	vec.AddScaled(x, 1, r.origin)
	return x
}

// nearest returns the point of the polytope's space that is nearest to the user's x.
func (r *reduction) nearest(x []float64) []float64 {
	x, u := slices.Clone(x), make([]float64, r.polytope.Dim())
	for j := range x {
		x[j] = (x[j] - r.origin[j]) / r.scale[j]
	}
	r.project(u, x)
	return u
}

// begin returns the point nearest to x or, without one, to the origin moved into the bounds.
func (r *reduction) begin(x []float64) []float64 {
	if x == nil {
		x = make([]float64, len(r.Columns))
		r.clamp(x)
	}
	return r.nearest(x)
}

// violatedAtOrigin reports whether the origin clearly violates a side. A violation that may be the
// origin's own rounding is left for the final proof to find.
func (r *reduction) violatedAtOrigin(s side) bool {
	size := 0.0
	for _, t := range r.terms(s.Constraint) {
		size += math.Abs(t.Value)
	}
	return s.Sign*r.residual(s.Constraint, r.limit(s), r.origin) < -constantLength*size*vec.MaxAbs(r.origin)
}

// sidesOf appends the sides that these rows of the polytope stand for.
func sidesOf(dst, sides []side, rows []int) []side {
	for _, i := range rows {
		dst = append(dst, sides[i])
	}
	return dst
}
