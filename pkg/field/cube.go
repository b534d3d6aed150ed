package field

import (
	"math"
	"math/big"
)

// Cube is the lattice on [−1,1]^(n−1). Its first axis varies slowest.
const Cube Kind = "cube"

var cube = shape{
	kind:    Cube,
	about:   "biases on a full lattice",
	count:   func(density, axes *big.Int) *big.Int { return density.Exp(density, axes, nil) },
	place:   (*Field).placeCube,
	image:   (*Field).appendBiases,
	picture: cubePicture,
	lattice: cubeLattice,
}

func (f *Field) placeCube() {
	for point := range f.points {
		for axis, rest := f.spec.Dim-2, point; axis >= 0; axis, rest = axis-1, rest/f.spec.Density {
			f.axes[axis*f.points+point] = f.tick(rest % f.spec.Density)
		}
	}
}

func cubeLattice(s Spec) Lattice {
	l := Lattice{Copies: 1, Side: s.Density, Dims: s.Dim - 1, Points: make([]int, s.Points())}
	for place := range l.Points {
		l.Points[place] = place
	}
	return l
}

func cubePicture(f *Field, panel, _, dim int) Picture {
	const note = "The lattice's odd axes run across and its even axes upwards; later axes are nested within earlier ones."
	return f.pointPicture(panel, note, func(x, y float64) (point int) {
		along := [2]float64{x, 1 - y}
		for axis := range dim - 1 {
			whole, rest := math.Modf(float64(along[axis%2] * float64(f.spec.Density)))
			point, along[axis%2] = point*f.spec.Density+int(whole), rest
		}
		return point
	})
}
