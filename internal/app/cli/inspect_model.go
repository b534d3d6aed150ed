package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/version"
)

type modelSummary struct {
	Kind    string          `json:"kind"`
	ID      string          `json:"id"`
	Program version.Program `json:"program,omitzero"`
	net.Info
}

// printedInfo leaves out the sketches of instances, which are long and mean nothing to a reader.
func printedInfo(model *net.Model) net.Info {
	info := model.Info()
	for _, t := range append(info.Earlier, info.Training) {
		for i := range t.Data {
			t.Data[i].Sketch = ""
		}
	}
	return info
}

func printModel(cmd *cobra.Command, model *net.Model) error {
	s := modelSummary{"model", model.Digest(), model.Program(), printedInfo(model)}
	return emit(cmd, s, func(w io.Writer) {
		fmt.Fprintf(w, "model\t%s, format %d\nfield\t%v", s.ID, s.Format, s.Field)
		switch {
		case net.HasPlanes(s.Arch):
			fmt.Fprintf(w, " in training; it reads cube, cross and star images of radius 0 in any dimension, by default %v", model.Field())
		case model.AnyField():
			fmt.Fprint(w, " in training; it reads mosaic and facets images of any dimension")
		}
		fmt.Fprintf(w, "\nnetwork\t%s with %s weights, hidden %v", s.Arch, humanize.Comma(int64(s.Weights)), s.Hidden)
		if s.Channels != nil {
			fmt.Fprintf(w, ", channels %v", s.Channels)
		}
		if s.Rounds > 0 {
			fmt.Fprintf(w, ", %s", english.Plural(s.Rounds, "round", ""))
		}
		if s.Layers > 0 {
			fmt.Fprintf(w, ", %s", english.Plural(s.Layers, "layer", ""))
		}
		fmt.Fprintln(w)
		if j := s.Jump; j != nil {
			fmt.Fprintf(w, "LP\t%s\njump\treads %d of the %d numbers that vary, and scores %s\n", printable(j.String()), len(j.Inputs), len(j.Numbers), english.Plural(len(j.Limits), "limit", ""))
		}
		for _, t := range append(s.Earlier, s.Training) {
			printTrainingRecord(w, t)
		}
		printProgram(w, s.Program)
	})
}

func printProgram(w io.Writer, p version.Program) {
	if p.Version != "" {
		fmt.Fprintf(w, "made by\tsurfmove %s\n", printable(p.String()))
	}
}

func printTrainingRecord(w io.Writer, t net.Training) {
	fmt.Fprintf(w, "training\t%s of %s, batch %d, rate %g, seed %d\n", english.Plural(t.Epochs, "epoch", ""), english.Plural(int(t.Pairs), "pair", ""), t.Batch, t.Rate, t.Seed)
	if t.From != "" {
		fmt.Fprintf(w, "  from\tthe model %s\n", printable(t.From))
	}
	for _, source := range t.Data {
		problems := cmp.Or(source.Instances, "from files")
		if source.Generator != nil {
			problems = evaluation.Describe(*source.Generator)
		}
		if source.Labeller != "" {
			problems += fmt.Sprintf("; %s labels", source.Labeller)
		}
		fmt.Fprintf(w, "  data\t%s: %s (%s)\n", printable(source.Name), english.Plural(source.Problems, "problem", ""), printable(problems))
	}
	if len(t.HeldOutFiles) > 0 {
		fmt.Fprintf(w, "  held out\t%s\n", printable(evaluation.SomeOf(t.HeldOutFiles)))
	}
	best := t.Best()
	fmt.Fprintf(w, "  validation\tloss %.4f and mean cosine %.4f, at epoch %d\n", best.ValidationLoss, best.ValidationCosine, best.Epoch)
}
