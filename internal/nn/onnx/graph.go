// Package onnx writes ONNX graphs, in operator set 17. The field numbers are those of onnx.proto.
package onnx

import (
	"encoding/binary"
	"fmt"
	"strconv"
)

// A Type is a TensorProto.DataType.
type Type int

// The element types that we use.
const (
	Float  Type = 1
	Int64  Type = 7
	Bool   Type = 9
	Double Type = 11
)

// A Value names a tensor.
type Value string

// A Graph is a list of operations. The zero Graph is empty and ready.
type Graph struct {
	fields message
	// outer holds the constants and numbers the values. It is nil in the main graph.
	outer *Graph
	count int
}

// Body returns an empty graph for a loop in g, whose values it may read.
func (g *Graph) Body() *Graph { return &Graph{outer: g} }

func (g *Graph) main() *Graph {
	if g.outer != nil {
		return g.outer.main()
	}
	return g
}

func (g *Graph) newValue(stem string) Value {
	g.main().count++
	return Value(fmt.Sprint(stem, "_", g.main().count))
}

// describe returns a ValueInfoProto. A side is a number, or the name of a free one.
func describe(name string, t Type, sides []string) message {
	var shape message
	for _, side := range sides {
		if n, err := strconv.Atoi(side); err == nil {
			shape = shape.part(1, message{}.number(1, n))
		} else {
			shape = shape.part(1, message{}.text(2, side))
		}
	}
	return message{}.text(1, name).part(2, message{}.part(1, message{}.number(1, int(t)).part(2, shape)))
}

// Input declares an input.
func (g *Graph) Input(name string, t Type, sides ...string) Value {
	g.fields = g.fields.part(11, describe(name, t, sides))
	return Value(name)
}

// Output declares v as an output.
func (g *Graph) Output(name string, v Value, t Type, sides ...string) {
	g.node("Identity", nil, []Value{v}, Value(name))
	g.fields = g.fields.part(12, describe(name, t, sides))
}

type element interface {
	float32 | float64 | int64 | bool
}

// Constant adds a tensor of the given shape, whose name begins with stem.
func Constant[T element](g *Graph, stem string, values []T, shape ...int) Value {
	var tensor message
	for _, side := range shape {
		tensor = tensor.number(1, side)
	}
	t := Int64
	switch any(values).(type) {
	case []float32:
		t = Float
	case []float64:
		t = Double
	case []bool:
		t = Bool
	}
	name := g.newValue(stem)
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // fails only for other types
	g.main().fields = g.main().fields.part(5, tensor.number(2, int(t)).text(8, string(name)).part(9, raw))
	return name
}

// Scalar adds a constant without dimensions.
func Scalar[T element](g *Graph, x T) Value { return Constant(g, "constant", []T{x}) }

// Ints adds a constant list, such as a shape.
func (g *Graph) Ints(values ...int64) Value { return Constant(g, "list", values, len(values)) }

// An Attribute is an AttributeProto.
type Attribute message

// Int returns an attribute that is a whole number.
func Int(name string, value int) Attribute {
	return Attribute(message{}.text(1, name).number(3, value).number(20, 2))
}

// Text returns an attribute that is a string.
func Text(name, value string) Attribute {
	return Attribute(message{}.text(1, name).text(4, value).number(20, 3))
}

// List returns an attribute that is a list of whole numbers.
func List(name string, values ...int) Attribute {
	m := message{}.text(1, name).number(20, 7)
	for _, v := range values {
		m = m.number(8, v)
	}
	return Attribute(m)
}

// Op adds an operation with one output.
func (g *Graph) Op(op string, inputs ...Value) Value { return g.OpWith(op, nil, inputs...) }

// OpWith is Op with an attribute.
func (g *Graph) OpWith(op string, a Attribute, inputs ...Value) Value {
	return g.Ops(op, a, 1, inputs...)[0]
}

// Ops is OpWith for an operation with so many outputs.
func (g *Graph) Ops(op string, a Attribute, outputs int, inputs ...Value) []Value {
	values := make([]Value, outputs)
	for i := range values {
		values[i] = g.newValue(op)
	}
	g.node(op, a, inputs, values...)
	return values
}

// Cast converts v's elements.
func (g *Graph) Cast(v Value, t Type) Value { return g.OpWith("Cast", Int("to", int(t)), v) }

// TransposeBatch transposes each matrix of a batch. ONNX Runtime would fuse a plain Transpose with
// the product after it, into an op that some versions lack for float64.
func (g *Graph) TransposeBatch(v Value) Value {
	return g.OpWith("Einsum", Text("equation", "bkn->bnk"), v)
}

// Loop runs body so many times, and returns the last values of what it carries. The body's inputs
// are the count, a condition and those values, and its outputs the condition and the values.
func (g *Graph) Loop(times int, body *Graph, carried ...Value) []Value {
	attribute := Attribute(message{}.text(1, "body").part(6, body.fields.text(2, "body")).number(20, 5))
	// The condition may be left out, but ONNX's reference evaluator then runs no round at all.
	return g.Ops("Loop", attribute, len(carried), append([]Value{Scalar(g, int64(times)), Scalar(g, true)}, carried...)...)
}

func (g *Graph) node(op string, a Attribute, inputs []Value, outputs ...Value) {
	// ONNX Runtime 1.20 names a fused node after its parts, and refuses two of one name.
	node := message{}.text(3, string(outputs[0])).text(4, op)
	for _, v := range inputs {
		node = node.text(1, string(v))
	}
	for _, v := range outputs {
		node = node.text(2, string(v))
	}
	if a != nil {
		node = node.part(5, a)
	}
	g.fields = g.fields.part(1, node)
}
