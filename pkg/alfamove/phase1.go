package alfamove

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// phaseIResult is the outcome of the search for a first feasible point.
type phaseIResult struct {
	point []float64
	steps int
	// conflict lists rows that no point meets together, the weightiest first. It is empty if point
	// is feasible.
	conflict []int
}

// phaseI walks from u to a feasible point, on the problem with one more variable: minimise the worst
// violation t, subject to ⟨aᵢ,x⟩ − t ≤ bᵢ and t ≥ 0.
//
// The point (u, its worst violation) is feasible there, and the rows (aᵢ, −1)/√2 are of unit length.
// If the walk reaches t = 0, its x is feasible. If it ends at t > 0, the objective (0, −1) is a
// combination Σλᵢ(aᵢ, −1)/√2 of binding rows, with λ > 0. Then Σλᵢaᵢ = 0, while ⟨aᵢ,x⟩ − t = bᵢ gives
// Σλᵢbᵢ = −tΣλᵢ < 0: these rows add up to 0 ≤ a negative number, so they conflict.
func phaseI(ctx context.Context, p *lp.Polytope, u []float64) (phaseIResult, error) {
	n, m := p.Dim(), p.Rows()
	heights := make([]float64, m)
	vec.Dots(heights, p.A, u)
	worst := 0.0
	for i, b := range p.B {
		if excess := heights[i] - b; excess > onRowRelTol*math.Abs(b) {
			worst = max(worst, excess)
		}
	}
	if worst == 0 {
		return phaseIResult{point: u}, nil
	}

	lifted := lp.Polytope{A: make([]float64, (m+1)*(n+1)), B: make([]float64, m+1), C: make([]float64, n+1)}
	for i, b := range p.B {
		row := lifted.Row(i)
		copy(row, p.Row(i))
		row[n] = -1
		vec.Scale(row, 1/math.Sqrt2)
		lifted.B[i] = b / math.Sqrt2
	}
	lifted.Row(m)[n], lifted.C[n] = -1, -1

	var exact Exact
	arrived := false
	walker := surface.Walker{Policy: surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		arrived = at.Slack[m] == 0
		if arrived {
			advice.Optimal = true
			return nil
		}
		return exact.Advise(at, advice)
	})}
	result, err := walkFrom(ctx, &walker, &lifted, append(slices.Clone(u), worst))
	if err != nil {
		return phaseIResult{}, err
	}
	found := phaseIResult{point: result.End[:n], steps: result.Steps}
	if lambda := exact.cone.lambda; !arrived && len(lambda) > 0 {
		found.conflict = exact.cone.binding.IDs
		heaviest := slices.Index(lambda, slices.Max(lambda))
		found.conflict[0], found.conflict[heaviest] = found.conflict[heaviest], found.conflict[0]
	}
	return found, nil
}

// A point that exceeds a row by no more than onRowRelTol of its offset lies on it.
const onRowRelTol = 1e-14

// rise moves a feasible point along the objective onto the boundary of the recessive polytope,
// where the method's walks begin. It stays if there is none.
func rise(ctx context.Context, p *lp.Polytope, u []float64) ([]float64, error) {
	walker := surface.Walker{MaxSteps: 1, Policy: surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		if !slices.ContainsFunc(at.Active, at.Recessive) {
			copy(advice.Direction, at.Frame.E())
		}
		advice.Literal = true
		return nil
	})}
	result, err := walker.Walk(ctx, p, u)
	return result.End, err
}
