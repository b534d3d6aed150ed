package env

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// mostLabels bounds the labels that a walk keeps of its exact path.
const mostLabels = 64

// A walk is one episode after another.
type walk struct {
	surface.Walker
	dialogue *rollout.Dialogue
	problem  int
	scratch  lp.Instance
	// waiting says that it has a problem's number, and has yet to begin.
	waiting bool

	// optimum is f*, and ascent its distance from the start's objective.
	optimum, ascent float64
	// gap is the share of the ascent that is left, and reward what the last action took from it.
	gap, reward      float64
	ended, truncated bool

	// direction is the exact one in the frame, of unit length unless the point is optimal.
	direction []float32
	optimal   bool
	path      labels
	exact     alfamove.Exact
	projected surface.Advice
	turned    []float64
	rounded   []float32
}

// labels are those of an exact path. A label follows from the active rows alone, and a walk mostly
// keeps to that path, so that few of its points need a projection.
type labels struct {
	rows, ends []int
	directions []float32
	optimal    []bool
}

// find returns the place of the label for these active rows, or −1.
func (l *labels) find(active []int) int {
	from := 0
	for i, end := range l.ends {
		if slices.Equal(l.rows[from:end], active) {
			return i
		}
		from = end
	}
	return -1
}

// A scout takes the exact walk, since a reward is a share of the way to the optimum.
type scout struct {
	labeller   alfamove.Labeller
	mostActive int
}

// explore sets the path and the optimum of w's problem, and returns the problem. It is nil if there is no optimum.
func (s *scout) explore(ctx context.Context, source *dataset.Sampler, w *walk) (*lp.Instance, error) {
	in, err := source.Instance(&w.scratch, w.problem)
	if errors.Is(err, dataset.ErrSkipped) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	l := &w.path
	*l = labels{l.rows[:0], l.ends[:0], l.directions[:0], l.optimal[:0]}
	result, err := s.labeller.Walk(ctx, in, func(at *surface.Point, label *alfamove.Label) error {
		s.mostActive = max(s.mostActive, len(at.Active))
		if len(l.ends) < mostLabels {
			l.rows = append(l.rows, at.Active...)
			*l = labels{l.rows, append(l.ends, len(l.rows)), vec.AppendRounded(l.directions, label.Direction), append(l.optimal, label.Optimal)}
		}
		return nil
	})
	if err != nil || result.Stop != surface.Optimal {
		return nil, w.blame(err)
	}
	w.optimum = in.Objective(result.End)
	w.ascent = w.optimum - in.Objective(in.Start)
	return in, nil
}

// begin leaves the walk waiting if its problem has no optimum.
func (w *walk) begin(ctx context.Context, s *scout, source *dataset.Sampler) error {
	in, err := s.explore(ctx, source, w)
	if in == nil {
		return err
	}
	if err := w.Begin(&in.Polytope, in.Start); err != nil {
		return w.blame(err)
	}
	w.waiting, w.ended, w.truncated, w.gap, w.reward = false, false, false, 1, 0
	return w.blame(w.arrive())
}

// arrive labels and images the point.
func (w *walk) arrive() error {
	at, advice := w.Here()
	n := len(at.U)
	if i := w.path.find(at.Active); i >= 0 {
		w.direction, w.optimal = w.path.directions[i*n:][:n], w.path.optimal[i]
		return w.dialogue.Ask(at, advice)
	}
	w.projected.Direction, w.turned = vec.Resize(w.projected.Direction, n), vec.Zeros(w.turned, n)
	if err := w.exact.Advise(at, &w.projected); err != nil {
		return err
	}
	if !w.projected.Optimal {
		at.Frame.To(w.turned, w.projected.Direction)
		vec.Normalize(w.turned)
	}
	w.rounded = vec.AppendRounded(w.rounded[:0], w.turned)
	w.direction, w.optimal = w.rounded, w.projected.Optimal
	return w.dialogue.Ask(at, advice)
}

// followScores takes a step, unless a look shows a further row.
func (w *walk) followScores(scores []float64) error {
	copy(w.dialogue.Answer, scores)
	asks, err := w.dialogue.Resume(w.Here())
	if asks || err != nil {
		w.reward = 0
		return err
	}
	return w.step()
}

// followDirection takes one in the frame, with zeros in front if other problems have more dimensions.
func (w *walk) followDirection(direction []float64) error {
	at, advice := w.Here()
	direction = direction[len(direction)-len(at.U):]
	vec.Normalize(direction) // so that no length overflows
	at.Frame.From(advice.Direction, direction)
	advice.Ranked = false
	return w.step()
}

// step ends the walk on reaching the optimum, so it begins at one only if the start was.
func (w *walk) step() error {
	at, advice := w.Here()
	advice.Optimal = w.optimal
	if err := w.Step(); err != nil {
		return err
	}
	stop, before := w.Result().Stop, w.gap
	if stop == "" {
		if err := w.arrive(); err != nil {
			return err
		}
	}
	if w.optimal {
		w.gap = 0
	} else if w.ascent > 0 {
		w.gap = min(max((w.optimum-at.Polytope.Objective(at.U))/w.ascent, 0), 1)
	}
	w.truncated = !w.optimal && (stop == surface.StepLimit || stop == "" && at.Step == w.MaxSteps)
	w.reward, w.ended = before-w.gap, stop != "" || w.optimal || w.truncated
	return nil
}

func (w *walk) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("problem %d: %w", w.problem, err)
}
