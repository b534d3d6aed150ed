package evaluation

import (
	"math"

	"github.com/surfmove/surfmove/pkg/evaluate"
)

const (
	// groups is how many parts the problems are dealt into. Sums by group give intervals, and
	// paired ones between cells, without a record of every walk.
	groups = 100
	// GapLevels is the number of levels at which the gap's distribution is kept.
	GapLevels = 25
)

// GapLevel runs from SolvedGap to 1, evenly in the logarithm.
var GapLevel = func() (levels [GapLevels]float64) {
	for i := range levels {
		levels[i] = math.Pow(evaluate.SolvedGap, 1-float64(i)/(GapLevels-1))
	}
	return levels
}()

// Profile is what reports need of an evaluation beyond its figures.
type Profile struct {
	// GapsWithin counts each policy's walks whose gap is at most each level.
	GapsWithin map[string][]int `json:"gaps_within"`
	// SolvedBy counts the problems that each policy solved, by group.
	SolvedBy map[string]*[groups]int `json:"solved_by"`
	// The network's successes, its cosines, and those at one active row and at several.
	Solved  Sums `json:"solved"`
	Cosine  Sums `json:"cosine"`
	Single  Sums `json:"cosine_single"`
	Several Sums `json:"cosine_several"`

	first firstWalks
}

// Sums holds the total and the number of some values, by group.
type Sums struct {
	Totals [groups]float64 `json:"totals"`
	Counts [groups]float64 `json:"counts"`
}

// Add counts the value of a problem.
func (s *Sums) Add(problem int, value float64) {
	s.Totals[problem%groups] += value
	s.Counts[problem%groups]++
}

func (p *Profile) add(problem int, walks []evaluate.Walk) {
	if p.GapsWithin == nil {
		p.GapsWithin, p.SolvedBy = map[string][]int{}, map[string]*[groups]int{}
		for _, w := range walks {
			p.GapsWithin[w.Policy], p.SolvedBy[w.Policy] = make([]int, GapLevels), new([groups]int)
		}
	}
	for _, w := range walks {
		if w.Solved {
			p.SolvedBy[w.Policy][problem%groups]++
		}
		within := p.GapsWithin[w.Policy]
		for i := GapLevels - 1; i >= 0 && w.Gap <= GapLevel[i]; i-- {
			within[i]++
		}
	}
	if walks[0].Policy != Network {
		return
	}
	p.first.add(problem, walks[0], walks[1]) // the exact walk comes second
	solved := 0.0
	if walks[0].Solved {
		solved = 1
	}
	p.Solved.Add(problem, solved)
	for _, c := range walks[0].Cosines {
		p.Cosine.Add(problem, c.Value)
		if c.Active == 1 {
			p.Single.Add(problem, c.Value)
		} else if c.Active > 1 {
			p.Several.Add(problem, c.Value)
		}
	}
}
