// Package chart draws plots and solids as SVG and PDF. It knows nothing of the method.
package chart

import (
	"html/template"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is panels under one legend. Axes with the same label have the same range.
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
	mostColumns = 3
	// MaxWidth is the width of a figure with full rows.
	MaxWidth = mostColumns * panelWidth
)

type panel interface {
	describe() string
	entries() []entry
	draw(c draw.Canvas, f *Figure, key legend)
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

func (f *Figure) sheets(key legend) (sheets []Sheet) {
	for _, p := range f.panels() {
		sheets = append(sheets, Sheet{panelWidth, panelHeight, func(c draw.Canvas) { p.draw(c, f, key) }})
	}
	return sheets
}

// Rows returns the legend, and then each row of panels.
func (f *Figure) Rows() []Sheet {
	key := newLegend(f.panels())
	panels := f.sheets(key)
	columns := min(max(len(panels), 1), mostColumns)
	if len(panels) == 4 {
		columns = 2
	}
	width := vg.Length(columns) * panelWidth
	_, height := key.flow(width)
	rows := []Sheet{{width, height, key.draw}}
	for row := range slices.Chunk(panels, columns) {
		rows = append(rows, Beside(row...))
	}
	return rows
}

// WriteSVG writes the figure with its legend.
func (f *Figure) WriteSVG(w io.Writer) error { return Stack(f.Rows()...).WriteSVG(w) }

// WritePDF writes the figure with its legend.
func (f *Figure) WritePDF(w io.Writer) error { return WritePDF(w, Stack(f.Rows()...)) }

// Inline is an svg element for a page, with the text that goes with it.
type Inline struct {
	Drawing template.HTML
	Text    string
}

// InlinePanels returns each panel by itself, for a page to set in as many columns as fit.
func (f *Figure) InlinePanels() (drawings []Inline) {
	panels := f.panels()
	for i, sheet := range f.sheets(newLegend(panels)) {
		drawings = append(drawings, Inline{template.HTML(sheet.svg()), panels[i].describe()})
	}
	return drawings
}

// InlineLegend returns each entry of the legend.
func (f *Figure) InlineLegend() (drawings []Inline) {
	for _, e := range newLegend(f.panels()) {
		swatch := Sheet{swatchWidth, 10, func(c draw.Canvas) { e.swatch(c, vg.Point{Y: 5}) }}
		drawings = append(drawings, Inline{template.HTML(swatch.svg()), e.name})
	}
	return drawings
}
