package evaluate

import "github.com/surfmove/surfmove/internal/numeric/interval"

// Difference is the policy's figure minus another's. Both walked the same problems, so its 95%
// intervals are paired, and narrower than those of the two figures suggest.
type Difference struct {
	Solved   float64    `json:"solved"`
	SolvedCI [2]float64 `json:"solved_ci"`
	// Wins counts the problems that only the policy solved, and Losses those that only the other did.
	Wins   int `json:"wins"`
	Losses int `json:"losses"`
	// CosineMeanCI takes the problems as independent, but not the points of one path.
	CosineMean   float64    `json:"cosine_mean"`
	CosineMeanCI [2]float64 `json:"cosine_mean_ci"`
}

// pairGroups is how many parts the problems are dealt into, so that memory stays bounded.
const pairGroups = 100

// pairTally adds up the differences between two policies' walks.
type pairTally struct {
	walks, wins, losses int
	// withPoints counts the problems whose start is not optimal. cosines and points are their sums by group.
	withPoints      int
	cosines, points [pairGroups]float64
}

func (t *pairTally) add(own, other *Walk) {
	t.walks++
	count(&t.wins, own.Solved && !other.Solved)
	count(&t.losses, other.Solved && !own.Solved)
	group := t.withPoints % pairGroups
	count(&t.withPoints, len(own.Cosines) > 0)
	for i, c := range own.Cosines {
		t.cosines[group] += c.Value - other.Cosines[i].Value
		t.points[group]++
	}
}

func (t *pairTally) difference() Difference {
	solved := interval.PairedShare(t.wins, t.losses, t.walks)
	d := Difference{
		Solved: solved.Value, SolvedCI: [2]float64{solved.Low, solved.High}, Wins: t.wins, Losses: t.losses,
		CosineMeanCI: [2]float64{-2, 2}, // all that fewer than two problems can tell
	}
	if groups := min(t.withPoints, pairGroups); groups > 0 {
		cosine := interval.Crossed([][]float64{t.cosines[:groups]}, t.points[:groups])
		d.CosineMean = cosine.Value
		if groups > 1 {
			d.CosineMeanCI = [2]float64{max(cosine.Low, -2), min(cosine.High, 2)}
		}
	}
	return d
}
