package env

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func near[T float32 | float64](a, b []T) bool {
	return slices.EqualFunc(a, b, func(x, y T) bool { return math.Abs(float64(x-y)) <= 1e-5*(1+math.Abs(float64(x))) })
}

// act gives a walk its exact direction with noise, or scores that follow from it.
func act(w *walk, noise []float64, scores bool) error {
	n := len(w.direction)
	action := make([]float64, n)
	for j, v := range w.direction {
		action[j] = float64(v) + noise[j]
	}
	if !scores {
		return w.followDirection(action)
	}
	rates := make([]float64, len(w.dialogue.Answer))
	for i, v := range w.dialogue.Image {
		rates[i/n] += float64(v) * action[i%n]
	}
	return w.followScores(rates)
}

func TestAWalkOnThePathIsThatOfTheWalker(t *testing.T) {
	const dim, walks = 5, 40
	cross := field.Spec{Kind: field.Cross, Density: 3}
	for _, o := range []Options{
		{Settings: dataset.Settings{Field: cross}},
		{Settings: dataset.Settings{Field: cross}, MaxSteps: 3},
		{Settings: dataset.Settings{Field: cross}, Decoding: surface.Lift},
		{Settings: dataset.Settings{Field: field.Spec{Kind: field.Cross, Density: 3, Radius: 0.5}}},
		{Settings: dataset.Settings{Field: field.Spec{Kind: field.Cube, Density: 5, Radius: 0.5}}},
		{Settings: dataset.Settings{Field: field.Spec{Kind: field.Facets}}},
		{Settings: dataset.Settings{Field: field.Spec{Kind: field.Mosaic, Density: 3}}, Scores: true, Looks: 2},
	} {
		t.Run(fmt.Sprint(o.Settings.Field, o.Decoding, o.MaxSteps), func(t *testing.T) {
			o.Walks, o.Threads, o.Settings.Columns = walks, 1, []dataset.Column{dataset.Point}
			o.Settings.Generator = lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
			short, err := New(t.Context(), o)
			if err != nil {
				t.Fatal(err)
			}
			long, _ := New(t.Context(), o)
			rng, noise, kept, left := rand.New(rand.NewPCG(1, 2)), make([]float64, walks*dim), 0, 0
			for step := range 30 {
				for j := range noise {
					noise[j] = 0.2 * rng.NormFloat64()
				}
				for _, e := range []*Env{short, long} {
					err := e.advance(t.Context(), func(i int) bool { return e.walks[i].ended }, func(i int) error {
						w := &e.walks[i]
						if e == long {
							w.path.points = w.path.points[:1] // so that its first step leaves the path
						}
						was := w.onPath
						err := act(w, noise[i*dim:], e.Scores)
						if e == short && was {
							kept, left = kept+int(flag(w.onPath)), left+int(flag(!w.onPath && w.point.Step > 0))
						}
						return err
					})
					if err != nil {
						t.Fatal(err)
					}
				}
				a, b := short.columns, long.columns
				if !near(a.image, b.image) || !near(a.point, b.point) || !near(a.reward, b.reward) || !near(a.direction, b.direction) ||
					!slices.Equal(a.step, b.step) || !slices.Equal(a.terminated, b.terminated) || !slices.Equal(a.truncated, b.truncated) {
					t.Fatalf("the walks part at step %d", step)
				}
			}
			if isFaces := o.Decoding == ""; (kept > 0) != isFaces || (left > 0) != isFaces {
				t.Errorf("%d steps kept to the path, and %d left it midway", kept, left)
			}
		})
	}
}
