package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
)

// startsFlags are those of eval that do not concern a walk. The times are taken on one thread whatever --threads says.
var startsFlags = []string{"model", "like", "instances", "vary", "maximize", "minimize", "problems", "seed", "report", "figures", "force", "json", "threads"}

// jumpingModel returns the model in a file if it jumps. The usual way of loading reports one that does not open.
func jumpingModel(name string) *net.Model {
	if name == "" || builtinModels[name] != nil {
		return nil
	}
	if model, err := net.Load(name); err == nil && model.Jumps() {
		return model
	}
	return nil
}

func (f *evalFlags) checkStarts(cmd *cobra.Command, model *net.Model, files []string) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(startsFlags, flag.Name) {
			err = usagef("%s jumps and walks nothing, so eval takes no --%s for it", f.request.ModelName, flag.Name)
		}
	})
	switch {
	case err != nil:
		return err
	case len(files) == 0:
		return usagef("%s learned from instances of %v: %s", f.request.ModelName, model.Info().Jump.Matrix, nameTheLP)
	case f.request.Problems < 1:
		return usagef("--problems must be positive")
	}
	return f.set.find(cmd, files)
}

// compareStarts is eval for a model that jumps.
func (f *evalFlags) compareStarts(cmd *cobra.Command, model *net.Model, files []string) error {
	if err := f.checkStarts(cmd, model, files); err != nil {
		return err
	}
	r := evaluation.StartsRequest{Model: model, ModelName: f.request.ModelName, Problems: f.request.Problems}
	f.report.figures = report.StartsFigures
	release, err := f.report.claim(f.force, append(f.set.inputs(), r.ModelName, f.command.like)...)
	if err != nil {
		return err
	}
	defer release()
	if f.command.like != "" {
		r.Like, err = dataset.Open(f.command.like)
		if err != nil {
			return fmt.Errorf("--like needs a dataset, for the start nearest: %w", err)
		}
	}
	r.Set, err = f.set.load(cmd, f.generator.Seed, true, r.Problems)
	if err != nil {
		return err
	}
	defer f.set.release()
	if !anyGiven(cmd, "problems") || r.Problems > r.Set.Len() {
		r.Problems = r.Set.Len()
	}
	if _, isFiles := r.Set.(problems.Files); isFiles && r.Set.Len() == 1 {
		return usagef("one problem is too few to time: give its --instances, or --vary")
	}
	warn(cmd, evaluation.SeenBefore(r.ModelName, model.Info(), r.Set, r.Problems)...)
	warn(cmd, evaluation.UnreadNumbers(r.ModelName, model.Info().Jump.Matrix, r.Set)...)
	s, err := startsWithProgress(cmd, r)
	if err != nil {
		return err
	}
	if f.report.wanted() {
		err = f.report.write(cmd, report.StartsPage(s, commandLine(cmd, files)))
	}
	return errors.Join(err, emit(cmd, s, func(w io.Writer) { printStarts(w, s) }))
}

func startsWithProgress(cmd *cobra.Command, r evaluation.StartsRequest) (*evaluation.Starts, error) {
	bar := newBar(cmd, r.Problems, "solving")
	defer func() { _ = bar.Finish() }()
	r.Progress = func(instances int) { _ = bar.Add(instances) }
	return evaluation.CompareStarts(cmd.Context(), r)
}

func printStarts(w io.Writer, s *evaluation.Starts) {
	fmt.Fprintf(w, "%s\n\n", report.StartsLead(s))
	printTable(w, report.StartsTable(s))
	fmt.Fprintf(w, "\n%s\n", report.StartsNotes)
}
