package study

import (
	"slices"

	"github.com/surfmove/surfmove/internal/interval"
)

// Replicates are the outcomes of one design, one for each seed.
type Replicates []*Outcome

func Replicate(outcomes []*Outcome) (designs []Replicates) {
	for i, o := range outcomes {
		if i == 0 || o.Design != outcomes[i-1].Design {
			designs = append(designs, nil)
		}
		designs[len(designs)-1] = append(designs[len(designs)-1], o)
	}
	return designs
}

// A Measure picks one of a profile's sums.
type Measure func(*Profile) *sums

func SolvedSums(p *Profile) *sums  { return &p.Solved }
func CosineSums(p *Profile) *sums  { return &p.Cosine }
func SingleSums(p *Profile) *sums  { return &p.Single }
func SeveralSums(p *Profile) *sums { return &p.Several }

// Estimate covers the variation between problems and between seeds.
func (r Replicates) Estimate(of Measure) interval.Estimate {
	e := r.Minus(nil, of)
	e.High = min(e.High, 1)
	return e
}

// Solved is never surer than a count of its problems can be, as it would seem at 0% and 100%.
func (r Replicates) Solved() interval.Estimate {
	e := r.Estimate(SolvedSums)
	e.Low = max(0, min(e.Low, r.Mean(func(o *Outcome) float64 { return o.Network().SolvedCI[0] })))
	e.High = max(e.High, r.Mean(func(o *Outcome) float64 { return o.Network().SolvedCI[1] }))
	return e
}

// Minus estimates the difference from a design of the same dimension, paired by problem and seed.
func (r Replicates) Minus(other Replicates, of Measure) interval.Estimate {
	totals := make([][]float64, len(r))
	for seed, o := range r {
		totals[seed] = slices.Clone(of(&o.Profile).Totals[:])
		for g := 0; other != nil && g < groups; g++ {
			totals[seed][g] -= of(&other[seed].Profile).Totals[g]
		}
	}
	return interval.Crossed(totals, of(&r[0].Profile).Counts[:])
}

func (r Replicates) Mean(value func(*Outcome) float64) (mean float64) {
	for _, o := range r {
		mean += value(o) / float64(len(r))
	}
	return mean
}
