package nntest

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// MatchFiniteDifferences checks, for each learned tensor, the gradient of the
// compiled graph's loss times scale along a few directions.
func MatchFiniteDifferences(t *testing.T, g *nn.Graph, loss *nn.Node, scale float64) {
	t.Helper()
	const step, tolerance, noise = 4e-3, 5e-3, 2e-4
	rng := Random()
	g.Forward()
	g.Backward()
	for _, spec := range g.Weights.Tensors {
		if spec.Fixed {
			continue
		}
		w, grad := g.Weights.Tensor(spec.Name).Floats(), g.Grads.Tensor(spec.Name).Floats()
		origin := slices.Clone(w)
		for trial := range 4 {
			direction := Gaussians(rng, len(w))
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
				g.Forward()
				return scale * float64(loss.Buf.Floats()[0])
			}
			got, want := slope/math.Sqrt(square), (lossAt(step)-lossAt(-step))/(2*step)
			if !(math.Abs(got-want) <= tolerance*math.Abs(want)+noise) {
				t.Errorf("%s: the gradient gives the slope %g, and finite differences %g", spec.Name, got, want)
			}
			copy(w, origin)
		}
	}
}

// SmallCache makes an op that works in blocks take several.
type SmallCache struct{ kernel.Device }

// BlockFloats implements kernel.Device.
func (SmallCache) BlockFloats() int { return 200 }

// Loaded returns n's training graph and its loss, with part of batch in it.
func (n Network) Loaded(t *testing.T, level kernel.Level, part, batch []nn.Example) (*nn.Graph, *nn.Node) {
	t.Helper()
	g := nn.NewGraph(SmallCache{kernel.NewCPU(level)}, n.Weights, n.Weights.Zeros())
	learner := n.Arch.Build(g, nn.LimitsOf(batch))
	if err := g.Compile(learner.Loss); err != nil {
		t.Fatal(err)
	}
	// An earlier batch of another shape must leave nothing behind.
	learner.Load(batch, batch, nil)
	g.Forward()
	g.Backward()
	learner.Load(part, batch, nil)
	return g, learner.Loss
}

// CheckGradients compares n's gradients on most of a batch with finite differences, at every level of the kernels.
func (n Network) CheckGradients(t *testing.T, batch []nn.Example) {
	t.Helper()
	for _, level := range kernel.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			g, loss := n.Loaded(t, level, batch[2:], batch)
			MatchFiniteDifferences(t, g, loss, 1/float64(len(batch)))
		})
	}
}

// MatchInference checks that the training graph and infer agree on the batch's cosines with its labels.
func (n Network) MatchInference(t *testing.T, batch []nn.Example, infer func(direction, scores, normals []float64)) {
	t.Helper()
	want := 0.0
	for _, x := range batch {
		d := make([]float64, x.Dim)
		infer(d, make([]float64, x.Active), Widen(x.Image))
		want += vec.Dot(d, Widen(x.Direction)) / vec.Norm(d)
	}
	g, loss := n.Loaded(t, kernel.Portable, batch, batch)
	g.Forward()
	// Answers that are all but right would agree whatever the weights are.
	if got := float64(loss.Buf.Floats()[1]); !(math.Abs(got-want) < 1e-3) || want > float64(len(batch))-0.1 {
		t.Errorf("the cosines sum to %g in training and %g in inference", got, want)
	}
}
