package control

import (
	"math"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// FISTA runs a fixed number of accelerated projected gradient steps (Beck and Teboulle, 2009) on
// min ‖e − Aᵀλ‖ over λ ≥ 0, from λ = 0. It ranks the rows by their next, unclipped multiplier,
// which also orders those at zero. It holds scratch space, so give each walker its own.
type FISTA struct {
	Iterations int

	rows                       vec.Matrix
	a, e, d, lambda, y, moment []float64
}

// Advise implements surface.Policy.
func (f *FISTA) Advise(at *surface.Point, advice *surface.Advice) error {
	f.a = appendActive(f.a[:0], at)
	f.run(advice.Direction, advice.Scores, f.a, at.Frame.E())
	advice.Ranked = true
	return nil
}

// Rank is Advise for normals in the frame. Wrap it in [Pooled] to make a surface.Ranker.
func (f *FISTA) Rank(scores, normals []float64) error {
	n := len(normals) / len(scores)
	f.e, f.d = LastAxis(f.e, n), vec.Resize(f.d, n)
	f.run(f.d, scores, normals, f.e)
	return nil
}

// run sets d = e − Aᵀλ, and the scores of the rows a.
func (f *FISTA) run(d, scores, a, e []float64) {
	k, rates := len(scores), scores
	f.rows.Set(a, len(e))
	step := 1 / f.largestEigenvalue(k, d)
	// residual sets d = e − Aᵀλ and rates = Ad.
	residual := func(lambda []float64) {
		f.rows.Combine(d, lambda)
		for j := range d {
			d[j] = e[j] - d[j]
		}
		f.rows.Dots(rates, d)
	}

	f.lambda, f.y = vec.Zeros(f.lambda, k), vec.Zeros(f.y, k)
	t := 1.0
	for range f.Iterations {
		residual(f.y)
		next := (1 + math.Sqrt(1+float64(4*t*t))) / 2
		momentum := (t - 1) / next
		for i, old := range f.lambda {
			f.lambda[i] = max(0, f.y[i]+float64(step*rates[i]))
			f.y[i] = f.lambda[i] + float64(momentum*(f.lambda[i]-old))
		}
		t = next
	}
	residual(f.lambda)
	for i, lambda := range f.lambda {
		scores[i] = lambda + float64(step*rates[i])
	}
}

// largestEigenvalue estimates that of AAᵀ by the power method, from a little above, as the step
// size needs. It is at least 1, since the rows are unit vectors.
func (f *FISTA) largestEigenvalue(k int, work []float64) float64 {
	const iterations, margin = 24, 1.05
	f.moment = vec.Resize(f.moment, k)
	for i := range f.moment {
		f.moment[i] = math.Sin(float64(1 + i*i)) // no structure that an eigenvector could be orthogonal to
	}
	value := 1.0
	for range iterations {
		f.rows.Combine(work, f.moment)
		f.rows.Dots(f.moment, work)
		value = vec.Normalize(f.moment)
	}
	return margin * max(value, 1)
}
