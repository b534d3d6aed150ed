package alfamove

import (
	"fmt"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func instance(t testing.TB, family lp.Family, n, i int) *lp.Instance {
	t.Helper()
	in, err := lp.Generator{Families: []lp.Family{family}, MinDim: n, MaxDim: n, Seed: 11}.Instance(i)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestPaperIsBlockedByNonRecessiveRows(t *testing.T) {
	walker := surface.Walker{Policy: &Paper{}}
	stops := map[surface.Stop]int{}
	for i := range 200 {
		result, err := walker.Walk(t.Context(), &instance(t, lp.Sphere, 10, i).Polytope, instance(t, lp.Sphere, 10, i).Start)
		if err != nil {
			t.Fatal(err)
		}
		stops[result.Stop]++
	}
	if stops[surface.Blocked] < 40 || stops[surface.Optimal] < 40 || len(stops) != 2 {
		t.Errorf("stops %v, want many blocked, many optimal and nothing else", stops)
	}
}

func BenchmarkWalk(b *testing.B) {
	for _, n := range []int{10, 50} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			var problems []*lp.Instance
			for i := range 5000 / n {
				problems = append(problems, instance(b, lp.Sphere, n, i))
			}
			walker := surface.Walker{Policy: &Exact{}}
			for i := 0; b.Loop(); i++ {
				in := problems[i%len(problems)]
				if _, err := walker.Walk(b.Context(), &in.Polytope, in.Start); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
