package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

// An accuracy is a figure of a design's network, and the same figure of one of its controls.
type accuracy struct {
	name    string
	axis    chart.Axis
	network func(sweep.Summary) interval.Estimate
	control func(d sweep.Summary, name string) float64
}

var (
	shareSolved = accuracy{
		"solved", chart.Percent("solved"),
		func(d sweep.Summary) interval.Estimate { return d.Solved },
		func(d sweep.Summary, name string) float64 { return d.Controls[name] },
	}
	meanCosine = accuracy{
		"cosine", chart.Axis{Label: "mean cosine", Ceiling: 1},
		func(d sweep.Summary) interval.Estimate { return d.Runs.Estimate(sweep.CosineSums) },
		func(d sweep.Summary, name string) float64 {
			return d.Runs.Mean(func(o *sweep.Outcome) float64 { return o.Policies[name].CosineMean })
		},
	}
)

// An abscissa is what an accuracy is plotted against.
type abscissa struct {
	name   string
	axis   chart.Axis
	varies setting
	// of is NaN for a design that has no place on the axis.
	of func(sweep.Summary) float64
	// tick, if set, gives each design's place a tick with this label.
	tick func(sweep.Summary) string
	// cost says that it is a network's cost. The points then get labels.
	cost bool
	// only, if set, names the controls that get a curve. Others would stand at a cost that is not theirs.
	only []string
}

// shows reports whether a control is drawn.
func (x abscissa) shows(c evaluate.Control) bool {
	return !c.Varies || x.only == nil || slices.Contains(x.only, c.Name)
}

var (
	byDensity = abscissa{
		name: "density", axis: chart.Axis{Label: "density", Log: true}, varies: density,
		of:   func(d sweep.Summary) float64 { return onlyIf(d.HasDensity(), float64(d.Density)) },
		tick: func(d sweep.Summary) string { return fmt.Sprint(d.Density) },
	}
	byPixels = abscissa{
		name: "pixels", axis: chart.Axis{Label: "pixels read in a step", Log: true}, varies: either, only: append([]string{baseline}, ofImage...),
		of: func(d sweep.Summary) float64 { return onlyIf(d.HasPoints(), d.Pixels) },
	}
	// byLooks is logarithmic, with no looks one doubling to the left of one.
	byLooks = abscissa{
		name: "looks", axis: chart.Axis{Label: "looks allowed in a step", Log: true}, varies: looks,
		of:   func(d sweep.Summary) float64 { return max(float64(d.Looks), 0.5) },
		tick: func(d sweep.Summary) string { return fmt.Sprint(d.Looks) },
	}
	byTraining = abscissa{
		name: "training", axis: chart.Axis{Label: "training time (s)", Log: true}, varies: density, cost: true, only: []string{baseline},
		of: func(d sweep.Summary) float64 {
			return d.Runs.Mean(func(o *sweep.Outcome) float64 { return o.TrainSeconds })
		},
	}
	byLatency = abscissa{
		name: "latency", axis: chart.Axis{Label: "time per step (µs)", Log: true}, varies: either, cost: true, only: []string{baseline},
		of: func(d sweep.Summary) float64 {
			return d.Runs.Mean(func(o *sweep.Outcome) float64 { return o.Network().MicrosPerStep })
		},
	}
)

// against has a panel for each dimension. A control that reads the image or the model is a thin
// curve in its line's colour, and any other is a level.
func against(designs []sweep.Summary, y accuracy, x abscissa) *chart.Figure {
	lines, controls, scale := linesOf(designs, x.varies), rivalsOf(designs), y.axis.Ceiling
	for _, d := range designs {
		if x.tick != nil && !math.IsNaN(x.of(d)) {
			x.axis.Tick(x.of(d), x.tick(d))
		}
	}
	return byDim(y.name+"-"+x.name, designs, func(dim int) chart.Plot {
		plot := chart.Plot{X: x.axis, Y: y.axis}
		for _, l := range lines {
			rule := bestPixelRule(l.designs)
			for _, d := range inDim(l.designs, dim) {
				if d.HasNetwork() {
					e := y.network(d)
					point := chart.Point{X: x.of(d), Y: scale * e.Value, Low: scale * e.Low, High: scale * e.High}
					if x.cost {
						point.Label = pointLabel(d, x.varies)
					}
					AddPoint(&plot, l.name, l.style, point)
				}
				for _, c := range controls {
					if _, has := d.Controls[c.Name]; has && x.shows(c) && (c.Name == rule || !slices.Contains(pixelRules, c.Name)) {
						name, style := companion(l, c)
						AddPoint(&plot, name, style, chart.Point{X: onlyIf(c.Varies, x.of(d)), Y: scale * y.control(d, c.Name)})
					}
				}
			}
		}
		return plot
	})
}

// bestPixelRule returns the one that solves most over all the designs.
func bestPixelRule(designs []sweep.Summary) string {
	solved := map[string]float64{}
	for _, d := range designs {
		for _, name := range pixelRules {
			solved[name] += d.Controls[name]
		}
	}
	return slices.MaxFunc(pixelRules, func(a, b string) int { return cmp.Compare(solved[a], solved[b]) })
}

// companion returns the name and the style of a control beside a line.
func companion(l line, c evaluate.Control) (string, chart.Style) {
	style := StyleOf(c.Name)
	if !c.Varies {
		return c.Name, style
	}
	style.Colour = l.style.Colour
	if !slices.Contains(ofImage, c.Name) {
		return l.name + ": " + c.Name, style
	}
	style.Mark = l.style.Mark
	return l.image + ": " + c.Name, style
}

// AddPoint adds to the named series, or makes a level of a point whose X is NaN. The first value at a place stands.
func AddPoint(plot *chart.Plot, name string, style chart.Style, point chart.Point) {
	if math.IsNaN(point.X) {
		if !slices.ContainsFunc(plot.Levels, func(l chart.Level) bool { return l.Name == name }) {
			plot.Levels = append(plot.Levels, chart.Level{Name: name, Value: point.Y, Style: style})
		}
		return
	}
	i := slices.IndexFunc(plot.Series, func(s chart.Series) bool { return s.Name == name })
	if i < 0 {
		i, plot.Series = len(plot.Series), append(plot.Series, chart.Series{Name: name, Style: style})
	}
	points := &plot.Series[i].Points
	place, found := slices.BinarySearchFunc(*points, point.X, func(p chart.Point, x float64) int { return cmp.Compare(p.X, x) })
	if !found || point.Label != "" {
		*points = slices.Insert(*points, place, point)
	}
}

func pointLabel(d sweep.Summary, varies setting) string {
	switch {
	case varies == either && d.Looks > 0:
		return counted(d.Looks, "look")
	case d.HasDensity():
		return fmt.Sprint("d=", d.Density)
	}
	return d.FieldName()
}

// profiles has a panel for each dimension, with a series for each line's last design, and for each
// control that all designs share.
func profiles(name string, designs []sweep.Summary, empty chart.Plot, points func(r sweep.Replicates, policy string) []chart.Point) *chart.Figure {
	lines := linesOf(designs, either)
	return byDim(name, designs, func(dim int) chart.Plot {
		plot, all := empty, inDim(designs, dim)
		for _, l := range lines {
			if own := inDim(l.designs, dim); len(own) > 0 {
				plot.Series = append(plot.Series, chart.Series{Name: l.name, Style: l.style, Points: points(own[len(own)-1].Runs, evaluation.Network)})
			}
		}
		for _, c := range rivalsOf(all[:1]) {
			if !c.Varies {
				plot.Series = append(plot.Series, chart.Series{Name: c.Name, Style: StyleOf(c.Name), Points: points(all[0].Runs[:1], c.Name)})
			}
		}
		return plot
	})
}

// learningFigure has a panel for each line and dimension, with a curve for each density.
func learningFigure(designs []sweep.Summary) *chart.Figure {
	figure := &chart.Figure{Name: "learning"}
	// Looks come after the training, so designs that differ only in them share a curve.
	var trainings []sweep.Summary
	for _, d := range designs {
		d.Looks = 0
		if d.Trains() && !slices.ContainsFunc(trainings, func(other sweep.Summary) bool { return other.Design == d.Design }) {
			trainings = append(trainings, d)
		}
	}
	for _, dim := range dimsOf(trainings) {
		for _, l := range linesOf(inDim(trainings, dim), density) {
			plot := chart.Plot{Title: fmt.Sprintf("n = %d, %s", dim, l.name), X: epochAxis, Y: chart.Axis{Label: "1 – mean cosine", Log: true}}
			for _, d := range l.designs {
				series := chart.Series{Name: d.FieldName()}
				if d.HasDensity() {
					series.Name = fmt.Sprint("density ", d.Density)
				}
				for _, e := range d.Runs.Curve() {
					series.Points = append(series.Points, chart.Point{X: float64(e.Epoch), Y: 1 - e.ValidationCosine})
				}
				if d.Runs.Improving() {
					series.Points[len(series.Points)-1].Label = "still improving"
				}
				plot.Series = append(plot.Series, series)
			}
			figure.Panels = append(figure.Panels, plot)
		}
	}
	return figure
}
