package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

// sweepFigures names every figure that a sweep's page may have.
var sweepFigures = strings.Fields(`solved-density cosine-density solved-pixels cosine-pixels solved-looks learning
	error-active gap solved-training solved-latency`)

// Beside holds the results of other sweeps, which the plots of solved against density, pixels and looks show too.
type Beside struct {
	Files   []string
	Designs []sweep.Summary
}

func sweepPage(s *sweep.Sweep, designs []sweep.Summary, beside Beside, command string) Page {
	page := Page{Title: "Receptive-field density against accuracy", Lead: leadOfCells(designs), Command: command}
	page.Sections = []Section{{Title: "The networks beside their best controls", Text: sweepSetup(s, designs), Table: briefTable(designs)}}
	if page.Lead == "" {
		page.Lead, page.Sections = page.Sections[0].Text, nil
	}
	add := func(title, text string, figure *chart.Figure) {
		if len(figure.Panels) > 0 {
			page.Sections = append(page.Sections, Section{Title: title, Text: text, Figure: figure})
		}
	}
	addTable := func(title, text string, table *Table) {
		if len(table.Rows) > 0 {
			page.Sections = append(page.Sections, Section{Title: title, Text: text, Table: table})
		}
	}
	networks := where(designs, sweep.Summary.HasNetwork)
	all, also := slices.Concat(designs, beside.Designs), ""
	if len(beside.Files) > 0 {
		also = " The plot also shows the results in " + strings.Join(beside.Files, ", ") + "."
	}
	var controls []string
	for _, c := range rivalsOf(all) {
		controls = append(controls, c.Name)
	}
	add("Problems solved, against density", gapText+" "+controlsText(controls)+also, against(all, shareSolved, byDensity))
	add("Direction, against density", cosineText+" That of an mlp or a cnn is taken before decoding. A graph network gives scores, "+
		"and its direction is what the faces rule makes of them, so its cosine cannot be compared with theirs.",
		against(designs, meanCosine, byDensity))

	pixelsText := "A pixel is one value of an image. A step reads its image, and any tiles that its looks add; a control is drawn at the pixels of its network. " +
		"The curve of visible is a field's ceiling: it shows what the image reveals, whatever the network. It is no strict bound, since a network may guess at hidden rows."
	add("Problems solved, against pixels", pixelsText+also, against(all, shareSolved, byPixels))
	add("Direction, against pixels", "", against(designs, meanCosine, byPixels))
	add("Problems solved, against looks", "A look is one more tile, placed where the answer points. A step stops looking once a tile shows no new row."+also,
		against(withLooks(all), shareSolved, byLooks))
	addTable(fmt.Sprint("Differences from the ", pairedBase), fmt.Sprintf(
		"Each field's figure minus that of the %s with the same other settings, paired by problem and seed, with its 95%% interval.", pairedBase), pairedTable(designs))

	add("Learning curves", "The error on the validation pairs, as a mean over the seeds. Every curve flattens as its learning rate falls to zero, so it cannot show "+
		"whether more training would help. "+improvingNote(designs), learningFigure(designs))
	const last = "Each network is shown at its highest density, or with its most looks."
	add("Error by number of active rows", last, profiles("error-active", networks, errorPlot, errorsOf))
	add("Distribution of the gap", last+" The left end of a curve is the share of problems solved.", profiles("gap", networks, gapPlot, gapsOf))
	const labels = " A point's label is its density d, or its looks."
	add("Cost of training, against accuracy", "Times depend on the machine, and on the cells that ran side by side. untrained is drawn below the network that it became."+labels,
		against(where(designs, func(d sweep.Summary) bool { return byTraining.of(d) > 0 }), shareSolved, byTraining))
	add("Cost of a step, against accuracy", "A step is an image, the network, the decoding and the move, on one thread."+labels, against(networks, shareSolved, byLatency))

	addTable("All cells", "Means over the seeds, beside the share that each control solves.", summaryTable(designs))
	skipped := &Table{Head: []string{"cell", "reason"}, Prose: true}
	for _, skip := range s.Skipped {
		skipped.Rows = append(skipped.Rows, []string{skip.String(), skip.Reason})
	}
	addTable("Skipped cells", "", skipped)
	return page
}

// withLooks returns the designs that have looks, and those that differ from one only in having none.
func withLooks(designs []sweep.Summary) []sweep.Summary {
	return where(designs, func(d sweep.Summary) bool {
		return slices.ContainsFunc(designs, func(other sweep.Summary) bool {
			d.Looks = other.Looks
			return other.Looks > 0 && other.Design == d.Design
		})
	})
}

func sweepSetup(s *sweep.Sweep, designs []sweep.Summary) string {
	lead, spread, walked := counted(len(designs), "cell")+". ", "the choice of problems", "walked "+counted(s.EvalProblems, "fresh problem")
	epoch := counted(s.Problems, "problem")
	if s.Own != "" && len(designs) > 0 {
		run := designs[0].Runs[0]
		walked, epoch = "walked "+counted(run.Problems, "problem"), counted(s.Problems, "walk")
		if run.OwnProblems > 0 && run.OwnProblems < run.Problems {
			walked, spread = "took "+walksOn(run.Problems, run.OwnProblems, "problem"), "the choice of starts on those problems"
		}
	}
	if trained := where(designs, sweep.Summary.Trains); len(trained) > 0 {
		data, seeds := "the same", len(trained[0].Runs)
		if s.Fresh {
			data = "a new set of"
		}
		lead += fmt.Sprintf("A network learned for %s, each on %s %s, with %s. ",
			counted(s.Epochs, "epoch"), data, epoch, counted(seeds, "training seed"))
		if seeds > 1 {
			spread += " and of the training seed"
		}
	} else if s.Model != nil {
		lead += fmt.Sprintf("The network is %s, with no further training: %s. ", s.ModelName, s.Model.Summary())
	}
	if s.Own != "" {
		lead += "The problems are the user's own, and those for the evaluation are held out, unless there is only one. "
	}
	return lead + fmt.Sprintf("Each cell %s (%s) with the %s decoding and no rescue. All cells of a dimension share their problems. Bars are 95%% intervals over %s.",
		walked, s.ProblemsName(", "), s.Decoding, spread)
}

func errorsOf(r sweep.Replicates, policy string) []chart.Point {
	var runs []evaluate.Figures
	for _, o := range r {
		runs = append(runs, o.Policies[policy])
	}
	return errorPoints(runs...)
}

func gapsOf(r sweep.Replicates, policy string) []chart.Point {
	var runs [][]int
	for _, o := range r {
		runs = append(runs, o.Profile.GapsWithin[policy])
	}
	return gapPoints(runs...)
}
