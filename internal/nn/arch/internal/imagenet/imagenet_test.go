package imagenet

import (
	"math"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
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
