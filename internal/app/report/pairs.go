package report

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

const (
	// MaxPairs is the most pairs that DrawPairs draws.
	MaxPairs = 64

	pairsWidth     = 1100
	pairGap        = 14
	captionSize    = 9.5
	pixelsPerPoint = 2
)

// DrawPairs writes a PNG of the first count pairs of b, each image beside its label.
func DrawPairs(w io.Writer, spec field.Spec, b *dataset.Batch, count int) error {
	count = min(count, b.Len(), MaxPairs)
	if count < 1 {
		return errors.New("there are no pairs to draw")
	}
	f, err := field.New(spec)
	if err != nil {
		return err
	}
	var pairs []chart.Sheet
	var notes []string
	for i := range count {
		pictures, explained := picturesOf(f, b.Image.At(i), b.Direction.At(i))
		caption := fmt.Sprintf("problem %d, step %d, %d active", b.Problem[i], b.Step[i], b.Active[i])
		pair := chart.Stack(words(caption, 11), chart.Beside(pictures, labelBars(b.Direction.At(i), b.Optimal[i])), chart.Space(0, pairGap))
		pairs, notes = append(pairs, chart.Beside(pair, chart.Space(2*pairGap, 0))), append(notes, explained...)
	}
	notes = append(evaluation.Distinct(notes), "The bars are the label: its coordinates in the frame, from −1 to 1. The last, e, is along the objective.")
	rows := []chart.Sheet{words(spec.String(), 14), colourKey(spec)}
	for _, note := range notes {
		rows = append(rows, chart.Paragraph(note, captionSize, pairsWidth)...)
	}
	rows = append(rows, chart.Space(0, pairGap))
	for row := range slices.Chunk(pairs, max(1, int(pairsWidth/pairs[0].Width))) {
		rows = append(rows, chart.Beside(row...))
	}
	margin := chart.Space(pairGap, pairGap)
	sheet := chart.Beside(margin, chart.Stack(margin, chart.Stack(rows...)), margin)
	canvas := vgimg.NewWith(vgimg.UseWH(sheet.Width, sheet.Height), vgimg.UseDPI(72*pixelsPerPoint))
	sheet.Paint(draw.New(canvas))
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

func words(text string, size vg.Length) chart.Sheet {
	return chart.Stack(chart.Paragraph(text, size, pairsWidth)...)
}

func fill(c draw.Canvas, colour color.Color, from, to vg.Point) {
	c.SetColor(colour)
	c.Fill(vg.Rectangle{Min: from, Max: to}.Path())
}

func colourKey(spec field.Spec) chart.Sheet {
	const steps = 40
	scale := chart.Sheet{Width: 2*steps + 8, Height: 1.4 * captionSize, Paint: func(c draw.Canvas) {
		for i := range steps {
			at := c.Min.Add(vg.Point{X: vg.Length(4 + 2*i), Y: 2})
			fill(c, diverging(2*float64(i)/(steps-1)-1), at, at.Add(vg.Point{X: 2.5, Y: 9}))
		}
	}}
	low, high := "Colour is a coordinate: −1", "1"
	if spec.HasPoints() {
		low, high = "Colour is the arctangent of a value: −π/2", "π/2. Grey means that no row shows there."
	}
	return chart.Beside(words(low, captionSize), scale, words(high, captionSize))
}

// labelBars draws a direction's coordinates.
func labelBars(direction []float32, optimal bool) chart.Sheet {
	const width, reach, mostNamed = 90, 34, 6
	bars := chart.Sheet{Width: width, Height: 2*reach + 12, Paint: func(c draw.Canvas) {
		zero := vg.Point{X: c.Min.X, Y: c.Max.Y - reach}
		if optimal {
			c.FillText(chart.Lettering(captionSize, draw.XLeft), zero, "none: optimal")
			return
		}
		step := width / vg.Length(len(direction))
		for j, v := range direction {
			from := zero.Add(vg.Point{X: (vg.Length(j) + 0.2) * step})
			fill(c, color.Gray{Y: 0x55}, from, from.Add(vg.Point{X: 0.6 * step, Y: reach * vg.Length(v)}))
			name := fmt.Sprint("x", j+1)
			if j == len(direction)-1 {
				name = "e"
			} else if j > 0 && len(direction) > mostNamed {
				continue
			}
			c.FillText(chart.Lettering(8, draw.XCenter), vg.Point{X: from.X + 0.3*step, Y: c.Min.Y + 6}, name)
		}
		c.StrokeLine2(draw.LineStyle{Color: chart.Ink, Width: 0.5}, zero.X, zero.Y, zero.X+width, zero.Y)
	}}
	return chart.Stack(words("label", captionSize), bars)
}
