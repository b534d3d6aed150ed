package net

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// visitExactWalks calls visit at the points that are not optimal on the exact
// walks of some sphere problems that no test trains on.
func visitExactWalks(dim, problems int, visit func(at *surface.Point, exact []float64) error) error {
	generator := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim, Seed: 99}
	walker := surface.Walker{Policy: new(alfamove.Exact), Visit: func(at *surface.Point, advice *surface.Advice) error {
		if advice.Optimal {
			return nil
		}
		exact := slices.Clone(advice.Direction)
		vec.Normalize(exact)
		return visit(at, exact)
	}}
	for i := range problems {
		problem, err := generator.Instance(i)
		if err != nil {
			return err
		}
		if _, err := walker.Walk(context.Background(), &problem.Polytope, problem.Start); err != nil {
			return err
		}
	}
	return nil
}

func meanCosine(t *testing.T, m *Model) float64 {
	var sum, points float64
	dim := cmp.Or(m.info.Field.Dim, 12)
	if err := visitExactWalks(dim, 200, func(at *surface.Point, exact []float64) error {
		advice := surface.Advice{Direction: make([]float64, dim), Scores: make([]float64, len(at.Active))}
		err := m.Advise(at, &advice)
		vec.Normalize(advice.Direction)
		sum, points = sum+vec.Dot(advice.Direction, exact), points+1
		return err
	}); err != nil {
		t.Error(err)
	}
	return sum / points
}

func TestGoroutinesShareAModel(t *testing.T) {
	m := mustDecode(t, storedModel(t, "cnn"))
	want := meanCosine(t, m)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if got := meanCosine(t, m); got != want {
				t.Errorf("the mean cosine is %v, and %v alone", got, want)
			}
		})
	}
	group.Wait()
}

func TestAModelRefusesAnotherDimension(t *testing.T) {
	m := mustDecode(t, storedModel(t, "mlp"))
	wantError(t, visitExactWalks(5, 1, func(at *surface.Point, _ []float64) error {
		return m.Advise(at, &surface.Advice{Direction: make([]float64, 5)})
	}), "does not fit a problem of dimension 5")
}

// A turned pair must be the pair of the turned polytope.
func TestSymmetriesGiveTruePairs(t *testing.T) {
	for spec, want := range map[field.Spec]int{
		{Kind: field.Cube, Dim: 2, Density: 3}:              2,
		{Kind: field.Cube, Dim: 4, Density: 5, Radius: 0.5}: 48,
		{Kind: field.Cross, Dim: 5, Density: 7}:             384,
		{Kind: field.Cross, Dim: 10, Density: 3}:            maxSymmetries,
		{Kind: field.Star, Dim: 6, Density: 5}:              2,
	} {
		f, err := field.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		all, n, rng := symmetriesOf(f), spec.Dim, testRandom()
		if len(all) != want {
			t.Errorf("%v has %d symmetries, want %d", spec, len(all), want)
		}
		if err := visitExactWalks(n, 10, func(at *surface.Point, exact []float64) error {
			s := &all[rng.IntN(len(all))]
			turn := func(x []float64) []float64 {
				local := make([]float64, n)
				at.Frame.To(local, x)
				turned := slices.Clone(local)
				for a, from := range s.axes {
					turned[a] = float64(s.signs[a]) * local[from]
				}
				at.Frame.From(turned, turned)
				return turned
			}
			pair := func(view *field.View, direction []float64) (e example) {
				e.image, _ = f.AppendImage(nil, view)
				at.Frame.To(direction, direction)
				for _, x := range direction {
					e.direction = append(e.direction, float32(x))
				}
				return e
			}
			view := field.View{Polytope: &lp.Polytope{B: at.Polytope.B, C: at.Polytope.C}, Frame: at.Frame, Slack: at.Slack, Active: at.Active}
			for i := range at.Polytope.Rows() {
				view.Polytope.A = append(view.Polytope.A, turn(at.Polytope.Row(i))...)
			}
			truth, original := pair(&view, turn(exact)), pair(&at.View, exact)
			image, direction := slices.Clone(original.image), slices.Clone(original.direction)
			s.turn(image, direction, &original)
			if !slices.EqualFunc(append(image, direction...), append(truth.image, truth.direction...), func(a, b float32) bool {
				return math.Abs(float64(a-b)) <= 1e-5*(1+math.Abs(float64(b)))
			}) {
				t.Fatalf("%v: turning by %v %v gives another pair", spec, s.axes, s.signs)
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
	}
}

// BenchmarkAdvise times one direction, image included, on 5 × 5 × 5 images.
func BenchmarkAdvise(b *testing.B) {
	for _, name := range []string{"mlp", "cnn"} {
		b.Run(name, func(b *testing.B) {
			info := Info{Arch: name, Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}}
			arch, l, err := design(&info)
			if err != nil {
				b.Fatal(err)
			}
			m, advice, timed := newModel(info, arch, l.random(testRandom())), surface.Advice{Direction: make([]float64, 4)}, false
			if err := visitExactWalks(4, 1, func(at *surface.Point, _ []float64) (err error) {
				for !timed && err == nil && b.Loop() {
					err = m.Advise(at, &advice)
				}
				timed = true
				return err
			}); err != nil {
				b.Fatal(err)
			}
		})
	}
}
