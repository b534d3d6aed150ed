package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

// SweepOutputs lists every file that SweepFiles may return.
func SweepOutputs() []string {
	return append(FigureFiles(sweep.FigureFolder, sweepFigures...), sweep.ResultsFile, sweep.ReportFile)
}

// SweepFiles returns the writers of a finished sweep's table, page and figures, by their paths within its folder.
func SweepFiles(s *sweep.Sweep, outcomes []*sweep.Outcome, beside Beside, command string) map[string]func(io.Writer) error {
	designs := summaries(outcomes)
	page := sweepPage(s, designs, beside, command)
	files := page.Figures(sweep.FigureFolder)
	files[sweep.ResultsFile], files[sweep.ReportFile] = resultsTable(s.Common, designs).WriteCSV, page.Write
	return files
}

func summaries(outcomes []*sweep.Outcome) (designs []sweep.Summary) {
	for _, r := range sweep.Replicate(outcomes) {
		designs = append(designs, r.Summary())
	}
	return designs
}

// rivalsOf returns the controls that any of the designs has, in their table's order. It leaves out
// the reference, which solves every problem.
func rivalsOf(designs []sweep.Summary) []evaluate.Control {
	return slices.DeleteFunc(evaluate.Controls(), func(c evaluate.Control) bool {
		return c.Name == reference || !slices.ContainsFunc(designs, func(d sweep.Summary) bool {
			_, has := d.Controls[c.Name]
			return has
		})
	})
}

// A record is a row that is built along with its head.
type record struct{ head, cells []string }

func (r *record) text(name, value string) {
	r.head, r.cells = append(r.head, name), append(r.cells, value)
}

func (r *record) whole(name string, value int) { r.text(name, strconv.Itoa(value)) }

// number leaves the cell empty for NaN.
func (r *record) number(name string, value float64) {
	if math.IsNaN(value) {
		r.text(name, "")
	} else {
		r.text(name, strconv.FormatFloat(value, 'g', 6, 64))
	}
}

func (t *Table) add(r record) { t.Head, t.Rows = r.head, append(t.Rows, r.cells) }

// onlyIf returns NaN for a value that does not apply.
func onlyIf(applies bool, value float64) float64 {
	if applies {
		return value
	}
	return math.NaN()
}

// resultsTable has a row for each cell and seed.
func resultsTable(common sweep.Common, designs []sweep.Summary) *Table {
	table, rivals := &Table{}, rivalsOf(designs)
	for _, d := range designs {
		for _, o := range d.Runs {
			table.add(resultOf(common, d, o, rivals))
		}
	}
	return table
}

// fixedControls are in every sweep. The others come last, so that no column's place depends on them.
var fixedControls = []string{"paper", "random", "greedy"}

func resultOf(common sweep.Common, d sweep.Summary, o *sweep.Outcome, rivals []evaluate.Control) (r record) {
	f, alone := o.Network(), sweep.Replicates{o}
	figure := func(name string, value float64) { r.number(name, onlyIf(o.HasNetwork(), value)) }
	r.whole("dim", o.Dim)
	r.text("field", o.FieldCell())
	r.whole("density", o.Density)
	r.text("radius", fmt.Sprint(o.Radius))
	r.text("arch", o.Arch)
	r.whole("seed", o.Seed)
	r.whole("pixels", o.ImageLen())
	figure("cosine_mean", f.CosineMean)
	figure("solved", f.Solved)
	figure("solved_low", f.SolvedCI[0])
	figure("solved_high", f.SolvedCI[1])
	figure("cosine_one_active", alone.Estimate(sweep.SingleSums).Value)
	figure("cosine_several_active", alone.Estimate(sweep.SeveralSums).Value)
	figure("gap_median", f.GapMedian)
	figure("gap_p99", f.GapP99)
	figure("path_match", f.PathMatch)
	control := func(name string) {
		figures, has := o.Policies[name]
		r.number("solved_"+name, onlyIf(has, figures.Solved))
	}
	for _, name := range fixedControls {
		control(name)
	}
	r.text("pairs", strconv.FormatInt(o.Pairs, 10))
	r.text("data_bytes", strconv.FormatInt(o.DataBytes, 10))
	r.whole("weights", o.Weights)
	r.number("gen_seconds", onlyIf(o.GenSeconds > 0, o.GenSeconds))
	r.number("train_seconds", onlyIf(o.TrainSeconds > 0, o.TrainSeconds))
	r.number("eval_seconds", o.EvalSeconds)
	r.whole("threads", o.Threads)
	figure("micros_per_step", f.MicrosPerStep)

	r.text("floor", strconv.FormatBool(o.Floor))
	r.text("hidden", string(o.Hidden))
	r.whole("layers", o.Layers)
	r.text("model", modelID(o.Model))
	r.whole("looks", o.Looks)
	r.number("looks_per_step", o.Reader().LooksPerStep)
	r.number("pixels_per_step", o.Reader().PixelsPerStep)
	figure("solved_mean", d.Solved.Value)
	figure("solved_mean_low", d.Solved.Low)
	figure("solved_mean_high", d.Solved.High)
	r.text("still_improving", strconv.FormatBool(d.Runs.Improving()))
	r.text("family", common.ProblemsName(" "))
	r.whole("rows", common.Rows)
	r.text("decode", string(common.Decoding))
	r.whole("eval_problems", common.EvalProblems)
	for _, c := range rivals {
		if !slices.Contains(fixedControls, c.Name) {
			control(c.Name)
		}
	}
	best, lead := d.Runs.Lead()
	r.text("best_control", best)
	r.number("lead", lead.Value)
	r.number("lead_low", lead.Low)
	r.number("lead_high", lead.High)
	r.number("gain_over_pilot", alone.Gain().Value)
	r.number("fista_iterations", onlyIf(o.FISTA > 0, float64(o.FISTA)))
	r.text("no_planes", strconv.FormatBool(o.NoPlanes))
	return r
}

// modelID has a prefix, so that no reader takes a digest for a number.
func modelID(digest string) string {
	if digest == "" {
		return ""
	}
	return "id:" + digest
}
