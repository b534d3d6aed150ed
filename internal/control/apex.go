package control

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// The iteration meets the cone only in the limit. It ends when no rate is above apexRelTol·‖d‖,
	// which is less than blocks a walk.
	apexRelTol = 1e-10
	// A d shorter than apexZeroLength is on its way to zero.
	apexZeroLength = 1e-9
	// apexIterations ends it in a very narrow cone, where d still violates rows slightly.
	apexIterations = 20_000
)

// Apex gives the direction of the apex method (Sokolinsky and Sokolinskaya, 2023,
// doi:10.3390/math11071654): a pseudoprojection of e onto the cone of the active rows. From d = e
// it subtracts the mean of ⟨aᵢ,d⟩aᵢ over the violated rows until there are none. The result is
// feasible, but it is not the nearest point, and need not be zero at an optimum.
//
// The zero value is ready. It holds scratch space, so give each goroutine its own.
type Apex struct {
	a, d, lambda, steps []float64
}

// Advise implements surface.Policy.
func (x *Apex) Advise(at *surface.Point, advice *surface.Advice) error {
	d, _ := x.At(at)
	copy(advice.Direction, d)
	return nil
}

// At returns d = e − Aᵀλ, in the problem's coordinates and not normalised, and λ ≥ 0 in the order of
// the active rows. Both last until the next call.
func (x *Apex) At(at *surface.Point) (d, lambda []float64) {
	k := len(at.Active)
	x.a, x.d = at.Polytope.AppendRows(x.a[:0], at.Active), append(x.d[:0], at.Frame.E()...)
	x.lambda, x.steps = vec.Zeros(x.lambda, k), vec.Resize(x.steps, k)
	for range apexIterations {
		length := vec.Norm(x.d)
		if length < apexZeroLength {
			clear(x.d)
			break
		}
		vec.Dots(x.steps, x.a, x.d)
		violated, worst := 0, 0.0
		for _, rate := range x.steps {
			if rate > 0 {
				violated, worst = violated+1, max(worst, rate)
			}
		}
		if worst <= apexRelTol*length {
			break
		}
		for i, rate := range x.steps {
			x.steps[i] = -max(rate, 0) / float64(violated)
			x.lambda[i] -= x.steps[i]
		}
		vec.Combine(x.d, x.steps, x.a)
	}
	return x.d, x.lambda
}
