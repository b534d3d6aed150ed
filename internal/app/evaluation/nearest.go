package evaluation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// leafSize is as many points as one row of a product takes at its best speed.
	leafSize = 64
	// maxNearestValues bounds the memory of the search, at 1 GiB twice over.
	maxNearestValues = 1 << 28
)

// nearest finds the training instance that is closest in the network's own inputs. It is a k-d tree
// whose leaves are searched by one vectorised product, so that it is quick with few inputs and with many.
type nearest struct {
	inputs *nn.InputReader
	cpu    *kernel.CPU
	root   *cell
	sides  dataset.ListsOf[int32]

	query, products []float32
	found           int
	distance        float32 // squared, less the query's squared length
	square          float32
}

// A cell is cut in two at a value of one axis, or else is a leaf.
type cell struct {
	axis      int
	cut       float32
	low, high *cell
	// A leaf has its instances' points p axis by axis, and −‖p‖²/2 for each.
	instances      []int
	points, halves []float32
}

// newNearest takes the first count instances of d.
func newNearest(ctx context.Context, j *nn.Jump, d *dataset.Dataset, count int64) (_ *nearest, err error) {
	dim, matrix := len(j.Inputs), d.Settings().Matrix
	switch {
	case matrix == nil:
		return nil, fmt.Errorf("the dataset has the field %v, and not whole", d.Settings().Field)
	case matrix.Digest != j.Digest:
		return nil, fmt.Errorf("the dataset has instances of %v, and the model learned from %v", matrix, j.Matrix)
	case count == 0:
		return nil, errors.New("the dataset has no instance with an optimum")
	case count*int64(dim) > maxNearestValues:
		return nil, fmt.Errorf("the dataset has %d instances of %d inputs, and the search takes %d values in all", count, dim, maxNearestValues)
	}
	read := make([]lp.Number, dim)
	for input, place := range j.Inputs {
		read[input] = j.Numbers[place]
	}
	places, err := matrix.Places(read)
	if err != nil {
		return nil, fmt.Errorf("other numbers vary in the dataset than the model reads: %w there", err)
	}
	n := &nearest{inputs: j.NewReader(), cpu: nn.InferenceCPU(), query: make([]float32, dim), products: make([]float32, leafSize)}
	n.sides.Offsets = []int32{0}
	reader := d.NewReader()
	defer func() { err = errors.Join(err, reader.Close()) }()
	points, instances := make([]float32, 0, int(count)*dim), []int{}
	var pairs dataset.Batch
	for batch := 0; batch < d.Batches() && len(instances) < int(count); batch++ {
		if err := cmp.Or(ctx.Err(), reader.Read(batch, &pairs)); err != nil {
			return nil, err
		}
		for i := range min(pairs.Len(), int(count)-len(instances)) {
			image := pairs.Image.At(i)
			for input, place := range places {
				points = append(points, j.Standardise(input, image[place]))
			}
			n.sides.Values = append(n.sides.Values, pairs.RowIDs.At(i)...)
			n.sides.Offsets, instances = append(n.sides.Offsets, int32(len(n.sides.Values))), append(instances, len(instances))
		}
	}
	n.root = newCell(points, dim, instances, 0)
	return n, nil
}

// newCell takes the axes in turn, since all have the same variance.
func newCell(points []float32, dim int, instances []int, axis int) *cell {
	if len(instances) > leafSize {
		slices.SortFunc(instances, func(a, b int) int { return cmp.Compare(points[a*dim+axis], points[b*dim+axis]) })
		half := nn.CeilDiv(len(instances), 2*leafSize) * leafSize
		c := &cell{axis: axis, cut: points[instances[half]*dim+axis]}
		c.low, c.high = newCell(points, dim, instances[:half], (axis+1)%dim), newCell(points, dim, instances[half:], (axis+1)%dim)
		return c
	}
	c := &cell{instances: instances, points: make([]float32, dim*len(instances)), halves: make([]float32, len(instances))}
	for at, i := range instances {
		for axis, x := range points[i*dim:][:dim] {
			c.points[axis*len(instances)+at] = x
			c.halves[at] -= x * x / 2
		}
	}
	return c
}

// appendSides appends the sides that bound the optimum of the training instance nearest to p.
func (n *nearest) appendSides(dst []int, p *lp.Problem) []int {
	n.square, n.distance = 0, math.MaxFloat32
	n.inputs.Read(n.query, p)
	for _, x := range n.query {
		n.square += x * x
	}
	n.search(n.root)
	for _, side := range n.sides.At(n.found) {
		dst = append(dst, int(side))
	}
	return dst
}

func (n *nearest) search(c *cell) {
	if c.instances != nil {
		products := n.products[:len(c.instances)]
		n.cpu.Gemm(kernel.Product{M: 1, N: len(products), K: len(n.query), A: kernel.Host(n.query), B: kernel.Host(c.points), C: kernel.Host(products), Bias: kernel.Host(c.halves)})
		for at, product := range products {
			if -2*product < n.distance {
				n.found, n.distance = c.instances[at], -2*product
			}
		}
		return
	}
	near, far, gap := c.low, c.high, n.query[c.axis]-c.cut
	if gap > 0 {
		near, far = far, near
	}
	n.search(near)
	if gap*gap < n.distance+n.square {
		n.search(far)
	}
}
