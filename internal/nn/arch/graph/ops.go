package graph

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

// ops are the kernels of this network on one device. They are those that must know where one cone
// ends and the next begins. The rest of a layer is products and element-wise kernels.
type ops interface {
	// couple writes each cone's G − I as float32, at the cone's offset.
	couple(c *cones.Batch, coupling kernel.Buffer)
	// mix sets y = (G − I)x, and adds the cone's row of bias unless that is empty.
	mix(c *cones.Batch, y, x, bias, coupling kernel.Buffer)
	// pool sets a row of sums, and one of means, from each cone's rows of x.
	pool(c *cones.Batch, sums, means, x kernel.Buffer)
	// spread copies each cone's row of x to all its rows of y.
	spread(c *cones.Batch, y, x kernel.Buffer)

	// describe writes the features before their activations, each as a run of c.Rows values.
	describe(c *cones.Batch, features, duals kernel.Buffer)
	// describeBack sets the gradient of Gλ in dduals, and adds to the others.
	describeBack(c *cones.Batch, dduals, dfeatures, duals kernel.Buffer)
	// step fills next with the multipliers after the step in outputs.
	step(c *cones.Batch, next, duals, outputs kernel.Buffer, first bool)
	// loss writes two values for each cone: its loss, and the cosine between d and d*.
	loss(c *cones.Batch, totals, next, outputs kernel.Buffer, w lossWeights)
	// stepBack is the adjoint of step and loss. It sets doutputs, and the gradients of λ and of the
	// gain in dduals.
	stepBack(c *cones.Batch, dduals, doutputs, dnext, next, duals, outputs kernel.Buffer, first bool, w lossWeights)
}

// A row's features. describe leaves the first three to asinh, asinh and tanh.
const (
	featureRate       = iota // rateGain·⟨aᵢ,d⟩/ν
	featureMultiplier        // λᵢ
	featureSupport           // λᵢ/ν
	featureSize              // sizeGain·ln ν
	featureCount
)

// A row's outputs.
const (
	outputStep = iota
	outputScore
	outputCount
)

const (
	rateGain, sizeGain = 3, 1.0 / 3
	// squareFloor is added to ‖d‖², so that ν can divide.
	squareFloor = 1e-5
	// scoreGain makes a score into a logit.
	scoreGain = 8
)

// lossWeights are the factors of a layer's two terms of the loss, and of its cosine.
type lossWeights struct{ ranking, size, cosine float32 }

// dualFloats returns the length of the duals of so many cones and rows in all.
func dualFloats(cones, rows int) int { return 2 * (2*rows + cones) }

// duals are one cone's multipliers λ with what follows from them, or their gradients. They are
// float64, since ‖d‖² = 1 − gain cancels.
type duals struct {
	lambda, gLambda []float64
	gain            *float64
}

func dualsOf(c *cones.Cone, b kernel.Buffer) duals {
	x := b.Doubles()[2*c.First+c.Index:]
	return duals{x[:c.K], x[c.K : 2*c.K], &x[2*c.K]}
}

// nu returns ν = √(‖d‖² + squareFloor).
func (d duals) nu() float64 { return math.Sqrt(max(0, 1-*d.gain) + squareFloor) }

// gainBack returns the gradient of the gain, given that of ln ν.
func (d duals) gainBack(dlog float64) float64 {
	if *d.gain >= 1 {
		return 0
	}
	return -dlog / (2 * (1 - *d.gain + squareFloor))
}

func opsOn(dev kernel.Device) ops {
	if card, ok := dev.(*cuda.Device); ok {
		return cardOps{card}
	}
	return cpuOps{dev}
}

// cpuOps are the ops in Go, which define them.
type cpuOps struct{ kernel.Device }
