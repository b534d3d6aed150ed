package sweep

import (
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
	own := interval.Estimate{
		Value: r.Mean(func(o *Outcome) float64 { return o.Network().Solved }),
		Low:   r.Mean(func(o *Outcome) float64 { return o.Network().SolvedCI[0] }),
		High:  r.Mean(func(o *Outcome) float64 { return o.Network().SolvedCI[1] }),
	}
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

// A training was still improving if its validation error, 1 − cosine, fell over the last third of its
// epochs by more than ImprovingRelTol of itself. The rate falls to zero at the end, so every curve
// flattens there, and the last epoch alone would tell nothing.
const (
	ImprovingRelTol = 0.03
	// improvingAbsTol is a fall in the error too small to change a walk.
	improvingAbsTol = 1e-4
)

// Improving reports whether the design's training was cut short. One epoch shows no end to it, and counts as such.
func (r Replicates) Improving() bool {
	curve := r.Curve()
	if len(curve) < 2 {
		return len(curve) == 1
	}
	last := len(curve) - 1
	before, after := 1-curve[last-max(len(curve)/3, 1)].ValidationCosine, 1-curve[last].ValidationCosine
	return before-after > max(ImprovingRelTol*before, improvingAbsTol)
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
