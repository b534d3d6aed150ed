package report

import (
	"cmp"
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
	r.textIf(d.HasDensity(), "density", fmt.Sprint(d.Density))
	r.textIf(d.HasPoints(), "radius", fmt.Sprint(d.Radius))
	if slices.ContainsFunc(others, func(other sweep.Summary) bool { return other.Looks > 0 }) {
		r.whole("looks", d.Looks)
	}
	r.text("arch", d.NetworkName())
}

// SweepTable has a row for each design: the means over its seeds. Without details it sets a network
// beside its best control alone.
func SweepTable(outcomes []*sweep.Outcome, details bool) *Table {
	designs := summaries(outcomes)
	if details || slices.ContainsFunc(designs, func(d sweep.Summary) bool { return !d.HasNetwork() }) {
		return summaryTable(designs)
	}
	return briefTable(designs)
}

func briefTable(designs []sweep.Summary) *Table {
	table, trains := &Table{}, slices.ContainsFunc(designs, sweep.Summary.Trains)
	for _, d := range where(designs, sweep.Summary.HasNetwork) {
		var r record
		control, lead := d.Runs.Lead()
		r.design(d.Design, designs)
		r.textIf(d.Pixels > 0, "pixels", fixed(d.Pixels, 0))
		r.text("solved", percent(d.Solved.Value))
		r.text("best control", control+" "+percent(d.Controls[control]))
		r.text("lead", points(lead.Value))
		r.text("95% interval", pointSpan(lead.Low, lead.High))
		if trains {
			r.textIf(d.Runs.Improving(), "still improving", "yes")
		}
		table.add(r)
	}
	return table
}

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
			gain := d.Runs.Gain().Value
			r.textIf(!math.IsNaN(gain), "gain over pilot", points(gain))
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

// ImprovingNote says which trainings were cut short, and what that test cannot see. It is empty without any training.
func ImprovingNote(outcomes []*sweep.Outcome) string { return improvingNote(summaries(outcomes)) }

func improvingNote(designs []sweep.Summary) string {
	const advice = " That can look like an effect of density: sweep into another folder with more --epochs or --problems to tell them apart."
	trained := where(designs, sweep.Summary.Trains)
	if len(trained) == 0 {
		return ""
	}
	if math.IsNaN(trained[0].Runs.Gain().Value) {
		return "So short a training counts as still improving, without a test." + advice
	}
	blind := 0.0
	for _, d := range trained {
		gain := d.Runs.Gain()
		blind = max(blind, gain.Value-gain.Low)
	}
	note := "No training was still improving: none does clearly better than its pilot, the same network on a quarter of the budget."
	if improving := where(trained, func(d sweep.Summary) bool { return d.Runs.Improving() }); len(improving) > 0 {
		most := slices.MaxFunc(improving, func(a, b sweep.Summary) int { return cmp.Compare(a.Runs.Gain().Value, b.Runs.Gain().Value) })
		note = fmt.Sprintf("Training was still improving in %d of %s, such as %v: the network does clearly better than its pilot, the same one on a quarter of the budget.",
			len(improving), counted(len(trained), "cell"), most.Design) + advice
	}
	return note + fmt.Sprintf(" The test may miss a gain of under %.1f points solved and %g%% of the direction's error. It looks back only, so it cannot see one that "+
		"needs far longer training, or a larger network.", 100*blind, 100*sweep.ImprovingRelTol)
}
