package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report/chart"
)

// otherFormats are endings that promise something which a page is not.
var otherFormats = strings.Fields(".png .jpg .jpeg .gif .tif .tiff .webp .eps .ps .csv .tsv .json .md .tex .doc .docx .odt .xls .xlsx .pptx .gz .zip")

// Format returns the function that writes a page as its file name promises: PDF, SVG, or else HTML.
func Format(path string) (func(Page, io.Writer) error, error) {
	ending := strings.ToLower(filepath.Ext(path))
	switch {
	case ending == ".pdf":
		return Page.WritePDF, nil
	case ending == ".svg":
		return Page.WriteSVG, nil
	case slices.Contains(otherFormats, ending):
		return nil, fmt.Errorf("a report cannot be a %s file: end its name in .html, .pdf or .svg", ending)
	}
	return Page.Write, nil
}

// FigureFiles returns the names of the files for the figures with the given names.
func FigureFiles(folder string, figures ...string) (names []string) {
	for _, figure := range figures {
		names = append(names, filepath.Join(folder, figure+".svg"), filepath.Join(folder, figure+".pdf"))
	}
	return names
}

// Figures returns the function that writes each of the page's FigureFiles.
func (p Page) Figures(folder string) map[string]func(io.Writer) error {
	files := map[string]func(io.Writer) error{}
	for _, section := range p.Sections {
		if f := section.Figure; f != nil {
			names := FigureFiles(folder, f.Name)
			files[names[0]], files[names[1]] = f.WriteSVG, f.WritePDF
		}
	}
	return files
}

// A printed page has the proportions of A4.
const (
	printMargin = 40
	printHeight = (chart.MaxWidth+2*printMargin)*1.414 - 2*printMargin
	textSize    = 11
)

// WriteSVG writes the page as one tall drawing.
func (p Page) WriteSVG(w io.Writer) error { return framed(p.blocks()).WriteSVG(w) }

// WritePDF writes the page on as many sheets as it needs.
func (p Page) WritePDF(w io.Writer) error {
	var pages, blocks []chart.Sheet
	for _, block := range p.blocks() {
		if chart.Stack(blocks...).Height+block.Height > printHeight {
			pages, blocks = append(pages, framed(blocks)), nil
		}
		blocks = append(blocks, block)
	}
	rest := chart.Space(chart.MaxWidth, printHeight-chart.Stack(blocks...).Height)
	return chart.WritePDF(w, append(pages, framed(append(blocks, rest)))...)
}

func framed(blocks []chart.Sheet) chart.Sheet {
	margin := chart.Space(printMargin, printMargin)
	return chart.Beside(margin, chart.Stack(margin, chart.Stack(blocks...), margin), margin)
}

// blocks returns the page's parts, between which a sheet may end.
func (p Page) blocks() []chart.Sheet {
	text := func(s string, size vg.Length) []chart.Sheet {
		return append(chart.Paragraph(s, size, chart.MaxWidth), chart.Space(0, 6))
	}
	blocks := append(text(p.Title, 20), text(p.Lead, textSize)...)
	sections := p.Sections
	if p.Command != "" {
		sections = append(slices.Clone(sections), Section{Title: "The command that made this page", Text: p.Command})
	}
	for _, s := range sections {
		head := slices.Concat([]chart.Sheet{chart.Space(0, 14)}, text(s.Title, 14), text(s.Text, textSize))
		var body []chart.Sheet
		if s.Figure != nil {
			body = s.Figure.Rows()
		}
		if s.Table != nil {
			body = append(body, s.Table.rows()...)
		}
		// A heading stays with a figure's legend and first row, or a table's head and first row.
		kept := min(len(body), 2)
		blocks = append(append(blocks, chart.Stack(append(head, body[:kept]...)...)), body[kept:]...)
	}
	return blocks
}

// rows draws each row, in letters small enough for the widest to fit.
func (t *Table) rows() (sheets []chart.Sheet) {
	const gap = 12
	all := append([][]string{t.Head}, t.Rows...)
	widths, total := make([]vg.Length, len(t.Head)), vg.Length(0)
	for column := range widths {
		for _, row := range all {
			widths[column] = max(widths[column], chart.Lettering(textSize, draw.XLeft).Width(row[column])+gap)
		}
		total += widths[column]
	}
	scale := min(1, chart.MaxWidth/total)
	for i, row := range all {
		rule := draw.LineStyle{Color: chart.Ink, Width: 0.1}
		if i == 0 {
			rule.Width = 0.7
		}
		sheets = append(sheets, chart.Sheet{Width: scale * total, Height: 1.6 * scale * textSize, Paint: func(c draw.Canvas) {
			at := vg.Point{X: c.Min.X, Y: c.Center().Y}
			c.FillText(chart.Lettering(scale*textSize, draw.XLeft), at, row[0])
			for column, cell := range row {
				at.X += scale * widths[column]
				if column > 0 {
					c.FillText(chart.Lettering(scale*textSize, draw.XRight), at, cell)
				}
			}
			c.StrokeLine2(rule, c.Min.X, c.Min.Y, c.Max.X, c.Min.Y)
		}})
	}
	return sheets
}
