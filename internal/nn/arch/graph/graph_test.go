package graph

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

var facets = field.Spec{Kind: field.Facets}

// examplesOf returns points with their weights set.
func examplesOf(t testing.TB, spec field.Spec, generator lp.Generator, count int, keep func(*nn.Example) bool) []nn.Example {
	n := new(network)
	return n.Batches(nntest.Examples(t, n, spec, generator, count, keep), count, nil)[0]
}

// randomGraph returns a network whose steps are large enough to take some multipliers to zero.
func randomGraph(t testing.TB, width, layers int) nntest.Network {
	return nntest.New(t, nn.Info{Arch: "graph", Field: facets, Hidden: []int{width}, Layers: layers}, 2)
}

func inferenceOf(t *testing.T, n nntest.Network) func(direction, scores, normals []float64) {
	arch := n.Arch.(*network)
	r := arch.newInference(n.Weights)
	return func(direction, scores, normals []float64) {
		if err := r.Rank(scores, normals); err != nil {
			t.Fatal(err)
		}
		clear(direction)
		vec.Combine(direction, r.state.Doubles()[:len(scores)], normals)
		vec.Scale(direction, -1)
		direction[len(direction)-1]++
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for _, layers := range []int{1, 4} {
		randomGraph(t, 5, layers).CheckGradients(t, examplesOf(t, facets, nntest.Family(lp.Sphere, 8, 12), 7, nil))
	}
}

func TestItTrainsOnWhatItInfers(t *testing.T) {
	n := randomGraph(t, 16, 3)
	n.MatchInference(t, examplesOf(t, facets, nntest.Family(lp.Parallel, 9, 14), 12, nil), inferenceOf(t, n))
}

func TestScoresFollowTheRowsInAnyOrder(t *testing.T) {
	run, rng := inferenceOf(t, randomGraph(t, 8, 4)), nntest.Random()
	for _, x := range examplesOf(t, facets, nntest.Family(lp.Sphere, 6, 12), 20, nil) {
		k, n, normals := int(x.Active), int(x.Dim), nntest.Widen(x.Image)
		order, shuffled := rng.Perm(k), []float64(nil)
		for _, from := range order {
			shuffled = append(shuffled, normals[from*n:][:n]...)
		}
		want, got := make([]float64, k), make([]float64, k)
		run(make([]float64, n), want, normals)
		run(make([]float64, n), got, shuffled)
		for i, from := range order {
			if !(math.Abs(got[i]-want[from]) < 1e-5) {
				t.Fatalf("row %d scores %g, and %g after a shuffle", from, want[from], got[i])
			}
		}
	}
}

// A thin mosaic hides rows, so the dataset's own label would not be the answer for those that show.
func TestAMosaicIsLabelledForTheRowsThatItShows(t *testing.T) {
	spec := field.Spec{Kind: field.Mosaic, Dim: 10, Density: 3, Floor: true}
	for _, x := range examplesOf(t, spec, nntest.Family(lp.Sphere, 10, 10), 200, nil) {
		normals, d, rates := nntest.Widen(x.Image), nntest.Widen(x.Direction), make([]float64, x.Active)
		vec.Dots(rates, normals, d)
		vec.Scale(d, float64(x.Slope))
		vec.Combine(d, nntest.Widen(x.Multipliers), normals)
		if d[9]--; !(vec.Norm(d) < 1e-4 && slices.Max(rates) < 1e-6) {
			t.Fatalf("d + Aᵀλ misses e by %g, and the rates are %v", vec.Norm(d), rates)
		}
	}
}

func TestDrawingByImportanceKeepsTheMeanLoss(t *testing.T) {
	examples := examplesOf(t, facets, nntest.Family(lp.Sphere, 10, 10), 20000, nil)
	// Any function of the point can stand for its loss.
	mean := func(examples []nn.Example) (sum float64) {
		for _, e := range examples {
			sum += float64(e.Weight) * float64(e.Slope)
		}
		return sum / float64(len(examples))
	}
	want := mean(examples)
	drawn := slices.Concat(new(network).Batches(examples, 32, nntest.Random())...)
	if got := mean(drawn); math.Abs(got/want-1) > 0.03 || len(drawn) > len(examples)/2 {
		t.Errorf("%d points drawn have the mean %g, want %g", len(drawn), got, want)
	}
}

func TestONNXRuntimeGivesOurOutputs(t *testing.T) {
	batches := slices.Collect(slices.Chunk(examplesOf(t, facets, nntest.Family(lp.Degenerate, 5, 40), 20, nil), 1))
	batches = append(batches, examplesOf(t, facets, nntest.Family(lp.Sphere, 10, 10), 8, func(e *nn.Example) bool { return e.Active == 10 }))
	n := randomGraph(t, 7, 4)
	nntest.MatchONNX(t, n.Model(t), nntest.SetCases(batches, inferenceOf(t, n)))
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	examples := slices.Concat(
		examplesOf(t, facets, nntest.Family(lp.Sphere, 8, 12), 24, nil),
		examplesOf(t, facets, nntest.Family(lp.Sphere, 40, 40), 7, func(e *nn.Example) bool { return e.Active > 33 }))
	nntest.CheckCUDA(t, randomGraph(t, 6, 3).Arch, examples, func(e *nn.Example) int { return cones.Floats(1, int(e.Active)) })
}

func TestItRefusesBadSizes(t *testing.T) {
	for want, info := range map[string]nn.Info{
		"a cube shows none": {Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 3}},
		"no rounds":         {Field: facets, Rounds: 4},
		"one hidden width":  {Field: facets, Hidden: []int{8, 8}},
		"257 layers":        {Field: facets, Layers: 257},
		"-1 layers":         {Field: facets, Layers: -1},
	} {
		info.Arch = "graph"
		_, _, err := nn.Design(&info)
		nntest.WantError(t, err, want)
	}
}

// BenchmarkStep trains a graph of width 32 and 16 layers at batch 32, with k = n = 20.
func BenchmarkStep(b *testing.B) {
	examples := examplesOf(b, facets, nntest.Family(lp.Sphere, 20, 20), 8*32, func(e *nn.Example) bool { return e.Active == 20 })
	nntest.BenchmarkSteps(b, nntest.New(b, nn.Info{Arch: "graph", Field: facets, Hidden: []int{32}, Layers: 16}, 1).Arch, nn.EvenBatches(examples, 32))
}
