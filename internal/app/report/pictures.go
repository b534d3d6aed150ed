package report

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	pictureSize, sliceSize = 120, 76
	pictureGap             = 8
	// mostSlices is how many places along an axis are drawn.
	mostSlices = 7
)

// diverging is orange at −1, nearly white at 0 and blue at 1.
func diverging(v float64) color.Color {
	end := chart.Hue(0).Colour
	if v < 0 {
		end = chart.Hue(1).Colour
	}
	mix := func(to uint8) uint8 { return uint8(245 + min(math.Abs(v), 1)*(float64(to)-245)) }
	return color.NRGBA{mix(end.R), mix(end.G), mix(end.B), 0xff}
}

// noRow is the colour of a bias or a floor that no row bounds.
var noRow = color.Gray{Y: 0xb4}

// Shade returns the colour of a pixel.
func Shade(spec field.Spec, value float32) color.Color {
	switch {
	case !spec.HasPoints():
		return diverging(float64(value))
	case value == field.MaxBias || value == -field.MaxBias:
		return noRow
	}
	return diverging(math.Atan(float64(value)) / (math.Pi / 2))
}

// picturesOf draws an image, and returns the sentences that explain the layout.
func picturesOf(f *field.Field, values, direction []float32) (sheet chart.Sheet, notes []string) {
	spec, dim := f.Spec(), len(direction)
	lattice, hasLattice := f.Lattice()
	var parts []chart.Sheet
	for channel, p := range f.Pictures(len(values), dim) {
		if hasLattice && lattice.Dims > 2 {
			grid, note := slicesOf(lattice, p.Name, func(point int) color.Color { return Shade(spec, values[point*spec.Channels()+channel]) })
			parts, notes = append(parts, grid), append(notes, note)
			continue
		}
		picture := square(pictureSize, func(x, y float64) color.Color {
			if i := p.At(x, y); i >= 0 {
				return Shade(spec, values[i])
			}
			return color.White
		})
		notes = append(notes, p.Note)
		if p.Plane {
			picture, notes = withArrow(picture, direction), append(notes, "The arrow is where the label points in it.")
		}
		parts = append(parts, titled(p.Name, picture))
	}
	if hasLattice && lattice.Dims > 2 {
		return chart.Stack(parts...), notes
	}
	if spec.HasPoints() && spec.HasNormals() {
		parts = append(parts, normalsPicture(f.AppendNormals(nil, values), dim))
		notes = append(notes, "The last picture has the unit normal of each distinct row that the tiles show, with coordinates from −1 to 1.")
	}
	return chart.Beside(parts...), notes
}

func normalsPicture(normals []float64, dim int) chart.Sheet {
	rows := len(normals) / dim
	return titled(counted(rows, "row")+" shown", square(pictureSize, func(x, y float64) color.Color {
		if rows == 0 {
			return color.White
		}
		return diverging(normals[int(y*float64(rows))*dim+int(x*float64(dim))])
	}))
}

// slicesOf draws a lattice of three or more axes as planes of its first two. The third axis varies
// from left to right, and a fourth downwards.
func slicesOf(l field.Lattice, name string, colour func(point int) color.Color) (chart.Sheet, string) {
	note := "Each square is a slice, with x1 across and x2 upwards, both from −1 to 1."
	if l.Dims > 4 {
		note += " The axes after x4 are held at 0."
	}
	if l.Side > mostSlices {
		note += fmt.Sprintf(" Of the %d places on a further axis, %d are drawn.", l.Side, mostSlices)
	}
	shown, half := min(l.Side, mostSlices), l.Side/2
	place := func(i int) int { return int(math.Round(float64(i*(l.Side-1)) / float64(shown-1))) }
	var rows []chart.Sheet
	for down := 0; down == 0 || down < shown && l.Dims > 3; down++ {
		var row []chart.Sheet
		for across := range shown {
			fixed := []int{place(across), place(down)}[:min(l.Dims-2, 2)]
			var title []string
			for i, at := range fixed {
				title = append(title, fmt.Sprintf("x%d=%.2g", i+3, float64(at-half)/float64(half)))
			}
			row = append(row, titled(strings.Join(title, " "), square(sliceSize, func(x, y float64) color.Color {
				return colour(pointAt(l, append([]int{int(x * float64(l.Side)), int((1 - y) * float64(l.Side))}, fixed...)))
			})))
		}
		rows = append(rows, chart.Beside(row...))
	}
	return chart.Beside(chart.Stack(words(name, captionSize), chart.Space(30, 0)), chart.Stack(rows...)), note
}

// pointAt returns the point at the given places on the first axes, and in the middle of the others.
func pointAt(l field.Lattice, places []int) int {
	index := 0
	for axis := range l.Dims {
		at := l.Side / 2
		if axis < len(places) {
			at = places[axis]
		}
		index = index*l.Side + at
	}
	return l.Points[index]
}

func titled(title string, picture chart.Sheet) chart.Sheet {
	return chart.Stack(words(title, captionSize), picture, chart.Space(picture.Width+pictureGap, 3))
}

// square draws the colours of the unit square, in which y runs downwards.
func square(size int, colour func(x, y float64) color.Color) chart.Sheet {
	return chart.Sheet{Width: vg.Length(size), Height: vg.Length(size), Paint: func(c draw.Canvas) {
		side := size * pixelsPerPoint
		picture := image.NewNRGBA(image.Rect(0, 0, side, side))
		for y := range side {
			for x := range side {
				picture.Set(x, y, colour((float64(x)+0.5)/float64(side), (float64(y)+0.5)/float64(side)))
			}
		}
		c.DrawImage(c.Rectangle, picture)
		c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 0x88}, Width: 0.5})
		c.Stroke(c.Path())
	}}
}

// withArrow adds the direction's part in the plane of the first two axes.
func withArrow(picture chart.Sheet, direction []float32) chart.Sheet {
	length, paint := math.Hypot(float64(direction[0]), float64(direction[1])), picture.Paint
	picture.Paint = func(c draw.Canvas) {
		paint(c)
		if length > 0 {
			along := vg.Point{X: vg.Length(direction[0]), Y: vg.Length(direction[1])}
			chart.Arrow(c, c.Center(), c.Center().Add(along.Scale(vg.Length(0.35*pictureSize/length))))
		}
	}
	return picture
}
