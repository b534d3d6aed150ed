package net

import (
	"fmt"

	"gorgonia.org/gorgonia"

	"github.com/surfmove/surfmove/internal/kernel"
)

// A graph is one replica of a network in training: a Gorgonia expression graph
// of our ops over the buffers of one device.
type graph struct {
	dev     kernel.Device
	weights weights
	grads   weights // laid out like weights
	expr    *gorgonia.ExprGraph
	params  map[string]*node
	wrt     gorgonia.Nodes
	count   int // of the Gorgonia nodes made, which keeps their names apart
	err     error

	// forward and backward are the kernel calls in the order that Gorgonia's
	// tape machine ran them.
	forward, backward []func()
}

// A node is a value in a graph. Its buffer never moves.
type node struct {
	buf     kernel.Buffer
	used    func() int // how much of buf this batch fills; nil for all
	expr    *gorgonia.Node
	learned bool // whether it depends on a parameter

	grad kernel.Buffer
	// writer is the last op so far that contributes to grad.
	writer *gorgonia.Node
}

// live returns the part of n's buffer that the current batch fills.
func (n *node) live() kernel.Buffer { return n.cut(n.buf) }

func (n *node) cut(b kernel.Buffer) kernel.Buffer {
	if n.used == nil {
		return b
	}
	return b.Head(n.used())
}

// An op is a fused operation and its derivative. Its functions run at every
// step, so they may read sizes that change from batch to batch.
type op struct {
	name string
	// size is the output's capacity, and used its current length (nil for size).
	size int
	used func() int
	// forward fills out from the inputs.
	forward func(out kernel.Buffer)
	// backward fills din[i], the loss's gradient with respect to input i, from
	// dout, which it may overwrite. din[i] is empty where no gradient is needed.
	backward func(out, dout kernel.Buffer, din []gradient)
	// adds says that backward obeys gradient.add. If not, add is never set,
	// and the graph does the adding through a scratch buffer.
	adds bool
}

// A gradient is where an op puts its part of an input's gradient.
type gradient struct {
	kernel.Buffer
	// add is set when the buffer already holds the parts of other ops.
	add bool
}

func newGraph(dev kernel.Device, w, grads weights) *graph {
	return &graph{dev: dev, weights: w, grads: grads, expr: gorgonia.NewGraph(), params: map[string]*node{}}
}

// leaf returns a node that no op computes.
func (g *graph) leaf(name string, buf kernel.Buffer) *node {
	g.count++
	v := &value{buf}
	expr := gorgonia.NewVector(g.expr, v.Dtype(), gorgonia.WithShape(v.Shape()...),
		gorgonia.WithName(fmt.Sprint(name, "#", g.count)), gorgonia.WithValue(v))
	return &node{buf: buf, expr: expr}
}

// input returns a node of the given capacity to upload batches to.
func (g *graph) input(name string, size int, used func() int) *node {
	n := g.leaf(name, g.dev.Alloc(size))
	n.used = used
	return n
}

func upload(dev kernel.Device, values []float32) kernel.Buffer {
	b := dev.Alloc(len(values))
	dev.Upload(b, values)
	return b
}

// param returns the node of a learned tensor, the same one on every call.
func (g *graph) param(name string) *node {
	if g.params[name] == nil {
		n := g.leaf(name, g.weights.tensor(name))
		n.learned, n.grad = true, g.grads.tensor(name)
		g.params[name], g.wrt = n, append(g.wrt, n.expr)
	}
	return g.params[name]
}

// gradientOf returns the buffer for the loss's gradient with respect to n.
func (g *graph) gradientOf(n *node) kernel.Buffer {
	if n.grad.Len() == 0 {
		n.grad = g.dev.Alloc(n.buf.Len())
	}
	return n.grad
}

// apply adds o to the graph. The inputs must include every node that o reads.
// A node may feed any number of ops.
func (g *graph) apply(o op, inputs ...*node) *node {
	out := &node{buf: g.dev.Alloc(o.size), used: o.used}
	children := make(gorgonia.Nodes, len(inputs))
	differentiable := make([]bool, len(inputs))
	for i, in := range inputs {
		children[i], differentiable[i] = in.expr, in.learned
		out.learned = out.learned || in.learned
	}
	out.expr = g.add(&kernelOp{
		name: o.name, out: &value{out.buf}, differentiable: differentiable,
		tape: &g.forward, run: func() { o.forward(out.live()) },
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
func (g *graph) differentiate(o op, inputs []*node, out *node, dout *gorgonia.Node, reported []bool) gorgonia.Nodes {
	after := gorgonia.Nodes{dout, out.expr}
	if out.writer != nil {
		after = append(after, out.writer)
	}
	whole := make([]gradient, len(inputs))
	var viaScratch []int
	seen := map[*node]bool{}
	for i, in := range inputs {
		if !in.learned {
			continue
		}
		shared := in.writer != nil || seen[in]
		whole[i], reported[i] = gradient{g.gradientOf(in), shared}, !shared
		if shared && (!o.adds || seen[in]) {
			whole[i], viaScratch = gradient{Buffer: g.dev.Alloc(in.buf.Len())}, append(viaScratch, i)
		}
		if seen[in] = true; in.writer != nil {
			after = append(after, in.writer)
		}
	}
	outGrad, din := g.gradientOf(out), make([]gradient, len(inputs))
	run := func() {
		for i, in := range inputs {
			if in.learned {
				din[i] = gradient{in.cut(whole[i].Buffer), whole[i].add}
			}
		}
		o.backward(out.live(), out.cut(outGrad), din)
		for _, i := range viaScratch {
			sum := inputs[i].cut(inputs[i].grad)
			g.dev.Add(sum, sum, din[i].Buffer)
		}
	}
	back := g.add(&kernelOp{name: "∂" + o.name, out: &value{outGrad}, tape: &g.backward, run: run}, after.Set())
	grads := make(gorgonia.Nodes, len(inputs))
	for i, in := range inputs {
		if in.learned {
			in.writer, grads[i] = back, back
		}
	}
	return grads
}

func (g *graph) add(o *kernelOp, children gorgonia.Nodes) *gorgonia.Node {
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

// compile has Gorgonia differentiate the graph and run it once, which records
// the kernel calls. Steps replay them, because the tape machine hands every run
// to a new goroutine, and waking threads twice a step undoes a second core.
// The backward function of loss's op ignores dout.
func (g *graph) compile(loss *node) error {
	if g.err != nil {
		return g.err
	}
	seed := g.leaf("seed", g.gradientOf(loss))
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
	return g.dev.Err()
}

func replay(tape []func()) {
	for _, call := range tape {
		call()
	}
}
