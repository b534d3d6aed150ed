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
		g.Reset(n)
		m := mat.NewDense(n, n, nil)
		for _, changes := range []int{n, 1, n / 3, n/2 + 1, 0} {
			for _, i := range rng.Perm(n)[:changes] {
				v, _ := guarded(rng, n)
				g.Set(i, v, 0.5)
				Scale(v, 0.5)
				m.SetRow(i, v)
			}
			var svd mat.SVD
			svd.Factorize(m, mat.SVDNone)
			least := svd.Values(nil)[n-1]
			if !g.Definite(0.999*least*least) || g.Definite(1.001*least*least) {
				t.Errorf("order %d, after %d changes: the least singular value is not %v", n, changes, least)
			}
		}
	}
}
