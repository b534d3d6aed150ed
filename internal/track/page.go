package track

import (
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

const legend = "An update is optimal only with a checked certificate, and feasible only with a checked point. " +
	"The gap is |f* − f|/max(1, |f*|) against a cold solve, over the updates that have a feasible point. " +
	"Steps are per update; those back to the surface are exact with any policy."

// Table has a row for each run. A stream is one run without a kind.
func Table(runs []Drift) *report.Table {
	table := &report.Table{}
	for _, d := range runs {
		var head, row []string
		cell := func(name, format string, value float64) {
			head, row = append(head, name), append(row, fmt.Sprintf(format, value))
		}
		if d.Kind != "" {
			head, row = []string{"drift", "rate"}, []string{string(d.Kind), fmt.Sprint(d.Rate)}
		}
		optimal, feasible, updates := d.Statuses[alfamove.Optimal], d.Statuses[alfamove.Feasible], float64(max(d.Updates, 1))
		cell("optimal", "%.0f", float64(optimal))
		cell("feasible", "%.0f", float64(feasible))
		cell("other", "%.0f", float64(d.Updates-optimal-feasible))
		cell("back", "%.2f", float64(d.StartSteps)/updates)
		cell("steps", "%.2f", float64(d.Steps)/updates)
		if slices.ContainsFunc(runs, func(d Drift) bool { return d.Rescues > 0 }) {
			cell("rescues", "%.2f", float64(d.Rescues)/updates)
		}
		cell("median µs", "%.1f", d.Micros.Median)
		cell("p99 µs", "%.1f", d.Micros.P99)
		cell("max µs", "%.1f", d.Micros.Max)
		if c := d.Cold; c != nil {
			cell("cold µs", "%.1f", c.Micros.Median)
			cell("speed-up", "%.1f", c.Speedup)
			cell("agreed", "%.0f", float64(c.Agreed))
			cell("mean gap", "%.1e", c.Gap.Mean)
		}
		table.Head, table.Rows = head, append(table.Rows, row)
	}
	return table
}

// A curve is one figure of a run, against the rate.
type curve struct {
	name string
	of   func(*Drift) float64
}

// byRate has a panel for each kind.
func byRate(runs []Drift, y report.Axis, curves ...curve) *report.Figure {
	figure := &report.Figure{}
	for _, kind := range Kinds {
		plot := report.Plot{Title: string(kind), X: report.Axis{Label: "rate of drift", Log: true}, Y: y}
		for hue, c := range curves {
			series := report.Series{Name: c.name, Look: report.Look{Hue: hue + 1}}
			for i := range runs {
				if runs[i].Kind == kind {
					series.Points = append(series.Points, report.Point{X: runs[i].Rate, Y: c.of(&runs[i])})
				}
			}
			plot.Series = append(plot.Series, series)
		}
		if plot.Series[0].Points != nil {
			figure.Panels = append(figure.Panels, plot)
		}
	}
	return figure
}

// gapFloor is where the plot draws a gap that is only rounding, or zero.
const gapFloor = 1e-12

// DriftPage lays out runs that were checked against cold solves, with rising rates.
func DriftPage(runs []Drift, lead, command string) report.Page {
	share := func(statuses ...alfamove.Status) func(*Drift) float64 {
		return func(d *Drift) (percent float64) {
			for _, s := range statuses {
				percent += 100 * float64(d.Statuses[s]) / float64(d.Updates)
			}
			return percent
		}
	}
	return report.Page{Title: "Tracking a drifting problem", Lead: lead, Command: command, Sections: []report.Section{
		{Title: "Gap against rate of drift", Text: "Gaps below 1e-12 are drawn at 1e-12.", Figure: byRate(runs, report.Axis{Label: "gap", Log: true, Ticks: []float64{gapFloor, 1e-9, 1e-6, 1e-3, 1}},
			curve{"mean", func(d *Drift) float64 { return max(d.Cold.Gap.Mean, gapFloor) }},
			curve{"maximum", func(d *Drift) float64 { return max(d.Cold.Gap.Max, gapFloor) }})},
		{Title: "Answers against rate of drift", Figure: byRate(runs, report.Axis{Label: "updates (%)", Ticks: []float64{0, 50, 100}},
			curve{"optimal", share(alfamove.Optimal)}, curve{"at least feasible", share(alfamove.Optimal, alfamove.Feasible)})},
		{Title: "Latency against rate of drift", Figure: byRate(runs, report.Axis{Label: "latency (µs)", Log: true},
			curve{"median", func(d *Drift) float64 { return d.Micros.Median }}, curve{"p99", func(d *Drift) float64 { return d.Micros.P99 }},
			curve{"maximum", func(d *Drift) float64 { return d.Micros.Max }}, curve{"cold solve, median", func(d *Drift) float64 { return d.Cold.Micros.Median }})},
		{Title: "All runs", Text: legend, Table: Table(runs)},
	}}
}

// StreamPage lays out the figures of a stream.
func StreamPage(f Figures, lead, command string) report.Page {
	series := report.Series{Name: "tracker", Bare: true}
	for percent := 1; percent <= 100; percent++ {
		series.Points = append(series.Points, report.Point{X: f.latency.Percentile(percent), Y: float64(percent)})
	}
	plot := report.Plot{X: report.Axis{Label: "latency (µs)", Log: true}, Y: report.Axis{Label: "updates within it (%)"}, Series: []report.Series{series}}
	return report.Page{Title: "Tracking a stream of changes", Lead: lead, Command: command, Sections: []report.Section{
		{Title: "Updates", Text: legend, Table: Table([]Drift{{Figures: f}})},
		{Title: "Latency", Figure: &report.Figure{Panels: []report.Plot{plot}}},
	}}
}
