package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
)

// commandLine returns the command as a shell would take it, for a report to quote.
func commandLine(cmd *cobra.Command, args []string, without ...string) string {
	words := append(strings.Fields(cmd.CommandPath()), flagWords(cmd, spaced, append(without, "json", "force")...)...)
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-") }) {
		words = append(words, "--")
	}
	return shellescape.QuoteCommand(append(words, args...))
}

func printTable(w io.Writer, table *report.Table) {
	for _, row := range append([][]string{table.Head}, table.Rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
}

func printEvaluation(w io.Writer, e *evaluation.Evaluation, details bool) {
	model, problems := report.EvalSummary(e)
	fmt.Fprintf(w, "%s\n\n", report.EvalLead(e))
	tables := []*report.Table{report.ShortTable(e), report.DifferenceTable(e), report.FileTable(e)}
	if details {
		tables = append(tables, report.EvalTable(e))
	}
	for _, table := range tables {
		if table != nil {
			printTable(w, table)
			fmt.Fprintln(w)
		}
	}
	fmt.Fprintln(w, strings.Join(append([]string{printable(model), problems}, report.EvalNotes(e)...), "\n"))
}
