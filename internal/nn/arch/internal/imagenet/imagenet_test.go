package imagenet

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

func newNetwork(t *testing.T, spec field.Spec) (*Network, nn.Weights) {
	t.Helper()
	f, err := field.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	n := New(f, nil, []int{8})
	return n, nn.NewLayout(n.Tensors()).Random(nntest.Random())
}

func TestInitialiseStandardisesEveryChannel(t *testing.T) {
	spec := field.Spec{Kind: field.Cross, Dim: 3, Density: 3, Floor: true}
	n, w := newNetwork(t, spec)
	sample := nntest.NoiseExamples(nntest.Random(), 50, spec.ImageLen(), spec.Dim)
	n.Initialise(w, sample)
	mean, scale := w.Tensor(meanTensor).Floats(), w.Tensor(scaleTensor).Floats()
	for p := range 2 * spec.Points() {
		var sum, squares float64
		for _, e := range sample {
			x := (math.Atan(float64(e.Image[p])) - float64(mean[p])) * float64(scale[p])
			sum, squares = sum+x, squares+x*x
		}
		if math.Abs(sum) > 1e-3 || math.Abs(squares-50) > 1e-2 {
			t.Errorf("pixel %d has the sum %g and the sum of squares %g", p, sum, squares)
		}
	}
}

// This network answers e whatever the image, so a symmetry changes its loss only if rows and label part ways.
func TestTheRankingTermTurnsWithTheLabel(t *testing.T) {
	spec := field.Spec{Kind: field.Cross, Dim: 3, Density: 3}
	n, w := newNetwork(t, spec)
	clear(w.Buf.Floats())
	w.Affine("output").Bias.Floats()[2] = 1
	// The label runs along the first row and leaves the second.
	e := nn.Example{Marks: nn.Marks{Symmetric: true}, Pair: dataset.Pair{
		Dim: 3, Active: 2, Image: make([]float32, spec.ImageLen()), Direction: []float32{0.8, 0, 0.6},
		Rows: []float32{-0.6, 0, 0.8, -0.8, 0, 0.6}, Multipliers: []float32{0.8, 0},
	}}
	batch := slices.Repeat([]nn.Example{e}, 32)
	g := nn.NewGraph(nn.InferenceCPU(), w, w.Zeros())
	learner := n.Build(g, nn.LimitsOf(batch))
	if err := g.Compile(learner.Loss); err != nil {
		t.Fatal(err)
	}
	learner.Load(batch, batch, nntest.Random())
	g.Forward()
	want := math.Sqrt(2-2*0.6+0.001) + math.Log1p(math.Exp(20*(0.6-0.8)))
	if got := float64(learner.Loss.Buf.Floats()[0]) / 32; !(math.Abs(got-want) < 1e-5) {
		t.Errorf("the mean loss is %g, want %g", got, want)
	}
}
