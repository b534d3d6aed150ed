package control

import (
	"math"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// FISTA runs a fixed number of accelerated projected gradient steps (Beck and Teboulle, 2009) on
// min ‖e − Aᵀλ‖ over λ ≥ 0, from λ = 0. It ranks the rows by their next, unclipped multiplier,
// which also orders those at zero. It holds scratch space, so give each walker its own.
type FISTA struct {
	Iterations int

	dense                      vec.Matrix
	objective                  embedding.Objective
	embedded                   embedding.Matrix
	a, e, d, lambda, y, moment []float64
}

// Advise implements surface.Policy.
func (f *FISTA) Advise(at *surface.Point, advice *surface.Advice) error {
	if s := at.Polytope.Embedding; s != nil {
		f.embedded.Set(s, at.Active)
		f.e, f.d = f.objective.Up(f.e, s, at.Frame.E()), vec.Resize(f.d, s.N)
		f.run(f.d, advice.Scores, &f.embedded, f.e)
		s.Down(advice.Direction, f.d)
	} else {
		f.a = at.Polytope.AppendRows(f.a[:0], at.Active)
		f.dense.Set(f.a, len(at.U))
		f.run(advice.Direction, advice.Scores, &f.dense, at.Frame.E())
	}
	advice.Ranked = true
	return nil
}

// Rank is Advise for normals in the frame. Wrap it in [Pooled] to make a surface.Ranker.
func (f *FISTA) Rank(scores, normals []float64) error {
	n := len(normals) / len(scores)
	f.e, f.d = LastAxis(f.e, n), vec.Resize(f.d, n)
	f.dense.Set(normals, n)
	f.run(f.d, scores, &f.dense, f.e)
	return nil
}

// A matrix multiplies by A and by its transpose.
type matrix interface {
	Dots(dst, x []float64)
	Combine(x, coef []float64)
}

// run sets d = e − Aᵀλ, and the scores of the rows.
func (f *FISTA) run(d, scores []float64, rows matrix, e []float64) {
	k, rates := len(scores), scores
	step := 1 / f.largestEigenvalue(rows, k, d)
	// residual sets d = e − Aᵀλ and rates = Ad.
	residual := func(lambda []float64) {
		rows.Combine(d, lambda)
		for j := range d {
			d[j] = e[j] - d[j]
		}
		rows.Dots(rates, d)
	}

	f.lambda, f.y = vec.Zeros(f.lambda, k), vec.Zeros(f.y, k)
	t := 1.0
	for range f.Iterations {
		residual(f.y)
		next := (1 + math.Sqrt(1+float64(4*t*t))) / 2
		momentum := (t - 1) / next
		var moved uint64
		for i, old := range f.lambda {
			lambda := max(0, f.y[i]+float64(step*rates[i]))
			moved |= (math.Float64bits(lambda) ^ math.Float64bits(old)) | (math.Float64bits(lambda) ^ math.Float64bits(f.y[i]))
			f.lambda[i], f.y[i] = lambda, lambda+float64(momentum*(lambda-old))
		}
		if moved == 0 {
			break // every further iteration would repeat this one, bit for bit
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
func (f *FISTA) largestEigenvalue(rows matrix, k int, work []float64) float64 {
	const iterations, margin = 24, 1.05
	f.moment = vec.Resize(f.moment, k)
	for i := range f.moment {
		f.moment[i] = math.Sin(float64(1 + i*i)) // no structure that an eigenvector could be orthogonal to
	}
	value := 1.0
	for range iterations {
		rows.Combine(work, f.moment)
		rows.Dots(f.moment, work)
		value = vec.Normalize(f.moment)
	}
	return margin * max(value, 1)
}
