package evaluate

import (
	"time"

	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Figures sum up one policy's walks. All are finite. [Walk] defines the terms.
type Figures struct {
	// Solved is the share of walks that reached the optimum unaided, and SolvedCI its 95% Wilson interval.
	Solved   float64    `json:"solved"`
	SolvedCI [2]float64 `json:"solved_ci"`
	// The gap's quantiles are by nearest rank, and at most 0.1% too high.
	GapMedian float64 `json:"gap_median"`
	GapP99    float64 `json:"gap_p99"`
	GapMax    float64 `json:"gap_max"`
	// PathMatch is a share of the walks, and PathDeviation a mean over them.
	PathMatch     float64 `json:"path_match"`
	PathDeviation float64 `json:"path_deviation"`
	// StepsRatio is the steps of all walks over those of the exact walks.
	StepsRatio float64 `json:"steps_ratio"`
	// CosineMean is over the points of all exact paths, and 0 if every start was optimal.
	// CosineByActive splits it by the number of active rows.
	CosineMean     float64         `json:"cosine_mean"`
	CosineByActive map[int]float64 `json:"cosine_by_active"`
	// Rescues counts the exact steps in all walks.
	Rescues int `json:"rescues"`
	// Rescued is nil unless rescue was on.
	Rescued *Rescued `json:"rescued,omitempty"`
	// Stops counts the walks by why they ended.
	Stops map[surface.Stop]int `json:"stops"`
	// MicrosPerStep is the time of all walks over the points that they visited: to ask the policy,
	// decode its advice and move, on one thread.
	MicrosPerStep float64 `json:"micros_per_step"`
	// PixelsPerStep is the mean number of image values read at a point, those of its looks included,
	// and LooksPerStep the mean number of looks. Both are 0 for a policy that reads no image.
	PixelsPerStep float64 `json:"pixels_per_step"`
	LooksPerStep  float64 `json:"looks_per_step"`
}

// Rescued tells what a policy and the exact solver did together.
type Rescued struct {
	// Walks counts the walks with a rescue.
	Walks int `json:"walks"`
	// Solved is the share of all walks that reached the optimum, rescued or not.
	Solved float64 `json:"solved"`
}

// tally adds up walks in bounded memory.
type tally struct {
	walks, solved, reached, matched int
	steps, rescues, rescued         int
	pixels, looks                   int
	deviation                       float64
	elapsed                         time.Duration
	stops                           map[surface.Stop]int
	gaps                            interval.Histogram
	cosines                         []sum // by the number of active rows
}

type sum struct {
	count int
	total float64
}

func count(n *int, condition bool) {
	if condition {
		*n++
	}
}

func (t *tally) add(w *Walk) {
	if t.walks == 0 {
		t.stops = map[surface.Stop]int{}
	}
	t.walks++
	count(&t.solved, w.Solved)
	count(&t.reached, w.Gap <= SolvedGap)
	count(&t.matched, w.PathMatch)
	count(&t.rescued, w.Rescues > 0)
	t.steps += w.Steps
	t.rescues += w.Rescues
	t.pixels += w.Pixels
	t.looks += w.Looks
	t.deviation += w.PathDeviation
	t.elapsed += w.elapsed
	t.stops[w.Stop]++
	t.gaps.Add(w.Gap)
	for _, c := range w.Cosines {
		for len(t.cosines) <= c.Active {
			t.cosines = append(t.cosines, sum{})
		}
		t.cosines[c.Active].count++
		t.cosines[c.Active].total += c.Value
	}
}

func (t *tally) figures(exactSteps int, rescue bool) Figures {
	walks, points := float64(t.walks), float64(t.steps+t.walks)
	solved := interval.Share(t.solved, t.walks)
	f := Figures{
		Solved: solved.Value, SolvedCI: [2]float64{solved.Low, solved.High},
		GapMedian: t.gaps.Percentile(50), GapP99: t.gaps.Percentile(99), GapMax: t.gaps.Percentile(100),
		PathMatch: float64(t.matched) / walks, PathDeviation: t.deviation / walks,
		StepsRatio: 1, CosineByActive: map[int]float64{},
		Rescues: t.rescues, Stops: t.stops,
		MicrosPerStep: 1e6 * t.elapsed.Seconds() / points,
		PixelsPerStep: float64(t.pixels) / points, LooksPerStep: float64(t.looks) / points,
	}
	if exactSteps > 0 {
		f.StepsRatio = float64(t.steps) / float64(exactSteps)
	}
	var all sum
	for active, s := range t.cosines {
		if s.count > 0 {
			all = sum{all.count + s.count, all.total + s.total}
			f.CosineByActive[active] = s.total / float64(s.count)
			f.CosineMean = all.total / float64(all.count)
		}
	}
	if rescue {
		f.Rescued = &Rescued{t.rescued, float64(t.reached) / walks}
	}
	return f
}
