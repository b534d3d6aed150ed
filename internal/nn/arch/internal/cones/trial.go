package cones

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

// TrialBatch returns, for the self-check of a card, a batch of cones with fewer rows than a team, and with more.
func TrialBatch(t *cuda.Trial) *Batch {
	const dim = 24
	var packer Packer
	sizes := []int{19, 45, 33, 70}
	packer.Reset(len(sizes))
	for _, k := range sizes {
		a, e := make([]float64, k*dim), make([]float64, dim)
		for i := range a {
			a[i] = (t.Rand.NormFloat64() + 0.5) / math.Sqrt(1.25*dim)
		}
		e[0], e[1] = 0.6, 0.8
		label := Label{Slope: 0.1, Weight: 1.5}
		for i := range k {
			label.Sides, label.Rates = append(label.Sides, float64(i%3-1)), append(label.Rates, -0.1*t.Rand.Float64())
		}
		packer.Add(a, e, label)
	}
	batch := packer.Batch()
	batch.Data = t.Holding(batch.Data.Floats())
	return &batch
}
