package alfamove

import (
	"context"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Label is the exact answer at a point. Its slices are reused at the next point.
type Label struct {
	// Direction is the unit AlFaMove direction in the frame, and zero at an optimum. Its last
	// coordinate is the slope ‖d‖.
	Direction []float64
	// Multipliers holds the λ ≥ 0 of d = e − Σλᵢaᵢ, in the order of the active rows.
	Multipliers []float64
	Optimal     bool
}

// Labeller walks problems and labels each point. It keeps its buffers from walk to walk, so use
// one for each goroutine. The zero value follows the exact path.
type Labeller struct {
	// Follow, if set, chooses the steps, through the Faces decoding, so that the points are the
	// ones that this policy reaches. Where it stops short, an exact step takes the walk on.
	Follow surface.Policy

	walker surface.Walker
	exact  Exact
	label  Label
	places []int // of each active row, among the active ones
	visit  func(*surface.Point, *Label) error
	// bound is the labeller that the walker calls, which spares each walk an allocation. A copy binds anew.
	bound *Labeller
}

// Walk calls visit at every point of the walk from in.Start, the last one too.
func (l *Labeller) Walk(ctx context.Context, in *lp.Instance, visit func(*surface.Point, *Label) error) (surface.Result, error) {
	l.walker.Policy, l.walker.Rescue = &l.exact, nil
	if l.Follow != nil {
		l.walker.Policy, l.walker.Rescue = l.Follow, &l.exact
	}
	if l.bound != l {
		l.bound, l.walker.Visit = l, l.labelPoint
	}
	l.visit = visit
	return l.walker.Walk(ctx, &in.Polytope, in.Start)
}

func (l *Labeller) labelPoint(at *surface.Point, _ *surface.Advice) error {
	if l.Follow != nil {
		if err := l.exact.project(at, at.Active); err != nil {
			return err
		}
	}
	l.fill(at)
	return l.visit(at, &l.label)
}

func (l *Labeller) fill(at *surface.Point) {
	c, label := &l.exact.cone, &l.label
	label.Optimal = c.length == 0
	label.Direction = vec.Resize(label.Direction, len(c.d))
	if label.Optimal {
		clear(label.Direction)
	} else {
		at.Frame.To(label.Direction, c.d)
		vec.Scale(label.Direction, 1/c.length)
		label.Direction[len(c.d)-1] = c.length // ⟨d,e⟩/‖d‖, without its cancellation
	}
	label.Multipliers = vec.Zeros(label.Multipliers, len(at.Active))
	l.places = vec.Resize(l.places, len(at.Slack))
	places, multipliers, lambda := l.places, label.Multipliers, c.lambda
	for place, i := range at.Active {
		places[i] = place
	}
	for position, i := range c.binding.IDs {
		multipliers[places[i]] = lambda[position]
	}
}
