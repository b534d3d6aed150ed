package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	swatchWidth  = 34
	legendHeight = 16 // of one line
	legendSize   = 10.5
)

// entry is how everything of one name is drawn in a figure.
type entry struct {
	name       string
	style      Style
	line, mark bool
}

type legend []entry

// newLegend keeps the first entry of each name, with the minor ones last.
func newLegend(panels []panel) legend {
	var key, minor legend
	for _, p := range panels {
		for _, e := range p.entries() {
			switch {
			case key.style(e.name) != Style{} || minor.style(e.name) != Style{}:
			case e.style.Minor:
				minor = append(minor, e)
			default:
				if e.style == (Style{}) {
					e.style = Hue(len(key))
				}
				key = append(key, e)
			}
		}
	}
	return append(key, minor...)
}

func (l legend) style(name string) Style {
	if i := slices.IndexFunc(l, func(e entry) bool { return e.name == name }); i >= 0 {
		return l[i].style
	}
	return Style{}
}

// swatch draws a sample whose left end is at the given point.
func (e entry) swatch(c draw.Canvas, at vg.Point) {
	if e.line {
		c.StrokeLine2(e.style.line(), at.X, at.Y, at.X+swatchWidth, at.Y)
	}
	if e.mark {
		e.style.mark(c, vg.Point{X: at.X + swatchWidth/2, Y: at.Y})
	}
}

// flow sets the entries in lines of the given width. It returns their offsets from the top left
// corner, and the height that they take.
func (l legend) flow(width vg.Length) (offsets []vg.Point, height vg.Length) {
	const indent, space = 8, 20
	at := vg.Point{X: indent, Y: -legendHeight / 2}
	for _, e := range l {
		size := swatchWidth + Lettering(legendSize, draw.XLeft).Width(e.name) + space
		if at.X > indent && at.X+size > width {
			at = vg.Point{X: indent, Y: at.Y - legendHeight}
		}
		offsets = append(offsets, at)
		at.X += size
	}
	return offsets, legendHeight - at.Y
}

func (l legend) draw(c draw.Canvas) {
	offsets, _ := l.flow(c.Size().X)
	for i, e := range l {
		at := offsets[i].Add(vg.Point{X: c.Min.X, Y: c.Max.Y - 2})
		e.swatch(c, at)
		c.FillText(Lettering(legendSize, draw.XLeft), vg.Point{X: at.X + swatchWidth + 5, Y: at.Y + 1}, e.name)
	}
}
