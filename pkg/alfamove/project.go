package alfamove

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Projector projects a vector onto the cone of given rows, with no walk and no polytope. The zero
// value is ready, and allocates nothing once its buffers have grown. Use one for each goroutine.
type Projector struct {
	cone        cone
	rows        []int
	multipliers []float64
}

// Project returns the projection d = e − Σλᵢaᵢ of the unit vector e onto {d : ⟨aᵢ,d⟩ ≤ 0}, and the
// multipliers λ ≥ 0 in the order of the rows. normals holds the k unit rows aᵢ, one after another.
// d is not normalised, and is exactly zero if no direction in the cone ascends. Both results are
// valid until the next call.
func (p *Projector) Project(e, normals []float64) (d, multipliers []float64, err error) {
	n := len(e)
	if n == 0 || len(normals)%n != 0 {
		return nil, nil, fmt.Errorf("%d values are not a whole number of rows of length %d", len(normals), n)
	}
	k := len(normals) / n
	p.rows, p.multipliers = vec.Resize(p.rows, k), vec.Zeros(p.multipliers, k)
	for i := range p.rows {
		p.rows[i] = i
	}
	p.cone.reset(n)
	// The offsets of a cone are zero, as the multipliers still are.
	if err := p.cone.project(&lp.Polytope{A: normals, B: p.multipliers, C: e}, e, p.rows); err != nil {
		return nil, nil, err
	}
	for at, i := range p.cone.binding.IDs {
		p.multipliers[i] = p.cone.lambda[at]
	}
	return p.cone.d, p.multipliers, nil
}
