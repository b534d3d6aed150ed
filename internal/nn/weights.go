package nn

import (
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A TensorSpec describes one tensor of a network.
type TensorSpec struct {
	Name  string
	Shape []int
	// Spread is the bound of the uniform values that it starts with.
	Spread float64
	// Fixed tensors are stored but not learned.
	Fixed bool
}

func (t TensorSpec) size() int {
	n := 1
	for _, side := range t.Shape {
		n *= side
	}
	return n
}

// DenseTensors returns name.weight, stored as [in][out], and name.bias.
func DenseTensors(name string, in, out int) []TensorSpec {
	spread := 1 / math.Sqrt(float64(in))
	return []TensorSpec{
		{Name: name + ".weight", Shape: []int{in, out}, Spread: spread},
		{Name: name + ".bias", Shape: []int{out}, Spread: spread},
	}
}

// LineFloats is the number of values in a cache line.
const LineFloats = 16

// A Layout places a network's tensors in one buffer, each on a cache line and
// the learned ones first, so that the optimiser is one kernel call.
type Layout struct {
	Tensors []TensorSpec
	spans   map[string][2]int
	learned int // the length of the learned part
	size    int
	count   int // the number of learned values, without padding
}

// NewLayout places the tensors.
func NewLayout(tensors []TensorSpec) *Layout {
	l := &Layout{Tensors: tensors, spans: map[string][2]int{}}
	for _, fixed := range []bool{false, true} {
		l.learned = l.size
		for _, t := range tensors {
			if t.Fixed != fixed {
				continue
			}
			l.spans[t.Name] = [2]int{l.size, l.size + t.size()}
			l.size += CeilDiv(t.size(), LineFloats) * LineFloats
			if !fixed {
				l.count += t.size()
			}
		}
	}
	return l
}

// Weights are the tensors of a layout, in some device's memory.
type Weights struct {
	*Layout
	Buf kernel.Buffer
}

// Zeros returns weights in the CPU's memory.
func (l *Layout) Zeros() Weights { return Weights{l, new(kernel.CPU).Alloc(l.size)} }

// Random returns starting weights in the CPU's memory.
func (l *Layout) Random(rng *rand.Rand) Weights {
	w := l.Zeros()
	for _, t := range l.Tensors {
		values := w.Tensor(t.Name).Floats()
		for i := range values {
			values[i] = float32(t.Spread * (2*rng.Float64() - 1))
		}
	}
	return w
}

// Tensor returns the tensor of that name, which must exist.
func (w Weights) Tensor(name string) kernel.Buffer {
	span, ok := w.spans[name]
	if !ok {
		panic("nn: no tensor " + name)
	}
	return w.Buf.Slice(span[0], span[1])
}

// fixed returns the values of the tensors that are not learned, in the CPU's memory.
func (w Weights) fixed() []float32 { return w.Buf.Floats()[w.learned:] }

// CeilDiv returns a/b, rounded up.
func CeilDiv(a, b int) int { return (a + b - 1) / b }
