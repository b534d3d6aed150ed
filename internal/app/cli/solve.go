package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/surface"
)

func init() { register(newSolveCommand) }

type solveFlags struct {
	sense              senseFlags
	start, path, model string
	decoding           surface.Decoding
	network            modelFlags
	maxSteps           int
	rescue, force      bool
	timeout            time.Duration
}

// statusTimeLimit is the reason for no verdict when --timeout ends the walk.
const statusTimeLimit alfamove.Status = "time_limit"

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve an MPS, LP or MTX problem, with a proved verdict",
		Long: `Solve walks the problem's surface to a verdict: optimal with duals, infeasible with a Farkas
vector, or unbounded with a ray. Each is proved on the problem as it was written. Without a
verdict, it says why and exits with code 3.`,
		Example: `  surfmove solve problem.mps
  surfmove solve lp_cube.mtx --start start.txt --path walk.csv
  surfmove solve problem.mps.gz --model builtin --json
  surfmove solve problem.lp --model builtin:graph --field mosaic --looks 32`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.sense.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.start, "start", "", "`file` with a point to start from")
	flags.StringVar(&f.path, "path", "", "write the walk to this CSV `file`")
	flags.StringVar(&f.model, "model", "", "let a network choose the steps: "+modelChoices)
	addDecodeFlag(cmd, &f.decoding)
	f.network.add(cmd)
	flags.BoolVar(&f.rescue, "rescue", true, "take a counted exact step where the network stops short")
	flags.IntVar(&f.maxSteps, "max-steps", 0, "give up after this many steps (default: by the problem's size)")
	flags.DurationVar(&f.timeout, "timeout", 0, "give up after this long, such as 30s")
	flags.BoolVar(&f.force, "force", false, "replace the --path file if it exists")
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, file string) error {
	options := alfamove.Options{Decoding: f.decoding, NoRescue: !f.rescue, MaxSteps: f.maxSteps, KeepPath: f.path != ""}
	if f.maxSteps < 0 || f.timeout < 0 {
		return usagef("--max-steps and --timeout cannot be negative")
	}
	claim, err := claimOutput(f.path, f.force, file, f.start, f.model)
	if err != nil {
		return err
	}
	defer claim.Release()
	options.Policy, err = f.network.policy(cmd, f.model)
	if err != nil {
		return err
	}
	p, err := f.sense.read(cmd, file)
	if err == nil && f.start != "" {
		p.Start, err = lpfile.ReadStart(f.start, p)
	}
	if err != nil {
		return err
	}

	solution, err := f.solve(cmd.Context(), p, options)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	warn(cmd, solution.Warnings...)
	if f.path != "" {
		err = atomicfile.Write(f.path, func(w io.Writer) error { return writePath(w, p, solution.Path) })
	}
	if err := errors.Join(err, printSolution(cmd, p, solution, options.Policy != nil)); err != nil {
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

func (f *solveFlags) solve(ctx context.Context, p *lp.Problem, options alfamove.Options) (*alfamove.Solution, error) {
	if f.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, f.timeout)
		defer cancel()
	}
	solution, err := alfamove.Solve(ctx, p, options)
	if errors.Is(err, context.DeadlineExceeded) {
		solution.Status, solution.Reason = statusTimeLimit, fmt.Sprintf("the time limit of %v was reached", f.timeout)
		return solution, nil
	}
	return solution, err
}
