package net

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/pkg/field"
)

func testRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func gaussians(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

// noiseExamples returns random images with random unit directions.
func noiseExamples(rng *rand.Rand, count, pixels, dim int) []example {
	examples := make([]example, count)
	for i := range examples {
		direction, square := gaussians(rng, dim), 0.0
		for _, x := range direction {
			square += float64(x * x)
		}
		for j := range direction {
			direction[j] /= float32(math.Sqrt(square))
		}
		examples[i] = example{image: gaussians(rng, pixels), direction: direction, dim: int32(dim)}
	}
	return examples
}

// matchFiniteDifferences checks, for each learned tensor, the gradient of the
// compiled graph's loss times scale along a few directions.
func matchFiniteDifferences(t *testing.T, g *graph, loss *node, scale float64) {
	t.Helper()
	const step, tolerance, noise = 4e-3, 5e-3, 2e-4
	rng := testRandom()
	replay(g.forward)
	replay(g.backward)
	for _, spec := range g.weights.tensors {
		if spec.fixed {
			continue
		}
		w, grad := g.weights.tensor(spec.name).Floats(), g.grads.tensor(spec.name).Floats()
		origin := slices.Clone(w)
		for trial := range 4 {
			direction := gaussians(rng, len(w))
			if trial == 0 {
				direction = grad // where the slope stands furthest above the noise
			}
			var square, slope float64
			for i, d := range direction {
				square, slope = square+float64(d*d), slope+float64(d*grad[i])
			}
			lossAt := func(distance float64) float64 {
				for i, d := range direction {
					w[i] = origin[i] + d*float32(distance/math.Sqrt(square))
				}
				replay(g.forward)
				return scale * float64(loss.buf.Floats()[0])
			}
			got, want := slope/math.Sqrt(square), (lossAt(step)-lossAt(-step))/(2*step)
			if !(math.Abs(got-want) <= tolerance*math.Abs(want)+noise) {
				t.Errorf("%s: the gradient gives the slope %g, and finite differences %g", spec.name, got, want)
			}
			copy(w, origin)
		}
	}
}

// smallCache makes a convolution take its samples in several blocks.
type smallCache struct{ kernel.Device }

func (smallCache) BlockFloats() int { return 200 }

func TestImageNetGradientsMatchFiniteDifferences(t *testing.T) {
	infos := []Info{{Arch: "mlp", Field: field.Spec{Kind: field.Star, Dim: 4, Density: 5}, Hidden: []int{19, 7}}}
	for axes := 1; axes <= 4; axes++ {
		for _, kind := range []field.Kind{field.Cube, field.Cross} {
			spec := field.Spec{Kind: kind, Dim: axes + 1, Density: 5}
			infos = append(infos, Info{Arch: "cnn", Field: spec, Channels: []int{3, 5, 2}, Hidden: []int{9}})
		}
	}
	for _, info := range infos {
		for _, level := range kernel.Levels() {
			t.Run(fmt.Sprint(info.Arch, " ", info.Field, " ", level), func(t *testing.T) {
				arch, l, err := design(&info)
				if err != nil {
					t.Fatal(err)
				}
				rng := testRandom()
				w, batch := l.random(rng), noiseExamples(rng, 7, info.Field.Pixels(), info.Field.Dim)
				for i := range l.learned {
					w.buf.Floats()[i] *= 3 // so that the early layers matter
				}
				arch.initialise(w, batch)
				g := newGraph(smallCache{kernel.NewCPU(level)}, w, l.zeros())
				learner := arch.build(g, batchLimits{examples: 9})
				if err := g.compile(learner.loss); err != nil {
					t.Fatal(err)
				}
				learner.load(batch[:5], batch, nil)
				matchFiniteDifferences(t, g, learner.loss, 1.0/7)
			})
		}
	}
}

// The network is y = f(f(x)·f(x)) + f(x), with one layer f used three times.
func TestSharedNodesAndWeightsSumTheirGradients(t *testing.T) {
	const samples, width = 3, 4
	f := &layer{name: "f", in: width, out: width, silu: true}
	l, rng, cpu := newLayout(f.tensors()), testRandom(), inferenceCPU()
	g := newGraph(cpu, l.random(rng), l.zeros())
	x := g.input("x", (samples+1)*width, func() int { return samples * width })
	cpu.Upload(x.buf, gaussians(rng, samples*width))
	h := g.layer(f, x)
	square := g.apply(op{
		name: "product", size: h.buf.Len(), used: h.used,
		forward: func(y kernel.Buffer) { cpu.Mul(y, h.buf, h.buf) },
		backward: func(_, dy kernel.Buffer, din []gradient) {
			cpu.Mul(din[0].Buffer, dy, h.buf)
			cpu.Mul(din[1].Buffer, dy, h.buf)
		},
	}, h, h)
	deep := g.layer(f, g.layer(f, square))
	ones := slices.Repeat([]float32{1}, samples*width)
	loss := g.apply(op{
		name: "total", size: 1,
		forward: func(sum kernel.Buffer) {
			cpu.ColumnSums(sum, deep.buf, samples*width, false)
			cpu.ColumnSums(sum, h.buf, samples*width, true)
		},
		backward: func(_, _ kernel.Buffer, din []gradient) {
			cpu.Upload(din[0].Buffer, ones)
			cpu.Upload(din[1].Buffer, ones)
		},
	}, deep, h)
	if err := g.compile(loss); err != nil {
		t.Fatal(err)
	}
	replay(g.forward)
	replay(g.backward) // an earlier step must leave nothing behind
	matchFiniteDifferences(t, g, loss, 1)
}
