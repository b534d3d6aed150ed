package alfamove

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/certify"
	"github.com/surfmove/surfmove/internal/seed"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Prepared is a user's problem in the method's form, ready to be walked by any policy. Its dimension
// is that of the equalities' null space, which may be 0 or 1, and its objective may be zero there.
// It is safe for concurrent use.
type Prepared struct {
	lp.Instance
	// Optimum is the certified maximum of Instance.Objective.
	Optimum float64
	// Solution is the exact solver's answer, in the user's terms.
	Solution *Solution

	offset, sense float64
	best          []float64
}

// Prepare brings p to the method's form, with a start on the surface. It is an error if p has no
// certified optimum.
func Prepare(ctx context.Context, p *lp.Problem) (*Prepared, error) {
	solution, err := Solve(ctx, p, Options{})
	switch {
	case err != nil:
		return nil, err
	case !solution.Status.Verdict():
		return nil, fmt.Errorf("the problem has no certified optimum: %s", solution.Reason)
	case solution.Status != Optimal:
		return nil, fmt.Errorf("the problem is %s, so it has no optimum to walk to", solution.Status)
	}
	r := reduce(p, ownUnits(p))
	found, err := enter(ctx, &r.polytope, r.begin(p.Start))
	if err != nil {
		return nil, err
	}
	start, err := rise(ctx, &r.polytope, found.point)
	if err != nil {
		return nil, fmt.Errorf("the problem is too badly scaled to be walked in its own units: %w", err)
	}
	prepared := &Prepared{Instance: lp.Instance{Polytope: r.polytope, Start: start}, Solution: solution,
		offset: p.Objective(r.origin), sense: certify.Sense(p), best: r.nearest(solution.X)}
	prepared.Optimum = r.polytope.Objective(prepared.best)
	return prepared, nil
}

// Objective returns the user's objective at a point of the polytope, in its own sense.
func (p *Prepared) Objective(u []float64) float64 {
	return p.offset + p.sense*p.Instance.Objective(u)
}

// Draw returns the problem with random start number i, as a pure function of its arguments. The
// objective is moved in a random direction by perturb times its length, which can make it
// unbounded. The result shares A and B with p.
func (p *Prepared) Draw(seedValue uint64, i int, perturb float64) (*lp.Instance, error) {
	if !(perturb >= 0) || math.IsInf(perturb, 1) {
		return nil, fmt.Errorf("the perturbation %v is not allowed: it must be finite, and 0 or more", perturb)
	}
	rng := seed.New(seedValue, seed.Starts, i)
	direction := func() []float64 {
		d := make([]float64, p.Dim())
		for j := range d {
			d[j] = rng.NormFloat64()
		}
		vec.Normalize(d)
		return d
	}
	towards := func(from, to []float64, share float64) []float64 {
		x := slices.Clone(from)
		vec.Scale(x, 1-share)
		vec.AddScaled(x, share, to)
		return x
	}

	// Walks find their way where a random ray would be blocked at once, as in an empty interior,
	// and a mix of their ends lies well inside.
	in := &lp.Instance{Polytope: p.Polytope, Start: towards(p.Start, p.best, rng.Float64()/2)}
	walker := surface.Walker{Policy: &Exact{}}
	for _, farthest := range []float64{1, 0.5} {
		in.C = direction()
		result, err := walker.Walk(context.Background(), &in.Polytope, in.Start)
		if err != nil {
			return nil, err
		}
		end := slices.Clone(result.End)
		if result.Stop == surface.Unbounded {
			vec.AddScaled(end, 1+vec.Norm(p.best), result.Ray)
		}
		in.Start = towards(in.Start, end, farthest*(0.2+0.8*rng.Float64()))
	}

	in.C = slices.Clone(p.C)
	if length := vec.Norm(p.C); length > 0 {
		perturb *= length
	}
	vec.AddScaled(in.C, perturb, direction())
	var err error
	in.Start, err = rise(context.Background(), &in.Polytope, in.Start)
	return in, err
}
