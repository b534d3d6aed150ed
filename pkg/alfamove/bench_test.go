package alfamove

import (
	"fmt"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{10, 50} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			var problems []*lp.Problem
			for i := range 100 {
				problems = append(problems, instance(b, lp.Sphere, n, i).Problem())
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				must(Solve(b.Context(), problems[i%len(problems)], Options{}))
			}
		})
	}
}

// BenchmarkTrackRows hands over every row anew, which is the tracker's dearest kind of update.
func BenchmarkTrackRows(b *testing.B) {
	p := instance(b, lp.Sphere, 10, 0).Problem()
	tracker := must(NewTracker(p, Options{}))
	for b.Loop() {
		for i, row := range p.Rows {
			if tracker.SetSides(i, row.Lower, row.Upper) != nil || tracker.SetTerms(i, row.Terms) != nil {
				b.Fatal("a change was refused")
			}
		}
		must(tracker.Update(b.Context(), Budget{}))
	}
}
