package net

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/onnx"
)

// WriteONNX writes m as an ONNX model that takes images as a dataset stores them, and answers in
// the frame. docs/export.md describes its inputs, outputs and metadata.
func (m *Model) WriteONNX(w io.Writer) error {
	g := exporter{&onnx.Graph{}, m.weights}
	m.arch.export(g)
	spec, err := json.Marshal(m.info.Field)
	if err != nil {
		return err
	}
	info, err := json.Marshal(m.info)
	if err != nil {
		return err
	}
	_, err = w.Write(g.Model(m.info.Arch, map[string]string{
		"surfmove.arch": m.info.Arch, "surfmove.field": string(spec), "surfmove.info": string(info), "surfmove.id": m.Digest(),
	}))
	return err
}

// An exporter is an ONNX graph with the weights that go into it.
type exporter struct {
	*onnx.Graph
	weights weights
}

// tensor adds the named tensor as a matrix with so many columns.
func (g exporter) tensor(name string, columns int) onnx.Value {
	values := g.weights.tensor(name).Floats()
	return onnx.Constant(g.Graph, name, values, len(values)/columns, columns)
}

func (g exporter) affine(name string, x onnx.Value) onnx.Value {
	out := g.weights.tensor(name + ".bias").Len()
	return g.Op("Add", g.Op("MatMul", x, g.tensor(name+".weight", out)), g.tensor(name+".bias", out))
}

func (g exporter) silu(x onnx.Value) onnx.Value { return g.Op("Mul", x, g.Op("Sigmoid", x)) }

func (g exporter) squash(x onnx.Value) onnx.Value {
	x = g.Op("Clip", x, onnx.Scalar[float32](g.Graph, -kernel.SquashLimit), onnx.Scalar[float32](g.Graph, kernel.SquashLimit))
	return g.Op("Div", x, g.Op("Sqrt", g.Op("Add", g.Op("Mul", x, x), onnx.Scalar[float32](g.Graph, 1))))
}

func (n *imageNet) export(g exporter) {
	x := g.Op("Atan", g.Input("image", onnx.Float, "batch", strconv.Itoa(n.pixels)))
	x = g.Op("Mul", g.Op("Sub", x, g.tensor(meanTensor, n.pixels)), g.tensor(scaleTensor, n.pixels))
	for _, l := range n.layers {
		if l.over != nil {
			x = g.Op("Flatten", g.affine(l.name, g.neighbourhoods(l, x)))
		} else {
			x = g.affine(l.name, x)
		}
		if l.silu {
			x = g.silu(x)
		}
	}
	square := g.Op("Add", g.Op("ReduceSum", g.Op("Mul", x, x), g.Ints(1)), onnx.Scalar[float32](g.Graph, kernel.NormFloor))
	g.Output("direction", g.Op("Div", x, g.Op("Sqrt", square)), onnx.Float, "batch", strconv.Itoa(n.dim))
}

// neighbourhoods gathers a row for each place that l writes. ONNX's own Conv is no use here: most
// runtimes stop at three dimensions.
func (g exporter) neighbourhoods(l *layer, x onnx.Value) onnx.Value {
	table := make([]int64, len(l.over.table))
	for i, place := range l.over.table {
		if table[i] = int64(place); place < 0 {
			table[i] = int64(l.over.from) // the padding
		}
	}
	x = g.Op("Pad", g.Op("Reshape", x, g.Ints(0, int64(l.over.from), int64(l.in))), g.Ints(0, 0, 0, 0, 1, 0))
	x = g.OpWith("Gather", onnx.Int("axis", 1), x, g.Ints(table...))
	return g.Op("Reshape", x, g.Ints(0, int64(l.over.to), int64(l.over.taps*l.in)))
}

func (n *facetNet) export(g exporter) {
	image := g.Input("image", onnx.Float, "batch", "k", "n")
	a, last := g.Cast(image, onnx.Double), g.Ints(-1)
	transposed, one := g.OpWith("Transpose", onnx.List("perm", 0, 2, 1), a), onnx.Scalar(g.Graph, 1.0)
	cones := kernel.ONNXCones{Graph: g.Body(), Gram: g.Op("MatMul", a, transposed), Pull: g.OpWith("Gather", onnx.Int("axis", 2), a, last)}
	cones.Scale = g.Op("Div", one, g.Op("Max", one, g.Op("ReduceSum", g.Op("Abs", cones.Gram), last)))
	n.exportRound(exporter{cones.Graph, g.weights}, cones)

	zeros := g.Op("Sub", cones.Pull, cones.Pull)
	narrow := g.Cast(zeros, onnx.Float)
	end := g.Loop(n.rounds, cones.Graph, zeros, zeros, zeros, g.Op("ReduceSum", zeros, g.Ints(1)), g.Op("Expand", narrow, g.Ints(1, 1, int64(n.width))), narrow)
	lambda, scores := end[0], end[len(end)-1]

	// In the frame, e is n − 1 zeros and a one.
	before := g.Op("Sub", g.OpWith("Shape", onnx.Int("start", 2), image), g.Ints(1))
	e := g.Op("Pad", onnx.Constant(g.Graph, "e", []float32{1}, 1), g.OpWith("Concat", onnx.Int("axis", 0), before, g.Ints(0)))
	direction := g.Op("Sub", g.Cast(e, onnx.Double), g.Op("Flatten", g.Op("MatMul", transposed, lambda)))
	g.Output("direction", g.Cast(direction, onnx.Float), onnx.Float, "batch", "n")
	g.Output("scores", g.Op("Flatten", scores), onnx.Float, "batch", "k")
}

// exportRound fills the body of the loop.
func (n *facetNet) exportRound(g exporter, cones kernel.ONNXCones) {
	g.Input("round", onnx.Int64)
	g.Output("next_going", g.Input("going", onnx.Bool), onnx.Bool)
	var outputs []func()
	carry := func(name string, v *onnx.Value, t onnx.Type, rows string, columns int) {
		*v = g.Input(name, t, "batch", rows, strconv.Itoa(columns))
		outputs = append(outputs, func() { g.Output("next_"+name, *v, t, "batch", rows, strconv.Itoa(columns)) })
	}
	var s kernel.ONNXState
	var memory, score onnx.Value
	carry("lambda", &s.Lambda, onnx.Double, "k", 1)
	carry("momentum", &s.Momentum, onnx.Double, "k", 1)
	carry("gradient", &s.Gradient, onnx.Double, "k", 1)
	carry("energy", &s.Energy, onnx.Double, "1", 1)
	carry("memory", &memory, onnx.Float, "k", n.width)
	carry("score", &score, onnx.Float, "k", 1)

	s = cones.Round(s, func(features onnx.Value) onnx.Value {
		x, across := g.squash(features), onnx.Int("axis", 2)
		z := g.silu(g.affine("hidden", g.OpWith("Concat", across, memory, x)))
		memory = g.Op("Add", memory, g.Op("Mul", g.Op("Sigmoid", g.affine("gate", z)), g.Op("Sub", g.affine("candidate", z), memory)))
		gates := g.squash(g.affine("output", g.OpWith("Concat", across, memory, x)))
		score = g.OpWith("Gather", across, gates, g.Ints(kernel.GateScore))
		return gates
	})
	for _, declare := range outputs {
		declare()
	}
}
