package mlp

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// smallJump reads three of a box's five costs, and scores all its bounds but the last.
func smallJump(t *testing.T) (nntest.Network, *lp.Problem) {
	box := &lp.Problem{Columns: make([]lp.Column, 5)}
	j := &nn.Jump{Matrix: dataset.Matrix{Digest: box.MatrixDigest(), Columns: 5}, Inputs: []int{0, 2, 3}, Mean: []float32{1, 0, -1}, Scale: []float32{1, 2, 0.5}}
	for i := range box.Columns {
		j.Numbers = append(j.Numbers, lp.Number{Kind: lp.Cost, Index: i})
	}
	for side := range j.Sides() - 1 {
		j.Limits, j.Counts = append(j.Limits, j.Limit(side)), append(j.Counts, 1)
	}
	return nntest.New(t, nn.Info{Arch: "mlp", Field: field.Spec{Kind: field.Whole, Dim: 5, Numbers: 5}, Hidden: []int{7, 6}, Jump: j}, 2), box
}

func boxExamples(n nntest.Network, count int) []nn.Example {
	examples, rng := make([]nn.Example, count), nntest.Random()
	for i := range examples {
		e := &examples[i]
		e.Image = nntest.Gaussians(rng, 5)
		for j := range e.Image {
			e.RowIDs = append(e.RowIDs, int32(2*j+rng.IntN(2)))
		}
		n.Arch.Selector(nil)(e)
	}
	return examples
}

func TestJumpGradients(t *testing.T) {
	n, _ := smallJump(t)
	n.CheckGradients(t, boxExamples(n, 7))
}

func TestJumpOnCUDA(t *testing.T) {
	n, _ := smallJump(t)
	nntest.CheckCUDA(t, n.Arch, boxExamples(n, 37), func(e *nn.Example) int { return len(e.Image) + len(n.Info.Jump.Limits) })
}

func TestBindingLossIsItsFormula(t *testing.T) {
	// So many large mistakes would overflow a plain product.
	scores, labels := slices.Repeat([]float32{1, -2, 30, -30, 3}, 40), slices.Repeat([]float32{1, 1, 0, 0, 0}, 40)
	want := 0.0
	for _, mistake := range []float64{-1, 2, 30, 3} {
		want += 40 * math.Log1p(math.Exp(mistake))
	}
	totals := make([]float32, 2)
	bindingLoss(nn.InferenceCPU(), kernel.Host(totals), kernel.Host(make([]float32, len(scores))), kernel.Host(scores), kernel.Host(labels), 1)
	if math.Abs(float64(totals[0])/want-1) > 1e-6 {
		t.Errorf("the loss is %g, want %g", totals[0], want)
	}
}

func TestJumpONNX(t *testing.T) {
	n, box := smallJump(t)
	m := n.Model(t)
	_, score, err := m.NewScorer(box)
	if err != nil {
		t.Fatal(err)
	}
	c := nntest.ONNXCase{Dims: []int{3, 5}, Data: nntest.Gaussians(nntest.Random(), 15)}
	c.Data[2] = dataset.WholeInfinity
	for image := range slices.Chunk(c.Data, 5) {
		box.SetNumbers(n.Info.Jump.Numbers, nntest.Widen(image))
		c.Scores = append(c.Scores, nntest.Widen(score(box))...)
	}
	nntest.MatchONNX(t, m, []nntest.ONNXCase{c})
}
