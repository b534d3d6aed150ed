package alfamove_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

func TestProjectionsMeetTheOptimalityConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var p alfamove.Projector
	for trial := range 500 {
		n, k := 1+rng.IntN(8), rng.IntN(12)
		all := make([]float64, (k+1)*n)
		for i := range all {
			all[i] = rng.NormFloat64()
		}
		for i := range k + 1 {
			vec.Normalize(all[i*n:][:n])
		}
		e, normals := all[:n], all[n:]
		if allocs := testing.AllocsPerRun(1, func() { _, _, _ = p.Project(e, normals) }); allocs > 0 {
			t.Fatalf("trial %d: %v allocations", trial, allocs)
		}
		d, lambda, err := p.Project(e, normals)
		if err != nil {
			t.Fatal(err)
		}
		for i, l := range lambda {
			if rate := vec.Dot(normals[i*n:][:n], d); l < 0 || rate > 1e-9 || math.Abs(l*rate) > 1e-9 {
				t.Fatalf("trial %d: row %d has the multiplier %g and the rate %g", trial, i, l, rate)
			}
		}
		vec.Combine(d, lambda, normals)
		vec.AddScaled(d, -1, e)
		if vec.Norm(d) > 1e-9 {
			t.Fatalf("trial %d: d + Σλa misses e by %g", trial, vec.Norm(d))
		}
	}
}
