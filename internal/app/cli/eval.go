package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

func init() { register(newEvalCommand) }

const defaultEvalProblems = 2000

type evalFlags struct {
	problemFlags
	request evaluation.Request
	set     setFlags
	report  reportFlags
	model   modelFlags
	command commandFlags
	against []string
	walks   string
	only    int
	force   bool
	details bool
}

func newEvalCommand() *cobra.Command {
	var f evalFlags
	cmd := &cobra.Command{
		Use:   "eval --model MODEL [FILE...]",
		Short: "Walk problems with a network, beside controls that use none",
		Long: `Eval puts a network into the walk and measures its paths. The controls walk the same problems
from the same starts. Random problems come from a stream that gen never uses, and are like the
model's training data unless flags say otherwise. Given MPS, LP or MTX files, a folder, a pattern
or @list, it walks those, or with --instances or --vary the instances of one. A model of the field
whole jumps to the optimum of such instances: eval times it beside the starts that need no network.`,
		Example: `  surfmove eval --model model.safetensors --report eval.html
  surfmove eval --model builtin:facet --family sphere --dim 20 --problems 1000 --json
  surfmove eval --model builtin:attention --field star --density 57 --floor --planes=false
  surfmove eval --model builtin:graph --field mosaic --density 3 --looks 32 --controls apex
  surfmove eval --model new.safetensors --against old.safetensors --walks walks.csv
  surfmove eval --model new.safetensors --only 5
  surfmove eval --command "python network.py" --like data
  surfmove eval --model builtin:facet --rescue problems/*.mps
  surfmove eval --model model.safetensors base.lp --instances test.arrow
  surfmove eval --model jump.safetensors base.lp --instances test.arrow --like data`,
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.request.ModelName, "model", "", modelChoices)
	f.model.add(cmd)
	f.command.add(cmd)
	flags.StringArrayVar(&f.against, "against", nil, "another `model`, or "+commandPrefix+"COMMAND, to walk the same problems; may be repeated")
	f.add(cmd, "the model's own; for a built-in one, sphere in 10 dimensions")
	flags.IntVar(&f.request.Problems, "problems", defaultEvalProblems, "number of walks; files and a table take turns, by default one each")
	f.set.add(cmd)
	flags.StringSliceVar(&f.request.With, "controls", nil, "further controls to walk, by `name`: "+controlNames())
	addFISTAFlag(cmd, &f.request.FISTA)
	addDecodeFlag(cmd, &f.request.Decoding)
	flags.BoolVar(&f.request.AllDecodings, "all-decodings", true, "walk the network under the other decodings too; --all-decodings=false saves that time")
	flags.BoolVar(&f.request.Rescue, "rescue", false, "take a counted exact step where a policy stops short")
	flags.BoolVar(&f.details, "details", false, "print every figure: gaps, paths, cosines by active rows, and why the walks ended")
	flags.IntVar(&f.only, "only", 0, "replay problem `N` alone, counted from 0, and print each step")
	flags.StringVar(&f.walks, "walks", "", "write a row for each problem and policy to this CSV `file`")
	f.report.add(cmd, report.EvalFigures)
	flags.BoolVar(&f.force, "force", false, "replace the files of --walks, --report and --figures if they exist")
	addThreadsFlag(cmd, &f.request.Threads)
	return cmd
}

func controlNames() string {
	var names []string
	for _, c := range evaluate.Controls() {
		names = append(names, c.Name)
	}
	return strings.Join(names, ", ")
}

func (f *evalFlags) check(cmd *cobra.Command, files []string) error {
	switch {
	case f.request.ModelName == "" && f.command.command == "":
		return usagef("give a model's file, or a name such as %s, with --model, or a program with --command", builtinFacetName)
	case f.request.Problems < 1:
		return usagef("--problems must be positive")
	case len(files) > 0 && anyGiven(cmd, "family", "dim", "rows"):
		return usagef("files take the place of --family, --dim and --rows")
	case len(files) == 0 && f.set.given():
		return usagef("--maximize and --minimize are for files")
	case anyGiven(cmd, "only") && anyGiven(cmd, "walks", "report", "figures", "controls", "fista"):
		return usagef("--only prints the steps of one problem, so it takes no --walks, --report, --figures, --controls or --fista")
	case f.only < 0:
		return usagef("--only counts the problems from 0")
	}
	for _, name := range f.request.With {
		if _, err := evaluate.FindControl(name); err != nil {
			return usagef("--controls: %w", err)
		}
	}
	return cmp.Or(checkFISTA(cmd, f.request.FISTA), f.command.check(cmd, f.against), f.set.find(cmd, files))
}

func (f *evalFlags) run(cmd *cobra.Command, files []string) (err error) {
	if model := jumpingModel(f.request.ModelName); model != nil {
		return f.compareStarts(cmd, model, files)
	}
	if err := f.check(cmd, files); err != nil {
		return err
	}
	if f.walks != "" && samePath(f.walks, f.report.path) {
		return usagef("--walks and --report name one file: give each its own")
	}
	if err := f.report.checkApart(f.walks); err != nil {
		return err
	}
	inputs := slices.Concat([]string{f.request.ModelName, f.command.like, pointsFile(f.model.kind)}, f.against, f.set.inputs(), commandFiles(f.command.command))
	for _, name := range f.against {
		if isCommand(name) {
			inputs = append(inputs, commandFiles(name[len(commandPrefix):])...)
		}
	}
	release, err := f.report.claim(f.force, inputs...)
	if err != nil {
		return err
	}
	defer release()
	claim, err := claimOutput(f.walks, f.force, inputs...)
	if err != nil {
		return err
	}
	defer claim.Release()
	defer f.set.release()
	r, err := f.load(cmd, files)
	if err != nil {
		return err
	}
	defer func() { err = f.command.stop(cmd, err) }()
	if err := f.command.start(cmd, &r, f.against); err != nil {
		return err
	}
	if anyGiven(cmd, "only") {
		return f.replay(cmd, r)
	}
	e, err := f.evaluate(cmd, r)
	if e == nil {
		return err
	}
	// Neither a closed standard output nor a file that fails may cost the other results.
	if f.report.wanted() {
		err = errors.Join(err, f.writeReport(cmd, e, files))
	}
	if err := f.command.stop(cmd, nil); err != nil {
		return err
	}
	return errors.Join(err, emit(cmd, e, func(w io.Writer) { printEvaluation(w, e, f.details) }))
}

// evaluate writes the file of --walks as it goes. If only that fails, it still returns the evaluation.
func (f *evalFlags) evaluate(cmd *cobra.Command, r evaluation.Request) (e *evaluation.Evaluation, err error) {
	if f.walks == "" {
		return evaluateWithProgress(cmd, r)
	}
	var failed error
	err = atomicfile.Write(f.walks, func(w io.Writer) error {
		walks := report.NewWalksCSV(w, r.Set)
		r.Each = walks.Add
		e, failed = evaluateWithProgress(cmd, r)
		return cmp.Or(failed, walks.Flush())
	})
	if err == nil {
		notef(cmd, "the walks are in %s", printable(f.walks))
	}
	return e, cmp.Or(failed, err)
}

func evaluateWithProgress(cmd *cobra.Command, r evaluation.Request) (*evaluation.Evaluation, error) {
	bar := newBar(cmd, r.Problems, "evaluating")
	r.Progress = func() { _ = bar.Add(1) }
	e, err := evaluation.Evaluate(cmd.Context(), r)
	_ = bar.Finish()
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, file := range e.Files {
		if file.Skipped != "" {
			warnings = append(warnings, file.Path+" is skipped: "+file.Skipped)
			continue
		}
		if file.Note != "" {
			warnings = append(warnings, file.Path+": so that float64 can walk it, "+file.Note)
		}
		if file.Start != "" {
			warnings = append(warnings, file.Path+": "+file.Start)
		}
	}
	warnOfSome(cmd, warnings)
	if in := e.Instances; in != nil && in.Skipped > 0 {
		warn(cmd, fmt.Sprintf("skipped: %d of %d instances; the first is %s", in.Skipped, in.Count, in.FirstSkipped))
	}
	return e, nil
}

func (f *evalFlags) writeReport(cmd *cobra.Command, e *evaluation.Evaluation, files []string) error {
	page, err := report.EvalPage(cmd.Context(), e, commandLine(cmd, files))
	if err != nil {
		return err
	}
	return f.report.write(cmd, page)
}
