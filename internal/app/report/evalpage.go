package report

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// EvalFigures names every figure that an evaluation's page may have.
var EvalFigures = []string{"error-gap", "paths", "learning"}

// EvalPage lays out an evaluation.
func EvalPage(ctx context.Context, e *evaluation.Evaluation, command string) (Page, error) {
	model, problems := EvalSummary(e)
	text := strings.Join(append([]string{model, problems, gapText, controlsText(e.Order)}, EvalNotes(e)...), " ")
	if e.Request.Rescue {
		text += " A rescued walk does not count as solved or as matching; gaps, steps and times include the rescues."
	}
	page := Page{Title: "Evaluation of " + e.Request.ModelName, Lead: EvalLead(e), Command: command}
	page.Sections = []Section{{Title: "The network beside its controls", Text: text, Table: ShortTable(e)}}
	if differences := DifferenceTable(e); differences != nil {
		page.Sections = append(page.Sections, Section{Title: "Against other models", Table: differences, Text: "All walked the same problems, so the intervals are paired. " +
			"A win is a problem that only the network solved, and a loss one that only the other model did."})
	}
	if len(e.Decodings) > 0 {
		page.Sections = append(page.Sections, Section{Title: "What the decoding adds", Table: decodingTable(e), Text: "The same network on the same problems. " +
			"raw takes its direction as it is, and lift takes its part across the objective, and lifts that onto the surface. " +
			"faces uses it only to rank the active rows, and projects the objective exactly onto the first face that allows a step. " +
			"The decoding is a fixed rule, so what it adds is not learned."})
	}
	if len(e.Files) > 0 {
		page.Sections = append(page.Sections, fileSection(e))
	}

	page.Sections = append(page.Sections, Section{Title: "All figures", Table: EvalTable(e), Folded: true})

	direction := "The network's direction is taken before decoding."
	if e.GivesScores() {
		direction = scoresText
	}
	errors, gaps := errorPlot, gapPlot
	errors.Title, gaps.Title = "Error by active rows", "Distribution of the gap"
	for _, policy := range e.Order {
		errors.Series = append(errors.Series, chart.Series{Name: policy, Style: StyleOf(policy), Points: errorPoints(e.Policies[policy])})
		gaps.Series = append(gaps.Series, chart.Series{Name: policy, Style: StyleOf(policy), Points: gapPoints(e.Profile.GapsWithin[policy])})
	}
	page.Sections = append(page.Sections, Section{
		Title:  "Directions and gaps",
		Text:   cosineText + " " + direction + " The left end of a gap's curve is the share of walks that reach the optimum.",
		Figure: &chart.Figure{Name: "error-gap", Panels: []chart.Plot{errors, gaps}},
	})
	paths, err := pathSection(ctx, e)
	if err != nil {
		return page, err
	}
	page.Sections = append(page.Sections, paths)
	if e.Request.Model == nil {
		return page, nil
	}
	if training := e.Request.Model.Info().Training; len(training.Curve) > 0 {
		page.Sections = append(page.Sections, learningSection(training))
	}
	return page, nil
}

func fileSection(e *evaluation.Evaluation) Section {
	text := "n and the rows are those of the method's form, the optimum is certified, and the steps are the network's."
	for _, f := range e.Files {
		if f.Skipped != "" {
			text += " " + f.Path + " was skipped: " + f.Skipped + "."
		}
	}
	return Section{Title: "Files", Text: text, Table: FileTable(e)}
}

// These have their axes and no data yet.
var (
	errorPlot = chart.Plot{X: chart.Axis{Label: "active rows", Whole: true}, Y: chart.Axis{Label: "1 – mean cosine", Ceiling: 2}}
	gapPlot   = chart.Plot{X: chart.Axis{Label: "gap", Log: true}, Y: chart.Percent("walks within this gap")}
	epochAxis = chart.Axis{Label: "epoch", Whole: true}
)

// errorPoints are means over runs on the same problems.
func errorPoints(runs ...evaluate.Figures) (points []chart.Point) {
	for _, active := range slices.Sorted(maps.Keys(runs[0].CosineByActive)) {
		point := chart.Point{X: float64(active)}
		for _, f := range runs {
			point.Y += (1 - f.CosineByActive[active]) / float64(len(runs))
		}
		points = append(points, point)
	}
	return points
}

// gapPoints pools runs of as many walks each.
func gapPoints(runs ...[]int) (points []chart.Point) {
	for i, level := range evaluation.GapLevel {
		within, all := 0, 0
		for _, counts := range runs {
			within, all = within+counts[i], all+counts[evaluation.GapLevels-1]
		}
		points = append(points, chart.Point{X: level, Y: 100 * float64(within) / float64(all)})
	}
	return points
}

func learningSection(t net.Training) Section {
	curve := func(name string, value func(net.Epoch) float64) chart.Series {
		s := chart.Series{Name: name}
		for _, e := range t.Curve {
			s.Points = append(s.Points, chart.Point{X: float64(e.Epoch), Y: value(e)})
		}
		return s
	}
	validation := func(value func(net.Epoch) float64) chart.Series {
		s := curve("validation", value)
		if t.From != "" {
			s.Points = slices.Insert(s.Points, 0, chart.Point{Y: value(t.Start)})
		}
		return s
	}
	return Section{
		Title: "Learning curves",
		Text: fmt.Sprintf("The last training took %s of %s, and kept the weights of epoch %d.",
			counted(int(t.Steps), "step"), counted(t.Batch, "pair"), t.BestEpoch),
		Figure: &chart.Figure{Name: "learning", Panels: []chart.Plot{
			{Title: "Loss", X: epochAxis, Y: chart.Axis{Label: "mean loss"}, Series: []chart.Series{
				validation(func(e net.Epoch) float64 { return e.ValidationLoss }),
				curve("training", func(e net.Epoch) float64 { return e.TrainLoss }),
			}},
			{Title: "Cosine", X: epochAxis, Y: chart.Axis{Label: "mean cosine", Ceiling: 1}, Series: []chart.Series{
				validation(func(e net.Epoch) float64 { return e.ValidationCosine }),
			}},
		}},
	}
}
