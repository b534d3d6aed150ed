package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/alfamove"
)

// StartsNotes says what the rows and the columns of a [StartsTable] are.
const StartsNotes = "cold starts from nothing, last from the optimum before, usual from the limits that bound most often in training, " +
	"untrained from the network's first weights, and nearest, which needs --like, from the nearest training instance.\n" +
	"Every step is exact and every verdict proved. Times are on one thread, with the network or the search, and with the proof."

// StartsFigures names the figures of a [StartsPage].
var StartsFigures = []string{"latency"}

// StartsLead answers whether the network saves time, and when that has paid for its training.
func StartsLead(s *evaluation.Starts) string {
	network, best := s.Policies[evaluation.Network], s.Policies[s.BestControl]
	text := fmt.Sprintf("With the network, the median solve of %s takes %.1f µs. ", english.Plural(s.Problems, "instance", ""), network.MicrosMedian)
	if s.Speedup > 1 {
		text += fmt.Sprintf("That is %.2f times as fast as %s, the best of cold, last and usual.", s.Speedup, s.BestControl)
	} else {
		text += fmt.Sprintf("That is no faster than %s, which takes %.1f µs.", s.BestControl, best.MicrosMedian)
	}
	for _, name := range []string{evaluation.Nearest, evaluation.UntrainedStart} {
		if other := s.Policies[name]; other != nil && other.MicrosMedian < network.MicrosMedian {
			text += fmt.Sprintf(" The start %s is faster than the network.", name)
		}
	}
	text += fmt.Sprintf(" Labelling and training take about %s s on one thread, ", twoDigits(s.TrainingSeconds))
	if s.PaysBackAfter == nil {
		return text + "and never pay for themselves: the mean solve is no faster."
	}
	return text + fmt.Sprintf("and pay for themselves after about %s solves.", twoDigits(float64(*s.PaysBackAfter)))
}

func twoDigits(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 2, 64), 64)
	return humanize.Commaf(x)
}

// StartsTable has a row for each start.
func StartsTable(s *evaluation.Starts) *Table {
	table := &Table{Head: []string{"start", "steps", "median µs", "p99 µs", "max µs", "optimal", "agree with cold"}}
	for _, name := range s.Order {
		c := s.Policies[name]
		figures := fmt.Sprintf("%.1f %.1f %.1f %.1f %d %d", c.StepsMean, c.MicrosMedian, c.MicrosP99, c.MicrosMax, c.Statuses[alfamove.Optimal], c.Agreed)
		table.Rows = append(table.Rows, append([]string{name}, strings.Fields(figures)...))
	}
	return table
}

// StartsPage lays the comparison out.
func StartsPage(s *evaluation.Starts, command string) Page {
	var series []chart.Series
	for i, name := range s.Order {
		style := chart.Hue(i)
		style.Dash, style.Minor = i, name != evaluation.Network
		line := latencySeries(name, &s.Policies[name].Latency, style)
		line.Points = line.Points[:99] // one pause of the machine would squeeze all lines together
		series = append(series, line)
	}
	about := fmt.Sprintf("The model %s is an %s. Its LP, %s, has %s without its equalities. ", s.Model, s.Network, s.LP, english.Plural(s.Dim, "dimension", ""))
	return Page{Title: "Jumping to the optimum", Lead: StartsLead(s), Command: command, Sections: []Section{
		{Title: "Latency", Text: "A line further left is faster. Each ends at its 99th percentile.", Figure: latencyFigure("solves", series...)},
		{Title: "All starts", Text: about + strings.ReplaceAll(StartsNotes, "\n", " "), Table: StartsTable(s)},
	}}
}

func latencySeries(name string, micros *interval.Histogram, style chart.Style) chart.Series {
	series := chart.Series{Name: name, Style: style, Bare: true}
	for percent := 1; percent <= 100; percent++ {
		series.Points = append(series.Points, chart.Point{X: micros.Percentile(percent), Y: float64(percent)})
	}
	return series
}

func latencyFigure(items string, series ...chart.Series) *chart.Figure {
	plot := chart.Plot{X: chart.Axis{Label: "latency (µs)", Log: true}, Y: chart.Percent(items + " within it"), Series: series}
	return &chart.Figure{Name: "latency", Panels: []chart.Plot{plot}}
}
