package facet

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var facetsSpec = field.Spec{Kind: field.Facets}

func examplesOf(t testing.TB, generator lp.Generator, count int, keep func(*nn.Example) bool) []nn.Example {
	return nntest.Examples(t, new(network), facetsSpec, generator, count, keep)
}

// randomFacet returns a network whose gates are far from idle.
func randomFacet(t testing.TB, width, rounds int) nntest.Network {
	n := nntest.New(t, nn.Info{Arch: "facet", Field: facetsSpec, Hidden: []int{width}, Rounds: rounds}, 1)
	output := n.Weights.Tensor("output.weight").Floats()
	for i, x := range nntest.Gaussians(nntest.Random(), len(output)) {
		output[i] = 0.1 * x
	}
	return n
}

// inferenceOf returns n's answer to normals in the frame.
func inferenceOf(n nntest.Network) func(direction, scores, normals []float64) {
	p := &policy{network: n.Arch.(*network), weights: n.Weights, cpu: nn.InferenceCPU()}
	return func(direction, scores, normals []float64) {
		e := make([]float64, len(direction))
		e[len(e)-1] = 1
		p.run(&surface.Advice{Direction: direction, Scores: scores}, normals, e)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for _, rounds := range []int{1, 3} {
		n := randomFacet(t, 5, rounds)
		n.Arch.(*network).gradientLimit = math.MaxFloat32
		n.CheckGradients(t, examplesOf(t, nntest.Family(lp.Sphere, 8, 12), 7, nil))
	}
}

func TestItTrainsOnWhatItInfers(t *testing.T) {
	n := randomFacet(t, 16, 3)
	n.MatchInference(t, examplesOf(t, nntest.Family(lp.Parallel, 9, 14), 12, nil), inferenceOf(n))
}

// Three rounds are far from converged, so every term of a round shows in the result.
func TestONNXRuntimeGivesOurOutputs(t *testing.T) {
	batches := slices.Collect(slices.Chunk(examplesOf(t, nntest.Family(lp.Degenerate, 5, 40), 60, nil), 1))
	batches = append(batches, examplesOf(t, nntest.Family(lp.Sphere, 10, 10), 8, func(e *nn.Example) bool { return e.Active == 10 }))
	n := randomFacet(t, 7, 3)
	nntest.MatchONNX(t, n.Model(t), nntest.SetCases(batches, inferenceOf(n)))
}

func TestCUDAFollowsTheCPU(t *testing.T) {
	examples := slices.Concat(
		examplesOf(t, nntest.Family(lp.Sphere, 8, 12), 24, nil),
		examplesOf(t, nntest.Family(lp.Sphere, 40, 40), 7, func(e *nn.Example) bool { return e.Active > 33 }))
	nntest.CheckCUDA(t, randomFacet(t, 6, 4).Arch, examples, func(e *nn.Example) int { return cones.Floats(1, int(e.Active)) })
}

func TestTrainingImprovesOnTheFixedRule(t *testing.T) {
	arch, _, err := nn.Design(&nn.Info{Arch: "facet", Field: facetsSpec, Rounds: 4})
	if err != nil {
		t.Fatal(err)
	}
	r, examples := arch.Defaults(), examplesOf(t, nntest.Family(lp.Sphere, 10, 16), 2032, nil)
	heldOut, batches := examples[:32], arch.Batches(examples[32:], r.Batch, nil)
	e := nntest.StartEngine(t, arch, r, examples, nn.Options{Threads: 1})
	var losses []float64
	for step := range 201 {
		if step%200 == 0 {
			sums, err := e.Measure(heldOut)
			if err != nil {
				t.Fatal(err)
			}
			losses = append(losses, sums.Loss)
		}
		if _, err := e.Step(batches[step%len(batches)], int64(step+1), r.Rate); err != nil {
			t.Fatal(err)
		}
	}
	if !(losses[1] < 0.9*losses[0]) {
		t.Errorf("the loss went from %g to %g", losses[0], losses[1])
	}
}

func TestItRefusesBadSizes(t *testing.T) {
	cube := field.Spec{Kind: field.Cube, Dim: 3, Density: 3}
	for want, info := range map[string]nn.Info{
		"reads the facets field": {Field: cube},
		"no channels":            {Field: facetsSpec, Channels: []int{4}},
		"one hidden width":       {Field: facetsSpec, Hidden: []int{8, 8}},
		"at most 256":            {Field: facetsSpec, Hidden: []int{257}},
		"-1 rounds":              {Field: facetsSpec, Rounds: -1},
		"4097 rounds":            {Field: facetsSpec, Rounds: 4097},
	} {
		info.Arch = "facet"
		if _, _, err := nn.Design(&info); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	if _, err := randomFacet(t, 4, 2).Model(t).WithRounds(0); err == nil {
		t.Error("WithRounds took 0")
	}
}

// BenchmarkStep trains the default facet (width 16, 32 rounds) at batch 32, with k = n = 32.
func BenchmarkStep(b *testing.B) {
	arch, _, err := nn.Design(&nn.Info{Arch: "facet", Field: facetsSpec})
	if err != nil {
		b.Fatal(err)
	}
	examples := examplesOf(b, nntest.Family(lp.Sphere, 32, 32), 8*32, func(e *nn.Example) bool { return e.Active == 32 })
	nntest.BenchmarkSteps(b, arch, slices.Collect(slices.Chunk(examples, 32)))
}
