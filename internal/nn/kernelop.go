package nn

import (
	"fmt"
	"hash"
	"hash/fnv"
	"slices"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// vectorType is the Gorgonia type of every node. The ops know the true shapes.
var vectorType = gorgonia.TensorType{Dims: 1, Of: tensor.Float32}

// A value carries a device's buffer through Gorgonia, which never looks inside.
type value struct{ buf kernel.Buffer }

func (v *value) Shape() tensor.Shape        { return tensor.Shape{v.buf.Len()} }
func (v *value) Size() int                  { return v.buf.Len() }
func (v *value) Data() any                  { return v.buf }
func (v *value) Dtype() tensor.Dtype        { return tensor.Float32 }
func (v *value) Type() hm.Type              { return vectorType }
func (v *value) Uintptr() uintptr           { return uintptr(v.buf.Addr()) }
func (v *value) MemSize() uintptr           { return uintptr(v.buf.Len()) * kernel.FloatBytes }
func (v *value) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "buffer[%d]", v.buf.Len()) }

// A kernelOp is half of an op, forward or backward, as Gorgonia sees it.
type kernelOp struct {
	name      string
	id, arity int
	out       *value
	run       func()
	tape      *[]func()
	// These two are nil in a backward half.
	differentiable []bool
	differentiate  func(dout *gorgonia.Node) gorgonia.Nodes
}

var _ gorgonia.SDOp = (*kernelOp)(nil)

func (o *kernelOp) Arity() int { return o.arity }

func (o *kernelOp) Type() hm.Type {
	return hm.NewFnType(slices.Repeat([]hm.Type{vectorType}, o.arity+1)...)
}

func (o *kernelOp) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) { return o.out.Shape(), nil }

// Do appends the op's kernel calls to its tape.
func (o *kernelOp) Do(...gorgonia.Value) (gorgonia.Value, error) {
	*o.tape = append(*o.tape, o.run)
	return o.out, nil
}

func (o *kernelOp) ReturnsPtr() bool     { return false }
func (o *kernelOp) CallsExtern() bool    { return false }
func (o *kernelOp) OverwritesInput() int { return -1 }

// String is unique to the instance, or Gorgonia would merge ops that look alike.
func (o *kernelOp) String() string        { return fmt.Sprint(o.name, "#", o.id) }
func (o *kernelOp) WriteHash(h hash.Hash) { fmt.Fprint(h, o) }

func (o *kernelOp) Hashcode() uint32 {
	h := fnv.New32a()
	o.WriteHash(h)
	return h.Sum32()
}

func (o *kernelOp) DiffWRT(inputs int) []bool {
	if o.differentiable == nil {
		return make([]bool, inputs)
	}
	return o.differentiable
}

func (o *kernelOp) SymDiff(_ gorgonia.Nodes, _, dout *gorgonia.Node) (gorgonia.Nodes, error) {
	return o.differentiate(dout), nil
}
