package lp

import (
	"errors"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// drawBalanced is a production plan: n bounded activities, and for each row one more quantity,
// which a balance equation ties to a few earlier ones and which has one bound. The equations are
// then removed through an orthonormal basis of their null space, as they are from a user's problem.
// That leaves dense rows, with degenerate vertices where several quantities run out together.
func drawBalanced(in *Instance, rng repro.Rand, n, rows int) error {
	plan, yields := drawPlan(rng, n, n+rows)
	var null vec.Basis
	null.Reset(len(plan))
	for _, yield := range yields {
		vec.Normalize(yield)
		independent := null.Add(0, yield)
		if !independent {
			return errors.New("the balance equations are too ill-conditioned: ask for fewer rows")
		}
	}

	a := make([]float64, n)
	for i, level := range plan {
		for j := range a {
			a[j] = null.Axis(j)[i]
		}
		vec.AddScaled(in.Start, level, a)
		if i == 0 || rng.Float64() < 0.3 {
			vec.AddScaled(in.C, repro.Normal(rng.Rand), a)
		}
		capped := i < n || rng.Float64() < 0.3
		if i < n {
			in.addRow(a, level*repro.Pow(10, uniform(rng, 1, 2)))
		} else if capped {
			in.addRow(a, level*uniform(rng, 1.2, 4))
		}
		if i < n || !capped {
			vec.Scale(a, -1)
			in.addRow(a, 0)
		}
	}
	in.leaveCentre(rng)
	return nil
}

// drawPlan returns positive levels of all quantities, and for each of the first n how much of every
// quantity one unit of it yields.
func drawPlan(rng repro.Rand, n, quantities int) (plan []float64, yields [][]float64) {
	plan, yields = make([]float64, quantities), make([][]float64, n)
	for j := range yields {
		yields[j] = make([]float64, quantities)
		plan[j], yields[j][j] = repro.Pow(10, uniform(rng, -1, 1)), 1
	}
	for i := n; i < quantities; i++ {
		size := repro.Pow(10, uniform(rng, -1, 1))
		// Each term is a fraction of size at the plan. What is consumed is less than what is supplied.
		fractions := []float64{1, -uniform(rng, 0.1, 0.6), uniform(rng, 0.05, 1), -uniform(rng, 0.02, 0.3)}
		for _, fraction := range fractions[:2+rng.IntN(3)] {
			from := rng.IntN(i)
			plan[i] += float64(fraction * size)
			for _, yield := range yields {
				yield[i] += float64(fraction * size / plan[from] * yield[from])
			}
		}
	}
	return plan, yields
}
