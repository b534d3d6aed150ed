package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"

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
	instance lp.Instance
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
	s := &Sampler{src: src}
	if src.Guide != nil {
		s.labeller.Follow = src.Guide.New()
	}
	return s
}

// Append walks a problem, counted from 0, and appends the pair of every point to b. After an error,
// b must be Reset.
func (s *Sampler) Append(b *Batch, problem int) error {
	if problem < 0 {
		return fmt.Errorf("there is no problem %d: they count from 0", problem)
	}
	_, err := s.walk(context.Background(), b, problem, nil)
	return err
}

// walk calls full, if that is set, whenever b has grown to a record batch. It reports whether the
// walk reached an optimum.
func (s *Sampler) walk(ctx context.Context, b *Batch, problem int, full func() error) (finished bool, err error) {
	in, err := s.src.instance(&s.instance, problem)
	if err != nil {
		return false, s.src.problemError(problem, err)
	}
	result, err := s.labeller.Walk(ctx, in, func(at *surface.Point, label *alfamove.Label) (err error) {
		b.Image.Values, err = s.src.field.AppendImage(b.Image.Values, &at.View)
		if err != nil {
			return err
		}
		if len(b.Image.Values) > math.MaxInt32 {
			return errors.New("the images do not fit in one batch")
		}
		if s.src.Labeller == Apex && !label.Optimal {
			label = s.apex.at(at)
		}
		n := len(label.Direction)
		b.Image.end()
		b.Direction.add(label.Direction)
		b.Multipliers.add(label.Multipliers)
		b.Problem, b.Step = append(b.Problem, int64(problem)), append(b.Step, int32(at.Step))
		b.Dim, b.Active = append(b.Dim, int32(n)), append(b.Active, int32(len(at.Active)))
		b.Optimal, b.Slope = append(b.Optimal, label.Optimal), append(b.Slope, float32(label.Direction[n-1]))
		if full != nil && b.size() >= batchBytes {
			return full()
		}
		return nil
	})
	if err != nil {
		return false, s.src.problemError(problem, err)
	}
	return result.Stop == surface.Optimal, nil
}
