package attention

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/onnx"
)

// An exporter writes the graph for one image. Its matrices are those of a [batch] of one.
type exporter struct{ nn.Exporter }

func (g exporter) number(x float32) onnx.Value { return onnx.Scalar(g.Graph, x) }

func (g exporter) scaled(factor float32, x onnx.Value) onnx.Value {
	return g.Op("Mul", g.number(factor), x)
}

func (g exporter) plus(offset float32, x onnx.Value) onnx.Value {
	return g.Op("Add", g.number(offset), x)
}

func (g exporter) clip(x onnx.Value, least, most float32) onnx.Value {
	return g.Op("Clip", x, g.number(least), g.number(most))
}

func (g exporter) join(axis int, parts ...onnx.Value) onnx.Value {
	return g.OpWith("Concat", onnx.Int("axis", axis), parts...)
}

// take returns the given rows, or columns on axis 1.
func (g exporter) take(x onnx.Value, axis int, indices onnx.Value) onnx.Value {
	return g.OpWith("Gather", onnx.Int("axis", axis), x, indices)
}

func (g exporter) columns(x onnx.Value, from, to int64) onnx.Value {
	return g.Op("Slice", x, g.Ints(from), g.Ints(to), g.Ints(1))
}

// head returns the first rows of x, or all if there are fewer.
func (g exporter) head(x, count onnx.Value) onnx.Value { return g.Op("Slice", x, g.Ints(0), count) }

func (g exporter) side(x onnx.Value, axis int64) onnx.Value {
	return g.take(g.Op("Shape", x), 0, g.Ints(axis))
}

func (g exporter) sum(x onnx.Value, axis int64) onnx.Value { return g.Op("ReduceSum", x, g.Ints(axis)) }

func (g exporter) meanRow(x onnx.Value) onnx.Value {
	return g.OpWith("ReduceMean", onnx.List("axes", 0), x)
}

func (g exporter) squares(x onnx.Value, axis int64) onnx.Value { return g.sum(g.Op("Mul", x, x), axis) }

func (g exporter) list(x onnx.Value) onnx.Value { return g.Op("Reshape", x, g.Ints(-1)) }

func (g exporter) filled(x float32, sides ...onnx.Value) onnx.Value {
	return g.Op("Expand", g.number(x), g.join(0, sides...))
}

// ranked returns the indices of x's values, from the greatest down. Of equals, the first wins.
func (g exporter) ranked(x onnx.Value) onnx.Value {
	return g.Ops("TopK", nil, 2, g.list(x), g.side(x, 0))[1]
}

// table returns a matrix with as many rows as like has. Each of its columns is given as a column or
// as one value, or is left out for zeros.
func (g exporter) table(like onnx.Value, columns []onnx.Value) onnx.Value {
	zeros := g.filled(0, g.side(like, 0), g.Ints(1))
	for i, column := range columns {
		columns[i] = zeros
		if column != "" {
			columns[i] = g.Op("Add", zeros, column)
		}
	}
	return g.join(1, columns...)
}
