package facet

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

func TestTheProofFindsTheLeastEigenvalueOfTheFreeRows(t *testing.T) {
	rng := nntest.Random()
	for k := 2; k <= provedRows; k += 9 {
		a := nntest.Widen(nntest.Gaussians(rng, k*k))
		for row := range slices.Chunk(a, k) {
			vec.Normalize(row)
		}
		var packer cones.Packer
		packer.Reset(1)
		packer.Add(a, a[:k], cones.Label{})
		batch := packer.Batch()
		c, rule := cone{batch.At(0)}, stopRule{free: rng.Perm(k)[:k-k/5]}

		var free mat.SymDense
		var eigen mat.EigenSym
		free.SubsetSym(mat.NewSymDense(k, c.Gram), rule.free)
		if !eigen.Factorize(&free, false) {
			t.Fatal("no eigenvalues")
		}
		if least := eigen.Values(nil)[0]; !rule.exceeds(&c, 0.999*least) || rule.exceeds(&c, 1.001*least) {
			t.Errorf("with %d rows the proof does not turn at the least eigenvalue, %g", k, least)
		}
	}
}
