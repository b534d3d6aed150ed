package cli

import (
	"fmt"
	"io"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
)

func (f *evalFlags) replay(cmd *cobra.Command, request evaluation.Request) error {
	r, err := evaluation.Replay(cmd.Context(), request, f.only)
	if err := f.command.stop(cmd, err); err != nil {
		return err
	}
	source := r.File
	if r.Generator != nil {
		source = fmt.Sprintf("%s, seed %d", evaluation.Describe(*r.Generator), *r.Seed)
	}
	return emit(cmd, r, func(w io.Writer) {
		fmt.Fprintf(w, "Problem %d (%s) has %s and %s, numbered from 0. The decoding is %s.\n", r.Problem, printable(source), english.Plural(r.Dim, "variable", ""), english.Plural(r.Rows, "row", ""), r.Decoding)
		if r.FileOptimum != nil {
			fmt.Fprintf(w, "The rows and the objective are those of the method's form, which maximises. The file's own optimum is %.10g.\n", *r.FileOptimum)
		}
		for _, name := range r.Order {
			trace := r.Policies[name]
			if name == evaluation.Network {
				name = r.Model
			}
			fmt.Fprintf(w, "\n%s\n", printable(name))
			printTable(w, report.TraceTable(trace))
			fmt.Fprintln(w, report.TraceSummary(trace))
		}
	})
}
