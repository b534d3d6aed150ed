package mlp

import (
	_ "embed"
	"math"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

//go:generate sh ../../kernel/cuda/ptx.sh cuda/kernels.cu

//go:embed kernels.ptx
var ptx string

var kernels = cuda.Module{PTX: ptx, Check: checkKernels}

const (
	// A score that is further than settled on its right side counts as perfect, which saves most of
	// the exponentials and keeps gradients from turning denormal.
	settled = 16
	// oddsLimit keeps the odds of a score on the wrong side finite.
	oddsLimit = 40
)

// bindingLoss takes totals.Len()/2 rows of scores s, and labels y that are 1 where a limit binds and 0
// elsewhere. With the odds of a mistake, oᵢ = exp(−sᵢ) where it binds and exp(sᵢ) elsewhere, a row's loss is
//
//	Σ ln(1 + oᵢ) + ln(1 + Σ_binding oᵢ · Σ_others oⱼ).
//
// The first term is the cross-entropy. The second is small only if every limit that binds scores above
// every other one, which is what the jump needs. A row's second total is the cosine between σ(s) and y.
// grad is set to weight times the loss's gradient.
func bindingLoss(dev kernel.Device, totals, grad, scores, labels kernel.Buffer, weight float32) {
	rows := totals.Len() / 2
	width := scores.Len() / rows
	if card, ok := dev.(*cuda.Device); ok {
		card.Launch("binding_loss", rows, cuda.Pointer(totals), cuda.Pointer(grad.Head(scores.Len())), cuda.Pointer(scores),
			cuda.Pointer(labels.Head(scores.Len())), cuda.Int(width), cuda.Float(weight))
		return
	}
	for row := range rows {
		at := row * width
		loss, cosine := rowLoss(grad.Floats()[at:][:width], scores.Floats()[at:][:width], labels.Floats()[at:][:width], weight)
		totals.Floats()[2*row], totals.Floats()[2*row+1] = float32(loss), float32(cosine)
	}
}

func rowLoss(grad, scores, labels []float32, weight float32) (loss, cosine float64) {
	// The factors 1 + oᵢ are multiplied, so that most rows need one logarithm.
	const productLimit = 1e250
	var sums [2]float64
	var product, binding, square float64 = 1, 0, 0
	for i, y := range labels {
		odds, mistake := 0.0, float64(scores[i]*(1-2*y))
		if !(mistake < -settled) {
			odds = math.Exp(min(mistake, oddsLimit))
			sums[int(y)] += odds
			product *= 1 + odds
		}
		if product > productLimit {
			loss, product = loss+math.Log(product), 1
		}
		grad[i] = float32(odds)
	}
	ranking := 1 + sums[0]*sums[1]
	others := [2]float32{float32(sums[1] / ranking), float32(sums[0] / ranking)}
	for i, y := range labels {
		wrong := grad[i] / (1 + grad[i])
		chance := float64(y + wrong*(1-2*y))
		cosine, square, binding = cosine+chance*float64(y), square+chance*chance, binding+float64(y)
		grad[i] = weight * (1 - 2*y) * (wrong + grad[i]*others[int(y)])
	}
	return loss + math.Log(product) + math.Log(ranking), cosine / math.Sqrt(square*binding+kernel.NormFloor)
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
