package cones

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A stored image is rounded to float32, which moves ‖d*‖ by about 1e-7 of the largest
	// multiplier. Below minSlope times that multiplier, the label no longer fits the image.
	minSlope = 1e-5
	// d* leaves a row if its rate along it is below −leavingRate, which is clear of that rounding.
	leavingRate = 1e-6
	// slopeKnee is the ‖d*‖ below which a point's weight stops growing.
	slopeKnee = 0.01
)

// Rankable reports whether a ranking of the rows of a facets image can be wrong: some rows hold d*, and it leaves others.
func Rankable(e *nn.Example) bool {
	if e.Optimal || e.Active < 2 {
		return false
	}
	largest := slices.Max(e.Multipliers)
	if largest <= 0 || e.Slope < minSlope*max(1, largest) {
		return false
	}
	for i, lambda := range e.Multipliers {
		if lambda == 0 && rate(e, i) < -leavingRate {
			return true
		}
	}
	return false
}

// rate returns the product of active row i with the exact direction.
func rate(e *nn.Example, i int) float64 {
	sum := 0.0
	for j, a := range e.Image[i*int(e.Dim):][:e.Dim] {
		sum += float64(a) * float64(e.Direction[j])
	}
	return sum
}

// Importance weights a point by its nearness to the optimum, where walks stop falsely. It runs
// from 0.3 where ‖d*‖ = 1 to 3 where it vanishes.
func Importance(e *nn.Example) float64 { return 0.3 / math.Sqrt(float64(e.Slope)+slopeKnee) }

// A Loader turns examples into cones, reusing its memory.
type Loader struct {
	packer Packer
	a, e   []float64
	label  Label
}

// Pack returns the batch, which holds until the next call. weight gives the factor of an example's loss.
func (l *Loader) Pack(examples []nn.Example, weight func(*nn.Example) float64) Batch {
	l.packer.Reset(len(examples))
	for i := range examples {
		x, label := &examples[i], &l.label
		l.a, l.e = vec.Resize(l.a, len(x.Image)), vec.Zeros(l.e, int(x.Dim))
		for j, a := range x.Image {
			l.a[j] = float64(a)
		}
		l.e[x.Dim-1] = 1 // images are in the frame
		label.Slope, label.Weight = float64(x.Slope), weight(x)
		label.Rates, label.Sides = vec.Zeros(label.Rates, int(x.Active)), vec.Zeros(label.Sides, int(x.Active))
		for j, lambda := range x.Multipliers {
			if lambda > 0 {
				label.Sides[j] = 1
			} else if r := rate(x, j); r < -leavingRate {
				label.Rates[j], label.Sides[j] = r, -1
			}
		}
		l.packer.Add(l.a, l.e, *label)
	}
	return l.packer.Batch()
}
