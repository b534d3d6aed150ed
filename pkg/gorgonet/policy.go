package gorgonet

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/dustin/go-humanize/english"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Graph names the ends of a network, whose values are float32. It may be the graph that was trained,
// with its loss and gradients: only what Output depends on is run.
//
// A walk asks about one image, which takes the first row of the batch. So the rows must not depend
// on each other, and a graph that is built again for B = 1 is faster.
type Graph struct {
	// Image is the input, shaped like [Batch.Image]. With three axes it takes the unit normals that a
	// mosaic or facets shows. Then n and K are the most that a walk may meet.
	Image *gorgonia.Node
	// Mask is the input shaped like [Batch.Mask], if the network has one.
	Mask *gorgonia.Node
	// Output is B × n, with a direction in the frame of any length. For normals it is B × K, with the
	// highest score for the row to take first.
	Output *gorgonia.Node
}

// NewPolicy returns the policy that images each point with a field and runs the graph on it, with
// the weights that its nodes hold at that time. The policy is safe for concurrent use, by taking
// turns. Nothing else may run the graph during a walk.
func NewPolicy(spec field.Spec, g Graph) (surface.Policy, error) {
	if err := g.check(spec); err != nil {
		return nil, err
	}
	r := &runner{Graph: g}
	if g.Image.Dims() == 3 {
		return surface.NewImagePolicy(spec, 0, r)
	}
	p, err := rollout.NewDirectionPolicy(spec, 0, func(*field.Field, int) rollout.Director { return r.direct })
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (g Graph) check(spec field.Spec) error {
	if g.Image == nil || g.Output == nil {
		return errors.New("the graph needs its Image and its Output")
	}
	for _, node := range []*gorgonia.Node{g.Image, g.Mask, g.Output} {
		if node != nil && (node.Dtype() != tensor.Float32 || node.Dims() < 2 || node.Graph() != g.Output.Graph()) {
			return fmt.Errorf("the node %s must hold a batch of float32, in the output's graph", node.Name())
		}
	}
	shape := g.Image.Shape()
	image, output := tensor.Shape{shape[0], spec.ImageLen()}, tensor.Shape{shape[0], spec.Dim}
	switch {
	case shape.Dims() == 3:
		image, output = shape, shape[:2]
	case spec.AnyDim():
		return fmt.Errorf("the image has the shape %v, and %v needs B × K × n", shape, spec)
	}
	switch {
	case !shape.Eq(image):
		return fmt.Errorf("the image has the shape %v, and %v needs %v", shape, spec, image)
	case !g.Output.Shape().Eq(output):
		return fmt.Errorf("the output has the shape %v, and must have %v", g.Output.Shape(), output)
	case g.Mask != nil && (shape.Dims() != 3 || !g.Mask.Shape().Eq(output)):
		return errors.New("a mask must be B × K, beside an image of B × K × n")
	}
	return nil
}

// runner runs a graph on one image at a time.
type runner struct {
	Graph
	mu      sync.Mutex
	machine gorgonia.VM
}

// run returns the first row of the output. mask is nil for a graph without one.
func (r *runner) run(image, mask *tensor.Dense) (row []float64, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	// Gorgonia reports some faults of a graph by panicking.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("running the graph: %w", err)
		}
	}()
	if r.machine == nil {
		r.machine = gorgonia.NewTapeMachine(r.Output.Graph().ExactSubgraphRoots(r.Output))
	}
	defer r.machine.Reset()
	err = gorgonia.Let(r.Image, image)
	if err == nil && mask != nil {
		err = gorgonia.Let(r.Mask, mask)
	}
	if err == nil {
		err = r.machine.RunAll()
	}
	if err != nil {
		return nil, err
	}
	output := tensor.Materialize(r.Output.Value().(tensor.Tensor)).(*tensor.Dense)
	for _, v := range output.Float32s()[:r.Output.Shape()[1]] {
		row = append(row, float64(v))
	}
	return row, nil
}

// direct is a [rollout.Director] for one image.
func (r *runner) direct(dst []float64, pixels []float32) error {
	image := zeros(r.Image.Shape())
	copy(image.Float32s(), pixels)
	direction, err := r.run(image, nil)
	if err != nil {
		return err
	}
	if length := vec.Norm(direction); math.IsNaN(length) || math.IsInf(length, 0) {
		return fmt.Errorf("the graph gave the direction %v", direction)
	}
	copy(dst, direction)
	return nil
}

// Rank implements [surface.Ranker].
func (r *runner) Rank(scores, normals []float64) error {
	shape, k := r.Image.Shape(), len(scores)
	dim := len(normals) / k
	if k > shape[1] || dim > shape[2] {
		return fmt.Errorf("the graph has room for %s of %d values, and the walk met %d of %d", english.Plural(shape[1], "row", ""), shape[2], k, dim)
	}
	image := zeros(shape)
	padRows(image.Float32s(), normals, shape[2], dim)
	var mask *tensor.Dense
	if r.Mask != nil {
		mask = zeros(r.Mask.Shape())
		setOnes(mask.Float32s()[:k])
	}
	row, err := r.run(image, mask)
	copy(scores, row)
	return err
}
