package cli

import (
	"cmp"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

func init() { register(newEvalCommand) }

const defaultEvalProblems = 2000

type evalFlags struct {
	problemFlags
	request study.Request
	sense   senseFlags
	report  reportFlags
	rounds  int
	force   bool
}

func newEvalCommand() *cobra.Command {
	var f evalFlags
	cmd := &cobra.Command{
		Use:   "eval --model MODEL [FILE...]",
		Short: "Walk problems with a network, beside controls that use none",
		Long: `Eval puts a network into the walk and measures its paths. The controls walk the same problems
from the same starts. Random problems come from a stream that gen never uses, and are like the
model's training data unless flags say otherwise. Given MPS, LP or MTX files, it walks those.`,
		Example: `  surfmove eval --model model.safetensors --report eval.html
  surfmove eval --model builtin --family sphere --dim 20 --problems 1000 --json
  surfmove eval --model builtin --rescue problems/*.mps`,
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.request.Name, "model", "", "a model `file`, or builtin")
	addRoundsFlag(cmd, &f.rounds)
	f.add(cmd, "the model's own; for builtin, sphere in 10 dimensions")
	flags.IntVar(&f.request.Problems, "problems", defaultEvalProblems, "number of random problems")
	f.sense.add(cmd)
	flags.StringSliceVar(&f.request.Controls, "controls", nil, "further controls to walk, by `name`: "+controlNames())
	addDecodeFlag(cmd, &f.request.Decoding)
	flags.BoolVar(&f.request.Rescue, "rescue", false, "take a counted exact step where a policy stops short")
	f.report.add(cmd, report.EvalFigures)
	flags.BoolVar(&f.force, "force", false, "replace the files of --report and --figures if they exist")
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
	case f.request.Name == "":
		return usagef("give a model's file, or builtin, with --model")
	case f.request.Problems < 1:
		return usagef("--problems must be positive")
	case len(files) > 0 && anyGiven(cmd, "family", "dim", "rows", "seed", "problems"):
		return usagef("files take the place of --family, --dim, --rows, --seed and --problems")
	case len(files) == 0 && f.sense.given():
		return usagef("--maximize and --minimize are for files")
	}
	for _, name := range f.request.Controls {
		if _, err := evaluate.FindControl(name); err != nil {
			return usagef("--controls: %w", err)
		}
	}
	return nil
}

// load returns the request with its model and its problems.
func (f *evalFlags) load(cmd *cobra.Command, files []string) (study.Request, error) {
	r := f.request
	r.AllDecodings = true
	options, err := f.sense.options()
	if err != nil {
		return r, err
	}
	r.Model, err = loadModel(r.Name, f.rounds)
	if err != nil {
		return r, err
	}
	usual := study.OwnProblems(r.Model.Info())
	if r.Name == builtinName {
		usual = study.Spheres(study.UsualDim) // its own problems would take minutes
	}
	r.Generator = f.over(cmd, usual)
	if len(files) > 0 {
		var warnings []string
		r.Files, warnings, err = study.ReadFiles(files, options)
		warn(cmd, warnings...)
		r.Problems = len(r.Files)
	}
	return r, err
}

func (f *evalFlags) run(cmd *cobra.Command, files []string) error {
	if err := f.check(cmd, files); err != nil {
		return err
	}
	release, err := f.report.claim(f.force, append([]string{f.request.Name}, files...)...)
	if err != nil {
		return err
	}
	defer release()
	r, err := f.load(cmd, files)
	if err != nil {
		return err
	}
	e, err := evaluateWithProgress(cmd, r)
	if err != nil {
		return err
	}
	// Neither a closed standard output nor a page that fails may cost the other result.
	if f.report.wanted() {
		err = f.writeReport(cmd, e, files)
	}
	return cmp.Or(err, emit(cmd, e, func(w io.Writer) { printEvaluation(w, e) }))
}

func evaluateWithProgress(cmd *cobra.Command, r study.Request) (*study.Evaluation, error) {
	bar := newBar(cmd, r.Problems, "evaluating")
	r.Progress = func() { _ = bar.Add(1) }
	e, err := study.Evaluate(cmd.Context(), r)
	_ = bar.Finish()
	if err != nil {
		return nil, err
	}
	for _, file := range e.Files {
		if file.Skipped != "" {
			warn(cmd, file.Path+" is skipped: "+file.Skipped)
		} else if file.Note != "" {
			warn(cmd, file.Path+": so that float64 can walk it, "+file.Note)
		}
	}
	return e, nil
}

func (f *evalFlags) writeReport(cmd *cobra.Command, e *study.Evaluation, files []string) error {
	page, err := report.EvalPage(cmd.Context(), e, commandLine(cmd, files))
	if err != nil {
		return err
	}
	return f.report.write(cmd, page)
}
