package report

import (
	"math"

	"github.com/surfmove/surfmove/pkg/field"
)

// layout returns the function that tells which of an image's pixels shows at (x, y) in the unit
// square, with y downwards, or −1 for none.
func layout(f *field.Field, pixels, dim int) func(x, y float64) int {
	spec := f.Spec()
	cell := func(position float64, cells int) int { return int(position * float64(cells)) }
	switch {
	case pixels == 0:
		return func(_, _ float64) int { return -1 }
	case spec.Kind == field.Facets:
		return func(x, y float64) int { return cell(y, pixels/dim)*dim + cell(x, dim) }
	case spec.Kind == field.Cube:
		// The axes take turns to run across and upwards, each within a cell of the one before last.
		return func(x, y float64) (pixel int) {
			along := [2]float64{x, 1 - y}
			for axis := range dim - 1 {
				whole, rest := math.Modf(along[axis%2] * float64(spec.Density))
				pixel, along[axis%2] = pixel*spec.Density+int(whole), rest
			}
			return pixel
		}
	case dim == 3:
		return discs(f, pixels)
	}
	half := spec.Density / 2
	return func(x, y float64) int {
		row, column := cell(y, dim-1), cell(x, spec.Density)
		switch {
		case column == half:
			return 0
		case column > half:
			column--
		}
		return 1 + row*2*half + column
	}
}

// discs puts each pixel of a plane field at its own point.
func discs(f *field.Field, pixels int) func(x, y float64) int {
	const cells = 300
	radius := max(min(cells/8, int(0.8*cells/float64(pixels))), 2)
	reach := float64(cells/2 - radius - 2)
	shown := map[[2]int]int{}
	for pixel := range pixels {
		p := f.Point(pixel)
		for dx := -radius; dx <= radius; dx++ {
			for dy := -radius; dy <= radius; dy++ {
				if dx*dx+dy*dy < radius*radius {
					shown[[2]int{cells/2 + int(reach*p[0]) + dx, cells/2 - int(reach*p[1]) + dy}] = pixel + 1
				}
			}
		}
	}
	return func(x, y float64) int { return shown[[2]int{int(x * cells), int(y * cells)}] - 1 }
}

func layoutNote(spec field.Spec) string {
	switch {
	case spec.Kind == field.Facets:
		return "Each row of a picture is the unit normal of an active row, in the frame."
	case spec.Dim == 3:
		return "Each picture is the objective hyperplane, with the first axis across. The arrow is where the label points in it."
	case spec.Kind == field.Cube:
		return "The lattice's odd axes run across and its even axes upwards; later axes are nested within earlier ones."
	case spec.Kind == field.Cross:
		return "Each row of a picture is one axis of the cross, from −1 to 1."
	}
	return "The middle column is the centre. The other cells are the star's points, in their order."
}
