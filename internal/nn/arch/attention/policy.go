package attention

import (
	"errors"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// imagesAtOnce is the most images in a call. They are read one by one, which keeps a pass in the cache.
const imagesAtOnce = 32

// Policy hands the network the image and the field's points, and nothing else of the problem.
func (n *network) Policy(w nn.Weights, view nn.View) (surface.Policy, error) {
	if err := reads(view.Field); err != nil {
		return nil, err
	}
	if view.Looks != 0 {
		return nil, errors.New("looks are tiles of a mosaic, and attention reads a plain image")
	}
	policy, err := rollout.NewDirectionPolicy(view.Field, imagesAtOnce, func(f *field.Field, _ int) rollout.Director {
		r := n.newInference(w, n.fields.of(f.Spec(), f), !view.NoPlanes)
		return r.direct
	})
	if err != nil {
		return nil, err
	}
	policy.Fits = func(dim int) error { return nn.TakesDim("attention", dim) }
	return policy, nil
}

// An inference runs the network on the images of one field, for one goroutine.
type inference struct {
	*pass
	set        *pointSet
	withReader bool
	encoder    encoder

	embedding   nn.Affine
	start       kernel.Buffer
	layers      []layerWeights
	headWeights headWeights

	activations    *activations
	head           *head
	state, next, y kernel.Buffer
}

func (n *network) newInference(w nn.Weights, set *pointSet, withReader bool) *inference {
	dim := set.points.Dim()
	p := n.newPass(nn.InferenceCPU(), sizes{images: 1, tokens: mostTokens(dim), axes: dim})
	r := &inference{
		pass: p, set: set, withReader: withReader,
		embedding: w.Affine(embedName), start: w.Tensor(startName), headWeights: headWeightsOf(w),
		activations: p.newActivations(), head: p.newHead(),
		state: p.dev.Alloc(p.stateSize()), next: p.dev.Alloc(p.stateSize()), y: p.dev.Alloc(dim),
	}
	for t := range n.layers {
		r.layers = append(r.layers, layerWeightsOf(w, t))
	}
	return r
}

// direct is a [rollout.Director].
func (r *inference) direct(directions []float64, images []float32) error {
	dim, pixels := r.set.points.Dim(), r.set.field.ImageLen()
	for i := range len(images) / pixels {
		r.encoder.reset()
		reading := r.encoder.add(r.set, images[i*pixels:][:pixels], r.withReader)
		r.batch = r.encoder.batch()
		r.embed(r.stateIn(r.state), r.embedding, r.start)
		for t := range r.layers {
			r.forward(r.stateIn(r.next), r.stateIn(r.state), &r.layers[t], r.activations)
			r.state, r.next = r.next, r.state
		}
		r.answer(r.y, r.stateIn(r.state), &r.headWeights, r.head)
		// Only the correction is float32, so that the untrained network breaks ties just as planes does.
		for axis, y := range r.y.Floats() {
			directions[i*dim+axis] = reading.Answer[axis] + float64(y-flushed(reading.Answer[axis]))
		}
	}
	return nil
}
