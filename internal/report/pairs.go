package report

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	tileWidth, tileHeight = 170, 250
	pictureSize           = 150
	tileColumns           = 4
	headingHeight         = 62
	pixelsPerPoint        = 2
	// MaxPairs is the most pairs that DrawPairs draws.
	MaxPairs = 64
)

// DrawPairs writes a PNG of the first count pairs of b, each image above its label.
func DrawPairs(w io.Writer, spec field.Spec, b *dataset.Batch, count int) error {
	if count = min(count, b.Len(), MaxPairs); count < 1 {
		return errors.New("there are no pairs to draw")
	}
	f, err := field.New(spec)
	if err != nil {
		return err
	}
	height := vg.Length(headingHeight + (count+tileColumns-1)/tileColumns*tileHeight)
	canvas := vgimg.NewWith(vgimg.UseWH(tileColumns*tileWidth, height), vgimg.UseDPI(72*pixelsPerPoint))
	c := draw.New(canvas)
	drawHeading(c, spec)
	for i := range count {
		top := vg.Point{X: vg.Length(i%tileColumns*tileWidth + 10), Y: height - vg.Length(headingHeight+i/tileColumns*tileHeight)}
		drawPair(c, top, f, b, i)
	}
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// diverging is orange at −1, nearly white at 0 and blue at 1.
func diverging(v float64) color.Color {
	end := chart.Hue(0).Colour
	if v < 0 {
		end = chart.Hue(1).Colour
	}
	mix := func(to uint8) uint8 { return uint8(245 + min(math.Abs(v), 1)*(float64(to)-245)) }
	return color.NRGBA{mix(end.R), mix(end.G), mix(end.B), 0xff}
}

func drawHeading(c draw.Canvas, spec field.Spec) {
	left := func(size, down vg.Length, s string) {
		c.FillText(chart.Lettering(size, draw.XLeft), vg.Point{X: 10, Y: c.Max.Y - down}, s)
	}
	left(13, 14, spec.String())
	left(9.5, 31, layoutNote(spec))
	left(9.5, 44, "The bars are the label: the exact direction's coordinates in the frame, from −1 to 1. The last is along the objective.")
	const steps, x = 40, tileColumns*tileWidth - 110
	for i := range steps {
		at := vg.Point{X: vg.Length(x + 2*i), Y: c.Max.Y - 19}
		fill(c, diverging(2*float64(i)/(steps-1)-1), at, at.Add(vg.Point{X: 2, Y: 9}))
	}
	low, high := "arctangent of the bias:  −π/2", "π/2"
	if spec.Kind == field.Facets {
		low, high = "coordinate:  −1", "1"
	}
	c.FillText(chart.Lettering(9.5, draw.XRight), vg.Point{X: x - 4, Y: c.Max.Y - 14}, low)
	c.FillText(chart.Lettering(9.5, draw.XLeft), vg.Point{X: x + 2*steps + 4, Y: c.Max.Y - 14}, high)
}

func fill(c draw.Canvas, colour color.Color, from, to vg.Point) {
	c.SetColor(colour)
	c.Fill(vg.Rectangle{Min: from, Max: to}.Path())
}

// drawPair draws pair i below and to the right of top.
func drawPair(c draw.Canvas, top vg.Point, f *field.Field, b *dataset.Batch, i int) {
	caption := fmt.Sprintf("problem %d, step %d, %d active", b.Problem[i], b.Step[i], b.Active[i])
	c.FillText(chart.Lettering(9.5, draw.XLeft), top.Add(vg.Point{Y: -8}), caption)
	box := vg.Rectangle{Min: top.Add(vg.Point{Y: -18 - pictureSize}), Max: top.Add(vg.Point{X: pictureSize, Y: -18})}
	values, direction := b.Image.At(i), b.Direction.At(i)
	shade := func(pixel int) color.Color {
		if f.Spec().Kind == field.Facets {
			return diverging(float64(values[pixel]))
		}
		return diverging(math.Atan(float64(values[pixel])) / (math.Pi / 2))
	}

	const size = pictureSize * pixelsPerPoint
	picture, pixelAt := image.NewNRGBA(image.Rect(0, 0, size, size)), layout(f, len(values), len(direction))
	for y := range size {
		for x := range size {
			if pixel := pixelAt((float64(x)+0.5)/size, (float64(y)+0.5)/size); pixel >= 0 {
				picture.Set(x, y, shade(pixel))
			}
		}
	}
	c.DrawImage(box, picture)
	c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 0xaa}, Width: 0.5})
	c.Stroke(box.Path())
	if f.Spec().Dim == 3 {
		if length := math.Hypot(float64(direction[0]), float64(direction[1])); length > 0 {
			centre := box.Min.Add(box.Size().Scale(0.5))
			chart.Arrow(c, centre, centre.Add(vg.Point{X: vg.Length(direction[0]), Y: vg.Length(direction[1])}.Scale(vg.Length(0.35*pictureSize/length))))
		}
	}

	const reach = 28
	zero := box.Min.Add(vg.Point{Y: -8 - reach})
	if b.Optimal[i] {
		c.FillText(chart.Lettering(9.5, draw.XCenter), zero.Add(vg.Point{X: pictureSize / 2}), "optimal: no direction")
		return
	}
	width := pictureSize / vg.Length(len(direction))
	for j, v := range direction {
		from := zero.Add(vg.Point{X: (vg.Length(j) + 0.2) * width})
		fill(c, color.Gray{Y: 0x55}, from, from.Add(vg.Point{X: 0.6 * width, Y: reach * vg.Length(v)}))
	}
	c.StrokeLine2(draw.LineStyle{Color: chart.Ink, Width: 0.5}, zero.X, zero.Y, zero.X+pictureSize, zero.Y)
}
