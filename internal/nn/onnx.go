package nn

import (
	"encoding/json"
	"io"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// WriteONNX writes m as an ONNX model that takes images as a dataset stores them, and answers in
// the frame. docs/models.md describes its inputs, outputs and metadata.
func (m *Model) WriteONNX(w io.Writer) error {
	g := Exporter{&onnx.Graph{}, m.weights}
	m.arch.Export(g)
	spec, err := json.Marshal(m.info.Field)
	if err != nil {
		return err
	}
	info, err := json.Marshal(m.info)
	if err != nil {
		return err
	}
	metadata := map[string]string{
		"surfmove.arch": m.info.Arch, "surfmove.field": string(spec), "surfmove.info": string(info), "surfmove.id": m.Digest(),
	}
	if program := m.programJSON(); program != "" {
		metadata["surfmove.program"] = program
	}
	_, err = w.Write(g.Model(m.info.Arch, metadata))
	return err
}

// An Exporter is an ONNX graph with the weights that go into it.
type Exporter struct {
	*onnx.Graph
	Weights Weights
}

// Tensor adds the named tensor as a matrix with so many columns.
func (g Exporter) Tensor(name string, columns int) onnx.Value {
	values := g.Weights.Tensor(name).Floats()
	return onnx.Constant(g.Graph, name, values, len(values)/columns, columns)
}

// Affine applies the named dense layer.
func (g Exporter) Affine(name string, x onnx.Value) onnx.Value {
	out := g.Weights.Tensor(name + ".bias").Len()
	return g.Op("Add", g.Op("MatMul", x, g.Tensor(name+".weight", out)), g.Tensor(name+".bias", out))
}

// SiLU is the kernel of that name.
func (g Exporter) SiLU(x onnx.Value) onnx.Value { return g.Op("Mul", x, g.Op("Sigmoid", x)) }

// Squash is the kernel of that name.
func (g Exporter) Squash(x onnx.Value) onnx.Value {
	x = g.Op("Clip", x, onnx.Scalar[float32](g.Graph, -kernel.SquashLimit), onnx.Scalar[float32](g.Graph, kernel.SquashLimit))
	return g.Op("Div", x, g.Op("Sqrt", g.Op("Add", g.Op("Mul", x, x), onnx.Scalar[float32](g.Graph, 1))))
}
