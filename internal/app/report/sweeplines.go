package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/field"
)

// A line is designs that a figure joins, since they differ only in dimension and in one setting.
type line struct {
	// image names the field, and name the field with the network.
	image, name string
	style       chart.Style
	designs     []sweep.Summary
}

// A setting is what varies along a line.
type setting int

const (
	density setting = iota
	looks
	// either is the looks for a design that has any, and otherwise the density.
	either
)

// imageName describes a design's image, but for the setting that varies.
func imageName(d sweep.Design, varies setting, manyRadii bool) string {
	name := d.FieldName()
	if manyRadii && d.HasPoints() {
		name += fmt.Sprint(", radius ", d.Radius)
	}
	switch {
	case varies == looks:
		name += fmt.Sprint(", density ", d.Density)
	case varies == either && d.Looks > 0:
		name += fmt.Sprintf(" with looks, density %d", d.Density)
	case d.Looks > 0:
		name += ", " + counted(d.Looks, "look")
	}
	return name
}

// linesOf joins the designs. The first line of a field has that field's own hue in every figure.
// Further lines take the hues of fields that are absent, and then dashes.
func linesOf(designs []sweep.Summary, varies setting) (lines []line) {
	manyRadii := slices.ContainsFunc(designs, func(d sweep.Summary) bool { return d.Radius != 0 })
	for _, d := range designs {
		image := imageName(d.Design, varies, manyRadii)
		name := image + ", " + d.NetworkName()
		if d.Model != "" && slices.ContainsFunc(designs, func(other sweep.Summary) bool { return other.Arch == d.Arch && other.Model != d.Model }) {
			name += " " + d.Model
		}
		i := slices.IndexFunc(lines, func(l line) bool { return l.name == name })
		if i < 0 {
			i, lines = len(lines), append(lines, line{image: image, name: name})
		}
		lines[i].designs = append(lines[i].designs, d)
	}
	// Networks come first, so that a ceiling takes the hue of the network below it.
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(rank(a), rank(b)) })

	var spare []int
	for hue := range len(field.Kinds()) + len(lines) {
		if !slices.ContainsFunc(designs, func(d sweep.Summary) bool { return d.Kind.Index() == hue }) {
			spare = append(spare, hue)
		}
	}
	for i := range lines {
		l, first := &lines[i], lines[i].designs[0]
		hue := first.Kind.Index()
		sameImage := slices.IndexFunc(lines[:i], func(other line) bool { return other.image == l.image })
		if !first.HasNetwork() && sameImage >= 0 {
			l.style = lines[sameImage].style
			continue
		}
		if slices.ContainsFunc(lines[:i], func(other line) bool { return other.designs[0].Kind == first.Kind }) {
			hue, spare = spare[0], spare[1:]
		}
		l.style = chart.Hue(hue)
	}
	return lines
}

func rank(l line) int {
	if l.designs[0].HasNetwork() {
		return 0
	}
	return 1
}

// inDim returns the designs of one dimension.
func inDim(designs []sweep.Summary, dim int) []sweep.Summary {
	return where(designs, func(d sweep.Summary) bool { return d.Dim == dim })
}

func where(designs []sweep.Summary, keep func(sweep.Summary) bool) []sweep.Summary {
	return slices.DeleteFunc(slices.Clone(designs), func(d sweep.Summary) bool { return !keep(d) })
}

func dimsOf(designs []sweep.Summary) (dims []int) {
	for _, d := range designs {
		dims = append(dims, d.Dim)
	}
	return evaluation.Distinct(slices.Sorted(slices.Values(dims)))
}

// byDim has a panel for each dimension that gets any data.
func byDim(name string, designs []sweep.Summary, fill func(dim int) chart.Plot) *chart.Figure {
	figure := &chart.Figure{Name: name}
	for _, dim := range dimsOf(designs) {
		plot := fill(dim)
		plot.Title = fmt.Sprint("n = ", dim)
		if len(plot.Series)+len(plot.Levels) > 0 {
			figure.Panels = append(figure.Panels, plot)
		}
	}
	return figure
}
