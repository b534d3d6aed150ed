package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

// DifferenceTable has a row for each model that the network is set against, or is nil.
func DifferenceTable(e *evaluation.Evaluation) *Table {
	if len(e.Request.Against) == 0 {
		return nil
	}
	table := &Table{Head: []string{"network minus", "solved, points", "95% interval", "wins", "losses", "mean cosine", "95% interval"}}
	for _, other := range e.Request.Against {
		d := e.Differences[other.Name]
		table.Rows = append(table.Rows, []string{
			other.Name, points(d.Solved), pointSpan(d.SolvedCI[0], d.SolvedCI[1]),
			strconv.Itoa(d.Wins), strconv.Itoa(d.Losses),
			fmt.Sprintf("%+.4f", d.CosineMean), fmt.Sprintf("%+.4f to %+.4f", d.CosineMeanCI[0], d.CosineMeanCI[1]),
		})
	}
	return table
}

// TraceTable has a row for each point of a walk.
func TraceTable(t *evaluate.Trace) *Table {
	table := &Table{Head: []string{"step", "objective", "active rows", "ranking", "face taken", "exact face", "cosine", ""}}
	for step, p := range t.Points {
		cosine, remark := fixed(p.Cosine, 4), ""
		switch {
		case p.Optimal:
			cosine, remark = "-", "optimal"
		case p.Rescued:
			remark = "rescued"
		case p.Parts && step == t.Steps:
			remark = "stops short"
		case p.Parts:
			remark = "parts"
		}
		table.Rows = append(table.Rows, []string{
			strconv.Itoa(step), fmt.Sprintf("%.8g", p.Objective), rowList(p.Active), rowList(p.Ranking), rowList(p.Face), rowList(p.ExactFace), cosine, remark,
		})
	}
	return table
}

func rowList(rows []int) string {
	if len(rows) == 0 {
		return "-"
	}
	return strings.Trim(fmt.Sprint(rows), "[]")
}

// TraceSummary says how a walk ended, and where it first went its own way.
func TraceSummary(t *evaluate.Trace) string {
	end := "Not solved"
	if t.Gap <= evaluate.SolvedGap {
		end = "Solved"
	}
	if t.Rescues > 0 {
		end += " with " + counted(t.Rescues, "rescue")
	}
	text := fmt.Sprintf("%s: it stops with %s after %s", end, t.Stop, counted(t.Steps, "step"))
	text += fmt.Sprintf(", with the gap %s to the optimum %.8g.", short(t.Gap), t.Optimum)
	if t.PartsAt == nil {
		return text + " Every step is the exact one."
	}
	return text + fmt.Sprintf(" It first parts from the exact direction at step %d.", *t.PartsAt)
}
