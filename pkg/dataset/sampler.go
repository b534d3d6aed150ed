package dataset

import (
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Sampler makes in memory the pairs that a dataset's files hold, and those that would follow them.
// Use one for each goroutine.
type Sampler struct {
	src      *source
	labeller alfamove.Labeller
	apex     apexLabeller
	whole    wholeLabeller
	instance lp.Instance

	// visit is add, bound once so that a walk allocates nothing. The rest is the walk under way.
	visit   func(*surface.Point, *alfamove.Label) error
	at      visit
	batch   *Batch
	fillers []filler
	size    int
	full    func() error
}

// NewSampler returns a sampler for s, whose Problems does not matter.
func NewSampler(s Settings) (*Sampler, error) {
	src, err := newSource(context.Background(), s, 1)
	if err != nil {
		return nil, err
	}
	return src.newSampler(), nil
}

func (src *source) newSampler() *Sampler {
	s := &Sampler{src: src, at: visit{field: src.field}}
	s.visit = s.add
	if src.Guide != nil {
		s.labeller.Follow = src.Guide.New()
	}
	return s
}

// Append walks a problem, counted from 0, and appends the pair of every point to b. A skipped instance
// has none. After an error, b must be Reset.
func (s *Sampler) Append(b *Batch, problem int) error {
	if problem < 0 {
		return fmt.Errorf("there is no problem %d: they count from 0", problem)
	}
	_, err := s.walk(context.Background(), b, problem, nil)
	if errors.Is(err, ErrSkipped) {
		return nil
	}
	return err
}

// walk calls full, if that is set, to empty b whenever it has grown to a record batch. It reports
// whether the walk reached an optimum.
func (s *Sampler) walk(ctx context.Context, b *Batch, problem int, full func() error) (finished bool, err error) {
	if s.src.whole != nil {
		return true, s.addWhole(ctx, b, problem)
	}
	in, err := s.src.instance(&s.instance, problem)
	if err != nil {
		return false, s.src.problemError(problem, err)
	}
	if b.Len() == 0 {
		s.size = 0
	}
	if b != s.batch {
		s.batch, s.fillers = b, s.fillers[:0]
		for _, c := range s.src.columns {
			s.fillers = append(s.fillers, c.filler(b))
		}
	}
	s.full, s.at.problem = full, problem
	result, err := s.labeller.Walk(ctx, in, s.visit)
	if err != nil {
		return false, s.src.problemError(problem, err)
	}
	return result.Stop == surface.Optimal, nil
}

func (s *Sampler) add(at *surface.Point, label *alfamove.Label) error {
	if s.src.Labeller == Apex && !label.Optimal {
		label = s.apex.at(at)
	}
	s.at.Point, s.at.label = at, label
	for _, fill := range s.fillers {
		added, err := fill(&s.at)
		if err != nil {
			return err
		}
		s.size += added
	}
	if s.full == nil || s.size < batchBytes {
		return nil
	}
	s.size = 0
	return s.full()
}
