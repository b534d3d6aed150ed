// Package mlp is the architecture mlp: dense layers on an image of fixed length. On the field whole it
// scores the limits of an LP, and on the others it gives a direction.
package mlp

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/imagenet"
	"github.com/surfmove/surfmove/pkg/field"
)

func init() {
	nn.Register(nn.Definition{
		Name: "mlp", New: newNetwork, Kernels: &kernels, Jumps: true,
		Reads:      func(spec field.Spec) error { return imagenet.Reads("mlp", spec) },
		DefaultFor: func(spec field.Spec) bool { return !spec.HasNormals() },
	})
}

func newNetwork(info *nn.Info) (nn.Architecture, error) {
	if info.Field.Kind == field.Whole {
		return newJumpNetwork(info)
	}
	if len(info.Hidden) == 0 {
		info.Hidden = []int{256, 256, 256}
	}
	f, err := field.New(info.Field)
	if err != nil {
		return nil, err
	}
	return imagenet.New(f, nil, info.Hidden), nil
}
