package cnn

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/imagenet"
	"github.com/surfmove/surfmove/pkg/field"
)

// maxGathered bounds the values that a convolution gathers for one image. It
// also keeps the entries of its tables exact as float32.
const maxGathered = 1 << 24

func init() {
	nn.Register(nn.Definition{Name: "cnn", Sizes: []nn.Size{nn.Channels}, Reads: reads, New: newNetwork})
}

func reads(spec field.Spec) error {
	if err := imagenet.Reads("cnn", spec); err != nil {
		return err
	}
	if !spec.HasLattice() {
		return fmt.Errorf("cnn needs a lattice, and a %s has none", spec.Kind)
	}
	return nil
}

// newNetwork returns convolutions of width 3, all but the first with stride 2, then dense layers.
func newNetwork(info *nn.Info) (nn.Architecture, error) {
	if len(info.Channels) == 0 {
		info.Channels = []int{16, 32}
	}
	if len(info.Hidden) == 0 {
		info.Hidden = []int{256, 256}
	}
	f, err := field.New(info.Field)
	if err != nil {
		return nil, err
	}
	lattice, _ := f.Lattice() // reads has seen to it
	g, stored := grid{lattice.Copies, lattice.Side, lattice.Dims}, lattice.Points
	in, stride := info.Field.Channels(), 1
	var layers []imagenet.Layer
	for i, channels := range info.Channels {
		next := g.strided(stride)
		if values := next.places() * max(len(g.offsets())*in, channels); values > maxGathered {
			return nil, fmt.Errorf("convolution %d would take %d values an image, and the limit is %d; use fewer channels or pixels", i+1, values, maxGathered)
		}
		layers = append(layers, &convolution{name: fmt.Sprint("conv", i+1), in: in, out: channels, over: g.neighbours(stride, stored)})
		g, stored, in, stride = next, nil, channels, 2
	}
	return imagenet.New(f, layers, info.Hidden), nil
}
