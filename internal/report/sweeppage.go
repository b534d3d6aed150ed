package report

import (
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/interval"
	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
)

// A line is the designs of one dimension that differ only in density, which rises along it.
type line struct {
	name    string
	style   chart.Style
	designs []study.Replicates
}

func (l line) densest() study.Replicates { return l.designs[len(l.designs)-1] }

// linesOf returns the lines of each dimension. The hue tells the field, and the dashes the rest.
func linesOf(designs []study.Replicates) (dims [][]line) {
	var variants []string
	manyRadii := slices.ContainsFunc(designs, func(r study.Replicates) bool { return r[0].Radius != 0 })
	for i, r := range designs {
		o, variant := r[0], r[0].Arch
		if manyRadii && o.Kind != field.Facets {
			variant += fmt.Sprint(", radius ", o.Radius)
		}
		variants = study.Distinct(append(variants, variant))
		if i == 0 || o.Dim != designs[i-1][0].Dim {
			dims = append(dims, nil)
		}
		lines, name := &dims[len(dims)-1], string(o.Kind)+", "+variant
		if len(*lines) == 0 || (*lines)[len(*lines)-1].name != name {
			style := chart.Hue(slices.Index([]field.Kind{field.Cube, field.Cross, field.Star, field.Facets}, o.Kind))
			style.Dash = slices.Index(variants, variant)
			*lines = append(*lines, line{name: name, style: style})
		}
		last := &(*lines)[len(*lines)-1]
		last.designs = append(last.designs, r)
	}
	return dims
}

// An accuracy is a figure of a design, and the same figure of a control.
type accuracy struct {
	name, label string
	scale       float64
	of          func(study.Replicates) interval.Estimate
	control     func(evaluate.Figures) float64
}

var (
	shareSolved = accuracy{"solved", "solved (%)", 100, study.Replicates.Solved, func(f evaluate.Figures) float64 { return f.Solved }}
	meanCosine  = accuracy{
		"cosine", "mean cosine", 1,
		func(r study.Replicates) interval.Estimate { return r.Estimate(study.CosineSums) }, func(f evaluate.Figures) float64 { return f.CosineMean },
	}
)

// An abscissa is what an accuracy is plotted against.
type abscissa struct {
	name string
	axis chart.Axis
	of   func(*study.Outcome) float64
}

var (
	byDensity  = abscissa{"density", chart.Axis{Label: "density"}, func(o *study.Outcome) float64 { return float64(o.Density) }}
	byPixels   = abscissa{"pixels", chart.Axis{Label: "pixels", Log: true}, func(o *study.Outcome) float64 { return float64(o.Pixels()) }}
	byTraining = abscissa{"training", chart.Axis{Label: "training time (s)", Log: true}, func(o *study.Outcome) float64 { return o.TrainSeconds }}
	byLatency  = abscissa{"latency", chart.Axis{Label: "time per step (µs)", Log: true}, func(o *study.Outcome) float64 { return o.Network().MicrosPerStep }}
)

func titleOf(lines []line) string { return fmt.Sprint("n = ", lines[0].densest()[0].Dim) }

// against has a panel for each dimension, with the controls as levels.
func against(dims [][]line, y accuracy, x abscissa) *chart.Figure {
	figure := &chart.Figure{Name: y.name + "-" + x.name}
	for _, lines := range dims {
		plot := chart.Plot{Title: titleOf(lines), X: x.axis, Y: chart.Axis{Label: y.label}}
		for _, l := range lines {
			series := chart.Series{Name: l.name, Style: l.style}
			for _, r := range l.designs {
				e, at := y.of(r), r.Mean(x.of)
				if at == 0 { // the facets field has no density and no pixels
					plot.Levels = append(plot.Levels, chart.Level{Name: l.name, Value: y.scale * e.Value, Style: l.style})
					continue
				}
				series.Points = append(series.Points, chart.Point{X: at, Y: y.scale * e.Value, Low: y.scale * e.Low, High: y.scale * e.High})
				if x.name == byDensity.name {
					plot.X.Ticks = append(plot.X.Ticks, x.of(r[0]))
				}
			}
			if series.Points != nil {
				plot.Series = append(plot.Series, series)
			}
		}
		plot.X.Ticks = study.Distinct(slices.Sorted(slices.Values(plot.X.Ticks)))
		for _, name := range append([]string{"exact"}, sweepControls...) {
			value := y.scale * y.control(lines[0].densest()[0].Policies[name])
			plot.Levels = append(plot.Levels, chart.Level{Name: name, Value: value, Style: styleOf(name)})
		}
		figure.Panels = append(figure.Panels, plot)
	}
	return figure
}

// profiles has a panel for each dimension, with a series for each line's densest design and each control.
func profiles(name string, dims [][]line, newPlot func(string) chart.Plot, series func(name string, style chart.Style, r study.Replicates, policy string) chart.Series) *chart.Figure {
	figure := &chart.Figure{Name: name}
	for _, lines := range dims {
		plot := newPlot(titleOf(lines))
		for _, l := range lines {
			plot.Series = append(plot.Series, series(l.name, l.style, l.densest(), study.Network))
		}
		for _, control := range sweepControls {
			plot.Series = append(plot.Series, series(control, styleOf(control), lines[0].densest()[:1], control))
		}
		figure.Panels = append(figure.Panels, plot)
	}
	return figure
}

func errorsOf(name string, style chart.Style, r study.Replicates, policy string) chart.Series {
	var runs []evaluate.Figures
	for _, o := range r {
		runs = append(runs, o.Policies[policy])
	}
	return errorSeries(name, style, runs...)
}

func gapsOf(name string, style chart.Style, r study.Replicates, policy string) chart.Series {
	var runs [][]int
	for _, o := range r {
		runs = append(runs, o.Profile.GapsWithin[policy])
	}
	return gapSeries(name, style, runs...)
}

func sweepPage(s *study.Sweep, designs []study.Replicates, command string) Page {
	dims, seeds, data := linesOf(designs), len(designs[0]), "the same"
	if s.Fresh {
		data = "a new set of"
	}
	spread := "the choice of problems and of the training seed"
	if seeds == 1 {
		spread = "the choice of problems only, since there is one training seed"
	}
	page := Page{
		Title: "Receptive-field density against accuracy", Command: command,
		Lead: fmt.Sprintf("%s, each with %s. A network learned for %s, each on %s %s (%s), and then walked %s with the %s decoding and no rescue. "+
			"All cells of a dimension share their problems. Bars are 95%% intervals over %s.",
			counted(len(designs), "cell"), counted(seeds, "training seed"), counted(s.Epochs, "epoch"), data, counted(s.Problems, "problem"),
			study.JoinFamilies(s.Families, ", "), counted(s.EvalProblems, "other problem"), s.Decoding, spread),
	}
	add := func(title, text string, figure *chart.Figure) {
		page.Sections = append(page.Sections, Section{Title: title, Text: text, Figure: figure})
	}
	const densest = "Each network is shown at its highest density."
	add("Problems solved, against density", gapText+" "+controlsText, against(dims, shareSolved, byDensity))
	add("Direction, against density", "The cosine is between a policy's own direction, before decoding, and the exact one, at the points of the exact paths.",
		against(dims, meanCosine, byDensity))
	add("Problems solved, against pixels", "A cube has density^(n−1) pixels, and a cross or a star (density−1)(n−1)+1.", against(dims, shareSolved, byPixels))
	add("Direction, against pixels", "", against(dims, meanCosine, byPixels))
	if paired := pairedTable(designs); paired.Rows != nil {
		page.Sections = append(page.Sections, Section{
			Title: "Differences from the cube", Table: paired,
			Text: "Each field's figure minus that of the cube with the same density, radius and architecture, paired by problem and seed, with its 95% interval.",
		})
	}
	add("Error by number of active rows", densest, profiles("error-active", dims, newErrorPlot, errorsOf))
	add("Distribution of the gap", densest+" The left end of a curve is the share of problems solved.", profiles("gap", dims, newGapPlot, gapsOf))
	add("Cost of training, against accuracy", "Times depend on the machine, and on the cells that ran side by side.", against(dims, shareSolved, byTraining))
	add("Cost of a step, against accuracy", "A step is an image, the network, the decoding and the move, on one thread.", against(dims, shareSolved, byLatency))
	page.Sections = append(page.Sections, Section{Title: "All cells", Text: "Means over the seeds, beside the share that each control solves.", Table: summaryTable(designs)})
	if len(s.Skipped) > 0 {
		table := &Table{Head: []string{"cell", "reason"}, Prose: true}
		for _, skip := range s.Skipped {
			table.Rows = append(table.Rows, []string{skip.String(), skip.Reason})
		}
		page.Sections = append(page.Sections, Section{Title: "Skipped cells", Table: table})
	}
	return page
}
