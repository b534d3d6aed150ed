package field

// Picture says how to draw one part of an image in the unit square.
type Picture struct {
	// Name is what the part holds, such as "bias" or "floor". Note explains the layout in a sentence or two.
	Name, Note string
	// Plane says that the square is the objective hyperplane itself, with the first axis across and
	// the second upwards.
	Plane bool
	// At returns the index of the image's value that shows at (x, y), or −1 for none. Both lie
	// strictly between 0 and 1, and y runs downwards.
	At func(x, y float64) int
}

var boundaryNames = [...]string{bias: "bias", floor: "floor"}

// Pictures lays out an image of the given length, from a problem of dimension dim. The floor has a
// picture of its own.
func (f *Field) Pictures(length, dim int) []Picture {
	pictures := make([]Picture, f.spec.boundaries())
	for panel := range pictures {
		pictures[panel] = f.shape.picture(f, panel, length, dim)
	}
	return pictures
}

func cell(position float64, cells int) int { return int(position * float64(cells)) }

// pointPicture shows one value of each point, at the places that pointAt gives.
func (f *Field) pointPicture(panel int, note string, pointAt func(x, y float64) int) Picture {
	channels := f.spec.Channels()
	p := Picture{Name: boundaryNames[panel], Note: note, Plane: f.spec.Dim == 3}
	if p.Plane {
		p.Note = "Each picture is the objective hyperplane, with the first axis across."
	}
	p.At = func(x, y float64) int {
		if point := pointAt(x, y); point >= 0 {
			return point*channels + panel
		}
		return -1
	}
	return p
}

// armsPicture lays out a centre and η−1 further points for each axis.
func armsPicture(note string) func(f *Field, panel, length, dim int) Picture {
	return func(f *Field, panel, _, dim int) Picture {
		if dim == 3 {
			return f.pointPicture(panel, note, f.discs(1, 2))
		}
		half := f.spec.Density / 2
		return f.pointPicture(panel, note, func(x, y float64) int {
			row, column := cell(y, dim-1), cell(x, f.spec.Density)
			switch {
			case column == half:
				return 0
			case column > half:
				column--
			}
			return 1 + row*2*half + column
		})
	}
}

// discs draws each point of a plane field as a disc at its own position, in a square from −extent to
// extent. Unless they get too small to see, the discs of points that are gap apart do not overlap.
func (f *Field) discs(extent, gap float64) func(x, y float64) int {
	const cells = 300
	radius := max(min(cells/8, int(0.8*cells/float64(f.points)), int(cells/6*gap/extent)), 2)
	reach := float64(cells/2-radius-2) / extent
	shown := map[[2]int]int{}
	for point := range f.points {
		p := f.Point(point)
		for dx := -radius; dx <= radius; dx++ {
			for dy := -radius; dy <= radius; dy++ {
				if dx*dx+dy*dy < radius*radius {
					shown[[2]int{cells/2 + int(reach*p[0]) + dx, cells/2 - int(reach*p[1]) + dy}] = point + 1
				}
			}
		}
	}
	return func(x, y float64) int { return shown[[2]int{cell(x, cells), cell(y, cells)}] - 1 }
}
