package env

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// stepper returns an environment, and a function that steps it along the exact directions plus noise.
// The Python package's tests cover the rest.
func stepper(tb testing.TB, walks int, noise float64) (*Env, func()) {
	settings := dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 10, MaxDim: 10}, Field: field.Spec{Kind: field.Cross, Density: 5},
	}
	e, err := New(tb.Context(), Options{Settings: settings, Walks: walks, Threads: 1})
	if err != nil {
		tb.Fatal(err)
	}
	rng, action := rand.New(rand.NewPCG(1, 2)), make([]float64, 10)
	return e, func() {
		err := e.advance(tb.Context(), func(i int) bool { return e.walks[i].ended }, func(i int) error {
			for j, v := range e.walks[i].direction {
				action[j] = float64(v) + noise*(rng.Float64()-0.5)
			}
			return e.walks[i].followDirection(action)
		})
		if err != nil {
			tb.Fatal(err)
		}
	}
}

func TestAWalkReturnsOneJustIfItEndsAtTheOptimum(t *testing.T) {
	for _, noise := range []float64{0, 2} {
		e, step := stepper(t, 100, noise)
		returns, solved, failed := make([]float64, e.Walks), 0, 0
		for range 60 {
			step()
			for i, reward := range e.columns.reward {
				returns[i] += reward
				if e.columns.terminated[i] == 0 {
					continue
				}
				whole := math.Abs(returns[i]-1) < 1e-12
				if whole != (e.columns.optimal[i] == 1) {
					t.Fatalf("problem %d returns %v, and optimal is %d", e.columns.problem[i], returns[i], e.columns.optimal[i])
				}
				solved, failed, returns[i] = solved+int(flag(whole)), failed+int(flag(!whole)), 0
			}
		}
		if solved == 0 || (failed > 0) != (noise > 0) {
			t.Errorf("with the noise %v, %d walks were solved and %d failed", noise, solved, failed)
		}
	}
}

func TestASeedDrawsTheVariedInstancesOfItsDataset(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	box := &lp.Problem{Maximize: true, Columns: []lp.Column{{Cost: 1, Upper: 1}, {Cost: 2, Upper: 2}, {Cost: 3, Upper: 3}}}
	seeded := func(seed uint64) *Env {
		set, err := problems.Vary(box, problems.Shares{"cost": 0.5}, seed, false, 10)
		check(err)
		settings, err := dataset.Settings{Generator: lp.Generator{Seed: seed}, Field: field.Spec{Kind: field.Cross, Density: 3}}.Use(set)
		check(err)
		e, err := New(t.Context(), Options{Settings: settings, Walks: 1, Threads: 1})
		check(err)
		return e
	}
	e := seeded(0)
	check(e.seed(5))
	got, err := e.source.Instance(&lp.Instance{}, 20)
	check(err)
	want, err := seeded(5).source.Instance(&lp.Instance{}, 20)
	check(err)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the problem is %v, and the dataset's %v", got, want)
	}
}

func BenchmarkStep(b *testing.B) {
	_, step := stepper(b, 1024, 0)
	for b.Loop() {
		step()
	}
}

func TestThreadsChangeNoReply(t *testing.T) {
	const walks, dim = 3 * groupWalks, 4
	settings := dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}, Field: field.Spec{Kind: field.Star, Density: 3},
	}
	var replies [2][]byte
	for run, threads := range []int{1, 3} {
		e, err := New(t.Context(), Options{Settings: settings, Walks: walks, Threads: threads})
		for step := 0; step < 12 && err == nil; step++ {
			err = e.advance(t.Context(), func(i int) bool { return e.walks[i].ended }, func(i int) error {
				return act(&e.walks[i], []float64{0.3, 0, -0.2, 0}, false)
			})
			replies[run] = append(replies[run], e.columns.reply...)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(replies[0], replies[1]) {
		t.Error("the replies depend on the threads")
	}
}
