package graph

import (
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
)

// Selector keeps the points at which a ranking can be wrong. A mosaic becomes the normals that it
// shows, with the exact answer for those: they are all that the network is asked to rank.
func (*network) Selector(f *field.Field) func(*nn.Example) bool {
	if f.Spec().AnyDim() {
		return cones.Rankable
	}
	r := &relabeller{field: f}
	return func(e *nn.Example) bool { return r.relabel(e) && cones.Rankable(e) }
}

type relabeller struct {
	field                         *field.Field
	projector                     alfamove.Projector
	normals, e                    []float64
	image, direction, multipliers []float32
}

func (r *relabeller) relabel(x *nn.Example) bool {
	r.normals, r.e = r.field.AppendNormals(r.normals[:0], x.Image), vec.Zeros(r.e, int(x.Dim))
	r.e[x.Dim-1] = 1
	d, lambda, err := r.projector.Project(r.e, r.normals)
	slope := vec.Norm(d)
	if err != nil || slope == 0 {
		return false
	}
	r.image, r.direction, r.multipliers = narrow(r.image, 1, r.normals), narrow(r.direction, 1/slope, d), narrow(r.multipliers, 1, lambda)
	x.Image, x.Direction, x.Multipliers, x.Rows = r.image, r.direction, r.multipliers, nil
	x.Slope, x.Active, x.Optimal = float32(slope), int32(len(lambda)), false
	return true
}

// narrow returns factor·x as float32, in the memory of dst.
func narrow(dst []float32, factor float64, x []float64) []float32 {
	dst = dst[:0]
	for _, v := range x {
		dst = append(dst, float32(factor*v))
	}
	return dst
}

// Batches weights each point by its importance in validation. In training it draws the points in that
// proportion instead, which gives the same mean loss and spends no time on points that hardly count.
func (*network) Batches(examples []nn.Example, size int, rng *rand.Rand) [][]nn.Example {
	var sum, most float64
	for i := range examples {
		importance := cones.Importance(&examples[i])
		examples[i].Weight, sum, most = float32(importance), sum+importance, max(most, importance)
	}
	if rng == nil {
		return nn.EvenBatches(examples, size)
	}
	drawn, mean := examples[:0], float32(sum/float64(len(examples)))
	for _, e := range examples {
		if rng.Float64()*most < float64(e.Weight) {
			e.Weight = mean
			drawn = append(drawn, e)
		}
	}
	return nn.EvenBatches(drawn, size)
}
