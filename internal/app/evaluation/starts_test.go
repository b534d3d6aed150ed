package evaluation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
)

func TestNearestFindsTheNearest(t *testing.T) {
	const count, dim = 1000, 3
	rng, points, instances := rand.New(rand.NewPCG(1, 2)), make([]float32, count*dim), make([]int, count)
	j := &nn.Jump{Inputs: []int{0, 1, 2}, Mean: make([]float32, dim), Scale: []float32{1, 1, 1}}
	j.Numbers = []lp.Number{{Index: 0}, {Index: 1}, {Index: 2}}
	n := &nearest{inputs: j.NewReader(), cpu: nn.InferenceCPU(), query: make([]float32, dim), products: make([]float32, leafSize), sides: dataset.ListsOf[int32]{Offsets: []int32{0}}}
	for i := range points {
		points[i] = float32(rng.NormFloat64())
	}
	for i := range instances {
		instances[i], n.sides.Values, n.sides.Offsets = i, append(n.sides.Values, int32(i)), append(n.sides.Offsets, int32(i+1))
	}
	n.root = newCell(points, dim, instances, 0)
	for range 200 {
		p, distances := &lp.Problem{Columns: make([]lp.Column, dim)}, make([]float64, count)
		for axis := range dim {
			p.Columns[axis].Cost = rng.NormFloat64()
			for i := range distances {
				gap := p.Columns[axis].Cost - float64(points[i*dim+axis])
				distances[i] += gap * gap
			}
		}
		if got := distances[n.appendSides(nil, p)[0]]; got > slices.Min(distances)+1e-5 {
			t.Fatalf("it finds the squared distance %g, and the least is %g", got, slices.Min(distances))
		}
	}
}

func TestPayBackIsAgainstTheBestMean(t *testing.T) {
	weighed := func(networkMean float64) *Starts {
		s := &Starts{TrainingSeconds: 2, Policies: map[string]*Start{
			Network: {MicrosMedian: 10, MicrosMean: networkMean}, Cold: {MicrosMedian: 90, MicrosMean: 90},
			Last: {MicrosMedian: 20, MicrosMean: 50}, Usual: {MicrosMedian: 30, MicrosMean: 35},
		}}
		s.compare()
		return s
	}
	if s := weighed(15); s.BestControl != Last || s.Speedup != 2 || s.PaysBackAfter == nil || *s.PaysBackAfter != 100_000 {
		t.Errorf("the comparison is %+v", s)
	}
	if s := weighed(36); s.PaysBackAfter != nil {
		t.Errorf("a slower mean pays back after %d solves", *s.PaysBackAfter)
	}
}

func TestTheUsualStartGetsLogOddsAsTheNetworkDoes(t *testing.T) {
	j := &nn.Jump{Limits: []lp.Number{{Kind: lp.LowerBound}, {Kind: lp.UpperBound, Index: 1}, {Kind: lp.UpperSide}, {Kind: lp.LowerSide}}, Counts: []int64{1000, 500, 100, 400}}
	j.Columns = 2
	sides, scores := usualSides(j, 2)
	near := func(got, want float32) bool { return math.Abs(float64(got-want)) < 0.01 }
	if !slices.Equal(sides, []int{1, 2, 4, 5}) || !slices.EqualFunc(scores, []float32{7.6, 0, -2.19, -0.41}, near) {
		t.Errorf("the sides %v have the scores %v", sides, scores)
	}
}
