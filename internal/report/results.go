package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/field"
)

// PublishSweep writes the table, the figures and the page of a finished sweep.
func PublishSweep(s *study.Sweep, outcomes []*study.Outcome, command string) error {
	page := sweepPage(s, study.Replicate(outcomes), command)
	files := map[string]func(io.Writer) error{study.ResultsFile: resultsTable(outcomes).WriteCSV, study.ReportFile: page.Write}
	for _, section := range page.Sections {
		if f := section.Figure; f != nil {
			stem := filepath.Join("figures", f.Name)
			files[stem+".svg"], files[stem+".pdf"] = f.WriteSVG, f.WritePDF
		}
	}
	var err error
	for name, write := range files {
		err = errors.Join(err, atomicfile.Write(filepath.Join(s.Dir, name), write))
	}
	_ = os.Remove(filepath.Join(s.Dir, "work")) // stays if a cell of another grid is unfinished
	return err
}

// resultsTable has a row for each cell and seed.
func resultsTable(outcomes []*study.Outcome) *Table {
	table := &Table{}
	for _, o := range outcomes {
		var head, row []string
		text := func(name, value string) { head, row = append(head, name), append(row, value) }
		whole := func(name string, value int64) { text(name, strconv.FormatInt(value, 10)) }
		number := func(name string, value float64) {
			if text(name, strconv.FormatFloat(value, 'g', 6, 64)); math.IsNaN(value) {
				row[len(row)-1] = ""
			}
		}
		f, one := o.Network(), study.Replicates{o}
		whole("dim", int64(o.Dim))
		text("field", string(o.Kind))
		whole("density", int64(o.Density))
		text("radius", fmt.Sprint(o.Radius))
		text("arch", o.Arch)
		whole("seed", int64(o.Seed))
		whole("pixels", int64(o.Pixels()))
		number("cosine_mean", f.CosineMean)
		number("solved", f.Solved)
		number("solved_low", f.SolvedCI[0])
		number("solved_high", f.SolvedCI[1])
		number("cosine_one_active", one.Estimate(study.SingleSums).Value)
		number("cosine_several_active", one.Estimate(study.SeveralSums).Value)
		number("gap_median", f.GapMedian)
		number("gap_p99", f.GapP99)
		number("path_match", f.PathMatch)
		for _, control := range sweepControls {
			number("solved_"+control, o.Policies[control].Solved)
		}
		whole("pairs", o.Pairs)
		whole("data_bytes", o.DataBytes)
		whole("weights", int64(o.Weights))
		number("gen_seconds", o.GenSeconds)
		number("train_seconds", o.TrainSeconds)
		number("eval_seconds", o.EvalSeconds)
		whole("threads", int64(o.Threads))
		number("micros_per_step", f.MicrosPerStep)
		table.Head, table.Rows = head, append(table.Rows, row)
	}
	return table
}

// sweepControls are those that every cell has, besides exact.
var sweepControls = []string{"paper", "random", "greedy"}

// SweepTable has a row for each design: the means over its seeds.
func SweepTable(outcomes []*study.Outcome) *Table { return summaryTable(study.Replicate(outcomes)) }

func summaryTable(designs []study.Replicates) *Table {
	table := &Table{Head: slices.Concat(
		[]string{"n", "field", "density", "radius", "arch", "pixels", "cosine", "solved", "95% interval"}, sweepControls, []string{"training (s)"})}
	for _, r := range designs {
		o, solved := r[0], r.Solved()
		row := []string{
			strconv.Itoa(o.Dim), string(o.Kind), strconv.Itoa(o.Density), fmt.Sprint(o.Radius), o.Arch, strconv.Itoa(o.Pixels()),
			fixed(r.Estimate(study.CosineSums).Value, 4), percent(solved.Value), fixed(100*solved.Low, 1) + "-" + fixed(100*solved.High, 1),
		}
		if o.Kind == field.Facets {
			row[2], row[3], row[5] = "-", "-", "-"
		}
		for _, control := range sweepControls {
			row = append(row, percent(o.Policies[control].Solved))
		}
		table.Rows = append(table.Rows, append(row, fixed(r.Mean(func(o *study.Outcome) float64 { return o.TrainSeconds }), 1)))
	}
	return table
}

// pairedTable sets each cross and star against the cube that differs from it in nothing else.
func pairedTable(designs []study.Replicates) *Table {
	table := &Table{Head: []string{"n", "field", "density", "radius", "arch", "solved (points)", "cosine, one active row", "cosine, two or more"}}
	for _, r := range designs {
		o, cube := r[0], r[0].Design
		cube.Kind = field.Cube
		i := slices.IndexFunc(designs, func(other study.Replicates) bool { return other[0].Design == cube })
		if i < 0 || o.Kind == field.Cube {
			continue
		}
		difference := func(of study.Measure, scale float64, digits int) string {
			e := r.Minus(designs[i], of)
			if math.IsNaN(e.Value) {
				return "-"
			}
			return fmt.Sprintf("%+.*f ± %.*f", digits, scale*e.Value, digits, scale*(e.High-e.Value))
		}
		table.Rows = append(table.Rows, []string{
			strconv.Itoa(o.Dim), string(o.Kind), strconv.Itoa(o.Density), fmt.Sprint(o.Radius), o.Arch,
			difference(study.SolvedSums, 100, 1), difference(study.SingleSums, 1, 4), difference(study.SeveralSums, 1, 3),
		})
	}
	return table
}
