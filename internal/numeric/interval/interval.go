// Package interval gives estimates with their 95% confidence intervals, and quantiles.
package interval

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// upper is the quantile at which a two-sided 95% interval ends.
const upper = 0.975

// Estimate is a value with its interval.
type Estimate struct{ Value, Low, High float64 }

// Share returns hits/trials with Wilson's interval. trials must be positive.
func Share(hits, trials int) Estimate {
	z := distuv.UnitNormal.Quantile(upper)
	n, p := float64(trials), float64(hits)/float64(trials)
	centre := (p + z*z/(2*n)) / (1 + z*z/n)
	half := z * math.Sqrt(p*(1-p)/n+z*z/(4*n*n)) / (1 + z*z/n)
	e := Estimate{p, centre - half, centre + half}
	if hits == 0 {
		e.Low = 0
	}
	if hits == trials {
		e.High = 1
	}
	return e
}

// PairedShare returns the difference of two shares that were measured on the same trials, from the
// trials that only the first hit and those that only the second hit. The interval is that of Bonett
// and Price (2012): Wald's, after one more trial of each of those kinds. trials must be positive.
func PairedShare(onlyFirst, onlySecond, trials int) Estimate {
	n := float64(trials + 2)
	first, second := float64(onlyFirst+1)/n, float64(onlySecond+1)/n
	centre := first - second
	half := distuv.UnitNormal.Quantile(upper) * math.Sqrt((first+second-centre*centre)/n)
	return Estimate{float64(onlyFirst-onlySecond) / float64(trials), max(centre-half, -1), min(centre+half, 1)}
}

// Crossed estimates a mean from runs that were all measured on the same groups of problems:
// totals[r][g] is the sum of run r's values over group g, and counts[g] the number of those values.
// The variance has a part from the groups, by the delta method, and one from the runs, if there are
// several. Their degrees of freedom are joined by the Welch–Satterthwaite formula. With no values
// it returns NaNs.
func Crossed(totals [][]float64, counts []float64) Estimate {
	runs, groups, size := float64(len(totals)), float64(len(counts)), 0.0
	for _, c := range counts {
		size += c
	}
	byRun, byGroup := make([]float64, len(totals)), make([]float64, len(counts))
	for r, run := range totals {
		for g, total := range run {
			byRun[r] += total / size
			byGroup[g] += total / runs
		}
	}
	mean := stat.Mean(byRun, nil)
	variance, spread := 0.0, 0.0
	add := func(part, freedom float64) {
		variance += part
		spread += part * part / freedom
	}
	if runs > 1 {
		add(stat.Variance(byRun, nil)/runs, runs-1)
	}
	if groups > 1 {
		for g, c := range counts {
			byGroup[g] -= mean * c
		}
		add(stat.Variance(byGroup, nil)*groups/(size*size), groups-1)
	}
	half := 0.0
	if spread > 0 {
		half = distuv.StudentsT{Sigma: math.Sqrt(variance), Nu: variance * variance / spread}.Quantile(upper)
	}
	return Estimate{mean, mean - half, mean + half}
}
