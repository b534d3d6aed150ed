package graph

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// logitLimit keeps the odds finite. A score so far on either side has long decided its rank.
const logitLimit = 70

// odds grows as row j's score moves to the wrong side.
func odds(c *cones.Cone, outputs []float32, j int) float64 {
	logit := -scoreGain * c.Sides[j] * float64(outputs[j*outputCount+outputScore])
	return math.Exp(max(-logitLimit, min(logit, logitLimit)))
}

// oddsSums adds up the odds of the rows that hold d*, and of those that it leaves.
func oddsSums(c *cones.Cone, outputs []float32) (holding, leaving float64) {
	for j, side := range c.Sides {
		if side > 0 {
			holding += odds(c, outputs, j)
		} else if side < 0 {
			leaving += odds(c, outputs, j)
		}
	}
	return holding, leaving
}

// loss gives a cone its weight times
//
//	w.ranking·ln(1 + Σ exp(sⱼ − sᵢ)) + w.size·ln(ν/ν*)
//
// where s are the logits, i runs over the rows that hold d*, and j over those that it leaves. ν* is ν
// at d*, which makes the least loss zero.
func (cpuOps) loss(batch *cones.Batch, totals, next, outputs kernel.Buffer, w lossWeights) {
	for i := range batch.Count {
		c := batch.At(i)
		n := dualsOf(&c, next)
		loss := float64(w.size) * math.Log(n.nu()/math.Sqrt(c.Slope*c.Slope+squareFloor))
		if w.ranking != 0 {
			holding, leaving := oddsSums(&c, c.Rows(outputs, outputCount))
			loss += float64(w.ranking) * math.Log1p(holding*leaving)
		}
		// No d is shorter than d*, but for rounding.
		cosine := (c.Slope - vec.Dot(n.lambda, c.Rates)) / math.Sqrt(max(1-*n.gain, c.Slope*c.Slope))
		totals.Floats()[2*i], totals.Floats()[2*i+1] = float32(c.Weight*loss), w.cosine*float32(min(cosine, 1))
	}
}

// gradientFloor is the size under which a score's gradient is dropped, before it turns denormal.
const gradientFloor = 1e-15

// rankingBack sets the scores' gradients, for the ranking term times weight.
func rankingBack(c *cones.Cone, doutputs, outputs []float32, weight float64) {
	clear(doutputs)
	if weight == 0 {
		return
	}
	holding, leaving := oddsSums(c, outputs)
	factor := weight * scoreGain / (1 + holding*leaving)
	for j, side := range c.Sides {
		others := holding
		if side > 0 {
			others = leaving
		}
		if d := factor * odds(c, outputs, j) * others; d > gradientFloor {
			doutputs[j*outputCount+outputScore] = float32(-side * d)
		}
	}
}
