package vec

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestEliminateRoundsLikeItsTwin(t *testing.T) {
	checkTwins(t, "eliminate", eliminate, eliminateGo, func(f func(y, m []float64, at, stride int), o *operands) {
		if n := len(o.y); n >= Lanes {
			f(o.y[:n/Lanes*Lanes], o.m, n%Lanes, n)
		}
	}, 0)
}

func TestGramIsDefiniteUpToItsLeastEigenvalue(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var g Gram
	for _, n := range []int{1, 2, 5, 8, 39, 50} {
		g.Reset(n, 2*n+1)
		var all [][]float64
		for _, count := range []int{n, 1, n} {
			for range count {
				v, _ := guarded(rng, n)
				g.Append(v, 0.5)
				Scale(v, 0.5)
				all = append(all, v)
			}
			members, m := rng.Perm(g.Len())[:n], mat.NewDense(n, n, nil)
			for i, member := range members {
				m.SetRow(i, all[member])
			}
			var svd mat.SVD
			svd.Factorize(m, mat.SVDNone)
			least := svd.Values(nil)[n-1]
			if !g.Definite(members, 0.999*least*least) || g.Definite(members, 1.001*least*least) {
				t.Errorf("order %d, among %d vectors: the least singular value is not %v", n, g.Len(), least)
			}
		}
	}
}
