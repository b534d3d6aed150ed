package net

import (
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/pkg/field"
)

// maxGathered bounds the values that a convolution gathers for one image. It
// also keeps the entries of its tables exact as float32.
const maxGathered = 1 << 24

func init() { architectures["cnn"] = newCNN }

// newCNN returns convolutions of width 3, all but the first with stride 2, then dense layers.
func newCNN(info *Info) (architecture, error) {
	n, err := newImageNet(info)
	if err != nil {
		return nil, err
	}
	if info.Field.Kind == field.Star {
		return nil, errors.New("cnn needs a lattice, and a star has none; use a cube or a cross, or the architecture mlp")
	}
	if len(info.Channels) == 0 {
		info.Channels = []int{16, 32}
	}
	if len(info.Hidden) == 0 {
		info.Hidden = []int{256, 256}
	}
	g, stored := gridOf(info.Field)
	in, stride := 1, 1
	for i, channels := range info.Channels {
		next := g.strided(stride)
		if values := next.places() * max(len(g.offsets())*in, channels); values > maxGathered {
			return nil, fmt.Errorf("convolution %d would take %d values an image, and the limit is %d; use fewer channels or pixels", i+1, values, maxGathered)
		}
		n.layers = append(n.layers, &layer{name: fmt.Sprint("conv", i+1), in: in, out: channels, silu: true, over: g.neighbours(stride, stored)})
		g, stored, in, stride = next, nil, channels, 2
	}
	n.addDense(g.places()*in, info.Hidden, n.dim)
	return n, nil
}

// gridOf returns the lattice of a cube or a cross, and the pixel at each of its
// places. The centre of a cross lies on every line.
func gridOf(spec field.Spec) (g grid, pixels []int) {
	axes := spec.Dim - 1
	if spec.Kind == field.Cube {
		return grid{1, spec.Density, axes}, nil
	}
	g = grid{axes, spec.Density, 1}
	pixels = make([]int, g.places())
	next := 1
	for place := range pixels {
		if place%g.side != g.side/2 {
			pixels[place] = next
			next++
		}
	}
	return g, pixels
}
