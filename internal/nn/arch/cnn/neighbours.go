package cnn

import (
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
)

// neighbours say which places a convolution reads for each place that it writes.
type neighbours struct {
	from, to int // the numbers of places read and written
	taps     int // the number of neighbours of a place
	// table[p*taps+t] is the place under tap t at place p, or −1 beyond the edge.
	table []float32
	// inverse lists, for each place read, where table names it, padded with −1.
	inverse []float32
}

// A grid is a number of separate lattices of side^dims places each, numbered
// with the last axis fastest. A cube is one lattice, and a cross has a line for
// each axis.
type grid struct{ copies, side, dims int }

// fullKernelDims is the most dimensions in which a kernel has all 3^dims taps.
// Beyond, that many would cost more than the rest of the network together, and
// it has the centre and its 2·dims nearest neighbours.
const fullKernelDims = 3

func (g grid) places() int { return g.copies * power(g.side, g.dims) }

// coordinates returns the lattice and the position of a place.
func (g grid) coordinates(place int) (lattice int, at []int) {
	at = make([]int, g.dims)
	for axis := g.dims - 1; axis >= 0; axis-- {
		place, at[axis] = place/g.side, place%g.side
	}
	return place, at
}

// offsets returns the kernel's taps, in lexicographic order.
func (g grid) offsets() [][]int {
	var offsets [][]int
	if g.dims <= fullKernelDims {
		block := grid{1, 3, g.dims}
		for tap := range block.places() {
			_, at := block.coordinates(tap)
			for axis := range at {
				at[axis]--
			}
			offsets = append(offsets, at)
		}
		return offsets
	}
	offsets = append(offsets, make([]int, g.dims))
	for i := range 2 * g.dims {
		at := make([]int, g.dims)
		at[i/2] = i%2*2 - 1
		offsets = append(offsets, at)
	}
	slices.SortFunc(offsets, slices.Compare)
	return offsets
}

// strided returns the grid of every stride-th place along each axis.
func (g grid) strided(stride int) grid { return grid{g.copies, nn.CeilDiv(g.side, stride), g.dims} }

// neighbours returns the table of a convolution of width 3, padded with zeros.
// stored[p], unless stored is nil, is where the input keeps place p of the grid.
func (g grid) neighbours(stride int, stored []int) *neighbours {
	out, offsets := g.strided(stride), g.offsets()
	n := &neighbours{from: g.places(), to: out.places(), taps: len(offsets)}
	if stored != nil {
		n.from = slices.Max(stored) + 1
	}
	readers, fan := make([][]float32, n.from), 0
	for p := range n.to {
		lattice, at := out.coordinates(p)
		for _, offset := range offsets {
			place := lattice
			for axis, x := range at {
				x = x*stride + offset[axis]
				if x < 0 || x >= g.side {
					place = -1
					break
				}
				place = place*g.side + x
			}
			if place >= 0 {
				if stored != nil {
					place = stored[place]
				}
				readers[place] = append(readers[place], float32(len(n.table)))
				fan = max(fan, len(readers[place]))
			}
			n.table = append(n.table, float32(place))
		}
	}
	n.inverse = slices.Repeat([]float32{-1}, n.from*fan)
	for place, r := range readers {
		copy(n.inverse[place*fan:], r)
	}
	return n
}

func power(base, exponent int) int {
	n := 1
	for range exponent {
		n *= base
	}
	return n
}
