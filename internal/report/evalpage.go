package report

import (
	"context"
	"fmt"
	"image/color"
	"maps"
	"slices"

	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// controlsText explains the controls wherever a page shows them.
const controlsText = "The controls use no network: exact is the AlFaMove direction, paper is Algorithm 1 as published, " +
	"random ranks the active rows at random, and greedy by their angle to the objective."

const gapText = "The gap is the share of the way from the start to the optimum that a walk leaves undone, and a problem is solved when it is at most 1e-6."

// styleOf gives each policy the same look in every figure.
func styleOf(policy string) chart.Style {
	if dash := slices.Index([]string{"exact", "paper", "random", "greedy", "fista", "untrained"}, policy); dash >= 0 {
		return chart.Style{Colour: color.NRGBA{0x6a, 0x6a, 0x6a, 0xff}, Dash: dash, Mark: dash + 1, Minor: true}
	}
	return chart.Hue(0)
}

// EvalPage lays out the evaluation.
func EvalPage(ctx context.Context, e *study.Evaluation, command string) (Page, error) {
	model, problems := EvalSummary(e)
	info, text := e.Request.Model.Info(), gapText+" "+controlsText
	if info.Rounds > 0 {
		text += " fista ranks them after as many projected gradient steps as the network has rounds, " +
			"and untrained is the network's own iteration with the weights that it starts from."
	}
	if e.Request.Rescue {
		text += " A rescued walk does not count as solved or as matching; gaps, steps and times include the rescues."
	}
	page := Page{Title: "Evaluation of " + e.Request.Name, Lead: model + " " + problems, Command: command}
	page.Sections = []Section{{Title: "The network beside its controls", Text: text, Table: EvalTable(e)}}
	if files := FileTable(e); files != nil {
		text := "n and the rows are those of the method's form, the optimum is certified, and the steps are the network's."
		for _, f := range e.Files {
			if f.Skipped != "" {
				text += " " + f.Path + " was skipped: " + f.Skipped + "."
			}
		}
		page.Sections = append(page.Sections, Section{Title: "Files", Text: text, Table: files})
	}

	errorPlot, gapPlot := newErrorPlot("Error by active rows"), newGapPlot("Distribution of the gap")
	for _, policy := range e.Order {
		errorPlot.Series = append(errorPlot.Series, errorSeries(policy, styleOf(policy), e.Policies[policy]))
		gapPlot.Series = append(gapPlot.Series, gapSeries(policy, styleOf(policy), e.Profile.GapsWithin[policy]))
	}
	page.Sections = append(page.Sections, Section{
		Title: "Directions and gaps",
		Text: "The error is that of each policy's own direction, before decoding, at the points of the exact paths. " +
			"The left end of a gap's curve is the share of walks that reach the optimum.",
		Figure: &chart.Figure{Panels: []chart.Plot{errorPlot, gapPlot}},
	})
	paths, err := pathSection(ctx, e)
	if paths.Figure != nil {
		page.Sections = append(page.Sections, paths)
	}
	if len(info.Training.Curve) > 0 {
		page.Sections = append(page.Sections, learningCurves(info.Training))
	}
	return page, err
}

func newErrorPlot(title string) chart.Plot {
	return chart.Plot{Title: title, X: chart.Axis{Label: "active rows", Whole: true}, Y: chart.Axis{Label: "1 – mean cosine"}}
}

// errorSeries is the mean over runs on the same problems.
func errorSeries(name string, style chart.Style, runs ...evaluate.Figures) chart.Series {
	s := chart.Series{Name: name, Style: style}
	for _, active := range slices.Sorted(maps.Keys(runs[0].CosineByActive)) {
		point := chart.Point{X: float64(active)}
		for _, f := range runs {
			point.Y += (1 - f.CosineByActive[active]) / float64(len(runs))
		}
		s.Points = append(s.Points, point)
	}
	return s
}

func newGapPlot(title string) chart.Plot {
	return chart.Plot{Title: title, X: chart.Axis{Label: "gap", Log: true}, Y: chart.Percent("walks within this gap")}
}

// gapSeries pools runs of as many walks each.
func gapSeries(name string, style chart.Style, runs ...[]int) chart.Series {
	s := chart.Series{Name: name, Style: style}
	for i, level := range study.GapLevel {
		point := chart.Point{X: level}
		for _, within := range runs {
			point.Y += 100 * float64(within[i]) / float64(within[study.GapLevels-1]*len(runs))
		}
		s.Points = append(s.Points, point)
	}
	return s
}

func learningCurves(t net.Training) Section {
	curve := func(name string, value func(net.Epoch) float64) chart.Series {
		s := chart.Series{Name: name}
		for _, e := range t.Curve {
			s.Points = append(s.Points, chart.Point{X: float64(e.Epoch), Y: value(e)})
		}
		return s
	}
	epoch := chart.Axis{Label: "epoch", Whole: true}
	return Section{
		Title: "Learning curves",
		Text: fmt.Sprintf("The last training took %s of %s, and kept the weights of epoch %d. Validation is on other problems than training.",
			counted(int(t.Steps), "step"), counted(t.Batch, "pair"), t.BestEpoch),
		Figure: &chart.Figure{Panels: []chart.Plot{
			{Title: "Loss", X: epoch, Y: chart.Axis{Label: "mean loss"}, Series: []chart.Series{
				curve("validation", func(e net.Epoch) float64 { return e.ValidationLoss }),
				curve("training", func(e net.Epoch) float64 { return e.TrainLoss }),
			}},
			{Title: "Cosine", X: epoch, Y: chart.Axis{Label: "mean cosine"}, Series: []chart.Series{
				curve("validation", func(e net.Epoch) float64 { return e.ValidationCosine }),
			}},
		}},
	}
}
