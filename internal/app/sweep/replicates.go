package sweep

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// Replicates are the outcomes of one design, one for each seed.
type Replicates []*Outcome

// Replicate groups outcomes that are in the order of a sweep's cells.
func Replicate(outcomes []*Outcome) (designs []Replicates) {
	for i, o := range outcomes {
		if i == 0 || o.Design != outcomes[i-1].Design {
			designs = append(designs, nil)
		}
		designs[len(designs)-1] = append(designs[len(designs)-1], o)
	}
	for i, r := range designs {
		designs[i] = r.withSharedPolicies()
	}
	return designs
}

// withSharedPolicies leaves out a control that only some of the seeds have, from an earlier command
// that asked for it. It would count as 0 in the others.
func (r Replicates) withSharedPolicies() (shared Replicates) {
	for _, o := range r {
		own := *o
		own.Policies = maps.Clone(o.Policies)
		maps.DeleteFunc(own.Policies, func(name string, _ evaluate.Figures) bool {
			return slices.ContainsFunc(r, func(other *Outcome) bool {
				_, has := other.Policies[name]
				return !has
			})
		})
		shared = append(shared, &own)
	}
	return shared
}

// A Measure picks one of a profile's sums.
type Measure func(*evaluation.Profile) *evaluation.Sums

// The measures of a network.
var (
	SolvedSums  Measure = func(p *evaluation.Profile) *evaluation.Sums { return &p.Solved }
	CosineSums  Measure = func(p *evaluation.Profile) *evaluation.Sums { return &p.Cosine }
	SingleSums  Measure = func(p *evaluation.Profile) *evaluation.Sums { return &p.Single }
	SeveralSums Measure = func(p *evaluation.Profile) *evaluation.Sums { return &p.Several }
)

var unknown = interval.Estimate{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}

// Estimate covers the variation between problems and between seeds. It is NaN without a network.
func (r Replicates) Estimate(of Measure) interval.Estimate {
	e := r.Minus(nil, of)
	e.Low, e.High = max(e.Low, -1), min(e.High, 1)
	return e
}

// Solved is the share of problems that the networks solve. With one seed its interval is the
// evaluation's own. With more it is never narrower than theirs, as it would seem at 0% and 100%.
func (r Replicates) Solved() interval.Estimate {
	if !r[0].HasNetwork() {
		return unknown
	}
	own := r.meanOf(func(o *Outcome) (float64, [2]float64) { return o.Network().Solved, o.Network().SolvedCI })
	if len(r) > 1 {
		crossed := r.Estimate(SolvedSums)
		own.Low, own.High = max(0, min(own.Low, crossed.Low)), max(own.High, crossed.High)
	}
	return own
}

// Minus estimates the difference from a design of the same dimension, paired by problem and seed.
func (r Replicates) Minus(other Replicates, of Measure) interval.Estimate {
	if !r[0].HasNetwork() {
		return unknown
	}
	totals := make([][]float64, len(r))
	for seed, o := range r {
		totals[seed] = slices.Clone(of(&o.Profile).Totals[:])
		for g := 0; other != nil && g < len(totals[seed]); g++ {
			totals[seed][g] -= of(&other[seed].Profile).Totals[g]
		}
	}
	return interval.Crossed(totals, of(&r[0].Profile).Counts[:])
}

// Mean is over the seeds.
func (r Replicates) Mean(value func(*Outcome) float64) (mean float64) {
	for _, o := range r {
		mean += value(o)
	}
	return mean / float64(len(r))
}

// meanOf returns the means of a figure and of the ends of its interval.
func (r Replicates) meanOf(figure func(*Outcome) (value float64, ci [2]float64)) (sum interval.Estimate) {
	for _, o := range r {
		value, ci := figure(o)
		sum = interval.Estimate{Value: sum.Value + value, Low: sum.Low + ci[0], High: sum.High + ci[1]}
	}
	seeds := float64(len(r))
	return interval.Estimate{Value: sum.Value / seeds, Low: sum.Low / seeds, High: sum.High / seeds}
}

// Curve is the mean of the learning curves, or nil if the sweep did not train the design.
func (r Replicates) Curve() []net.Epoch {
	curve := slices.Clone(r[0].Curve)
	for i := range curve {
		curve[i].ValidationCosine = r.Mean(func(o *Outcome) float64 {
			if i >= len(o.Curve) {
				return math.NaN()
			}
			return o.Curve[i].ValidationCosine
		})
	}
	return curve
}

// Lead returns the best of the controls that see no more than the design's networks, and how many more
// problems those solve. Its interval is paired by problem, and covers the seeds as that of Solved does.
func (r Replicates) Lead() (control string, lead interval.Estimate) {
	var fair []string
	for _, o := range r {
		fair = append(fair, o.FairControls...)
	}
	solved := func(name string) float64 { return r.Mean(func(o *Outcome) float64 { return o.Policies[name].Solved }) }
	fair = slices.DeleteFunc(fair, func(name string) bool {
		_, shared := r[0].Policies[name]
		return !shared
	})
	if !r[0].HasNetwork() || len(fair) == 0 {
		return "", unknown
	}
	control = slices.MaxFunc(fair, func(a, b string) int { return cmp.Compare(solved(a), solved(b)) })
	lead = r.meanOf(func(o *Outcome) (float64, [2]float64) {
		return o.Differences[control].Solved, o.Differences[control].SolvedCI
	})
	if len(r) > 1 {
		totals := make([][]float64, len(r))
		for seed, o := range r {
			totals[seed] = slices.Clone(o.Profile.Solved.Totals[:])
			for g, count := range o.Profile.SolvedBy[control] {
				totals[seed][g] -= float64(count)
			}
		}
		crossed := interval.Crossed(totals, r[0].Profile.Solved.Counts[:])
		lead.Low, lead.High = max(-1, min(lead.Low, crossed.Low)), min(1, max(lead.High, crossed.High))
	}
	return control, lead
}

// Summary is what both a sweep's cells and its results file tell of a design: means over the seeds.
type Summary struct {
	Design
	// Pixels is the number of values that a step reads, its looks included.
	Pixels float64
	// Solved is NaN without a network.
	Solved interval.Estimate
	// Controls holds the share that each solves, by name.
	Controls map[string]float64
	// Runs is nil for a design from a results file.
	Runs Replicates
}

// Summary sums up the design.
func (r Replicates) Summary() Summary {
	s := Summary{Design: r[0].Design, Solved: r.Solved(), Controls: map[string]float64{}, Runs: r}
	s.Pixels = r.Mean(func(o *Outcome) float64 { return o.Reader().PixelsPerStep })
	for name := range r[0].Policies {
		if name != evaluation.Network {
			s.Controls[name] = r.Mean(func(o *Outcome) float64 { return o.Policies[name].Solved })
		}
	}
	return s
}
