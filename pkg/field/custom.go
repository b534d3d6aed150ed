package field

import (
	"errors"
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Custom has the points of [Spec.Table], in their order. It is not among [Kinds], since a name and a
// density do not define it.
const Custom Kind = "custom"

var custom shape

// As with shapes, a plain initialiser would be a cycle.
func init() {
	custom = shape{
		kind:    Custom,
		about:   "biases at points of one's own",
		place:   (*Field).placeTable,
		image:   (*Field).appendBiases,
		picture: tablePicture,
	}
}

func (s Spec) validateTable() error {
	switch t := s.Table; {
	case s.Kind != Custom && t.Len() > 0:
		return fmt.Errorf("a %s takes no table of points", s.Kind)
	case s.Kind != Custom:
		return nil
	case t.Len() == 0:
		return errors.New("a custom field needs a table of points")
	case s.Density != 0:
		return errors.New("a table of points has no density")
	case s.Dim != t.Dim():
		return fmt.Errorf("the table of points is for dimension %d, one more than its columns, and does not fit a problem of dimension %d", t.Dim(), s.Dim)
	}
	return nil
}

func (f *Field) placeTable() {
	for point, p := range f.spec.Table.Points() {
		for axis, x := range p {
			f.axes[axis*f.points+point] = x
		}
	}
}

// leastGap returns the least distance between two of a plane field's first points. With more than
// those, every disc has its least size anyway.
func (f *Field) leastGap() float64 {
	const most = 128
	x, y, gap := f.axes[:f.points], f.axes[f.points:], 2*vec.MaxAbs(f.axes)
	for i := range min(f.points, most) {
		for j := range i {
			if d := math.Hypot(x[i]-x[j], y[i]-y[j]); d > 0 {
				gap = min(gap, d)
			}
		}
	}
	return gap
}

func tablePicture(f *Field, panel, _, dim int) Picture {
	if dim == 3 {
		return f.pointPicture(panel, "", f.discs(vec.MaxAbs(f.axes), f.leastGap()))
	}
	columns := int(math.Ceil(math.Sqrt(float64(f.points))))
	rows := (f.points + columns - 1) / columns
	return f.pointPicture(panel, "The cells are the table's points in their order, row by row.", func(x, y float64) int {
		if point := cell(y, rows)*columns + cell(x, columns); point < f.points {
			return point
		}
		return -1
	})
}
