package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/track"
	"github.com/surfmove/surfmove/internal/files/csvtext"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// named is a vector that becomes a JSON object with the file's names, in the file's order.
type named struct {
	name   func(int) string
	values []float64
}

func (n named) IsZero() bool { return n.values == nil }

func (n named) MarshalJSON() ([]byte, error) {
	out := bytes.NewBufferString("{")
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for i, v := range n.values {
		if i > 0 {
			out.WriteByte(',')
		}
		if err := encoder.Encode(n.name(i)); err != nil {
			return nil, err
		}
		out.WriteString(":" + exactNumber(v))
	}
	return append(out.Bytes(), '}'), nil
}

func exactNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// readerState records whether an attention model had its reader of planes, as eval does.
type readerState struct {
	Planes *bool `json:"planes,omitempty"`
}

func readerOf(policy surface.Policy) readerState {
	if model, ok := policy.(*net.Model); ok && net.HasPlanes(model.Info().Arch) {
		return readerState{new(model.Planes())}
	}
	return readerState{}
}

type solveResult struct {
	Status       alfamove.Status `json:"status"`
	Reason       string          `json:"reason,omitempty"`
	Exact        bool            `json:"exact"`
	Objective    *float64        `json:"objective"`
	X            named           `json:"x,omitzero"`
	Duals        named           `json:"duals,omitzero"`
	ReducedCosts named           `json:"reduced_costs,omitzero"`
	Farkas       named           `json:"farkas,omitzero"`
	Ray          named           `json:"ray,omitzero"`
	StartSteps   int             `json:"start_steps"`
	Steps        int             `json:"steps"`
	Rescues      int             `json:"rescues"`
	Pivots       int             `json:"pivots"`
	track.Reading
	readerState
}

func printSolution(cmd *cobra.Command, p *lp.Problem, s *alfamove.Solution, policy surface.Policy) error {
	result := solveResult{Status: s.Status, Reason: s.Reason, StartSteps: s.StartSteps, Steps: s.Steps, Rescues: s.Rescues,
		Exact: s.Exact, Pivots: s.Pivots, Reading: track.ReadingOf(s), readerState: readerOf(policy),
		X: named{p.ColumnName, s.X}, ReducedCosts: named{p.ColumnName, s.ReducedCosts}, Ray: named{p.ColumnName, s.Ray},
		Duals: named{p.RowName, s.Duals}, Farkas: named{p.RowName, s.Farkas}}
	if s.X != nil && s.Status != alfamove.Unbounded {
		result.Objective = &s.Objective
	}
	return emit(cmd, result, func(w io.Writer) {
		if s.Status.Verdict() {
			fmt.Fprintf(w, "status\t%s\n", s.Status)
		} else {
			fmt.Fprintf(w, "status\tno verdict (%s)\n", s.Status)
		}
		if s.Reason != "" {
			fmt.Fprintf(w, "reason\t%s\n", printable(s.Reason))
		}
		if result.Objective != nil {
			fmt.Fprintf(w, "objective\t%s\n", readableNumber(s.Objective, 15))
		}
		fmt.Fprintf(w, "steps\t%d, after %s to a first feasible point\n", s.Steps, english.Plural(s.StartSteps, "exact one", ""))
		if policy != nil {
			fmt.Fprintf(w, "rescues\t%d\n", s.Rescues)
		}
		if s.Images > 0 {
			fmt.Fprintf(w, "read\t%.0f pixels and %.1f looks a step\n", result.PixelsPerStep, result.LooksPerStep)
		}
		if s.Pivots > 0 {
			end := "which led to no verdict"
			if s.Status.Verdict() {
				end = "from the walk's end to the proved verdict"
			}
			fmt.Fprintf(w, "pivots\t%d in higher precision, %s\n", s.Pivots, end)
		}
		printVectors(w, "column", p.ColumnName, []string{"value", "reduced cost", "ray"}, s.X, s.ReducedCosts, s.Ray)
		printVectors(w, "row", p.RowName, []string{"dual", "Farkas weight"}, s.Duals, s.Farkas)
	})
}

// readableNumber has so many digits, or all where these would not reach the thousandths, as in a timestamp.
func readableNumber(v float64, digits int) string {
	if size := math.Abs(v); size >= math.Pow10(digits-3) && size < 1e17 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// printVectors prints those of the vectors that are not empty, side by side.
func printVectors(w io.Writer, kind string, name func(int) string, titles []string, vectors ...[]float64) {
	var lines []string
	for v, vector := range vectors {
		for i, value := range vector {
			if len(lines) <= i {
				lines = append(lines, printable(name(i)))
			}
			lines[i] += "\t" + readableNumber(value, 12)
		}
		if len(vector) > 0 {
			kind += "\t" + titles[v]
		}
	}
	if len(lines) > 0 {
		fmt.Fprintf(w, "\n%s\n", kind)
	}
	for _, line := range lines {
		fmt.Fprintln(w, line)
	}
}

// writePath writes a line for each point of the walk.
func writePath(w io.Writer, p *lp.Problem, path [][]float64) error {
	out := csv.NewWriter(w)
	record := []string{"step", "objective"}
	for j := range p.Columns {
		record = append(record, csvtext.Cell(p.ColumnName(j)))
	}
	_ = out.Write(record) // Error reports it below
	for step, x := range path {
		record = append(record[:0], strconv.Itoa(step), exactNumber(p.Objective(x)))
		for _, v := range x {
			record = append(record, exactNumber(v))
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}
