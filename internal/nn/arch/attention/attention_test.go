package attention

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var (
	facets   = field.Spec{Kind: field.Facets}
	thinStar = field.Spec{Kind: field.Star, Dim: 5, Density: 7, Floor: true}
)

func atVertex(e *nn.Example) bool { return e.Active >= e.Dim }

// examplesOf returns vertices with their weights set.
func examplesOf(t testing.TB, spec field.Spec, minDim, maxDim, count int) []nn.Example {
	n := new(network)
	return n.Batches(nntest.Examples(t, n, spec, nntest.Family(lp.Sphere, minDim, maxDim), count, atVertex), count, nil)[0]
}

// randomNetwork returns a network whose corrections are large.
func randomNetwork(t testing.TB, spec field.Spec, width, layers int) nntest.Network {
	return nntest.New(t, nn.Info{Arch: "attention", Field: spec, Hidden: []int{width}, Layers: layers}, 1)
}

func pointSetOf(t testing.TB, spec field.Spec) *pointSet {
	f, err := field.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return newPointSet(f)
}

func answerOf(t *testing.T, r *inference, image []float32) []float64 {
	d := make([]float64, r.set.points.Dim())
	if err := r.direct(d, slices.Clone(image)); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	randomNetwork(t, facets, 5, 2).CheckGradients(t, examplesOf(t, facets, 3, 5, 7))
}

func TestItTrainsOnWhatItInfers(t *testing.T) {
	n, batch := randomNetwork(t, thinStar, 16, 3), examplesOf(t, thinStar, 5, 5, 12)
	r, want := n.Arch.(*network).newInference(n.Weights, pointSetOf(t, thinStar), true), 0.0
	for _, x := range batch {
		d := answerOf(t, r, x.Image)
		want += vec.Dot(d, nntest.Widen(x.Direction)) / vec.Norm(d)
	}
	g, loss := n.Loaded(t, kernel.Portable, batch, batch)
	g.Forward()
	if got := float64(loss.Buf.Floats()[1]); !(math.Abs(got-want) < 1e-3) {
		t.Errorf("the cosines sum to %g in training and %g in inference", got, want)
	}
}

func TestUntrainedItIsTheFixedRule(t *testing.T) {
	n, set := randomNetwork(t, thinStar, 8, 2), pointSetOf(t, thinStar)
	n.Arch.Initialise(n.Weights, nil)
	with, without := n.Arch.(*network).newInference(n.Weights, set, true), n.Arch.(*network).newInference(n.Weights, set, false)
	var reader planes.Reader
	differ := 0
	for _, x := range examplesOf(t, thinStar, 5, 5, 40) {
		r := reader.Read(set.points, x.Image, true)
		if got := answerOf(t, with, x.Image); !slices.Equal(got, r.Answer) {
			t.Fatalf("it answers %v, and planes %v", got, r.Answer)
		}
		if got := answerOf(t, without, x.Image); !slices.Equal(got, r.Peak) {
			t.Fatalf("without the reader it answers %v, and peak %v", got, r.Peak)
		}
		differ += int(indicator(!slices.Equal(r.Answer, r.Peak)))
	}
	if differ == 0 {
		t.Error("planes always answered as peak, so the test cannot tell them apart")
	}
}

// A drawn image must be the one that gen would have stored.
func TestImagesDrawnFromRowsAreTheFieldsOwn(t *testing.T) {
	m, rng := newImager(new(fieldCache)), nntest.Random()
	kinds := map[field.Kind]bool{}
	for range 60 {
		set, image, _ := m.imageOf(&examplesOf(t, facets, 4, 4, 1)[0], rng)
		spec := set.field.Spec()
		spec.Floor = set.floor
		want := examplesOf(t, spec, 4, 4, 1)[0].Image
		if !slices.EqualFunc(image, want, func(x, y float32) bool { return math.Abs(float64(x-y)) <= 1e-4*(1+math.Abs(float64(y))) }) {
			t.Fatalf("on %v the drawn image is %v, want %v", spec, image, want)
		}
		kinds[set.field.Spec().Kind] = true
	}
	if len(kinds) != 3 {
		t.Errorf("it drew only %v", kinds)
	}
}

func TestACrossOfAnyDensityGivesTheSameTokens(t *testing.T) {
	for _, density := range []int{3, 9} {
		if got := len(pointSetOf(t, field.Spec{Kind: field.Cross, Dim: 6, Density: density}).distinct); got != 10 {
			t.Errorf("a cross of density %d in dimension 6 has %d directions, want 10", density, got)
		}
	}
}

// Rows that give no pixel are taken away. The image stays the same, and so must the advice.
func TestRowsThatDoNotShowCannotChangeTheAdvice(t *testing.T) {
	spec := field.Spec{Kind: field.Star, Dim: 8, Density: 3, Floor: true}
	m, f, hidden := randomNetwork(t, spec, 8, 2).Model(t), pointSetOf(t, spec).field, 0
	err := nntest.VisitExactWalks(spec.Dim, 20, func(at *surface.Point, _ []float64) error {
		visible, err := f.AppendVisible(nil, &at.View)
		if err != nil || len(visible) == len(at.Active) {
			return err
		}
		hidden++
		fewer := surface.Point{View: field.View{Polytope: at.Polytope, Frame: at.Frame, Slack: at.Slack, Active: visible}, U: at.U}
		var directions [2][]float64
		for i, point := range []*surface.Point{at, &fewer} {
			advice := surface.Advice{Direction: make([]float64, spec.Dim), Scores: make([]float64, len(point.Active))}
			if err := m.Advise(point, &advice); err != nil {
				return err
			}
			directions[i] = advice.Direction
		}
		if !slices.Equal(directions[0], directions[1]) {
			t.Errorf("hidden rows change the advice from %v to %v", directions[1], directions[0])
		}
		return nil
	})
	if err != nil || hidden < 10 {
		t.Fatalf("%d points had a hidden row; the error is %v", hidden, err)
	}
}

func TestItRefusesWhatItCannotRead(t *testing.T) {
	m := randomNetwork(t, facets, 8, 1).Model(t)
	if m.Field() != usualField {
		t.Errorf("a model that learned from facets reads %v", m.Field())
	}
	for want, spec := range map[string]field.Spec{
		"not at radius 0.5":    {Kind: field.Star, Density: 5, Radius: 0.5},
		"not the field mosaic": {Kind: field.Mosaic, Density: 5},
		"not the field facets": facets,
	} {
		_, err := m.WithField(spec, 0)
		nntest.WantError(t, err, want)
	}
	_, err := m.WithField(thinStar, 2)
	nntest.WantError(t, err, "looks are tiles of a mosaic")
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	nntest.CheckCUDA(t, randomNetwork(t, facets, 6, 2).Arch, examplesOf(t, facets, 3, 5, 24), nil)
}

func BenchmarkSteps(b *testing.B) {
	arch := randomNetwork(b, facets, defaultWidth, defaultLayers).Arch
	nntest.BenchmarkSteps(b, arch, slices.Collect(slices.Chunk(examplesOf(b, facets, 3, 12, 2048), 32)))
}
