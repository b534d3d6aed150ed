package alfamove

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/dev/lpsets"
	"github.com/surfmove/surfmove/internal/dev/testenv"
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

func grid(t testing.TB, buses int) lpsets.Set {
	return must(lpsets.Dispatch(string(must(os.ReadFile(testenv.Shared(t, "grids", fmt.Sprintf("pglib_opf_case%d_ieee.m", buses)))))))
}

// BenchmarkStarts times updates to a new instance: from the last one, from the right rows, and from a
// guess that is near them.
func BenchmarkStarts(b *testing.B) {
	for name, set := range map[string]func(*testing.B) func(int) *lp.Problem{
		"masses":  func(*testing.B) func(int) *lp.Problem { return lpsets.Masses(4, 10).Instance },
		"grid118": func(b *testing.B) func(int) *lp.Problem { return grid(b, 118).Instance },
		"grid300": func(b *testing.B) func(int) *lp.Problem { return grid(b, 300).Instance },
		"still10": func(b *testing.B) func(int) *lp.Problem { return trembling(b, 10) },
		"still50": func(b *testing.B) func(int) *lp.Problem { return trembling(b, 50) },
	} {
		b.Run(name, func(b *testing.B) {
			draw, rng := set(b), rand.New(rand.NewPCG(1, 1))
			tracker := must(NewTracker(draw(0), Options{}))
			var instances []*lp.Problem
			var before []int
			guesses := map[string][][]int{}
			for i := range 100 {
				instances = append(instances, draw(i))
				must(0, tracker.SetNumbers(instances[i]))
				must(tracker.Update(b.Context(), Budget{}))
				right := tracker.Binding(nil)
				near := slices.Clone(right)
				rng.Shuffle(len(near), func(i, j int) { near[i], near[j] = near[j], near[i] })
				near, before = slices.Concat(near[len(near)/10:], before), right
				guesses["right"], guesses["near"] = append(guesses["right"], right), append(guesses["near"], near)
			}
			for _, start := range []string{"last", "right", "near"} {
				b.Run(start, func(b *testing.B) { timeUpdates(b, tracker, instances, guesses[start]) })
			}
		})
	}
}

// trembling gives instances whose sides differ so little that the same rows bind.
func trembling(t testing.TB, n int) func(int) *lp.Problem {
	base := instance(t, lp.Sphere, n, 0).Problem()
	return func(number int) *lp.Problem {
		p, rng := *base, rand.New(rand.NewPCG(2, uint64(number)))
		p.Rows = slices.Clone(p.Rows)
		for i := range p.Rows {
			p.Rows[i].Upper *= 1 + 1e-7*rng.Float64()
		}
		return &p
	}
}

func timeUpdates(b *testing.B, tracker *Tracker, instances []*lp.Problem, guesses [][]int) {
	// Each instance counts with its least time, which other programs disturb least.
	times, steps := slices.Repeat([]time.Duration{time.Hour}, len(instances)), 0
	for i := 0; b.Loop(); i++ {
		begun := time.Now()
		must(0, tracker.SetNumbers(instances[i%len(instances)]))
		if guesses != nil {
			must(0, tracker.Jump(guesses[i%len(instances)], nil))
		}
		a := must(tracker.Update(b.Context(), Budget{}))
		times[i%len(times)], steps = min(times[i%len(times)], time.Since(begun)), steps+work(a)
	}
	slices.Sort(times)
	b.ReportMetric(float64(times[len(times)/2].Nanoseconds())/1e3, "median-µs")
	b.ReportMetric(float64(steps)/float64(b.N), "steps")
}
