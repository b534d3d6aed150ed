package alfamove

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Draw returns the problem with random start number i, as a pure function of its arguments. The
// objective is moved in a random direction by perturb times its length, which can make it
// unbounded. The result shares A and B with p. A start from which rounding keeps the exact walk from
// the optimum, as in a box of 1e18, is drawn again nearer to it, and at last replaced by p.Start.
func (p *Prepared) Draw(seedValue uint64, i int, perturb float64) (*lp.Instance, error) {
	if !(perturb >= 0) || math.IsInf(perturb, 1) {
		return nil, fmt.Errorf("the perturbation %v is not allowed: it must be finite, and 0 or more", perturb)
	}
	ctx := context.Background()
	for _, radius := range []float64{math.Inf(1), farDistance} {
		in, err := p.draw(ctx, seed.New(seedValue, seed.Starts, i), perturb, radius)
		if err == nil && p.reachesOptimum(ctx, in.Start) {
			return in, nil
		}
	}
	in := &lp.Instance{Polytope: p.Polytope, Start: slices.Clone(p.Start)}
	in.C = p.perturbed(seed.New(seedValue, seed.Starts, i), perturb)
	if start, err := rise(ctx, &in.Polytope, in.Start); err == nil && vec.MaxAbs(start) <= farDistance {
		in.Start = start
	}
	return in, nil
}

func (p *Prepared) draw(ctx context.Context, rng *rand.Rand, perturb, radius float64) (*lp.Instance, error) {
	// Walks find their way where a random ray would be blocked at once, as in an empty interior,
	// and a mix of their ends lies well inside.
	in := &lp.Instance{Polytope: p.Polytope, Start: towards(p.Start, p.best, rng.Float64()/2)}
	for _, farthest := range []float64{1, 0.5} {
		in.C = randomDirection(rng, p.Dim())
		end, err := p.wander(ctx, &in.Polytope, in.Start, radius)
		if err != nil {
			return nil, err
		}
		in.Start = towards(in.Start, end, farthest*(0.2+float64(0.8*rng.Float64())))
	}
	in.C = p.perturbed(rng, perturb)
	var err error
	in.Start, err = rise(ctx, &in.Polytope, in.Start)
	return in, err
}

func (p *Prepared) perturbed(rng *rand.Rand, perturb float64) []float64 {
	c := slices.Clone(p.C)
	if length := vec.Norm(c); length > 0 {
		perturb *= length
	}
	vec.AddScaled(c, perturb, randomDirection(rng, len(c)))
	return c
}

var errTooFar = errors.New("the step is too long")

// wander returns the end of the exact walk from start. A step longer than radius counts as a ray,
// and a ray is followed for about the optimum's distance from the origin.
func (p *Prepared) wander(ctx context.Context, polytope *lp.Polytope, start []float64, radius float64) ([]float64, error) {
	end, step := slices.Clone(start), make([]float64, len(start))
	walker := surface.Walker{Policy: &Exact{}, Visit: func(at *surface.Point, _ *surface.Advice) error {
		copy(step, at.U)
		vec.AddScaled(step, -1, end)
		if vec.Normalize(step) > radius {
			return errTooFar
		}
		copy(end, at.U)
		return nil
	}}
	result, err := walker.Walk(ctx, polytope, start)
	switch {
	case errors.Is(err, errTooFar):
		vec.AddScaled(end, min(1+vec.Norm(p.best), radius), step)
	case err != nil:
		return nil, err
	case result.Stop == surface.Unbounded:
		vec.AddScaled(end, 1+vec.Norm(p.best), result.Ray)
	}
	return end, nil
}

func randomDirection(rng *rand.Rand, n int) []float64 {
	d := make([]float64, n)
	for j := range d {
		d[j] = repro.Normal(rng)
	}
	vec.Normalize(d)
	return d
}

// towards returns the point at this fraction of the way between two others.
func towards(from, to []float64, fraction float64) []float64 {
	x := slices.Clone(from)
	vec.Scale(x, 1-fraction)
	vec.AddScaled(x, fraction, to)
	return x
}
