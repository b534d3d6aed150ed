// Package batch lets many walks on one thread share the calls of a network that reads an image and
// gives a direction. For one image such a network spends its time fetching weights; for dozens, it
// fetches them once.
//
// A [Policy] by itself answers one point at a time. Walks that are tasks of a [Group] get the same
// answers, bit for bit, in batches.
package batch

import (
	"math"
	"sync"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A Network takes images, one after another, and may overwrite them. It returns a direction in the
// frame for each, of any length, which holds until its next call. No direction may depend on the
// other images.
type Network func(images []float32) (directions []float32)

// A Policy shows a network the image of a field. It is safe for concurrent use.
type Policy struct {
	field      *field.Field
	most       int
	newNetwork func(images int) Network
	singles    sync.Pool
}

type single struct {
	network Network
	image   []float32
}

// NewPolicy takes the source of networks, each for one goroutine and for up to so many images in a
// call. It is never asked for more than most.
func NewPolicy(f *field.Field, most int, newNetwork func(images int) Network) *Policy {
	p := &Policy{field: f, most: most, newNetwork: newNetwork}
	p.singles.New = func() any { return &single{network: p.Network()} }
	return p
}

// Network returns the network by itself, for one goroutine and one image at a time.
func (p *Policy) Network() Network { return p.newNetwork(1) }

// Advise implements surface.Policy.
func (p *Policy) Advise(at *surface.Point, advice *surface.Advice) (err error) {
	s := p.singles.Get().(*single)
	defer p.singles.Put(s)
	s.image, err = p.field.AppendImage(s.image[:0], &at.View)
	if err != nil {
		return err
	}
	setDirection(advice.Direction, at, s.network(s.image))
	return nil
}

// setDirection brings a network's output to unit length, as its loss does, and out of the frame.
func setDirection(direction []float64, at *surface.Point, output []float32) {
	square := kernel.NormFloor
	for _, y := range output {
		square += float64(y) * float64(y)
	}
	length := math.Sqrt(square)
	for j, y := range output {
		direction[j] = float64(y) / length
	}
	at.Frame.From(direction, direction)
}
