package net

import (
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/kernel"
)

// A tensorSpec describes one tensor of a network.
type tensorSpec struct {
	name  string
	shape []int
	// spread is the bound of the uniform values that it starts with.
	spread float64
	// fixed tensors are stored but not learned.
	fixed bool
}

func (t tensorSpec) size() int {
	n := 1
	for _, side := range t.shape {
		n *= side
	}
	return n
}

// denseTensors returns name.weight, stored as [in][out], and name.bias.
func denseTensors(name string, in, out int) []tensorSpec {
	spread := 1 / math.Sqrt(float64(in))
	return []tensorSpec{
		{name: name + ".weight", shape: []int{in, out}, spread: spread},
		{name: name + ".bias", shape: []int{out}, spread: spread},
	}
}

// lineFloats is the number of values in a cache line.
const lineFloats = 16

// A layout places a network's tensors in one buffer, each on a cache line and
// the learned ones first, so that the optimiser is one kernel call.
type layout struct {
	tensors []tensorSpec
	spans   map[string][2]int
	learned int // the length of the learned part
	size    int
	count   int // the number of learned values, without padding
}

func newLayout(tensors []tensorSpec) *layout {
	l := &layout{tensors: tensors, spans: map[string][2]int{}}
	for _, fixed := range []bool{false, true} {
		l.learned = l.size
		for _, t := range tensors {
			if t.fixed != fixed {
				continue
			}
			l.spans[t.name] = [2]int{l.size, l.size + t.size()}
			l.size += ceilDiv(t.size(), lineFloats) * lineFloats
			if !fixed {
				l.count += t.size()
			}
		}
	}
	return l
}

// weights are the tensors of a layout, in some device's memory.
type weights struct {
	*layout
	buf kernel.Buffer
}

// zeros returns weights in the CPU's memory.
func (l *layout) zeros() weights { return weights{l, new(kernel.CPU).Alloc(l.size)} }

// random returns starting weights in the CPU's memory.
func (l *layout) random(rng *rand.Rand) weights {
	w := l.zeros()
	for _, t := range l.tensors {
		values := w.tensor(t.name).Floats()
		for i := range values {
			values[i] = float32(t.spread * (2*rng.Float64() - 1))
		}
	}
	return w
}

// tensor returns the tensor of that name, which must exist.
func (w weights) tensor(name string) kernel.Buffer {
	span, ok := w.spans[name]
	if !ok {
		panic("net: no tensor " + name)
	}
	return w.buf.Slice(span[0], span[1])
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
