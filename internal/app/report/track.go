package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/app/track"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

const trackText = "An update is optimal only with a proof, and feasible only with a checked point. " +
	"The gap is |f* − f|/max(1, |f*|) against a cold solve. An update is missed if the problem had an optimum but the tracker no feasible point; " +
	"a run with such an update has no mean gap. Shifts, back, steps, rescues and pivots are per update. " +
	"The shift onto the rows that were binding, the steps back to the surface and the proof's pivots are exact with any policy."

// TrackFigures names the figures that a page of track may have.
var TrackFigures = []string{"gap", "answers", "latency"}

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
		cell("shifts", "%.2f", float64(d.Shifts)/updates)
		cell("back", "%.2f", float64(d.StartSteps)/updates)
		cell("steps", "%.2f", float64(d.Steps)/updates)
		if slices.ContainsFunc(runs, func(d track.Drift) bool { return d.Rescues > 0 }) {
			cell("rescues", "%.2f", float64(d.Rescues)/updates)
		}
		if slices.ContainsFunc(runs, func(d track.Drift) bool { return d.Pivots > 0 }) {
			cell("pivots", "%.2f", float64(d.Pivots)/updates)
		}
		if slices.ContainsFunc(runs, func(d track.Drift) bool { return d.PixelsPerStep > 0 }) {
			cell("pixels/step", "%.0f", d.PixelsPerStep)
			cell("looks/step", "%.1f", d.LooksPerStep)
		}
		cell("median µs", "%.1f", d.Micros.Median)
		cell("p99 µs", "%.1f", d.Micros.P99)
		cell("max µs", "%.1f", d.Micros.Max)
		if c := d.Cold; c != nil {
			cell("cold µs", "%.1f", c.Micros.Median)
			cell("speed-up", speedupFormat(c.Speedup), c.Speedup)
			cell("agreed", "%.0f", float64(c.Agreed))
			cell("missed", "%.0f", float64(c.Missed))
			cell("mean gap", "%.1e", c.Gap.Mean)
			if !hasGap(c) {
				row[len(row)-1] = "none"
			}
		}
		table.Head, table.Rows = head, append(table.Rows, row)
	}
	return table
}

// speedupFormat keeps two digits of a slow-down.
func speedupFormat(ratio float64) string {
	if ratio < 1 {
		return "%#.2g"
	}
	return "%.1f"
}

// A curve is one figure of a run, against the rate.
type curve struct {
	name  string
	of    func(*track.Drift) float64
	label func(*track.Drift) string // may be nil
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
					point := chart.Point{X: runs[i].Rate, Y: c.of(&runs[i])}
					if c.label != nil {
						point.Label = c.label(&runs[i])
					}
					series.Points = append(series.Points, point)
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

// hasGap reports whether the gap speaks for the whole run. Without the missed updates it would flatter.
func hasGap(c *track.Comparison) bool { return c.Missed == 0 && c.Measured > 0 }

func gapFigure(runs []track.Drift) *chart.Figure {
	drawn := func(d *track.Drift, gap float64) float64 {
		if !hasGap(d.Cold) {
			return math.NaN()
		}
		return max(gap, gapFloor)
	}
	curves := []curve{
		{name: "mean", of: func(d *track.Drift) float64 { return drawn(d, d.Cold.Gap.Mean) }},
		{name: "maximum", of: func(d *track.Drift) float64 { return drawn(d, d.Cold.Gap.Max) }},
	}
	if slices.ContainsFunc(runs, func(d track.Drift) bool { return !hasGap(d.Cold) }) {
		curves = append(curves, curve{name: "updates with no feasible answer", of: func(d *track.Drift) float64 {
			if hasGap(d.Cold) {
				return math.NaN()
			}
			return 1
		}, label: func(d *track.Drift) string { return fmt.Sprint(d.Updates - d.Cold.Measured) }})
	}
	return byRate("gap", runs, chart.Axis{Label: "gap", Log: true, Ticks: []float64{gapFloor, 1e-9, 1e-6, 1e-3, 1}}, curves...)
}

// DriftPage lays out runs that were checked against cold solves, with rising rates.
func DriftPage(runs []track.Drift, lead, command string) Page {
	percentOf := func(statuses ...alfamove.Status) func(*track.Drift) float64 {
		return func(d *track.Drift) (percent float64) {
			for _, s := range statuses {
				percent += 100 * float64(d.Statuses[s]) / float64(d.Updates)
			}
			return percent
		}
	}
	return Page{Title: "Tracking a drifting problem", Lead: lead, Command: command, Sections: []Section{
		{Title: "Gap against rate of drift", Figure: gapFigure(runs), Text: "Gaps below 1e-12 are drawn at 1e-12. " +
			"A run in which some updates had no feasible answer has no gap: it is drawn at 1, with the number of those updates."},
		{Title: "Answers against rate of drift", Figure: byRate("answers", runs, chart.Axis{Label: "updates (%)", Ceiling: 100, Ticks: []float64{0, 50, 100}},
			curve{name: "optimal", of: percentOf(alfamove.Optimal)}, curve{name: "at least feasible", of: percentOf(alfamove.Optimal, alfamove.Feasible)})},
		{Title: "Latency against rate of drift", Figure: byRate("latency", runs, chart.Axis{Label: "latency (µs)", Log: true},
			curve{name: "median", of: func(d *track.Drift) float64 { return d.Micros.Median }}, curve{name: "p99", of: func(d *track.Drift) float64 { return d.Micros.P99 }},
			curve{name: "maximum", of: func(d *track.Drift) float64 { return d.Micros.Max }}, curve{name: "cold solve, median", of: func(d *track.Drift) float64 { return d.Cold.Micros.Median }})},
		{Title: "All runs", Text: trackText, Table: TrackTable(runs)},
	}}
}

// StreamPage lays out the figures of a stream.
func StreamPage(f track.Figures, lead, command string) Page {
	return Page{Title: "Tracking a stream of changes", Lead: lead, Command: command, Sections: []Section{
		{Title: "Updates", Text: trackText, Table: TrackTable([]track.Drift{{Figures: f}})},
		{Title: "Latency", Figure: latencyFigure("updates", latencySeries("tracker", f.Latency, chart.Style{}))},
	}}
}
