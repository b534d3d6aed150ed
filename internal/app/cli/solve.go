package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/answers"
	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/surface"
)

func init() { register(newSolveCommand) }

type solveFlags struct {
	problemFlags
	set                     setFlags
	options                 problems.SolveOptions
	start, path, model, out string
	network                 modelFlags
	problems                int
	rescue, force, pipe     bool
}

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Solve MPS, LP or MTX problems, with proved verdicts",
		Long: `Solve walks the problem's surface to a verdict: optimal with duals, infeasible with a Farkas
vector, or unbounded with a ray. Each is proved on the problem as it was written. Without a
verdict, it says why and exits with code 3. Of a set of problems it prints a summary, and --out
keeps the answers. A set is files, a folder, a pattern or @list, one LP's instances, or a family.`,
		Example: `  surfmove solve problem.mps
  surfmove solve lp_cube.mtx --start start.txt --path walk.csv
  surfmove solve base.lp --instances loads.csv --out answers.csv
  surfmove solve problem.mps.gz --model builtin:facet --json
  surfmove solve problem.lp --model builtin:graph --field mosaic --looks 32`,
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.set.add(cmd)
	f.add(cmd, "sphere")
	flags.IntVar(&f.problems, "problems", defaultEvalProblems, "number of problems that --vary or --dim draws")
	flags.StringVar(&f.out, "out", "", "write a row for each problem to this .csv or .arrow `file`")
	flags.StringVar(&f.start, "start", "", "`file` with a point to start from")
	flags.StringVar(&f.path, "path", "", "write the walk to this CSV `file`")
	flags.StringVar(&f.model, "model", "", "let a network choose the steps: "+modelChoices)
	addDecodeFlag(cmd, &f.options.Decoding)
	f.network.add(cmd)
	flags.BoolVar(&f.rescue, "rescue", true, "take a counted exact step where the network stops short")
	flags.IntVar(&f.options.MaxSteps, "max-steps", 0, "give up after this many steps (default: by the problem's size)")
	flags.DurationVar(&f.options.Timeout, "timeout", 0, "give up after this long, such as 30s")
	flags.BoolVar(&f.force, "force", false, "replace the file of --path or --out if it exists")
	addThreadsFlag(cmd, &f.options.Threads)
	flags.BoolVar(&f.pipe, "pipe", false, "print the answers as Arrow in place of the summary, for the Python package")
	flags.Lookup("pipe").Hidden = true
	return cmd
}

func (f *solveFlags) check(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0 && f.set.hasInstances():
		return errNoBase(cmd)
	case len(args) == 0 && !anyGiven(cmd, "dim") && pointsFile(f.network.kind) == "":
		return usagef("give the file of a problem, or --dim for random ones")
	case len(args) > 0 && anyGiven(cmd, "family", "dim", "rows"):
		return usagef("files take the place of --family, --dim and --rows")
	case len(args) > 0 && !f.set.varies() && anyGiven(cmd, "problems", "seed"):
		return usagef("--problems and --seed are for the problems that --vary or --dim draws")
	case len(args) == 0 && f.set.given():
		return usagef("--maximize and --minimize are for files")
	case f.problems < 1:
		return usagef("--problems must be positive")
	case f.options.MaxSteps < 0 || f.options.Timeout < 0:
		return usagef("--max-steps and --timeout cannot be negative")
	case f.out != "" && answers.WriterFor(f.out) == nil:
		return usagef("--out writes CSV or Arrow, so its name ends in .csv or .arrow")
	}
	return f.set.find(cmd, args)
}

func (f *solveFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.check(cmd, args); err != nil {
		return err
	}
	// A folder or a pattern is a set even with one file, so that a script knows what it will get.
	single := len(args) == 1 && slices.Equal(args, f.set.paths) && !f.set.hasInstances() && f.out == "" && !f.pipe
	if !single && (f.start != "" || f.path != "") {
		return usagef("--start and --path are for one file, with no --instances, --vary or --out")
	}
	f.options.NoRescue, f.options.KeepPath = !f.rescue, f.path != ""
	claim, err := claimOutput(cmp.Or(f.path, f.out), f.force, append(f.set.inputs(), f.start, f.model, pointsFile(f.network.kind))...)
	if err != nil {
		return err
	}
	defer claim.Release()
	f.options.Policy, err = f.network.policy(cmd, f.model)
	switch {
	case err != nil:
		return err
	case single:
		return f.solveFile(cmd, args[0])
	case len(args) == 0:
		g := f.over(cmd, evaluation.Spheres(f.network.named.Dim))
		g.Evaluation = true
		return f.solveSet(cmd, problems.Family{Generator: g, Count: f.problems})
	}
	set, err := f.set.load(cmd, f.generator.Seed, true, f.problems)
	if err != nil {
		return err
	}
	defer f.set.release()
	return f.solveSet(cmd, set)
}

func (f *solveFlags) solveFile(cmd *cobra.Command, file string) error {
	p, err := f.set.read(cmd, file)
	if err == nil && f.start != "" {
		p.Start, err = lpfile.ReadStart(f.start, p)
	}
	if err != nil {
		return err
	}

	solution, err := f.options.Solve(cmd.Context(), p)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	warn(cmd, solution.Warnings...)
	if f.path != "" {
		err = atomicfile.Write(f.path, func(w io.Writer) error { return writePath(w, p, solution.Path) })
	}
	if err := errors.Join(err, printSolution(cmd, p, solution, f.options.Policy)); err != nil {
		return err
	}
	if !solution.Status.Verdict() {
		return exitError{fmt.Errorf("%s: no verdict: %s", file, solution.Reason), exitNoVerdict}
	}
	return nil
}

// policy is load for a command that is exact without a model: a nil model gives a nil policy.
func (f *modelFlags) policy(cmd *cobra.Command, name string) (surface.Policy, error) {
	model, err := f.load(cmd, name)
	if model == nil {
		return nil, err
	}
	return model, nil
}
