package mlp

import (
	"math/rand/v2"
	"strconv"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/imagenet"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// jumpWidths returns the default network for an LP of a dimension. One sample takes as long as reading
// the weights, so a larger network pays only where steps are dear. The first layer is narrow, since it
// may have hundreds of inputs, of which few combinations decide the optimum.
func jumpWidths(dim int) []int {
	switch {
	case dim <= 24:
		return []int{64, 64, 64}
	case dim <= 96:
		return []int{64, 128, 128, 128}
	}
	return []int{128, 256, 256, 256}
}

// A jumpNetwork reads the field whole, and scores each limit that bound an optimum in training.
type jumpNetwork struct {
	*nn.Jump
	layers []imagenet.Layer
	decay  float64
}

func newJumpNetwork(info *nn.Info) (nn.Architecture, error) {
	if err := info.Jump.Validate(info.Field.Numbers); err != nil {
		return nil, err
	}
	if len(info.Hidden) == 0 {
		info.Hidden = jumpWidths(info.Field.Dim)
	}
	return &jumpNetwork{info.Jump, imagenet.Dense(len(info.Jump.Inputs), info.Hidden, len(info.Jump.Limits)), jumpDecay(info)}, nil
}

// jumpDecay is a weight decay that keeps a network from learning few instances of many inputs by heart.
// It is least from 400 instances for each input on.
func jumpDecay(info *nn.Info) float64 {
	const least, most, plenty = 0.01, 0.5, 400
	lack := max(1, plenty*float64(len(info.Jump.Inputs))/max(info.Jump.Instances(info.Field.Dim), 1))
	return min(most, least*lack*lack)
}

// Tensors implements [nn.JumpArchitecture], as the other methods do.
func (n *jumpNetwork) Tensors() (tensors []nn.TensorSpec) {
	for _, l := range n.layers {
		tensors = append(tensors, l.Tensors()...)
	}
	return tensors
}

func (n *jumpNetwork) Defaults() nn.Hyperparameters {
	return nn.Hyperparameters{Epochs: 100, MinSteps: 8000, Batch: 256, MinPart: 32, Rate: 1e-2, Decay: n.decay, Clip: 1}
}

func (*jumpNetwork) Initialise(nn.Weights, []nn.Example) {}

// Selector turns an example's image into the inputs, and its row_ids into places among the scores.
// It drops a limit that has no score, as a fresh instance's may.
func (n *jumpNetwork) Selector(*field.Field) func(*nn.Example) bool {
	placeOf, inputs, places := map[int32]int32{}, make([]float32, len(n.Inputs)), []int32{}
	for place, limit := range n.Limits {
		placeOf[int32(n.Side(limit))] = int32(place)
	}
	return func(e *nn.Example) bool {
		for i, pixel := range n.Inputs {
			inputs[i] = n.Standardise(i, e.Image[pixel])
		}
		places = places[:0]
		for _, id := range e.RowIDs {
			if place, ok := placeOf[id]; ok {
				places = append(places, place)
			}
		}
		e.Image, e.RowIDs, e.Direction, e.Multipliers = inputs, places, nil, nil
		return true
	}
}

func (*jumpNetwork) Batches(examples []nn.Example, size int, _ *rand.Rand) [][]nn.Example {
	return nn.EvenBatches(examples, size)
}

func (n *jumpNetwork) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	var count int
	var weight float32
	width := len(n.Limits)
	images := g.Input("images", limits.Examples*len(n.Inputs), func() int { return count * len(n.Inputs) })
	labels, totals, scores := g.Input("labels", limits.Examples*width, nil), g.Dev.Alloc(2*limits.Examples), images
	for _, l := range n.layers {
		scores = imagenet.Apply(g, l, scores)
	}
	dscores := g.GradientOf(scores)
	loss := g.Apply(nn.Op{
		Name: "loss", Size: 2,
		Forward: func(sums kernel.Buffer) {
			bindingLoss(g.Dev, totals.Head(2*count), dscores, scores.Live(), labels.Buf, weight)
			g.Dev.ColumnSums(sums, totals, count, false)
		},
		// The forward kernel has written dscores already.
		Backward: func(_, _ kernel.Buffer, _ []nn.Gradient) {},
	}, scores, labels)

	var inputs []float32
	binds := make([]float32, labels.Buf.Len())
	return nn.Learner{Loss: loss, Load: func(part, batch []nn.Example, _ *rand.Rand) {
		count, weight, inputs = len(part), 1/float32(len(batch)), inputs[:0]
		clear(binds)
		for i := range part {
			inputs = append(inputs, part[i].Image...)
			for _, place := range part[i].RowIDs {
				binds[i*width+int(place)] = 1
			}
		}
		g.Dev.Upload(images.Buf, inputs)
		g.Dev.Upload(labels.Buf, binds[:count*width])
	}}
}

func (*jumpNetwork) Policy(nn.Weights, nn.View) (surface.Policy, error) {
	return surface.PolicyFunc(func(*surface.Point, *surface.Advice) error { return field.ErrWhole }), nil
}

func (n *jumpNetwork) Scorer(w nn.Weights) func(inputs []float32) []float32 {
	cpu := nn.InferenceCPU()
	var layers []imagenet.BoundLayer
	var outputs []kernel.Buffer
	for _, l := range n.layers {
		layers, outputs = append(layers, l.Bind(cpu, w, 1)), append(outputs, cpu.Alloc(l.Outputs()))
	}
	return func(inputs []float32) []float32 {
		x := kernel.Host(inputs)
		for i, l := range layers {
			l.Forward(outputs[i], x)
			x = outputs[i]
		}
		return x.Floats()
	}
}

// Export takes a batch of images, and gives their scores.
func (n *jumpNetwork) Export(g nn.Exporter) {
	var places []int64
	for _, place := range n.Inputs {
		places = append(places, int64(place))
	}
	x := g.OpWith("Gather", onnx.Int("axis", 1), g.Input("image", onnx.Float, "batch", strconv.Itoa(len(n.Numbers))), g.Ints(places...))
	x = g.Op("Mul", g.Op("Sub", x, onnx.Constant(g.Graph, "input.mean", n.Mean, len(places))), onnx.Constant(g.Graph, "input.scale", n.Scale, len(places)))
	x = g.Op("Clip", x, onnx.Scalar[float32](g.Graph, -nn.InputLimit), onnx.Scalar[float32](g.Graph, nn.InputLimit))
	for _, l := range n.layers {
		x = l.Export(g, x)
	}
	g.Output("scores", x, onnx.Float, "batch", strconv.Itoa(len(n.Limits)))
}
