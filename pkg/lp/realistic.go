package lp

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// drawSparse cuts the unit box by rows of two to five terms, most of them positive.
func drawSparse(in *Instance, rng repro.Rand, n, rows int) error {
	a := make([]float64, n)
	for j := range n {
		in.Start[j] = uniform(rng, 0.1, 0.5)
		if j == 0 || rng.Float64() < 0.7 {
			in.C[j] = repro.Normal(rng.Rand) + 0.5
		}
	}
	for range rows {
		clear(a)
		for range 2 + rng.IntN(4) {
			a[rng.IntN(n)] = math.Copysign(repro.Exp(0.7*repro.Normal(rng.Rand)), float64(rng.Float64())-0.3)
		}
		in.addRow(a, vec.Dot(a, in.Start)+float64(uniform(rng, 0.05, 0.5)*vec.Norm(a)))
	}
	in.addBox(1)
	in.leaveCentre(rng)
	return nil
}

// drawDegenerate cuts the unit box by packing rows Σxⱼ ≤ 1 and precedence rows xᵢ ≤ xⱼ, which
// meet at the box's corners in far greater numbers than n.
func drawDegenerate(in *Instance, rng repro.Rand, n, rows int) error {
	const widestPacking = 4
	a := make([]float64, n)
	for j := range n {
		in.Start[j] = uniform(rng, 0.01, 0.99) / widestPacking
		in.C[j] = float64(1+rng.IntN(9)) * math.Copysign(1, float64(rng.Float64())-0.25)
	}
	for range rows {
		clear(a)
		i := rng.IntN(n)
		j := (i + 1 + rng.IntN(n-1)) % n
		if rng.IntN(3) == 0 {
			a[i] = math.Copysign(1, in.Start[j]-in.Start[i])
			a[j] = -a[i]
			in.addRow(a, 0)
			continue
		}
		a[i], a[j] = 1, 1
		for range rng.IntN(widestPacking - 1) {
			a[rng.IntN(n)] = 1
		}
		in.addRow(a, 1)
	}
	in.addBox(1)
	in.leaveCentre(rng)
	return nil
}

// drawParallel is like drawSphere, but its rows come in bundles that differ by 10⁻⁴ to 10⁻¹.
func drawParallel(in *Instance, rng repro.Rand, n, rows int) error {
	centre, a := make([]float64, n), make([]float64, n)
	for in.Rows() < rows {
		unit(rng, centre)
		b, spread := uniform(rng, 1, 1.5), repro.Pow(10, uniform(rng, -4, -1))
		for range min(1+rng.IntN(4), rows-in.Rows()) {
			vec.Scale(unit(rng, a), spread)
			vec.AddScaled(a, 1, centre)
			in.addRow(a, b+float64(0.3*spread*rng.Float64()))
		}
	}
	in.finishRound(rng)
	return nil
}

// drawScaled is drawSparse with each variable in a unit of its own, up to 10⁴ apart.
func drawScaled(in *Instance, rng repro.Rand, n, rows int) error {
	if err := drawSparse(in, rng, n, rows); err != nil {
		return err
	}
	decades := uniform(rng, 0.5, 2)
	for j := range n {
		scale := repro.Pow(10, uniform(rng, -decades, decades))
		in.C[j] *= scale
		in.Start[j] /= scale
		for i := range in.B {
			in.Row(i)[j] *= scale
		}
	}
	for i := range in.B {
		in.B[i] /= vec.Normalize(in.Row(i))
	}
	in.advance(in.Start, in.C, 1) // scaling changes which rows are recessive
	return nil
}
