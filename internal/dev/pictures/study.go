package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// studyPicture plots the published results of the network and three controls on stars with the floor.
func studyPicture(docs string) (chart.Sheet, error) {
	cells, err := sweep.ReadResults(filepath.Join(docs, "study", "plain.csv"), sweep.Common{Families: []lp.Family{lp.Sphere}, Walks: sweep.Walks{Decoding: surface.Faces}})
	if err != nil {
		return chart.Sheet{}, err
	}
	cells = slices.DeleteFunc(cells, func(c sweep.Summary) bool { return c.Kind != field.Star || !c.Floor })
	slices.SortStableFunc(cells, func(a, b sweep.Summary) int { return a.Dim - b.Dim })
	var figure chart.Figure
	for i, c := range cells {
		if i == 0 || c.Dim != cells[i-1].Dim {
			figure.Panels = append(figure.Panels, chart.Plot{Title: fmt.Sprint("n = ", c.Dim), X: chart.Axis{Label: "points", Log: true}, Y: chart.Percent("solved")})
		}
		plot, points := &figure.Panels[len(figure.Panels)-1], float64(c.Points())
		report.AddPoint(plot, "builtin:attention", chart.Hue(0), chart.Point{X: points, Y: 100 * c.Solved.Value, Low: 100 * c.Solved.Low, High: 100 * c.Solved.High})
		for _, name := range []string{"planes", "peak", "visible"} {
			report.AddPoint(plot, name, report.StyleOf(name), chart.Point{X: points, Y: 100 * c.Controls[name]})
		}
	}
	return chart.Stack(figure.Rows()...), nil
}
