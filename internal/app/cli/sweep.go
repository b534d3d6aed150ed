package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/slurm"
	"github.com/surfmove/surfmove/internal/app/sweep"
)

func init() { register(newSweepCommand) }

type sweepResult struct {
	Cells int `json:"cells"`
	// Ran counts the cells that were evaluated, and Trained the networks that were trained for them.
	Ran      int             `json:"ran"`
	Trained  int             `json:"trained"`
	Missing  int             `json:"missing"`
	Skipped  []sweep.Skip    `json:"skipped"`
	Estimate *sweep.Estimate `json:"estimate,omitempty"`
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
figures. Run again, it does only what is missing: the grid may grow, and new --looks, --controls,
--fista, --decode or --eval-problems reuse the trained models. With --model or --arch none it trains nothing.`,
		Example: `  surfmove sweep --dim 3,4 --field cross,cube --density 3,5 --out study
  surfmove sweep --dim 3-6 --field cube --density 3,5,7 --arch mlp,cnn --seeds 3 --out study --dry-run
  surfmove sweep --model builtin:graph --field mosaic --dim 4,10 --density 3,9 --looks 0,4,32 --eval-problems 300 --out looks
  surfmove sweep --from base.lp --instances loads.csv --field star --density 3,9 --out loads
  surfmove sweep --arch none --field star --floor=false,true --dim 10 --density 3,9,57 --out ceilings
  surfmove sweep --dim 3-6,10 --seeds 3 --out study --slurm --sbatch=--time=2:00:00`,
		// A shell pattern after --from leaves all its matches but the first here.
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	f.add(cmd)
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, args []string) error {
	defer f.set.release()
	if err := f.plan(cmd, args); err != nil {
		return err
	}
	s := &f.sweep
	job, err := f.job(cmd, args, s.Dir)
	if err != nil {
		return err
	}
	if err := s.Admit(); err != nil {
		return err
	}
	release := func() {}
	defer func() { release() }()
	if !f.dryRun && !f.print {
		claim, err := s.Claim(job != nil || f.shard.parts > 0)
		if err != nil {
			return err
		}
		release = claim.Release
	}
	numbers, tasks, err := f.todo()
	if err != nil {
		return err
	}
	result := sweepResult{Cells: len(s.Cells), Missing: len(slices.Concat(tasks...)), Skipped: s.Skipped}
	if f.dryRun || len(tasks) > 0 && f.shard.parts == 0 && !f.print {
		result.Estimate, err = f.estimate(cmd, tasks, job != nil)
		if err != nil {
			return err
		}
	}
	switch {
	case f.dryRun:
		return emit(cmd, result, func(io.Writer) {})
	case f.print:
		return f.slurmFlags.run(cmd, job, len(s.Tasks), numbers)
	}
	// The estimate's trial finds a bad device or size, so a sweep is replaced only after it.
	if err := s.Prepare(); err != nil {
		return err
	}
	if job != nil && len(tasks) > 0 {
		release() // for the jobs to claim it
		return f.slurmFlags.run(cmd, job, len(s.Tasks), numbers)
	}
	if err := f.runTasks(cmd, tasks, &result); err != nil {
		return err
	}
	return f.publish(cmd, result)
}

// todo returns the tasks that this process is to run, with their numbers.
func (f *sweepFlags) todo() (numbers []int, tasks []sweep.Task, err error) {
	_, numbers, err = f.sweep.Outcomes()
	if err != nil {
		return nil, nil, err
	}
	numbers = slices.DeleteFunc(numbers, func(i int) bool { return f.finish || i%max(f.shard.parts, 1) != f.shard.part })
	tasks, err = f.sweep.Remaining(numbers)
	return numbers, tasks, err
}

func (f *sweepFlags) estimate(cmd *cobra.Command, tasks []sweep.Task, elsewhere bool) (*sweep.Estimate, error) {
	trial := f.sweep
	if elsewhere {
		trial.Device = "cpu" // a login node has no GPU
	}
	e, err := trial.Estimate(cmd.Context(), tasks)
	if err != nil {
		return nil, err
	}
	round := func(seconds float64) time.Duration { return time.Duration(seconds+1) * time.Second }
	notef(cmd, "%d of %s to run: about %v here (%v on one thread), with %s of temporary data",
		len(slices.Concat(tasks...)), english.Plural(len(trial.Cells), "cell", ""), round(e.Seconds), round(e.CoreSeconds), humanize.Bytes(uint64(e.DiskBytes)))
	return &e, nil
}

func (f *sweepFlags) runTasks(cmd *cobra.Command, tasks []sweep.Task, result *sweepResult) error {
	var printing sync.Mutex
	f.sweep.Warn = func(warning string) {
		printing.Lock()
		defer printing.Unlock()
		warn(cmd, warning)
	}
	err := f.sweep.Run(cmd.Context(), tasks, func(o *sweep.Outcome, trained bool) {
		printing.Lock()
		defer printing.Unlock()
		result.Ran++
		if trained {
			result.Trained++
		}
		figures := "done"
		if o.HasNetwork() {
			figures = fmt.Sprintf("cosine %.4f, solved %.1f%%", o.Network().CosineMean, 100*o.Network().Solved)
		}
		if o.Trains() && !trained {
			figures += ", with the saved model"
		}
		notef(cmd, "%d/%d %v: %s", result.Ran, result.Missing, o.Cell, figures)
	})
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted: the same command goes on from here")
	}
	return err
}

// publish writes the results, unless other processes still have cells to run.
func (f *sweepFlags) publish(cmd *cobra.Command, result sweepResult) error {
	s := &f.sweep
	outcomes, unfinished, err := s.Outcomes()
	result.Missing = len(s.Cells) - len(outcomes)
	switch {
	case err != nil:
		return err
	case unfinished != nil && f.shard.parts == 0:
		return fmt.Errorf("%s lacks the cells %s, the first being %v: run the command again to make them", s.Dir, slurm.Ranges(unfinished), s.Tasks[unfinished[0]][0])
	case unfinished != nil:
		return emit(cmd, result, func(w io.Writer) {
			fmt.Fprintf(w, "ran\t%s\nmissing\t%d, which other parts run\n", english.Plural(result.Ran, "cell", ""), result.Missing)
		})
	}
	command := commandLine(cmd, cmd.Flags().Args(), "shard", "finish", "threads", "slurm", "slurm-tasks", "sbatch", "sbatch-finish")
	if err := s.Publish(report.SweepFiles(s, outcomes, f.beside, command)); err != nil {
		return err
	}
	note := report.ImprovingNote(outcomes)
	if note != "" && wantsJSON(cmd) {
		notef(cmd, "%s", note)
	}
	result.Results, result.Report = filepath.Join(s.Dir, sweep.ResultsFile), filepath.Join(s.Dir, sweep.ReportFile)
	return emit(cmd, result, func(w io.Writer) {
		if lead := report.SweepLead(outcomes); lead != "" {
			fmt.Fprintf(w, "%s\n\n", lead)
		}
		printTable(w, report.SweepTable(outcomes, f.details))
		if note != "" {
			fmt.Fprintf(w, "\n%s\n", note)
		}
		fmt.Fprintf(w, "\nThe results are in %s, and the report in %s\n", printable(result.Results), printable(result.Report))
	})
}
