package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/internal/slurm"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func init() { register(newSweepCommand) }

type sweepFlags struct {
	slurmFlags
	sweep            study.Sweep
	grid             study.Grid
	dims             dimList
	families, fields []string
	maxData          string
	dryRun, force    bool
}

type sweepResult struct {
	Cells    int             `json:"cells"`
	Ran      int             `json:"ran"`
	Missing  int             `json:"missing"`
	Skipped  []study.Skip    `json:"skipped"`
	Estimate *study.Estimate `json:"estimate,omitempty"`
	Results  string          `json:"results,omitempty"`
	Report   string          `json:"report,omitempty"`
}

func newSweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep --dim N,... --out DIR",
		Short: "Run gen, train and eval over a grid, and report accuracy against density",
		Long: `Sweep trains and evaluates a network for every combination of dimension, field, density, radius,
architecture and training seed, on shared problems. It writes results.csv, report.html and the
figures. Run again, also with a larger grid, it does only what is missing.`,
		Example: `  surfmove sweep --dim 3,4 --field cross,cube --density 3,5 --out study
  surfmove sweep --dim 3-6 --field cube --density 3,5,7 --arch mlp,cnn --seeds 3 --out study --dry-run
  surfmove sweep --dim 3-6,10 --seeds 3 --out study --slurm --sbatch=--time=2:00:00`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags, s := cmd.Flags(), &f.sweep
	flags.SortFlags = false
	flags.Var(&f.dims, "dim", "dimensions, such as 3,4 or 3-6,10")
	flags.StringSliceVar(&f.fields, "field", []string{"cross", "cube"}, "fields: cube, cross, star or facets")
	flags.IntSliceVar(&f.grid.Densities, "density", []int{3, 5}, "odd densities")
	flags.Var(newFloatList(&f.grid.Radii, 0), "radius", "radii of the field")
	flags.StringSliceVar(&f.grid.Archs, "arch", nil, "architectures (default: mlp, and facet for the facets field)")
	flags.IntVar(&f.grid.Seeds, "seeds", 1, "number of training seeds")
	flags.StringSliceVar(&f.families, "family", []string{"sphere"}, "families of the problems, which take turns")
	flags.IntVar(&s.Rows, "rows", 0, "random rows in each problem (default: by family)")
	flags.Uint64Var(&s.Seed, "seed", 0, "seed of the problems")
	flags.IntVar(&s.Problems, "problems", 50_000, "problems in an epoch")
	flags.IntVar(&s.Epochs, "epochs", 12, "epochs of each training")
	flags.BoolVar(&s.Fresh, "fresh", true, "generate new problems for every epoch")
	flags.IntVar(&s.EvalProblems, "eval-problems", defaultEvalProblems, "problems to evaluate on")
	addDecodeFlag(cmd, &s.Decoding)
	flags.StringVar(&s.Dir, "out", "", "the `folder` to write")
	flags.BoolVar(&f.force, "force", false, "replace a sweep that has other settings")
	flags.StringVar(&f.maxData, "max-data", "8GB", "skip a cell whose dataset would exceed this `size`")
	flags.BoolVar(&f.dryRun, "dry-run", false, "estimate the cost, and stop")
	flags.StringVar(&s.Device, "device", "cpu", "train on cpu, cuda or cuda:N")
	addThreadsFlag(cmd, &s.Threads)
	addSlurmFlags(cmd, &f.slurmFlags, "cells")
	return cmd
}

// plan checks the flags and finds the cells.
func (f *sweepFlags) plan(cmd *cobra.Command) (err error) {
	s := &f.sweep
	switch {
	case len(f.dims) == 0 || s.Dir == "":
		return usagef("give the dimensions with --dim and the folder with --out")
	case min(f.grid.Seeds, s.Problems, s.Epochs, s.EvalProblems) < 1:
		return usagef("--seeds, --problems, --epochs and --eval-problems must be positive")
	case f.force && anyGiven(cmd, "shard", "finish"):
		return usagef("a process that shares its folder cannot replace what is in it, so --force does not go with --shard or --finish")
	}
	if f.grid.MaxDataBytes, err = humanize.ParseBytes(f.maxData); err != nil {
		return usagef("--max-data is a size such as 20GB, not %q", f.maxData)
	}
	f.grid.Dims, f.grid.Fields, s.Families = f.dims, convert[field.Kind](f.fields), convert[lp.Family](f.families)
	if err := s.Plan(f.grid); err != nil {
		return err
	}
	for _, skip := range s.Skipped {
		notef(cmd, "skipping %v: %s", skip.Design, printable(skip.Reason))
	}
	return nil
}

func (f *sweepFlags) run(cmd *cobra.Command) error {
	if err := f.plan(cmd); err != nil {
		return err
	}
	s := &f.sweep
	job, err := f.job(cmd, nil, s.Dir)
	if err != nil {
		return err
	}
	replace, err := s.Admit(f.force)
	if err != nil {
		return err
	}
	todo := f.todo(replace)
	result := sweepResult{Cells: len(s.Cells), Missing: len(todo), Skipped: s.Skipped}
	if f.dryRun || len(todo) > 0 && f.shard.parts == 0 && !f.print {
		if result.Estimate, err = f.estimate(cmd, todo, job != nil); err != nil {
			return err
		}
	}
	switch {
	case f.dryRun:
		return emit(cmd, result, func(io.Writer) {})
	case f.print:
		return f.slurmFlags.run(cmd, job, len(s.Cells), todo)
	}
	if err := s.Claim(replace); err != nil {
		return err
	}
	if job != nil && len(todo) > 0 {
		return f.slurmFlags.run(cmd, job, len(s.Cells), todo)
	}
	err = s.Run(cmd.Context(), todo, func(o *study.Outcome) {
		result.Ran++
		notef(cmd, "%d/%d %v: cosine %.4f, solved %.1f%%", result.Ran, len(todo), o.Cell, o.Network().CosineMean, 100*o.Network().Solved)
	})
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted: the same command goes on from here")
	} else if err != nil {
		return err
	}
	return f.publish(cmd, result)
}

// todo returns the cells that this process is to run.
func (f *sweepFlags) todo(replace bool) (cells []int) {
	_, missing := f.sweep.Outcomes()
	for i := range f.sweep.Cells {
		_, isMissing := slices.BinarySearch(missing, i)
		if (replace || isMissing) && !f.finish && i%max(f.shard.parts, 1) == f.shard.part {
			cells = append(cells, i)
		}
	}
	return cells
}

func (f *sweepFlags) estimate(cmd *cobra.Command, todo []int, elsewhere bool) (*study.Estimate, error) {
	trial := f.sweep
	if elsewhere {
		trial.Device = "cpu" // a login node has no GPU
	}
	e, err := trial.Estimate(cmd.Context(), todo)
	if err != nil {
		return nil, err
	}
	round := func(seconds float64) time.Duration { return time.Duration(seconds+1) * time.Second }
	notef(cmd, "%d of %d cells to run: about %v here (%v on one thread), with %s of temporary data",
		len(todo), len(trial.Cells), round(e.Seconds), round(e.CoreSeconds), humanize.Bytes(uint64(e.DiskBytes)))
	return &e, nil
}

// publish writes the results, unless other processes still have cells to run.
func (f *sweepFlags) publish(cmd *cobra.Command, result sweepResult) error {
	s := &f.sweep
	outcomes, missing := s.Outcomes()
	if result.Missing = len(missing); f.shard.parts == 0 && missing != nil {
		return fmt.Errorf("%s lacks the cells %s, the first being %v: run the command again to make them", s.Dir, slurm.Ranges(missing), s.Cells[missing[0]])
	} else if missing != nil {
		return emit(cmd, result, func(w io.Writer) {
			fmt.Fprintf(w, "ran\t%d cells\nmissing\t%d, which other parts run\n", result.Ran, len(missing))
		})
	}
	if err := report.PublishSweep(s, outcomes, commandLine(cmd, nil, "shard", "finish", "threads", "slurm", "slurm-tasks", "sbatch")); err != nil {
		return err
	}
	result.Results, result.Report = filepath.Join(s.Dir, study.ResultsFile), filepath.Join(s.Dir, study.ReportFile)
	return emit(cmd, result, func(w io.Writer) {
		printTable(w, report.SweepTable(outcomes))
		fmt.Fprintf(w, "\nThe results are in %s, and the report in %s\n", printable(result.Results), printable(result.Report))
	})
}
