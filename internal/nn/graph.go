package nn

import (
	"fmt"

	"gorgonia.org/gorgonia"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A Graph is one replica of a network in training: a Gorgonia expression graph
// of our ops over the buffers of one device.
type Graph struct {
	Dev     kernel.Device
	Weights Weights
	Grads   Weights // laid out like Weights
	expr    *gorgonia.ExprGraph
	params  map[string]*Node
	wrt     gorgonia.Nodes
	count   int // of the Gorgonia nodes made, which keeps their names apart
	err     error
	// indexed is the size of the largest IndexedInput.
	indexed int

	// forward and backward are the kernel calls in the order that Gorgonia's
	// tape machine ran them.
	forward, backward []func()
}

// A Node is a value in a graph. Its buffer never moves.
type Node struct {
	Buf     kernel.Buffer
	Used    func() int // how much of Buf this batch fills; nil for all
	expr    *gorgonia.Node
	learned bool // whether it depends on a parameter

	grad kernel.Buffer
	// writer is the last op so far that contributes to grad.
	writer *gorgonia.Node
}

// Live returns the part of n's buffer that the current batch fills.
func (n *Node) Live() kernel.Buffer { return n.cut(n.Buf) }

func (n *Node) cut(b kernel.Buffer) kernel.Buffer {
	if n.Used == nil {
		return b
	}
	return b.Head(n.Used())
}

// An Op is a fused operation and its derivative. Its functions run at every
// step, so they may read sizes that change from batch to batch.
type Op struct {
	Name string
	// Size is the output's capacity, and Used its current length (nil for Size).
	Size int
	Used func() int
	// Forward fills out from the inputs.
	Forward func(out kernel.Buffer)
	// Backward fills din[i], the loss's gradient with respect to input i, from
	// dout, which it may overwrite. din[i] is empty where no gradient is needed.
	Backward func(out, dout kernel.Buffer, din []Gradient)
	// Adds says that Backward obeys Gradient.Add. If not, Add is never set,
	// and the graph does the adding through a scratch buffer.
	Adds bool
}

// A Gradient is where an op puts its part of an input's gradient.
type Gradient struct {
	kernel.Buffer
	// Add is set when the buffer already holds the parts of other ops.
	Add bool
}

// NewGraph returns an empty graph over the weights w, whose gradients go to grads.
func NewGraph(dev kernel.Device, w, grads Weights) *Graph {
	return &Graph{Dev: dev, Weights: w, Grads: grads, expr: gorgonia.NewGraph(), params: map[string]*Node{}}
}

// leaf returns a node that no op computes.
func (g *Graph) leaf(name string, buf kernel.Buffer) *Node {
	g.count++
	v := &value{buf}
	expr := gorgonia.NewVector(g.expr, v.Dtype(), gorgonia.WithShape(v.Shape()...),
		gorgonia.WithName(fmt.Sprint(name, "#", g.count)), gorgonia.WithValue(v))
	return &Node{Buf: buf, expr: expr}
}

// Input returns a node of the given capacity to upload batches to.
func (g *Graph) Input(name string, size int, used func() int) *Node {
	n := g.leaf(name, g.Dev.Alloc(size))
	n.Used = used
	return n
}

// maxIndexed is the last of the whole numbers that a float32 holds without a gap.
const maxIndexed = 1 << 24

// IndexedInput is Input for values whose offsets are stored as float32. Training refuses a batch
// that would take it past maxIndexed.
func (g *Graph) IndexedInput(name string, size int) *Node {
	g.indexed = max(g.indexed, size)
	return g.Input(name, size, nil)
}

// Param returns the node of a learned tensor, the same one on every call.
func (g *Graph) Param(name string) *Node {
	if g.params[name] == nil {
		n := g.leaf(name, g.Weights.Tensor(name))
		n.learned, n.grad = true, g.Grads.Tensor(name)
		g.params[name], g.wrt = n, append(g.wrt, n.expr)
	}
	return g.params[name]
}

// GradientOf returns the buffer for the loss's gradient with respect to n.
func (g *Graph) GradientOf(n *Node) kernel.Buffer {
	if n.grad.Len() == 0 {
		n.grad = g.Dev.Alloc(n.Buf.Len())
	}
	return n.grad
}

// Apply adds o to the graph. The inputs must include every node that o reads.
// A node may feed any number of ops.
func (g *Graph) Apply(o Op, inputs ...*Node) *Node {
	out := &Node{Buf: g.Dev.Alloc(o.Size), Used: o.Used}
	children := make(gorgonia.Nodes, len(inputs))
	differentiable := make([]bool, len(inputs))
	for i, in := range inputs {
		children[i], differentiable[i] = in.expr, in.learned
		out.learned = out.learned || in.learned
	}
	out.expr = g.add(&kernelOp{
		name: o.Name, out: &value{out.Buf}, differentiable: differentiable,
		tape: &g.forward, run: func() { o.Forward(out.Live()) },
		differentiate: func(dout *gorgonia.Node) gorgonia.Nodes {
			return g.differentiate(o, inputs, out, dout, differentiable)
		},
	}, children)
	return out
}

// differentiate adds the backward half of o when Gorgonia asks for it, and
// returns the inputs' gradient nodes.
//
// Gorgonia would sum the gradients of a shared input with its own Add, which
// cannot read a device's memory. So our ops sum in place, one after the other,
// and all but the first disown that input in reported.
func (g *Graph) differentiate(o Op, inputs []*Node, out *Node, dout *gorgonia.Node, reported []bool) gorgonia.Nodes {
	after := gorgonia.Nodes{dout, out.expr}
	if out.writer != nil {
		after = append(after, out.writer)
	}
	whole := make([]Gradient, len(inputs))
	var viaScratch []int
	seen := map[*Node]bool{}
	for i, in := range inputs {
		if !in.learned {
			continue
		}
		shared := in.writer != nil || seen[in]
		whole[i], reported[i] = Gradient{g.GradientOf(in), shared}, !shared
		if shared && (!o.Adds || seen[in]) {
			whole[i], viaScratch = Gradient{Buffer: g.Dev.Alloc(in.Buf.Len())}, append(viaScratch, i)
		}
		seen[in] = true
		if in.writer != nil {
			after = append(after, in.writer)
		}
	}
	outGrad, din := g.GradientOf(out), make([]Gradient, len(inputs))
	run := func() {
		for i, in := range inputs {
			if in.learned {
				din[i] = Gradient{in.cut(whole[i].Buffer), whole[i].Add}
			}
		}
		o.Backward(out.Live(), out.cut(outGrad), din)
		for _, i := range viaScratch {
			sum := inputs[i].cut(inputs[i].grad)
			g.Dev.Add(sum, sum, din[i].Buffer)
		}
	}
	back := g.add(&kernelOp{name: "∂" + o.Name, out: &value{outGrad}, tape: &g.backward, run: run}, after.Set())
	grads := make(gorgonia.Nodes, len(inputs))
	for i, in := range inputs {
		if in.learned {
			in.writer, grads[i] = back, back
		}
	}
	return grads
}

func (g *Graph) add(o *kernelOp, children gorgonia.Nodes) *gorgonia.Node {
	if g.err != nil {
		return children[0]
	}
	g.count++
	o.id, o.arity = g.count, len(children)
	expr, err := gorgonia.ApplyOp(o, children...)
	if err != nil {
		g.err = fmt.Errorf("op %s: %w", o.name, err)
		return children[0]
	}
	return expr
}

// Compile has Gorgonia order the backward ops and run the graph once, which records
// the kernel calls. Steps replay them, because the tape machine hands every run
// to a new goroutine, and waking threads twice a step undoes a second core.
// The backward function of loss's op ignores dout.
func (g *Graph) Compile(loss *Node) error {
	if g.err != nil {
		return g.err
	}
	seed := g.leaf("seed", g.GradientOf(loss))
	if _, err := gorgonia.Backpropagate(gorgonia.Nodes{loss.expr}, gorgonia.Nodes{seed.expr}, g.wrt); err != nil {
		return fmt.Errorf("differentiating the network: %w", err)
	}
	if g.err != nil {
		return g.err
	}
	machine := gorgonia.NewTapeMachine(g.expr)
	if err := machine.RunAll(); err != nil {
		return fmt.Errorf("scheduling the network: %w", err)
	}
	if err := machine.Close(); err != nil {
		return err
	}
	return g.Dev.Err()
}

// Forward computes every node from the inputs, once the graph is compiled.
func (g *Graph) Forward() { replay(g.forward) }

// Backward fills Grads, after Forward.
func (g *Graph) Backward() { replay(g.backward) }

func replay(tape []func()) {
	for _, call := range tape {
		call()
	}
}
