package nn_test

import (
	"math"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	_ "github.com/surfmove/surfmove/internal/nn/arch/mlp"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
)

func TestThreadsChangeOnlyTheRounding(t *testing.T) {
	arch, _, err := nn.Design(&nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Cube, Dim: 3, Density: 3}, Hidden: []int{20, 9}})
	if err != nil {
		t.Fatal(err)
	}
	r, batch := arch.Defaults(), nntest.NoiseExamples(nntest.Random(), 23, 9, 3)
	r.Batch, r.MinPart, r.Clip = len(batch), 1, 0.1
	var want []float64
	for _, threads := range []int{1, 2, 5} {
		e := nntest.StartEngine(t, arch, r, batch, nn.Options{Threads: threads})
		for step := range 40 {
			size := []int{23, 1, 3, 22}[step%4] // some leave threads idle
			sums, err := e.Step(batch[:size], int64(step+1), 0.01)
			if err != nil {
				t.Fatal(err)
			}
			if threads == 1 {
				want = append(want, sums.Loss)
			} else if !(math.Abs(sums.Loss-want[step]) < 1e-3*float64(size)) {
				t.Fatalf("step %d: the loss is %g on %d threads and %g on one", step, sums.Loss, threads, want[step])
			}
		}
	}
	if first, last := want[0], want[36]; !(last < 0.8*first) {
		t.Errorf("the loss went from %g to %g", first, last)
	}
}
