package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/surface"
)

// leadSentence sets what a network solves beside its best control. lead is the paired difference.
func leadSentence(subject, problems string, solved float64, control string, controlSolved float64, lead interval.Estimate) string {
	verdict := "which does not tell them apart"
	if lead.Low > 0 {
		verdict = "so the network is ahead"
	} else if lead.High < 0 {
		verdict = "so the network is behind"
	}
	return fmt.Sprintf("%s solves %s of %s and %s, the best control that sees no more than it does, solves %s: a difference of %s points (95%% interval %s), %s.",
		subject, percent(solved), problems, control, percent(controlSolved), points(lead.Value), pointSpan(lead.Low, lead.High), verdict)
}

// points writes a difference of shares. It takes more digits where one would hide the sign.
func points(difference float64) string {
	if difference == 0 {
		return "0.0"
	}
	return fmt.Sprintf("%+.*f", min(max(1, int(math.Ceil(-math.Log10(200*math.Abs(difference))))), 4), 100*difference)
}

func pointSpan(low, high float64) string { return points(low) + " to " + points(high) }

// EvalLead is the answer of an evaluation, in one sentence.
func EvalLead(e *evaluation.Evaluation) string {
	own, _ := e.OwnProblems()
	d, problems := e.Differences[e.BestControl], walksOn(e.Problems, own, "problem")
	if e.Rescue {
		problems += " unaided"
	}
	return leadSentence("The network", problems, e.Policies[evaluation.Network].Solved, e.BestControl, e.Policies[e.BestControl].Solved,
		interval.Estimate{Value: d.Solved, Low: d.SolvedCI[0], High: d.SolvedCI[1]})
}

// ShortTable has a row for each policy: the network, its fair controls from the best, and the others.
func ShortTable(e *evaluation.Evaluation) *Table {
	table := &Table{}
	for _, name := range evaluation.Distinct(slices.Concat(e.Order[:1], e.FairControls, e.Order)) {
		var r record
		f, sees := e.Policies[name], "more"
		d, other := e.Differences[name]
		if slices.Contains(e.FairControls, name) {
			sees = "no more"
		}
		_, notControl := evaluate.FindControl(name)
		r.text("", name)
		r.textIf(notControl == nil, "sees", sees)
		r.text("solved", percent(f.Solved))
		r.text("95% interval", span(f.SolvedCI[0], f.SolvedCI[1]))
		r.textIf(other, "network's lead", points(d.Solved))
		if e.Rescue {
			r.text("with rescue", percent(f.Rescued.Solved))
		}
		r.text("mean cosine", fixed(f.CosineMean, 4))
		r.text("µs per step", fixed(f.MicrosPerStep, 2))
		table.add(r)
	}
	return table
}

// EvalNotes says what the short table's figures owe to fixed rules.
func EvalNotes(e *evaluation.Evaluation) (notes []string) {
	var others []string
	for _, decoding := range surface.Decodings() {
		if f, has := e.Decodings[decoding]; has && decoding != e.Decoding {
			others = append(others, fmt.Sprintf("%s with %s", percent(f.Solved), decoding))
		}
	}
	if others != nil {
		notes = append(notes, fmt.Sprintf("The decoding is a fixed rule. In place of %s, the network solves %s.", e.Decoding, english.WordSeries(others, "and")))
	}
	if e.GivesScores() {
		notes = append(notes, scoresText)
	}
	if e.FISTA > 0 {
		notes = append(notes, fmt.Sprintf("fista takes %s.", counted(e.FISTA, "iteration")))
	}
	return notes
}

// SweepLead is the answer of a sweep: how its networks stand to their best controls. It is empty without networks.
func SweepLead(outcomes []*sweep.Outcome) string { return leadOfCells(summaries(outcomes)) }

func leadOfCells(designs []sweep.Summary) string {
	networks := where(designs, sweep.Summary.HasNetwork)
	if len(networks) == 0 {
		return ""
	}
	ahead, behind := 0, 0
	for _, d := range networks {
		_, lead := d.Runs.Lead()
		if lead.Low > 0 {
			ahead++
		} else if lead.High < 0 {
			behind++
		}
	}
	best := slices.MaxFunc(networks, func(a, b sweep.Summary) int { return cmp.Compare(a.Solved.Value, b.Solved.Value) })
	control, lead := best.Runs.Lead()
	subject, tally := "The network", ""
	if len(networks) > 1 {
		subject = fmt.Sprintf("The network that solves most (%v)", best.Design)
		tally = fmt.Sprintf(" Of %s with a network, it is ahead of the best such control in %d, behind it in %d, and not told apart from it in %d.",
			counted(len(networks), "cell"), ahead, behind, len(networks)-ahead-behind)
	}
	return leadSentence(subject, walksOn(best.Runs[0].Problems, best.Runs[0].OwnProblems, "problem"), best.Solved.Value, control, best.Controls[control], lead) + tally
}
