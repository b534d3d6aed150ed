package kernel

import (
	"math"

	"github.com/surfmove/surfmove/internal/vec"
)

const (
	// scoreGain makes a score, from −1 to 1, into a logit.
	scoreGain = 8
	// excessFloor is the share by which ‖d‖² may exceed ‖d*‖² before the loss grows as its logarithm.
	excessFloor = 0.01
)

// FacetLoss implements Device. With the logits s, a cone's loss is its weight times
//
//	ln(1 + Σ exp(sⱼ − sᵢ)) + ½ ln(1 + (‖d‖²/‖d*‖² − 1)/excessFloor)
//
// where i runs over the rows that hold d* and j over those that it leaves. The first term is small
// when every i outranks every j, which is when the faces decoding gives d*.
func (*CPU) FacetLoss(cones *Cones, tally, next, gates Buffer, s FacetShares) {
	for i := range cones.Count {
		c := cones.at(i)
		n, y := c.state(next), c.rows(gates, FacetGates)
		var holding, leaving float64
		for i, side := range c.sides {
			odds := c.odds(y, i)
			holding, leaving = holding+keep(odds, indicator(side > 0)), leaving+keep(odds, indicator(side < 0))
		}
		loss := math.Log1p(holding*leaving) + math.Log1p(c.excess(&n)/excessFloor)/2
		cosine := (c.slope - vec.Dot(n.lambda, c.rates)) / math.Sqrt(n.square())
		tally.host[2*i], tally.host[2*i+1] = s.Loss*float32(c.weight*loss), s.Cosine*float32(min(cosine, 1))
	}
}

// odds grows as row i's score moves to the wrong side.
func (c *cone) odds(gates []float32, i int) float64 {
	return math.Exp(-scoreGain * c.sides[i] * float64(gates[i*FacetGates+GateScore]))
}

func (c *cone) excess(n *facetState) float64 { return max(0, n.square()/(c.slope*c.slope)-1) }

// lossBack sets the scores' gradients in dy for the loss times share, and returns that of n.gain.
func (c *cone) lossBack(dy, y []float32, n *facetState, odds []float64, share float64) float64 {
	var holding, leaving float64
	for i, side := range c.sides {
		odds[i] = c.odds(y, i)
		holding, leaving = holding+keep(odds[i], indicator(side > 0)), leaving+keep(odds[i], indicator(side < 0))
	}
	share *= c.weight
	factor := share * scoreGain / (1 + holding*leaving)
	for i, side := range c.sides {
		others := keep(holding, indicator(side < 0)) - keep(leaving, indicator(side > 0))
		dy[i*FacetGates+GateScore] = float32(factor * odds[i] * others)
	}
	if excess := c.excess(n); excess > 0 && n.gain < 1 {
		return -share / (2 * (excessFloor + excess) * c.slope * c.slope)
	}
	return 0
}
