package chart

import (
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

// Sheet is a drawing of a known size.
type Sheet struct {
	Width, Height vg.Length
	// Paint draws it on a canvas of that size, whose corner need not be the origin.
	Paint func(draw.Canvas)
}

// Stack sets sheets below each other, flush left.
func Stack(sheets ...Sheet) (stack Sheet) {
	for _, s := range sheets {
		stack.Width, stack.Height = max(stack.Width, s.Width), stack.Height+s.Height
	}
	stack.Paint = func(c draw.Canvas) {
		for _, s := range sheets {
			c.Min.Y, c.Max.X = c.Max.Y-s.Height, c.Min.X+s.Width
			s.Paint(c)
			c.Max.Y = c.Min.Y
		}
	}
	return stack
}

// Beside sets sheets from left to right, flush with the top.
func Beside(sheets ...Sheet) (row Sheet) {
	for _, s := range sheets {
		row.Width, row.Height = row.Width+s.Width, max(row.Height, s.Height)
	}
	row.Paint = func(c draw.Canvas) {
		for _, s := range sheets {
			c.Min.Y, c.Max.X = c.Max.Y-s.Height, c.Min.X+s.Width
			s.Paint(c)
			c.Min.X = c.Max.X
		}
	}
	return row
}

// Space is an empty sheet.
func Space(width, height vg.Length) Sheet { return Sheet{width, height, func(draw.Canvas) {}} }

// Paragraph sets text in lines of at most the given width.
func Paragraph(text string, size, width vg.Length) []Sheet {
	letters := Lettering(size, draw.XLeft)
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && letters.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	sheets := make([]Sheet, len(lines))
	for i, line := range lines {
		sheets[i] = Sheet{letters.Width(line), 1.4 * size, func(c draw.Canvas) { c.FillText(letters, vg.Point{X: c.Min.X, Y: c.Center().Y}, line) }}
	}
	return sheets
}

// WriteSVG writes the sheet on a white ground.
func (s Sheet) WriteSVG(w io.Writer) error {
	_, err := io.WriteString(w, Sheet{s.Width, s.Height, func(c draw.Canvas) {
		c.SetColor(color.White)
		c.Fill(c.Path())
		s.Paint(c)
	}}.svg())
	return err
}

// svg returns an svg element. Its text is escaped, and names fonts with the same widths as ours.
// Some Linux systems have only DejaVu, whose usual face is so wide that a legend's entries would overlap.
func (s Sheet) svg() string {
	c := vgsvg.New(s.Width, s.Height)
	s.Paint(draw.New(c))
	var out strings.Builder
	_, _ = c.WriteTo(&out) // a Builder does not fail
	_, element, _ := strings.Cut(out.String(), "<svg ")
	return `<svg font-family="Liberation Sans,Arial,Helvetica,DejaVu Sans Condensed,sans-serif" ` +
		strings.ReplaceAll(element, `style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`)
}

// WritePDF writes each sheet as a page, all of the size that the largest needs, and embeds the font.
func WritePDF(w io.Writer, pages ...Sheet) error {
	c := pdfCanvas{vgpdf.New(Stack(pages...).Width, Beside(pages...).Height)}
	for i, page := range pages {
		if i > 0 {
			c.NextPage()
		}
		Stack(page).Paint(draw.New(c))
	}
	_, err := c.WriteTo(w)
	return err
}

// pdfCanvas recodes text, since vgpdf takes its bytes for Windows-1252.
type pdfCanvas struct{ *vgpdf.Canvas }

// spelling replaces the signs of our texts that Windows-1252 lacks.
var spelling = strings.NewReplacer("−", "–", "≤", "<=", "≥", ">=", "⟨", "<", "⟩", ">", "ᵢ", "i")

// FillString implements vg.Canvas.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	s, _ = encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).String(spelling.Replace(s)) // which cannot fail
	c.Canvas.FillString(face, at, strings.ReplaceAll(s, string(rune(encoding.ASCIISub)), "?"))
}
