package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/surface"
)

// mostCosineRows keeps the table on one screen in high dimensions.
const mostCosineRows = 8

// EvalTable has a row for each figure and a column for each policy.
func EvalTable(e *evaluation.Evaluation) *Table {
	table := &Table{Head: append([]string{""}, e.Order...)}
	add := func(name string, cell func(f evaluate.Figures) string) {
		row := []string{name}
		for _, policy := range e.Order {
			row = append(row, cell(e.Policies[policy]))
		}
		table.Rows = append(table.Rows, row)
	}
	type figures = evaluate.Figures
	solved := "solved"
	if e.Request.Rescue {
		solved = "solved unaided"
	}
	add(solved, func(f figures) string { return percent(f.Solved) })
	add("95% interval", func(f figures) string { return span(f.SolvedCI[0], f.SolvedCI[1]) })
	for _, decoding := range surface.Decodings() {
		if f, has := e.Decodings[decoding]; has {
			others := slices.Repeat([]string{absent}, len(e.Order)-1)
			table.Rows = append(table.Rows, append([]string{"solved, " + string(decoding), percent(f.Solved)}, others...))
		}
	}
	if e.Request.Rescue {
		add("solved with rescue", func(f figures) string { return percent(f.Rescued.Solved) })
		add("rescued walks", func(f figures) string { return strconv.Itoa(f.Rescued.Walks) })
	}
	add("rescues", func(f figures) string { return strconv.Itoa(f.Rescues) })
	add("gap, median", func(f figures) string { return short(f.GapMedian) })
	add("gap, 99th percentile", func(f figures) string { return short(f.GapP99) })
	add("gap, largest", func(f figures) string { return short(f.GapMax) })
	add("path match", func(f figures) string { return percent(f.PathMatch) })
	add("path deviation", func(f figures) string { return fixed(f.PathDeviation, 4) })
	add("steps over exact", func(f figures) string { return fixed(f.StepsRatio, 3) })
	add("mean cosine", func(f figures) string { return fixed(f.CosineMean, 4) })
	active := slices.Sorted(maps.Keys(e.Policies[evaluation.Network].CosineByActive))
	shown := min(len(active), mostCosineRows)
	for i := range shown {
		k := active[i*(len(active)-1)/max(shown-1, 1)]
		add(fmt.Sprintf("cosine, %d active", k), func(f figures) string { return fixed(f.CosineByActive[k], 4) })
	}
	stops := map[surface.Stop]int{}
	for _, f := range e.Policies {
		maps.Copy(stops, f.Stops)
	}
	for _, stop := range slices.Sorted(maps.Keys(stops)) {
		add("stop: "+string(stop), func(f figures) string { return strconv.Itoa(f.Stops[stop]) })
	}
	ifAny := func(name string, digits int, value func(f figures) float64) {
		if slices.ContainsFunc(e.Order, func(policy string) bool { return value(e.Policies[policy]) > 0 }) {
			add(name, func(f figures) string {
				if f.PixelsPerStep == 0 {
					return absent
				}
				return fixed(value(f), digits)
			})
		}
	}
	ifAny("pixels per step", 0, func(f figures) float64 { return f.PixelsPerStep })
	ifAny("looks per step", 2, func(f figures) float64 { return f.LooksPerStep })
	add("µs per step", func(f figures) string { return fixed(f.MicrosPerStep, 2) })
	return table
}

// decodingTable has a row for the network under each decoding.
func decodingTable(e *evaluation.Evaluation) *Table {
	table := &Table{}
	for _, decoding := range surface.Decodings() {
		var r record
		f := e.Decodings[decoding]
		r.text("decoding", string(decoding))
		r.text("solved", percent(f.Solved))
		r.text("95% interval", span(f.SolvedCI[0], f.SolvedCI[1]))
		r.text("gap, median", short(f.GapMedian))
		r.text("path match", percent(f.PathMatch))
		r.text("steps over exact", fixed(f.StepsRatio, 3))
		table.add(r)
	}
	return table
}

// FileTable has a row for each file, or is nil for random problems.
func FileTable(e *evaluation.Evaluation) *Table {
	if len(e.Files) == 0 {
		return nil
	}
	table := &Table{Head: append([]string{"file", "n", "rows", "optimum", "steps"}, e.Order...)}
	if e.Request.Problems > len(e.Files) {
		table.Head[0] = "first walk on"
	}
	for _, f := range e.Files {
		if f.Walked == nil {
			table.Rows = append(table.Rows, append([]string{f.Path, "-", "-", "skipped"}, slices.Repeat([]string{"-"}, len(e.Order)+1)...))
			continue
		}
		row := []string{f.Path, strconv.Itoa(f.Dim), strconv.Itoa(f.Rows), fmt.Sprintf("%.10g", f.Optimum), strconv.Itoa(f.Policies[evaluation.Network].Steps)}
		for _, policy := range e.Order {
			row = append(row, outcome(f.Policies[policy]))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func outcome(w evaluate.Walk) string {
	switch {
	case w.Solved:
		return "solved"
	case w.Rescues == 0:
		return "gap " + short(w.Gap)
	case w.Gap <= evaluate.SolvedGap:
		return counted(w.Rescues, "rescue")
	}
	return fmt.Sprintf("gap %s, %s", short(w.Gap), counted(w.Rescues, "rescue"))
}

// walksOn counts the problems, and the walks too if they took turns on so many of the user's own.
func walksOn(walks, own int, noun string) string {
	if own == 0 || own >= walks {
		return counted(walks, noun)
	}
	return counted(walks, "walk") + " on " + counted(own, noun)
}

// walked says how many problems were walked, and which.
func walked(e *evaluation.Evaluation) string {
	count, skipped := e.OwnProblems()
	if count+skipped == 0 {
		return fmt.Sprintf("%s (%s)", counted(e.Problems, "fresh problem"), evaluation.Describe(e.Request.Generator))
	}
	noun := "file"
	if e.Instances != nil {
		noun = "instance"
	}
	text := walksOn(e.Problems, count, noun)
	if skipped > 0 {
		text += fmt.Sprintf(" (and %d skipped)", skipped)
	}
	return text
}

// EvalSummary says in two sentences what was evaluated on what.
func EvalSummary(e *evaluation.Evaluation) (model, problems string) {
	r := e.Request
	summary := "an outside program"
	if r.Model != nil {
		summary = r.Model.Summary()
	}
	model = fmt.Sprintf("%s: %s, on the field %v", r.ModelName, summary, e.Field)
	if e.Looks > 0 {
		model += fmt.Sprintf(", with up to %s in a step", counted(e.Looks, "look"))
	}
	if e.Planes != nil && !*e.Planes {
		model += ", without its reader of planes"
	}
	model += "."
	problems = walked(e)
	rescue := "no rescue"
	if r.Rescue {
		rescue = "exact rescues"
	}
	return model, fmt.Sprintf("%s, %s decoding, %s.", problems, cmp.Or(r.Decoding, surface.Faces), rescue)
}
