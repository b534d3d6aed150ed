package net

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var facetsSpec = field.Spec{Kind: field.Facets}

func narrow(x []float64) []float32 {
	y := make([]float32, len(x))
	for i := range x {
		y[i] = float32(x[i])
	}
	return y
}

// facetExamples returns the first count points that facet learns from, on the generator's exact walks.
func facetExamples(t testing.TB, generator lp.Generator, count int, keep func(*example) bool) []example {
	t.Helper()
	f, err := field.New(facetsSpec)
	if err != nil {
		t.Fatal(err)
	}
	var examples []example
	var labeller alfamove.Labeller
	for i := 0; len(examples) < count; i++ {
		in, err := generator.Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		_, err = labeller.Walk(t.Context(), in, func(at *surface.Point, label *alfamove.Label) error {
			image, err := f.AppendImage(nil, &at.View)
			e := example{
				image: image, direction: narrow(label.Direction), multipliers: narrow(label.Multipliers),
				slope: float32(label.Direction[in.Dim()-1]), dim: int32(in.Dim()), active: int32(len(at.Active)), optimal: label.Optimal,
			}
			if new(facetNet).uses(&e) && (keep == nil || keep(&e)) {
				examples = append(examples, e)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return examples[:count]
}

func family(f lp.Family, minDim, maxDim int) lp.Generator {
	return lp.Generator{Families: []lp.Family{f}, MinDim: minDim, MaxDim: maxDim, Seed: 7}
}

// randomFacet returns a model whose gates are far from idle.
func randomFacet(t testing.TB, width, rounds int) *Model {
	t.Helper()
	info := Info{Arch: "facet", Field: facetsSpec, Hidden: []int{width}, Rounds: rounds}
	arch, l, err := design(&info)
	if err != nil {
		t.Fatal(err)
	}
	rng := testRandom()
	w := l.random(rng)
	output := w.tensor("output.weight").Floats()
	for i, x := range gaussians(rng, len(output)) {
		output[i] = 0.1 * x
	}
	return newModel(info, arch, w)
}

// loadedGraph returns m's training graph with part of batch in it.
func loadedGraph(t *testing.T, m *Model, level kernel.Level, part, batch []example) (*graph, *node) {
	t.Helper()
	g := newGraph(kernel.NewCPU(level), m.weights, m.weights.zeros())
	learner := m.arch.build(g, batchLimits{examples: len(batch), dim: 50, active: 50})
	if err := g.compile(learner.loss); err != nil {
		t.Fatal(err)
	}
	// An earlier batch of another shape must leave nothing behind.
	learner.load(batch, batch, nil)
	replay(g.forward)
	replay(g.backward)
	learner.load(part, batch, nil)
	return g, learner.loss
}

func TestFacetGradientsMatchFiniteDifferences(t *testing.T) {
	batch := facetExamples(t, family(lp.Sphere, 8, 12), 7, nil)
	for _, level := range kernel.Levels() {
		for _, rounds := range []int{1, 3} {
			t.Run(fmt.Sprint(level, " rounds=", rounds), func(t *testing.T) {
				m := randomFacet(t, 5, rounds)
				m.arch.(*facetNet).gradientLimit = math.MaxFloat32
				g, loss := loadedGraph(t, m, level, batch[2:], batch)
				matchFiniteDifferences(t, g, loss, 1.0/7)
			})
		}
	}
}

func TestFacetTrainsOnWhatItInfers(t *testing.T) {
	batch := facetExamples(t, family(lp.Parallel, 9, 14), 12, nil)
	m, want := randomFacet(t, 16, 3), 0.0
	policy := m.arch.policy(m.weights).(*facetPolicy)
	var loader coneLoader
	for i, x := range batch {
		loader.pack(batch[i : i+1])
		d := make([]float64, x.dim)
		policy.run(d, make([]float64, x.active), loader.a, loader.e)
		var along, square float64
		for j := range d {
			along, square = along+d[j]*float64(x.direction[j]), square+d[j]*d[j]
		}
		want += along / math.Sqrt(square)
	}
	g, loss := loadedGraph(t, m, kernel.Portable, batch, batch)
	replay(g.forward)
	if got := float64(loss.buf.Floats()[1]); !(math.Abs(got-want) < 1e-3) || want > 11.9 {
		t.Errorf("the cosines sum to %g in training and %g in inference", got, want)
	}
}

func TestTrainingImprovesOnTheFixedRule(t *testing.T) {
	arch, _, err := design(&Info{Arch: "facet", Field: facetsSpec, Rounds: 4})
	if err != nil {
		t.Fatal(err)
	}
	r, examples := arch.defaults(), facetExamples(t, family(lp.Sphere, 10, 16), 2032, nil)
	heldOut, batches := examples[:32], arch.batches(examples[32:], r.batch, nil)
	e := startEngine(t, arch, r, examples, Options{Threads: 1})
	var losses []float64
	for step := range 201 {
		if step%200 == 0 {
			sums, err := e.measure(heldOut)
			if err != nil {
				t.Fatal(err)
			}
			losses = append(losses, sums.Loss)
		}
		if _, err := e.step(batches[step%len(batches)], int64(step+1), r.rate); err != nil {
			t.Fatal(err)
		}
	}
	if !(losses[1] < 0.9*losses[0]) {
		t.Errorf("the loss went from %g to %g", losses[0], losses[1])
	}
}

func TestFacetRefusesBadSizes(t *testing.T) {
	cube := field.Spec{Kind: field.Cube, Dim: 3, Density: 3}
	for want, info := range map[string]Info{
		"reads the facets field": {Field: cube},
		"no channels":            {Field: facetsSpec, Channels: []int{4}},
		"one hidden width":       {Field: facetsSpec, Hidden: []int{8, 8}},
		"at most 256":            {Field: facetsSpec, Hidden: []int{257}},
		"-1 rounds":              {Field: facetsSpec, Rounds: -1},
		"4097 rounds":            {Field: facetsSpec, Rounds: 4097},
	} {
		info.Arch = "facet"
		if _, _, err := design(&info); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	if _, err := randomFacet(t, 4, 2).WithRounds(0); err == nil {
		t.Error("WithRounds took 0")
	}
	info := Info{Arch: "mlp", Field: cube}
	arch, l, err := design(&info)
	if err != nil {
		t.Fatal(err)
	}
	mlp := newModel(info, arch, l.zeros())
	if _, err := mlp.WithRounds(8); err == nil {
		t.Error("WithRounds took an mlp")
	}
	if _, err := mlp.Untrained(); err == nil {
		t.Error("Untrained took an mlp")
	}
}

// BenchmarkStepFacet trains the default facet (width 16, 32 rounds) at batch 32, with k = n = 32.
func BenchmarkStepFacet(b *testing.B) {
	arch, _, err := design(&Info{Arch: "facet", Field: facetsSpec})
	if err != nil {
		b.Fatal(err)
	}
	examples := facetExamples(b, family(lp.Sphere, 32, 32), 8*32, func(e *example) bool { return e.active == 32 })
	benchmarkSteps(b, arch, slices.Collect(slices.Chunk(examples, 32)))
}
