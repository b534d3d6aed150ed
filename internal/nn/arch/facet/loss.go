package facet

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// scoreGain makes a score, from −1 to 1, into a logit.
	scoreGain = 8
	// excessFloor is the share by which ‖d‖² may exceed ‖d*‖² before the loss grows as its logarithm.
	excessFloor = 0.01
)

// loss implements ops. With the logits s, a cone's loss is its weight times
//
//	ln(1 + Σ exp(sⱼ − sᵢ)) + ½ ln(1 + (‖d‖²/‖d*‖² − 1)/excessFloor)
//
// where i runs over the rows that hold d* and j over those that it leaves. The first term is small
// when every i outranks every j, which is when the faces decoding gives d*.
func (cpuOps) loss(batch *cones.Batch, totals, next, gates kernel.Buffer, s lossWeights) {
	for i := range batch.Count {
		c := cone{batch.At(i)}
		n, y := c.state(next), c.Rows(gates, gateCount)
		var holding, leaving float64
		for i, side := range c.Sides {
			odds := c.odds(y, i)
			holding, leaving = holding+keep(odds, indicator(side > 0)), leaving+keep(odds, indicator(side < 0))
		}
		loss := math.Log1p(holding*leaving) + math.Log1p(c.excess(&n)/excessFloor)/2
		cosine := (c.Slope - vec.Dot(n.lambda, c.Rates)) / math.Sqrt(n.square())
		totals.Floats()[2*i], totals.Floats()[2*i+1] = s.Loss*float32(c.Weight*loss), s.Cosine*float32(min(cosine, 1))
	}
}

// odds grows as row i's score moves to the wrong side.
func (c *cone) odds(gates []float32, i int) float64 {
	return math.Exp(-scoreGain * c.Sides[i] * float64(gates[i*gateCount+gateScore]))
}

func (c *cone) excess(n *roundState) float64 { return max(0, n.square()/(c.Slope*c.Slope)-1) }

// lossBack sets the scores' gradients in dy for the loss times weight, and returns that of n.gain.
func (c *cone) lossBack(dy, y []float32, n *roundState, odds []float64, weight float64) float64 {
	var holding, leaving float64
	for i, side := range c.Sides {
		odds[i] = c.odds(y, i)
		holding, leaving = holding+keep(odds[i], indicator(side > 0)), leaving+keep(odds[i], indicator(side < 0))
	}
	weight *= c.Weight
	factor := weight * scoreGain / (1 + holding*leaving)
	for i, side := range c.Sides {
		others := keep(holding, indicator(side < 0)) - keep(leaving, indicator(side > 0))
		dy[i*gateCount+gateScore] = float32(factor * odds[i] * others)
	}
	if excess := c.excess(n); excess > 0 && n.gain < 1 {
		return -weight / (2 * (excessFloor + excess) * c.Slope * c.Slope)
	}
	return 0
}
