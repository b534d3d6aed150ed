package attention

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

// ops are the kernels of this network on one device. They are those that must know where one image
// ends and the next begins. The rest of a layer is products and element-wise kernels.
type ops interface {
	// spread copies each image's row of x to all its tokens' rows of y, and pool is its adjoint.
	spread(b *batch, y, x kernel.Buffer)
	pool(b *batch, x, y kernel.Buffer)

	// observe fills o from the state. It leaves out the angles if their buffer is empty.
	observe(b *batch, o *observation, s state)
	// observeBack adds to the state's gradient, from those of the summary and the angles in d. It
	// overwrites d.units.
	observeBack(b *batch, ds state, d, o *observation)

	// attend adds all terms but the mixture to the vectors in next. It replaces a.logits by their
	// exponentials over the largest, and fills a.soft and a.plain.
	attend(b *batch, next, vectors kernel.Buffer, a *attended)
	// attendBack sets dvectors, and the gradients of the logits, the signed weights and the
	// controls in d. It overwrites the rest of d.
	attendBack(b *batch, dvectors, dnext, vectors kernel.Buffer, d, a *attended)

	// answer sets y, with a value for each axis, to the answer of planes plus each image's mixture.
	answer(b *batch, y, vectors, mixture kernel.Buffer)
	answerBack(b *batch, dvectors, dmixture, dy, vectors, mixture kernel.Buffer)
}

// A state holds h, with a row for each token, and the vectors, as columns with a row for each axis.
type state struct{ hidden, vectors kernel.Buffer }

// An observation is what a layer reads of the state.
type observation struct {
	// summary holds each image's g.
	summary kernel.Buffer
	// units holds angleGain·v̂, and inverses 1/‖v‖ for each image.
	units, inverses kernel.Buffer
	// angles holds angleGain·⟨s,v̂⟩ for each token.
	angles kernel.Buffer
}

// attended holds what moves the vectors.
type attended struct {
	// logits and signed have a row for each token, and controls one for each image.
	logits, signed, controls kernel.Buffer
	// soft holds the tokens summed by the exponentials, and then the exponentials' sum. plain holds
	// them summed by the signed weights.
	soft, plain kernel.Buffer
}

// An image's controls are these runs of vectorCount values.
const (
	controlGate = iota
	controlStep
	controlLift
	controlCount
)

const (
	angleGain, logGain = 4, 0.5
	// squareFloor is added to ‖v‖², so that the length can divide.
	squareFloor = 1e-4
	// The tokens' weights are softGain·softmax(logitGain·logit) + signedGain·signed.
	softGain, logitGain, signedGain = 0.5, 2, 1.0 / 12
	// mixtureSize counts the weights of an answer: those of the vectors, then those of the anchors.
	mixtureSize = vectorCount + anchorCount
)

func opsOn(dev kernel.Device) ops {
	if card, ok := dev.(*cuda.Device); ok {
		return cardOps{card}
	}
	return cpuOps{dev, nn.InferenceCPU(), new(factors)}
}

// cpuOps are the ops in Go, which define them.
type cpuOps struct {
	kernel.Device
	cpu     *kernel.CPU
	factors *factors // scratch space
}

// lanes are the values of all vectors along one axis.
type lanes = [vectorCount]float32

func lanesAt(x []float32, row int) *lanes { return (*lanes)(x[row*vectorCount:]) }
