package chart

import (
	"html/template"
	"image/color"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is panels under one legend. A page sets them in as many columns as fit.
type Figure struct {
	// Name is the stem of its file names.
	Name   string
	Panels []Plot
	Scenes []Scene
}

// A panel is about as wide as a phone, so that its lettering keeps its size there.
const (
	panelWidth  = 270
	panelHeight = 215
	titleSize   = 11.5
)

type panel interface {
	describe() string
	entries() []entry
	draw(c draw.Canvas, key legend)
}

func (f *Figure) panels() (panels []panel) {
	for i := range f.Panels {
		panels = append(panels, &f.Panels[i])
	}
	for i := range f.Scenes {
		panels = append(panels, &f.Scenes[i])
	}
	return panels
}

// sheet returns the size of the whole figure, and the function that draws it.
func (f *Figure) sheet() (width, height vg.Length, paint func(draw.Canvas)) {
	panels := f.panels()
	columns := min(max(len(panels), 1), 3)
	if len(panels) == 4 {
		columns = 2
	}
	key := newLegend(panels)
	width = vg.Length(columns) * panelWidth
	_, top := key.flow(width)
	height = top + vg.Length((len(panels)+columns-1)/columns)*panelHeight
	return width, height, func(c draw.Canvas) {
		c.SetColor(color.White)
		c.Fill(c.Path())
		key.draw(c)
		for i, p := range panels {
			corner := vg.Point{X: vg.Length(i%columns) * panelWidth, Y: height - top - vg.Length(i/columns+1)*panelHeight}
			c.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: panelWidth, Y: panelHeight})}
			p.draw(c, key)
		}
	}
}

// WriteSVG writes the figure with its legend.
func (f *Figure) WriteSVG(w io.Writer) error {
	_, err := io.WriteString(w, svg(f.sheet()))
	return err
}

// WritePDF writes the figure with its legend, and embeds its font.
func (f *Figure) WritePDF(w io.Writer) error {
	width, height, paint := f.sheet()
	c := pdfCanvas{vgpdf.New(width, height)}
	paint(draw.New(c))
	_, err := c.WriteTo(w)
	return err
}

// pdfCanvas recodes text, since vgpdf takes its bytes for Windows-1252.
type pdfCanvas struct{ *vgpdf.Canvas }

// FillString implements vg.Canvas.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	s, _ = encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).String(s) // which cannot fail
	c.Canvas.FillString(face, at, s)
}

// svg returns an svg element. Its text is escaped, and names fonts with the same widths as ours.
func svg(width, height vg.Length, paint func(draw.Canvas)) string {
	c := vgsvg.New(width, height)
	paint(draw.New(c))
	var out strings.Builder
	_, _ = c.WriteTo(&out) // a Builder does not fail
	_, element, _ := strings.Cut(out.String(), "<svg ")
	return `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" ` +
		strings.ReplaceAll(element, `style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`)
}

// Drawing is an svg element for a page, with the text that goes with it.
type Drawing struct {
	Drawing template.HTML
	Text    string
}

func (f *Figure) InlinePanels() (drawings []Drawing) {
	key := newLegend(f.panels())
	for _, p := range f.panels() {
		element := svg(panelWidth, panelHeight, func(c draw.Canvas) { p.draw(c, key) })
		drawings = append(drawings, Drawing{template.HTML(element), p.describe()})
	}
	return drawings
}

func (f *Figure) InlineLegend() (drawings []Drawing) {
	for _, e := range newLegend(f.panels()) {
		element := svg(swatchWidth, 10, func(c draw.Canvas) { e.swatch(c, vg.Point{Y: 5}) })
		drawings = append(drawings, Drawing{template.HTML(element), e.name})
	}
	return drawings
}
