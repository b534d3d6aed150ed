package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/answers"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/problems"
)

type solveSetResult struct {
	Problems int                     `json:"problems"`
	Statuses map[alfamove.Status]int `json:"statuses"`
	// StepsMean counts every step and pivot, and Rescues the exact steps taken for a network.
	StepsMean float64 `json:"steps_mean"`
	Rescues   int     `json:"rescues"`
	Seconds   float64 `json:"seconds"`
	Out       string  `json:"out,omitempty"`
	readerState

	steps, warnings int
	// undecided is about the first problem with no verdict.
	undecided error
}

// solveSet prints a summary, and writes the answers to --out.
func (f *solveFlags) solveSet(cmd *cobra.Command, set problems.Set) (err error) {
	result, start := solveSetResult{Problems: set.Len(), Statuses: map[alfamove.Status]int{}, Out: f.out, readerState: readerOf(f.options.Policy)}, time.Now()
	bar := newBar(cmd, set.Len(), "solving")
	solve := func(add func(int, *problems.Answer) error) error {
		defer func() { _ = bar.Finish() }()
		return problems.Solve(cmd.Context(), set, f.options, func(i int, a *problems.Answer) error {
			if i%max(set.Len()/100, 1) == 0 {
				_ = bar.Set(i)
			}
			result.count(cmd, set, i, a)
			return add(i, a)
		})
	}
	var failed error
	write := func(w io.Writer, newTable func(io.Writer, problems.Set) (answers.Table, error)) error {
		table, err := newTable(w, set)
		if err != nil {
			return err
		}
		failed = solve(table.Add)
		return cmp.Or(failed, table.Finish())
	}
	switch {
	case f.out != "":
		err = atomicfile.Write(f.out, func(w io.Writer) error { return write(w, answers.WriterFor(f.out)) })
		err = cmp.Or(failed, err)
	case f.pipe:
		err = write(cmd.OutOrStdout(), answers.NewArrow)
	default:
		err = solve(func(int, *problems.Answer) error { return nil })
	}
	if err != nil {
		return err
	}
	warnOfMore(cmd, result.warnings)
	if f.pipe {
		return result.undecided
	}
	result.StepsMean, result.Seconds = float64(result.steps)/float64(set.Len()), time.Since(start).Seconds()
	return cmp.Or(emit(cmd, result, result.print), result.undecided)
}

func (r *solveSetResult) count(cmd *cobra.Command, set problems.Set, i int, a *problems.Answer) {
	r.Statuses[a.Status]++
	r.steps, r.Rescues = r.steps+answers.Steps(a), r.Rescues+a.Rescues
	for _, warning := range a.Warnings {
		r.warnings++
		if r.warnings <= mostWarnings {
			warn(cmd, set.Name(i)+": "+warning)
		}
	}
	if !a.Status.Verdict() && r.undecided == nil {
		r.undecided = exitError{fmt.Errorf("%s is the first with no verdict: %s", set.Name(i), cmp.Or(a.Reason, string(a.Status))), exitNoVerdict}
	}
}

func (r *solveSetResult) print(w io.Writer) {
	fmt.Fprintf(w, "problems\t%s\n", humanize.Comma(int64(r.Problems)))
	for _, status := range slices.Sorted(maps.Keys(r.Statuses)) {
		fmt.Fprintf(w, "%s\t%s\n", status, humanize.Comma(int64(r.Statuses[status])))
	}
	fmt.Fprintf(w, "steps\t%.1f on average\n", r.StepsMean)
	if r.Rescues > 0 {
		fmt.Fprintf(w, "rescues\t%d\n", r.Rescues)
	}
	fmt.Fprintf(w, "time\t%.2f s\nanswers\t%s\n", r.Seconds, printable(cmp.Or(r.Out, "not kept: --out writes them as CSV or Arrow")))
}
