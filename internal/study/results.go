package study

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
	"github.com/surfmove/surfmove/internal/interval"
	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/pkg/field"
)

// Publish writes the table, the figures and the page of a finished sweep.
func (s *Sweep) Publish(outcomes []*Outcome, command string) error {
	page := s.page(replicate(outcomes), command)
	files := map[string]func(io.Writer) error{ResultsFile: resultsTable(outcomes).WriteCSV, ReportFile: page.Write}
	for _, section := range page.Sections {
		if f := section.Figure; f != nil {
			stem := filepath.Join(figureFolder, f.Name)
			files[stem+".svg"], files[stem+".pdf"] = f.WriteSVG, f.WritePDF
		}
	}
	var err error
	for name, write := range files {
		err = errors.Join(err, atomicfile.Write(filepath.Join(s.Dir, name), write))
	}
	_ = os.Remove(filepath.Join(s.Dir, workFolder)) // stays if a cell of another grid is unfinished
	return err
}

// resultsTable has a row for each cell and seed.
func resultsTable(outcomes []*Outcome) *report.Table {
	table := &report.Table{}
	for _, o := range outcomes {
		var head, row []string
		text := func(name, value string) { head, row = append(head, name), append(row, value) }
		whole := func(name string, value int64) { text(name, strconv.FormatInt(value, 10)) }
		number := func(name string, value float64) {
			if text(name, strconv.FormatFloat(value, 'g', 6, 64)); math.IsNaN(value) {
				row[len(row)-1] = ""
			}
		}
		f, one := o.Network(), replicates{o}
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
		number("cosine_one_active", one.estimate(singleSums).Value)
		number("cosine_several_active", one.estimate(severalSums).Value)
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

// replicates are the outcomes of one design, one for each seed.
type replicates []*Outcome

func replicate(outcomes []*Outcome) (designs []replicates) {
	for i, o := range outcomes {
		if i == 0 || o.Design != outcomes[i-1].Design {
			designs = append(designs, nil)
		}
		designs[len(designs)-1] = append(designs[len(designs)-1], o)
	}
	return designs
}

// A measure picks one of a profile's sums.
type measure func(*profile) *sums

func solvedSums(p *profile) *sums  { return &p.Solved }
func cosineSums(p *profile) *sums  { return &p.Cosine }
func singleSums(p *profile) *sums  { return &p.Single }
func severalSums(p *profile) *sums { return &p.Several }

// estimate covers the variation between problems and between seeds.
func (r replicates) estimate(of measure) interval.Estimate {
	e := r.minus(nil, of)
	e.High = min(e.High, 1)
	return e
}

// solved is never surer than a count of its problems can be, as it would seem at 0% and 100%.
func (r replicates) solved() interval.Estimate {
	e := r.estimate(solvedSums)
	e.Low = max(0, min(e.Low, r.mean(func(o *Outcome) float64 { return o.Network().SolvedCI[0] })))
	e.High = max(e.High, r.mean(func(o *Outcome) float64 { return o.Network().SolvedCI[1] }))
	return e
}

// minus estimates the difference from a design of the same dimension, paired by problem and seed.
func (r replicates) minus(other replicates, of measure) interval.Estimate {
	totals := make([][]float64, len(r))
	for seed, o := range r {
		totals[seed] = slices.Clone(of(&o.Profile).Totals[:])
		for g := 0; other != nil && g < groups; g++ {
			totals[seed][g] -= of(&other[seed].Profile).Totals[g]
		}
	}
	return interval.Crossed(totals, of(&r[0].Profile).Counts[:])
}

func (r replicates) mean(value func(*Outcome) float64) (mean float64) {
	for _, o := range r {
		mean += value(o) / float64(len(r))
	}
	return mean
}

// Summary has a row for each design: the means over its seeds.
func Summary(outcomes []*Outcome) *report.Table { return summaryTable(replicate(outcomes)) }

func summaryTable(designs []replicates) *report.Table {
	table := &report.Table{Head: slices.Concat(
		[]string{"n", "field", "density", "radius", "arch", "pixels", "cosine", "solved", "95% interval"}, sweepControls, []string{"training (s)"})}
	for _, r := range designs {
		o, solved := r[0], r.solved()
		row := []string{
			strconv.Itoa(o.Dim), string(o.Kind), strconv.Itoa(o.Density), fmt.Sprint(o.Radius), o.Arch, strconv.Itoa(o.Pixels()),
			fixed(r.estimate(cosineSums).Value, 4), percent(solved.Value), fixed(100*solved.Low, 1) + "-" + fixed(100*solved.High, 1),
		}
		if o.Kind == field.Facets {
			row[2], row[3], row[5] = "-", "-", "-"
		}
		for _, control := range sweepControls {
			row = append(row, percent(o.Policies[control].Solved))
		}
		table.Rows = append(table.Rows, append(row, fixed(r.mean(func(o *Outcome) float64 { return o.TrainSeconds }), 1)))
	}
	return table
}

// pairedTable sets each cross and star against the cube that differs from it in nothing else.
func pairedTable(designs []replicates) *report.Table {
	table := &report.Table{Head: []string{"n", "field", "density", "radius", "arch", "solved (points)", "cosine, one active row", "cosine, two or more"}}
	for _, r := range designs {
		o, cube := r[0], r[0].Design
		cube.Kind = field.Cube
		i := slices.IndexFunc(designs, func(other replicates) bool { return other[0].Design == cube })
		if i < 0 || o.Kind == field.Cube {
			continue
		}
		difference := func(of measure, scale float64, digits int) string {
			e := r.minus(designs[i], of)
			if math.IsNaN(e.Value) {
				return "-"
			}
			return fmt.Sprintf("%+.*f ± %.*f", digits, scale*e.Value, digits, scale*(e.High-e.Value))
		}
		table.Rows = append(table.Rows, []string{
			strconv.Itoa(o.Dim), string(o.Kind), strconv.Itoa(o.Density), fmt.Sprint(o.Radius), o.Arch,
			difference(solvedSums, 100, 1), difference(singleSums, 1, 4), difference(severalSums, 1, 3),
		})
	}
	return table
}
