package graph

import (
	_ "embed"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

//go:generate sh ../../kernel/cuda/ptx.sh cuda/kernels.cu

//go:embed kernels.ptx
var ptx string

var kernels = cuda.Module{PTX: ptx, Check: checkKernels}

// cardOps launch the kernels in the folder cuda, a team of threads for each cone. They cut each
// buffer to the length that a kernel touches, so that a short one panics as on the CPU.
type cardOps struct{ *cuda.Device }

func (d cardOps) launch(name string, c *cones.Batch, args ...cuda.Argument) {
	d.Launch(name, c.Count, append([]cuda.Argument{cuda.Pointer(c.Data)}, args...)...)
}

func dualsArg(c *cones.Batch, b kernel.Buffer) cuda.Argument {
	return cuda.Pointer(b.Head(dualFloats(c.Count, c.Rows)))
}

func matrixArg(b kernel.Buffer, rows, width int) cuda.Argument {
	return cuda.Pointer(b.Head(rows * width))
}

func (d cardOps) couple(c *cones.Batch, coupling kernel.Buffer) {
	d.launch("graph_couple", c, cuda.Pointer(coupling.Head(c.Data.Len()/2)))
}

func (d cardOps) mix(c *cones.Batch, y, x, bias, coupling kernel.Buffer) {
	width := y.Len() / c.Rows
	if bias.Len() > 0 {
		bias = bias.Head(c.Count * width)
	}
	d.launch("graph_mix", c, cuda.Pointer(y), matrixArg(x, c.Rows, width), cuda.Pointer(bias), cuda.Pointer(coupling), cuda.Int(width))
}

func (d cardOps) pool(c *cones.Batch, sums, means, x kernel.Buffer) {
	width := x.Len() / c.Rows
	d.launch("graph_pool", c, matrixArg(sums, c.Count, width), matrixArg(means, c.Count, width), cuda.Pointer(x), cuda.Int(width))
}

func (d cardOps) spread(c *cones.Batch, y, x kernel.Buffer) {
	width := y.Len() / c.Rows
	d.launch("graph_spread", c, cuda.Pointer(y), matrixArg(x, c.Count, width), cuda.Int(width))
}

func (d cardOps) describe(c *cones.Batch, features, duals kernel.Buffer) {
	d.launch("graph_describe", c, matrixArg(features, featureCount, c.Rows), dualsArg(c, duals), cuda.Int(c.Rows))
}

func (d cardOps) describeBack(c *cones.Batch, dduals, dfeatures, duals kernel.Buffer) {
	d.launch("graph_describe_back", c, dualsArg(c, dduals), matrixArg(dfeatures, featureCount, c.Rows), dualsArg(c, duals), cuda.Int(c.Rows))
}

func (d cardOps) step(c *cones.Batch, next, duals, outputs kernel.Buffer, first bool) {
	d.launch("graph_step", c, dualsArg(c, next), dualsArg(c, duals), matrixArg(outputs, c.Rows, outputCount), cuda.Bool(first))
}

func (d cardOps) loss(c *cones.Batch, totals, next, outputs kernel.Buffer, w lossWeights) {
	d.launch("graph_loss", c, matrixArg(totals, c.Count, 2), dualsArg(c, next), matrixArg(outputs, c.Rows, outputCount),
		cuda.Float(w.ranking), cuda.Float(w.size), cuda.Float(w.cosine))
}

func (d cardOps) stepBack(c *cones.Batch, dduals, doutputs, dnext, next, duals, outputs kernel.Buffer, first bool, w lossWeights) {
	d.launch("graph_step_back", c, dualsArg(c, dduals), matrixArg(doutputs, c.Rows, outputCount), dualsArg(c, dnext), dualsArg(c, next),
		dualsArg(c, duals), matrixArg(outputs, c.Rows, outputCount), cuda.Bool(first), cuda.Float(w.ranking), cuda.Float(w.size))
}

// checkKernels passes messages, and takes two steps forward and back.
func checkKernels(t *cuda.Trial) {
	const width, steps = 37, 2
	c, ops := cones.TrialBatch(t), opsOn(t.Device)
	coupling, x, y := t.Alloc(c.Data.Len()/2), t.Random(c.Rows*width, 1), t.Alloc(c.Rows*width)
	sums, means := t.Alloc(c.Count*width), t.Alloc(c.Count*width)
	ops.couple(c, coupling)
	ops.pool(c, sums, means, x)
	t.Keep("the graph's pool", sums, means)
	for _, bias := range []kernel.Buffer{{}, sums} {
		ops.mix(c, y, x, bias, coupling)
		t.Keep("the graph's mix", y)
	}
	ops.spread(c, y, means)
	t.Keep("the graph's spread", y)

	newDuals := func() kernel.Buffer { return t.Alloc(dualFloats(c.Count, c.Rows)) }
	states, w := []kernel.Buffer{newDuals()}, lossWeights{ranking: 0.5, size: 2, cosine: 3}
	features, totals := t.Alloc(featureCount*c.Rows), t.Alloc(2*c.Count)
	var outputs [steps]kernel.Buffer
	for s := range steps {
		states, outputs[s] = append(states, newDuals()), t.Random(c.Rows*outputCount, 0.5)
		ops.step(c, states[s+1], states[s], outputs[s], s == 0)
		ops.describe(c, features, states[s+1])
		ops.loss(c, totals, states[s+1], outputs[s], w)
		t.KeepDoubles("the graph's step", states[s+1])
		t.Keep("the graph's features and loss", features, totals)
	}
	dnext, doutputs := newDuals(), t.Alloc(c.Rows*outputCount)
	for s := steps - 1; s >= 0; s-- {
		dstate := newDuals()
		ops.stepBack(c, dstate, doutputs, dnext, states[s+1], states[s], outputs[s], s == 0, w)
		ops.describeBack(c, dstate, t.Random(features.Len(), 1), states[s])
		t.Keep("the graph's step back", doutputs)
		t.KeepDoubles("the graph's features back", dstate)
		dnext = dstate
	}
}
