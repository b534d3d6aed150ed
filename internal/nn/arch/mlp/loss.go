package mlp

import (
	_ "embed"
	"math"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

//go:generate sh ../../kernel/cuda/ptx.sh cuda/kernels.cu

//go:embed kernels.ptx
var ptx string

var kernels = cuda.Module{PTX: ptx, Check: checkKernels}

// bindingLoss takes totals.Len()/2 rows of scores s, and labels y that are 1 where a limit binds and 0
// elsewhere. A row's first total is its cross-entropy Σ ln(1 + oᵢ), where the odds of a mistake oᵢ are
// exp(−sᵢ) if the limit binds and exp(sᵢ) if not, with sᵢ clamped to ±[kernel.SigmoidLimit]. Its second is
// the cosine between σ(s) and y. grad is set to weight times the loss's gradient, σ(s) − y.
//
// A further term that ranks every binding limit above all others saves no steps.
func bindingLoss(dev kernel.Device, totals, grad, scores, labels kernel.Buffer, weight float32) {
	rows := totals.Len() / 2
	width := scores.Len() / rows
	if card, ok := dev.(*cuda.Device); ok {
		card.Launch("binding_loss", rows, cuda.Pointer(totals), cuda.Pointer(grad.Head(scores.Len())), cuda.Pointer(scores),
			cuda.Pointer(labels.Head(scores.Len())), cuda.Int(width), cuda.Float(weight))
		return
	}
	cpu, plain := dev.(*kernel.CPU)
	if !plain {
		cpu = nn.InferenceCPU() // a device that wraps one has no Exp
	}
	for row := range rows {
		odds, binds := grad.Slice(row*width, (row+1)*width), labels.Floats()[row*width:][:width]
		mistakes := odds.Floats()[:width]
		for i, score := range scores.Floats()[row*width:][:width] {
			mistakes[i] = score * (1 - 2*binds[i])
		}
		cpu.Exp(odds, odds)
		totals.Floats()[2*row], totals.Floats()[2*row+1] = rowLoss(odds.Floats(), binds, weight)
	}
}

// rowLoss replaces the odds by the gradient.
func rowLoss(odds, labels []float32, weight float32) (loss, cosine float32) {
	// The factors 1 + oᵢ are multiplied, so that most rows need one logarithm.
	const productLimit = 1e250
	var binding, square float32
	product := 1.0
	for i, y := range labels[:len(odds)] {
		miss := (1 - 2*y) * odds[i] / (1 + odds[i])
		product *= 1 + float64(odds[i])
		if product > productLimit {
			loss, product = loss+float32(math.Log(product)), 1
		}
		chance := y + miss
		cosine, square, binding, odds[i] = cosine+chance*y, square+chance*chance, binding+y, weight*miss
	}
	return loss + float32(math.Log(product)), cosine / float32(math.Sqrt(float64(square*binding)+kernel.NormFloor))
}

// checkKernels takes the loss of rows that are longer than a team has threads.
func checkKernels(t *cuda.Trial) {
	const rows, width = 3, 41
	binds := make([]float32, rows*width)
	for i := 0; i < len(binds); i += 4 {
		binds[i] = 1
	}
	totals, grad, labels := t.Alloc(2*rows), t.Alloc(len(binds)), t.Alloc(len(binds))
	t.Upload(labels, binds)
	bindingLoss(t.Device, totals, grad, t.Random(len(binds), 2), labels, 0.5)
	t.Keep("the loss of the binding limits", totals, grad)
}
