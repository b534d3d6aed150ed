package interval

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestShare(t *testing.T) {
	for _, c := range []struct {
		hits, trials int
		low, high    float64
	}{{50, 100, 0.4038, 0.5962}, {0, 20, 0, 0.1611}, {20, 20, 0.8389, 1}, {1, 1, 0.2065, 1}} {
		if e := Share(c.hits, c.trials); math.Abs(e.Low-c.low) > 1e-4 || math.Abs(e.High-c.high) > 1e-4 {
			t.Errorf("%d of %d: %v, want %v to %v", c.hits, c.trials, e, c.low, c.high)
		}
	}
}

func TestCrossedCoversTheMean(t *testing.T) {
	const trials, mean = 1000, 0.7
	for _, c := range []struct {
		runs             int
		runSD, problemSD float64
	}{{1, 0, 1}, {3, 0, 1}, {3, 1, 0}, {3, 0.1, 1}} {
		rng, covered := rand.New(rand.NewPCG(1, 2)), 0
		for range trials {
			counts, totals := make([]float64, 50), make([][]float64, c.runs)
			effects := make([]float64, len(counts))
			for g := range counts {
				counts[g], effects[g] = float64(1+rng.IntN(4)), c.problemSD*rng.NormFloat64()
			}
			for r := range totals {
				effect := c.runSD * rng.NormFloat64()
				for g := range counts {
					totals[r] = append(totals[r], counts[g]*(mean+effect+effects[g]))
				}
			}
			if e := Crossed(totals, counts); e.Low <= mean && mean <= e.High {
				covered++
			}
		}
		if covered < 925 || covered > 975 {
			t.Errorf("%+v: %d of %d intervals hold the mean, want about 95%%", c, covered, trials)
		}
	}
}

func TestPairedShareCoversTheTrueDifference(t *testing.T) {
	const trials, repeats, onlyFirst, onlySecond = 100, 4000, 0.08, 0.02
	rng, covered := rand.New(rand.NewPCG(1, 2)), 0.0
	for range repeats {
		var first, second int
		for range trials {
			if u := rng.Float64(); u < onlyFirst {
				first++
			} else if u < onlyFirst+onlySecond {
				second++
			}
		}
		if e := PairedShare(first, second, trials); e.Low <= onlyFirst-onlySecond && onlyFirst-onlySecond <= e.High {
			covered += 1.0 / repeats
		}
	}
	if covered < 0.94 || covered > 0.98 {
		t.Errorf("the interval covers %v", covered)
	}
}
