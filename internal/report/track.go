package report

import (
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/internal/track"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

const trackText = "An update is optimal only with a checked certificate, and feasible only with a checked point. " +
	"The gap is |f* − f|/max(1, |f*|) against a cold solve, over the updates that have a feasible point. " +
	"Steps are per update; those back to the surface are exact with any policy."

// TrackTable has a row for each run. A stream is one run without a kind.
func TrackTable(runs []track.Drift) *Table {
	table := &Table{}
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
		if slices.ContainsFunc(runs, func(d track.Drift) bool { return d.Rescues > 0 }) {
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
	of   func(*track.Drift) float64
}

// byRate has a panel for each kind.
func byRate(name string, runs []track.Drift, y chart.Axis, curves ...curve) *chart.Figure {
	figure := &chart.Figure{Name: name}
	for _, kind := range track.Kinds {
		plot := chart.Plot{Title: string(kind), X: chart.Axis{Label: "rate of drift", Log: true}, Y: y}
		for hue, c := range curves {
			series := chart.Series{Name: c.name, Style: chart.Hue(hue)}
			for i := range runs {
				if runs[i].Kind == kind {
					series.Points = append(series.Points, chart.Point{X: runs[i].Rate, Y: c.of(&runs[i])})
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
func DriftPage(runs []track.Drift, lead, command string) Page {
	share := func(statuses ...alfamove.Status) func(*track.Drift) float64 {
		return func(d *track.Drift) (percent float64) {
			for _, s := range statuses {
				percent += 100 * float64(d.Statuses[s]) / float64(d.Updates)
			}
			return percent
		}
	}
	return Page{Title: "Tracking a drifting problem", Lead: lead, Command: command, Sections: []Section{
		{Title: "Gap against rate of drift", Text: "Gaps below 1e-12 are drawn at 1e-12.", Figure: byRate("gap", runs, chart.Axis{Label: "gap", Log: true, Ticks: []float64{gapFloor, 1e-9, 1e-6, 1e-3, 1}},
			curve{"mean", func(d *track.Drift) float64 { return max(d.Cold.Gap.Mean, gapFloor) }},
			curve{"maximum", func(d *track.Drift) float64 { return max(d.Cold.Gap.Max, gapFloor) }})},
		{Title: "Answers against rate of drift", Figure: byRate("answers", runs, chart.Axis{Label: "updates (%)", Ceiling: 100, Ticks: []float64{0, 50, 100}},
			curve{"optimal", share(alfamove.Optimal)}, curve{"at least feasible", share(alfamove.Optimal, alfamove.Feasible)})},
		{Title: "Latency against rate of drift", Figure: byRate("latency", runs, chart.Axis{Label: "latency (µs)", Log: true},
			curve{"median", func(d *track.Drift) float64 { return d.Micros.Median }}, curve{"p99", func(d *track.Drift) float64 { return d.Micros.P99 }},
			curve{"maximum", func(d *track.Drift) float64 { return d.Micros.Max }}, curve{"cold solve, median", func(d *track.Drift) float64 { return d.Cold.Micros.Median }})},
		{Title: "All runs", Text: trackText, Table: TrackTable(runs)},
	}}
}

// StreamPage lays out the figures of a stream.
func StreamPage(f track.Figures, lead, command string) Page {
	series := chart.Series{Name: "tracker", Bare: true}
	for percent := 1; percent <= 100; percent++ {
		series.Points = append(series.Points, chart.Point{X: f.Latency.Percentile(percent), Y: float64(percent)})
	}
	plot := chart.Plot{X: chart.Axis{Label: "latency (µs)", Log: true}, Y: chart.Percent("updates within it"), Series: []chart.Series{series}}
	return Page{Title: "Tracking a stream of changes", Lead: lead, Command: command, Sections: []Section{
		{Title: "Updates", Text: trackText, Table: TrackTable([]track.Drift{{Figures: f}})},
		{Title: "Latency", Figure: &chart.Figure{Name: "latency", Panels: []chart.Plot{plot}}},
	}}
}
