package env

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A walk is one episode after another.
type walk struct {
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

	image []float32
	// direction is the exact one in the frame, of unit length unless the point is optimal.
	direction []float32
	optimal   bool

	// While the walk is onPath, point and advice stand in for those of the walker, which has not begun.
	onPath bool
	path   path
	point  surface.Point
	advice surface.Advice

	walker    surface.Walker
	exact     alfamove.Exact
	projected surface.Advice
	turned    []float64
	rounded   []float32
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
	w.path.reset(in.Dim())
	result, err := s.labeller.Walk(ctx, in, func(at *surface.Point, label *alfamove.Label) error {
		s.mostActive = max(s.mostActive, len(at.Active))
		return w.path.add(at, label)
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
	w.onPath, w.point.Polytope = true, &in.Polytope
	w.point.Frame.Set(in.C)
	w.waiting, w.ended, w.truncated, w.gap, w.reward = false, false, false, 1, 0
	return w.blame(w.arriveOnPath(0))
}

// here returns where the walk stands, and the advice that its next step follows.
func (w *walk) here() (*surface.Point, *surface.Advice) {
	if w.onPath {
		return &w.point, &w.advice
	}
	return w.walker.Here()
}

// arriveOnPath goes to a point of the exact path, and images it.
func (w *walk) arriveOnPath(step int) error {
	at, advice := &w.point, &w.advice
	w.path.visit(at, step)
	w.direction, w.optimal = w.path.label(step)
	advice.Direction, advice.Scores, advice.Ranked = vec.Resize(advice.Direction, len(at.U)), vec.Resize(advice.Scores, len(at.Active)), false
	if w.path.field != nil {
		w.image = w.path.image(step)
		return nil
	}
	return w.ask()
}

// ask images the point.
func (w *walk) ask() error {
	err := w.dialogue.Ask(w.here())
	w.image = w.dialogue.Image
	return err
}

// mayKeepToPath reports whether the path has a further point that some advice leads to.
func (w *walk) mayKeepToPath() bool {
	return w.onPath && w.point.Step+1 < len(w.path.points) && cmp.Or(w.walker.Decoding, surface.Faces) == surface.Faces
}

// leavePath brings the walker to the point by the scout's steps, and hands it the advice.
func (w *walk) leavePath() error {
	w.onPath = false
	err := w.walker.Begin(w.point.Polytope, w.path.us[:w.path.dim])
	at, advice := w.walker.Here()
	for err == nil && at.Step < w.point.Step {
		err = w.exact.Advise(at, advice)
		if err == nil {
			err = w.walker.Step()
		}
	}
	copy(advice.Direction, w.advice.Direction)
	copy(advice.Scores, w.advice.Scores)
	advice.Ranked = w.advice.Ranked
	return err
}

// arrive labels and images the walker's point.
func (w *walk) arrive() error {
	at, _ := w.here()
	n := len(at.U)
	if i := w.path.find(at.Active); i >= 0 {
		w.direction, w.optimal = w.path.label(i)
		return w.ask()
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
	return w.ask()
}

// followScores takes a step, unless a look shows a further row.
func (w *walk) followScores(scores []float64) error {
	copy(w.dialogue.Answer, scores)
	asks, err := w.dialogue.Resume(w.here())
	if asks || err != nil {
		w.image, w.reward = w.dialogue.Image, 0
		return err
	}
	return w.step()
}

// followDirection takes one in the frame, with zeros in front if other problems have more dimensions.
func (w *walk) followDirection(direction []float64) error {
	at, advice := w.here()
	if w.mayKeepToPath() && w.path.points[at.Step].allBind {
		return w.step()
	}
	direction = direction[len(direction)-len(at.U):]
	vec.Normalize(direction) // so that no length overflows
	at.Frame.From(advice.Direction, direction)
	advice.Ranked = false
	return w.step()
}

// move follows the advice, and returns the objective that it reaches.
func (w *walk) move() (stop surface.Stop, objective float64, err error) {
	if w.mayKeepToPath() && w.path.continues(w.here()) {
		next := w.point.Step + 1
		return "", w.path.points[next].objective, w.arriveOnPath(next)
	}
	if w.onPath {
		if err := w.leavePath(); err != nil {
			return "", 0, err
		}
	}
	at, advice := w.here()
	advice.Optimal = w.optimal
	err = w.walker.Step()
	stop = w.walker.Result().Stop
	if err == nil && stop == "" {
		err = w.arrive()
	}
	return stop, at.Polytope.Objective(at.U), err
}

// step ends the walk on reaching the optimum, so it begins at one only if the start was.
func (w *walk) step() error {
	stop, objective, err := w.move()
	if err != nil {
		return err
	}
	at, _ := w.here()
	before := w.gap
	if w.optimal {
		w.gap = 0
	} else if w.ascent > 0 {
		w.gap = min(max((w.optimum-objective)/w.ascent, 0), 1)
	}
	w.truncated = !w.optimal && (stop == surface.StepLimit || stop == "" && at.Step == w.walker.MaxSteps)
	w.reward, w.ended = before-w.gap, stop != "" || w.optimal || w.truncated
	return nil
}

func (w *walk) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("problem %d: %w", w.problem, err)
}
