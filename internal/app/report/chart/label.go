package chart

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	labelSize = 8
	// levelIndent is the room for the stroke that joins a level to its name.
	levelIndent = 6
	// levelWidth is the most that a level's name may take of its panel.
	levelWidth = panelWidth/3 - levelIndent - 1
)

// A label is a text that belongs to a place in a panel.
type label struct {
	text  string
	at    vg.Point
	style Style
}

// A caption is a text in lines of one size.
type caption struct {
	lines []string
	size  vg.Length
}

// levelName fits a name into levelWidth, in two lines and then in smaller letters.
func levelName(name string) caption {
	c := caption{[]string{name}, labelSize}
	if at := strings.LastIndex(name, " "); at > 0 && c.width() > levelWidth {
		c.lines = []string{name[:at], name[at+1:]}
	}
	c.size *= levelWidth / max(c.width(), levelWidth)
	return c
}

func (c caption) width() (widest vg.Length) {
	for _, line := range c.lines {
		widest = max(widest, Lettering(c.size, draw.XLeft).Width(line))
	}
	return widest
}

// labelLevels writes the names to the right of the data, moved apart where they would overlap.
func labelLevels(c draw.Canvas, levels []label) {
	slices.SortStableFunc(levels, func(a, b label) int { return cmp.Compare(b.at.Y, a.at.Y) })
	ceiling, linesLeft := c.Max.Y, 0
	for _, l := range levels {
		linesLeft += len(levelName(l.text).lines)
	}
	for _, l := range levels {
		name := levelName(l.text)
		y := max(min(l.at.Y, ceiling), c.Min.Y+vg.Length(linesLeft-1)*labelSize)
		c.StrokeLine2(draw.LineStyle{Color: l.style.Colour, Width: 0.4}, l.at.X, l.at.Y, l.at.X+levelIndent-1, y)
		for _, line := range name.lines {
			c.FillText(Lettering(name.size, draw.XLeft), vg.Point{X: l.at.X + levelIndent, Y: y + 0.5}, line)
			y, linesLeft = y-labelSize, linesLeft-1
		}
		ceiling = y
	}
}

// labelPoints puts each text in the nearest place around its point that covers least of the marks
// and the earlier texts.
func labelPoints(c draw.Canvas, points []label) {
	var taken []vg.Rectangle
	for _, p := range points {
		taken = append(taken, around(p.at, 2*markRadius, 2*markRadius))
	}
	letters := Lettering(labelSize, draw.XCenter)
	for _, p := range points {
		if p.text == "" {
			continue
		}
		width := letters.Width(p.text) + 1
		var places []vg.Point
		for _, down := range []vg.Length{-0.7, 0.7, 0, 1.6, -1.6} {
			for _, side := range []vg.Length{1, -1} {
				places = append(places, p.at.Add(vg.Point{X: side * (width/2 + markRadius + 1), Y: -down * labelSize}))
			}
		}
		cost := func(at vg.Point) vg.Length {
			box := around(at, width, labelSize)
			covered := width*labelSize - overlap(box, c.Rectangle)
			for _, other := range taken {
				covered += overlap(box, other)
			}
			return max(covered, 1) // so that rounding does not decide among free places
		}
		best := slices.MinFunc(places, func(a, b vg.Point) int { return cmp.Compare(cost(a), cost(b)) })
		taken, letters.Color = append(taken, around(best, width, labelSize)), p.style.Colour
		c.FillText(letters, best, p.text)
	}
}

func around(centre vg.Point, width, height vg.Length) vg.Rectangle {
	half := vg.Point{X: width / 2, Y: height / 2}
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func overlap(a, b vg.Rectangle) vg.Length {
	return max(0, min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X)) * max(0, min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y))
}

// shorten drops the start of a title that is wider than a panel.
func shorten(title string) string {
	for rest := []rune(title); Lettering(titleSize, draw.XCenter).Width(title) > panelWidth-10; {
		rest = rest[1:]
		title = "…" + string(rest)
	}
	return title
}
