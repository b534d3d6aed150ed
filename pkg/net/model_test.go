package net

import (
	"cmp"
	"sync"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

func meanCosine(t *testing.T, m *Model) float64 {
	var sum, points float64
	dim := cmp.Or(m.Info().Field.Dim, 12)
	if err := nntest.VisitExactWalks(dim, 200, func(at *surface.Point, exact []float64) error {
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
	nntest.WantError(t, nntest.VisitExactWalks(5, 1, func(at *surface.Point, _ []float64) error {
		return m.Advise(at, &surface.Advice{Direction: make([]float64, 5)})
	}), "does not fit a problem of dimension 5")
}

// BenchmarkAdvise times one direction, image included, on 5 × 5 × 5 images.
func BenchmarkAdvise(b *testing.B) {
	for _, name := range []string{"mlp", "cnn"} {
		b.Run(name, func(b *testing.B) {
			n := nntest.New(b, nn.Info{Arch: name, Field: field.Spec{Kind: field.Cube, Dim: 4, Density: 5}}, 1)
			m, advice, timed := (*Model)(n.Model(b)), surface.Advice{Direction: make([]float64, 4)}, false
			if err := nntest.VisitExactWalks(4, 1, func(at *surface.Point, _ []float64) (err error) {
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
