package evaluation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/version"
)

// The starts that are set beside that of the [Network].
const (
	// Cold knows nothing of the answer.
	Cold = "cold"
	// Last goes on from the optimum of the instance before.
	Last = "last"
	// Usual jumps to the limits that bound most often in training.
	Usual = "usual"
	// Nearest jumps to the limits of the nearest training instance.
	Nearest = "nearest"
	// UntrainedStart jumps by the network's first weights.
	UntrainedStart = "untrained"
)

// turnInstances is how many instances a start solves in its turn. Short turns share the machine's
// changes of speed out evenly, and long ones leave each start its own data in the cache. The
// first solve of a turn finds none there, so those must be well under the 1% that set the 99th percentile.
const turnInstances = 250

// A StartsRequest asks how fast a model of the field whole solves instances of its LP.
type StartsRequest struct {
	Model     *net.Model
	ModelName string
	// Set holds instances of the model's LP, of which the first Problems are solved.
	Set      problems.Set
	Problems int
	// Like, unless nil, holds the training instances for the start Nearest.
	Like *dataset.Dataset
	// Fewer adds starts like Nearest that search only so many of them, and so more quickly.
	Fewer []int
	// Progress, unless nil, is told of instances that all starts have solved.
	Progress func(instances int)
}

// Starts compares the network's start with the others.
type Starts struct {
	Program version.Program `json:"program"`
	// Model is the model's name, and Digest tells its contents.
	Model    string `json:"model"`
	Digest   string `json:"model_digest"`
	Network  string `json:"network"`
	LP       string `json:"lp"`
	Dim      int    `json:"dim"`
	Problems int    `json:"problems"`
	// Order lists the keys of Policies, the network first.
	Order    []string          `json:"-"`
	Policies map[string]*Start `json:"policies"`
	// BestControl has the lowest median of cold, last and usual. Speedup is that median over the network's.
	BestControl string  `json:"best_control"`
	Speedup     float64 `json:"speedup"`
	// TrainingSeconds estimates what labelling and training take on one thread of this machine.
	TrainingSeconds float64 `json:"training_seconds"`
	// PaysBackAfter is the number of solves that save as much, by the means. It is nil for never.
	PaysBackAfter *int64 `json:"pays_back_after"`
}

// CompareStarts solves the instances from every start, on one thread.
func CompareStarts(ctx context.Context, r StartsRequest) (*Starts, error) {
	info := r.Model.Info()
	s := &Starts{Model: r.ModelName, Network: r.Model.Summary(), Problems: min(r.Problems, r.Set.Len()), Policies: map[string]*Start{}}
	s.Program, s.Digest = version.Running(), r.Model.Digest()
	if s.Problems < 1 {
		return nil, errors.New("there is no instance to solve")
	}
	if err := s.addStarts(ctx, r); err != nil {
		return nil, err
	}
	s.LP, s.Dim = info.Jump.Name, s.Policies[Cold].tracker.Dim()
	for first := 0; first < s.Problems; first += turnInstances {
		var turn []*lp.Problem
		for i := first; i < min(first+turnInstances, s.Problems); i++ {
			p, err := r.Set.Problem(i)
			if err != nil {
				return nil, err
			}
			if err := info.Jump.Check(p); err != nil {
				return nil, fmt.Errorf("%s: the model learned from %w", r.Set.Name(i), err)
			}
			turn = append(turn, p)
		}
		for _, name := range s.Order {
			for i, p := range turn {
				if err := s.Policies[name].solve(ctx, p); err != nil {
					return nil, fmt.Errorf("%s, from the start %s: %w", r.Set.Name(first+i), name, err)
				}
			}
		}
		if r.Progress != nil {
			r.Progress(len(turn))
		}
	}
	for _, start := range s.Policies {
		start.sumUp(s.Policies[Cold])
	}
	return s, s.weigh(r.Model)
}

// addStarts gives each start a tracker that has solved the base problem, so that no first solve is timed.
func (s *Starts) addStarts(ctx context.Context, r StartsRequest) error {
	base, err := r.Set.Problem(0)
	if err != nil {
		return err
	}
	if instances, ok := r.Set.(*problems.Instances); ok {
		base = instances.Shape()
	}
	if _, _, err := r.Model.NewScorer(base); err != nil {
		return fmt.Errorf("%s: %w", r.ModelName, err)
	}
	untrained, err := r.Model.Untrained()
	if err != nil {
		return err
	}
	j := (*nn.Jump)(r.Model.Info().Jump)
	add := func(name string, options alfamove.Options, prepare func(*alfamove.Tracker) error) {
		s.Order, s.Policies[name] = append(s.Order, name), &Start{options: options, prepare: prepare, scratch: base.Clone(), Statuses: map[alfamove.Status]int{}}
	}
	add(Network, alfamove.Options{Policy: r.Model}, nil)
	add(Cold, alfamove.Options{}, func(t *alfamove.Tracker) error {
		t.Reset()
		return nil
	})
	add(Last, alfamove.Options{}, nil)
	usual, odds := usualSides(j, r.Model.Field().Dim)
	add(Usual, alfamove.Options{}, func(t *alfamove.Tracker) error { return t.Jump(usual, odds) })
	add(UntrainedStart, alfamove.Options{Policy: untrained}, nil)
	for i := 0; r.Like != nil && i <= len(r.Fewer); i++ {
		name, count := Nearest, r.Like.Pairs()
		if i > 0 {
			name, count = fmt.Sprint(Nearest, " of ", r.Fewer[i-1]), min(count, int64(r.Fewer[i-1]))
		}
		search, err := newNearest(ctx, j, r.Like, count)
		if err != nil {
			return fmt.Errorf("the start %s: %w", name, err)
		}
		var sides []int
		add(name, alfamove.Options{}, func(t *alfamove.Tracker) error {
			sides = search.appendSides(sides[:0], t.Problem())
			return t.Jump(sides, nil)
		})
	}
	for _, start := range s.Policies {
		if err := start.begin(ctx); err != nil {
			return err
		}
	}
	return nil
}

// usualSides lists the sides that bound in training, with the log-odds that they did. A jump makes use
// of such scores, and the network must not get the credit for that.
func usualSides(j *nn.Jump, dim int) (sides []int, scores []float32) {
	instances := max(j.Instances(dim), float64(slices.Max(j.Counts)))
	for i, limit := range j.Limits {
		count := float64(j.Counts[i])
		sides, scores = append(sides, j.Side(limit)), append(scores, float32(math.Log((count+0.5)/(instances-count+0.5))))
	}
	return sides, scores
}
