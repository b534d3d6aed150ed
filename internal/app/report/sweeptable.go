package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/field"
)

// absent stands for a figure that does not apply.
const absent = "-"

func (r *record) textIf(applies bool, name, value string) {
	if !applies {
		value = absent
	}
	r.text(name, value)
}

// design adds the columns that tell a design from the others.
func (r *record) design(d sweep.Design, others []sweep.Summary) {
	r.whole("n", d.Dim)
	r.text("field", d.FieldName())
	r.textIf(d.HasPoints(), "density", fmt.Sprint(d.Density))
	r.textIf(d.HasPoints(), "radius", fmt.Sprint(d.Radius))
	if slices.ContainsFunc(others, func(other sweep.Summary) bool { return other.Looks > 0 }) {
		r.whole("looks", d.Looks)
	}
	r.text("arch", d.NetworkName())
}

// SweepTable has a row for each design: the means over its seeds.
func SweepTable(outcomes []*sweep.Outcome) *Table { return summaryTable(summaries(outcomes)) }

func summaryTable(designs []sweep.Summary) *Table {
	table, rivals := &Table{}, rivalsOf(designs)
	trains := slices.ContainsFunc(designs, sweep.Summary.Trains)
	for _, d := range designs {
		var r record
		r.design(d.Design, designs)
		r.textIf(d.Pixels > 0, "pixels", fixed(d.Pixels, 0))
		if slices.ContainsFunc(designs, sweep.Summary.HasNetwork) {
			r.textIf(d.HasNetwork(), "cosine", fixed(d.Runs.Estimate(sweep.CosineSums).Value, 4))
			r.textIf(d.HasNetwork(), "solved", percent(d.Solved.Value))
			r.textIf(d.HasNetwork(), "95% interval", span(d.Solved.Low, d.Solved.High))
		}
		for _, c := range rivals {
			solved, has := d.Controls[c.Name]
			r.textIf(has, c.Name, percent(solved))
		}
		if trains {
			seconds := d.Runs.Mean(func(o *sweep.Outcome) float64 { return o.TrainSeconds })
			r.textIf(seconds > 0, "training (s)", fixed(seconds, 1))
			r.textIf(d.Runs.Improving(), "still improving", "yes")
		}
		table.add(r)
	}
	return table
}

// pairedBase is the field of the paper, with which the others are compared.
const pairedBase = field.Cube

// pairedTable sets each design against the one that differs from it only in having the pairedBase.
func pairedTable(designs []sweep.Summary) *Table {
	table := &Table{}
	for _, d := range designs {
		base := d.Design
		base.Kind = pairedBase
		i := slices.IndexFunc(designs, func(other sweep.Summary) bool { return other.Design == base })
		if i < 0 || base == d.Design || !d.HasNetwork() {
			continue
		}
		var r record
		difference := func(name string, of sweep.Measure, scale float64, digits int) {
			e := d.Runs.Minus(designs[i].Runs, of)
			r.textIf(!math.IsNaN(e.Value), name, fmt.Sprintf("%+.*f ± %.*f", digits, scale*e.Value, digits, scale*(e.High-e.Value)))
		}
		r.design(d.Design, nil)
		difference("solved (points)", sweep.SolvedSums, 100, 1)
		difference("cosine, one active row", sweep.SingleSums, 1, 4)
		difference("cosine, two or more", sweep.SeveralSums, 1, 3)
		table.add(r)
	}
	return table
}

// ImprovingNote names the designs whose training was cut short, or is empty.
func ImprovingNote(outcomes []*sweep.Outcome) string { return improvingNote(summaries(outcomes)) }

func improvingNote(designs []sweep.Summary) string {
	improving := slices.DeleteFunc(slices.Clone(designs), func(d sweep.Summary) bool { return !d.Runs.Improving() })
	if len(improving) == 0 {
		return ""
	}
	return fmt.Sprintf("Training was still improving when it ended in %d of %s, such as %v. "+
		"That can look like an effect of density: sweep into another folder with more --epochs or --problems to tell them apart.",
		len(improving), counted(len(designs), "cell"), improving[0].Design)
}
