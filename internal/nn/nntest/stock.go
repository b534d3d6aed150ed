package nntest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/field"
)

// A stockNetwork is an mlp or a cnn as docs/models.md defines it, made of Gorgonia's stock ops and
// differentiated by Gorgonia. It shares only its starting weights with the architectures.
type stockNetwork struct {
	Network
	graph              *gorgonia.ExprGraph
	machine            gorgonia.VM
	images, directions []float32
	// learned has the names of the tensors.
	learned gorgonia.Nodes
	loss    gorgonia.Value
	inputs  int
}

// newStock builds n for batches of one size. Gorgonia panics where shapes do not fit.
func newStock(t testing.TB, n Network, batch int) *stockNetwork {
	t.Helper()
	f, err := field.New(n.Info.Field)
	if err != nil {
		t.Fatal(err)
	}
	pixels, dim := f.ImageLen(), f.Spec().Dim
	s := &stockNetwork{Network: n, graph: gorgonia.NewGraph(), images: make([]float32, batch*pixels), directions: make([]float32, batch*dim)}
	x := s.input(s.images, batch, pixels)
	lattice, _ := f.Lattice()
	for i := range n.Info.Channels {
		stride, places := min(i+1, 2), slices.Max(lattice.Points)+1
		x = reshape(x, batch*places, x.Shape().TotalSize()/(batch*places))
		var table []int
		table, lattice = taps(lattice, stride)
		x = silu(s.affine(fmt.Sprint("conv", i+1), s.gather(x, table, batch, len(lattice.Points))))
	}
	x = reshape(x, batch, x.Shape().TotalSize()/batch)
	for i := range n.Info.Hidden {
		x = silu(s.affine(fmt.Sprint("dense", i+1), x))
	}
	y := s.affine("output", x)

	unit := must(gorgonia.BroadcastHadamardDiv(y, lengths(y, kernel.NormFloor), nil, []byte{1}))
	miss := must(gorgonia.Sub(unit, s.input(s.directions, batch, dim)))
	loss := must(gorgonia.Mean(lengths(miss, kernel.DistanceFloor)))
	gorgonia.Read(loss, &s.loss)
	_, err = gorgonia.Grad(loss, s.learned...)
	if err != nil {
		t.Fatal(err)
	}
	s.machine = gorgonia.NewTapeMachine(s.graph, gorgonia.BindDualValues(s.learned...))
	t.Cleanup(func() { _ = s.machine.Close() })
	return s
}

// run computes the batch's mean loss and its gradients.
func (s *stockNetwork) run(t testing.TB, batch []nn.Example) float64 {
	// Gorgonia has no arctangent, and nothing is learned before it.
	mean, scale := s.Weights.Tensor("input.mean").Floats(), s.Weights.Tensor("input.scale").Floats()
	for i, e := range batch {
		for p, x := range e.Image {
			s.images[i*len(mean)+p] = (float32(math.Atan(float64(x))) - mean[p]) * scale[p]
		}
		copy(s.directions[i*len(e.Direction):], e.Direction)
	}
	s.machine.Reset()
	err := s.machine.RunAll()
	if err != nil {
		t.Fatal(err)
	}
	return float64(s.loss.Data().(float32))
}

var must = gorgonia.Must

// input gives each node its own name, since Gorgonia merges inputs of one name and shape.
func (s *stockNetwork) input(values any, shape ...int) *gorgonia.Node {
	s.inputs++
	return s.node(fmt.Sprint("input", s.inputs), values, shape...)
}

func (s *stockNetwork) node(name string, values any, shape ...int) *gorgonia.Node {
	return gorgonia.NodeFromAny(s.graph, tensor.New(tensor.WithShape(shape...), tensor.WithBacking(values)), gorgonia.WithName(name))
}

func (s *stockNetwork) affine(layer string, x *gorgonia.Node) *gorgonia.Node {
	parameter := func(name string, rows int) *gorgonia.Node {
		values := slices.Clone(s.Weights.Tensor(name).Floats())
		s.learned = append(s.learned, s.node(name, values, rows, len(values)/rows))
		return s.learned[len(s.learned)-1]
	}
	product := must(gorgonia.Mul(x, parameter(layer+".weight", x.Shape()[1])))
	return must(gorgonia.BroadcastAdd(product, parameter(layer+".bias", 1), nil, []byte{0}))
}

// gather takes a row of channels for each place, and gives a row of taps × channels for each new place.
// Gorgonia's own convolutions stop at two dimensions.
func (s *stockNetwork) gather(x *gorgonia.Node, table []int, batch, newPlaces int) *gorgonia.Node {
	rows, channels := x.Shape()[0], x.Shape()[1]
	var indices []int
	for first := 0; first < rows; first += rows / batch {
		for _, place := range table {
			if place < 0 {
				indices = append(indices, rows)
			} else {
				indices = append(indices, first+place)
			}
		}
	}
	padded := must(gorgonia.Concat(0, x, s.input(make([]float32, channels), 1, channels)))
	return reshape(must(gorgonia.ByIndices(padded, s.input(indices, len(indices)), 0)), batch*newPlaces, len(table)/newPlaces*channels)
}

// taps returns the lattice that a convolution writes, and for each of its places the points that the
// kernel reads, or −1 beyond the edge.
func taps(from field.Lattice, stride int) (table []int, to field.Lattice) {
	to = field.Lattice{Copies: from.Copies, Side: nn.CeilDiv(from.Side, stride), Dims: from.Dims}
	for grid := range from.Copies {
		for _, at := range tuples(to.Side, from.Dims) {
			to.Points = append(to.Points, len(to.Points))
			for _, tap := range tuples(3, from.Dims) {
				place, inside, distance := grid, true, 0
				for axis, x := range at {
					offset := tap[axis] - 1
					x = x*stride + offset
					place, inside, distance = place*from.Side+x, inside && 0 <= x && x < from.Side, distance+offset*offset
				}
				switch {
				case from.Dims > 3 && distance > 1: // a large kernel has only the nearest neighbours
				case inside:
					table = append(table, from.Points[place])
				default:
					table = append(table, -1)
				}
			}
		}
	}
	return table, to
}

// tuples lists all tuples of so many numbers below base, in lexicographic order.
func tuples(base, length int) (all [][]int) {
	if length == 0 {
		return [][]int{nil}
	}
	for _, head := range tuples(base, length-1) {
		for last := range base {
			all = append(all, append(slices.Clone(head), last))
		}
	}
	return all
}

func reshape(x *gorgonia.Node, shape ...int) *gorgonia.Node { return must(gorgonia.Reshape(x, shape)) }

func silu(x *gorgonia.Node) *gorgonia.Node {
	return must(gorgonia.HadamardProd(x, must(gorgonia.Sigmoid(x))))
}

// lengths returns √(‖row‖² + floor) for each row.
func lengths(x *gorgonia.Node, floor float32) *gorgonia.Node {
	squares := must(gorgonia.Sum(must(gorgonia.Square(x)), 1))
	return must(gorgonia.Sqrt(must(gorgonia.Add(squares, gorgonia.NewConstant(floor)))))
}
