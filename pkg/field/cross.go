package field

import (
	"math/big"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Cross is the centre, then each axis of the cube's lattice from −1 to 1, without its centre.
const Cross Kind = "cross"

var cross = shape{
	kind:    Cross,
	about:   "biases along the frame's axes",
	count:   countCross,
	place:   (*Field).placeCross,
	image:   (*Field).appendCross,
	picture: armsPicture("Each row of a picture is one axis of the cross, from −1 to 1."),
	lattice: crossLattice,
}

// countArms returns (η−1)(n−1), the points of a cross apart from its centre.
func countArms(density, axes *big.Int) *big.Int {
	return density.Mul(density.Sub(density, big.NewInt(1)), axes)
}

func countCross(density, axes *big.Int) *big.Int {
	return new(big.Int).Add(countArms(density, axes), big.NewInt(1))
}

func (f *Field) placeCross() {
	point := 1
	for axis := range f.spec.Dim - 1 {
		for i := range f.spec.Density {
			if i != f.spec.Density/2 {
				f.axes[axis*f.points+point] = f.tick(i)
				point++
			}
		}
	}
}

// crossLattice has a line for each axis. The centre lies on all of them.
func crossLattice(s Spec) Lattice {
	l := Lattice{Copies: s.Dim - 1, Side: s.Density, Dims: 1, Points: make([]int, (s.Dim-1)*s.Density)}
	next := 1
	for place := range l.Points {
		if place%l.Side != l.Side/2 {
			l.Points[place] = next
			next++
		}
	}
	return l
}

// appendCross is appendBiases with a shortcut for radius 0 without the floor. Each arm is then the
// line of one row: that with the least slope along it.
func (f *Field) appendCross(dst []float32, v *View) []float32 {
	if f.spec.Radius != 0 || f.spec.Floor {
		return f.appendBiases(dst, v)
	}
	axes, half := f.spec.Dim-1, f.spec.Density/2
	v.values = vec.Resize(v.values, 2*axes)
	least, most := v.values[:axes], v.values[axes:]
	vec.SlopeRange(least, most, v.Polytope.A, v.Active, v.Frame.mirror, v.Frame.sign, minRecessive)
	if least[0] > most[0] { // no active row is recessive
		return f.appendBiases(dst, v)
	}
	dst, image := extend(dst, f.points)
	image[0] = 0
	ticks := f.axes[1:][:2*half] // of the first axis
	vec.LowerLines(image[1:], ticks, least, most, MaxBias)
	return dst
}
