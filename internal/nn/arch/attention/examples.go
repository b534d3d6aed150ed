package attention

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/pkg/field"
)

// Selector keeps the points that have a direction to learn, and notes their field. A facets image
// becomes the rows that images are drawn from.
func (*network) Selector(f *field.Field) func(*nn.Example) bool {
	return func(e *nn.Example) bool {
		e.Field = f
		if !f.Spec().HasPoints() {
			e.Rows, e.Image = e.Image, nil
		}
		return !e.Optimal && e.Dim >= 2 && e.Active > 0 && e.Slope > minSlope
	}
}

// minSlope is the ‖d*‖ below which the rounding of stored rows can change the exact direction.
const minSlope = 1e-5

// importance weights a point by what a poor answer costs there. Only at a vertex can it end the
// walk, and most easily near the optimum. Elsewhere it bends the path.
func importance(e *nn.Example) float64 {
	weight := 1.0
	if share := float64(e.Active) / float64(e.Dim); share < 1 {
		weight = 0.02 + 0.3*share*share
	}
	return weight * min(cones.Importance(e), 1.5)
}

// Batches weights each point by its importance in validation, and draws by it in training.
func (*network) Batches(examples []nn.Example, size int, rng *rand.Rand) [][]nn.Example {
	var sum, most float64
	for i := range examples {
		weight := importance(&examples[i])
		sum, most = sum+weight, max(most, weight)
	}
	kept := examples[:0]
	for _, e := range examples {
		switch weight := importance(&e); {
		case rng == nil:
			e.Weight = float32(weight * float64(len(examples)) / sum)
		case rng.Float64()*most < weight:
			e.Weight = 1
		default:
			continue
		}
		kept = append(kept, e)
	}
	return nn.EvenBatches(kept, size)
}
