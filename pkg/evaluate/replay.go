package evaluate

import (
	"cmp"
	"context"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A step whose cosine with the exact direction is within sameStepTol of 1 is the exact step.
const sameStepTol = 1e-9

// Trace is one walk, point by point.
type Trace struct {
	Walk
	// Optimum is the largest value of the polytope's objective.
	Optimum float64      `json:"optimum"`
	Points  []TracePoint `json:"points"`
	// PartsAt is the first point at which the policy does not do what the exact one would, or nil.
	PartsAt *int `json:"parts_at"`
}

// TracePoint sets a policy's choice beside the exact one at the same point. Rows are numbered from 0.
type TracePoint struct {
	U         []float64 `json:"u"`
	Objective float64   `json:"objective"`
	Active    []int     `json:"active"`
	// Ranking is the active rows in the order in which the Faces decoding would take them.
	Ranking []int `json:"ranking"`
	// Face holds the active rows that the step stayed on. It is empty at the last point.
	Face []int `json:"face"`
	// ExactFace holds the rows with a positive multiplier in the exact direction, which is zero if
	// the point is Optimal.
	ExactFace []int `json:"exact_face"`
	Optimal   bool  `json:"optimal"`
	// Cosine is between the policy's own direction and the exact one, as for [Cosine].
	Cosine float64 `json:"cosine"`
	// Parts says that the policy took another step than the exact one, or stopped short here.
	Parts bool `json:"parts"`
	// Rescued says that the step from here was the exact solver's.
	Rescued bool `json:"rescued"`
	Looks   int  `json:"looks"`
}

// Replay repeats the walk that [Run] takes with a policy on one problem. Of the options it reads
// Decoding, Rescue and Field.
func Replay(ctx context.Context, policy surface.Policy, problem Problem, o Options) (*Trace, error) {
	own := namedPolicy{name: cmp.Or(o.Name, "network"), new: func() surface.Policy { return policy }, decoding: o.Decoding, pixels: o.Field.ImageLen()}
	var driver rollout.Driver
	ev, t := newEvaluator([]namedPolicy{own}, &o, &driver, 0), new(tracer)
	ev.problem, ev.walker.Visit = problem, t.visit
	if rescue := ev.walker.Rescue; rescue != nil {
		ev.walker.Rescue = surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
			last := &t.Points[len(t.Points)-1]
			last.Rescued = !last.Optimal
			return rescue.Advise(at, advice)
		})
	}
	if err := driver.Run(1, func(int) error { return ev.advance(ctx) }); err != nil {
		return nil, err
	}
	t.Walk, t.Optimum = ev.walks[0], ev.goal.optimum
	last := &t.Points[len(t.Points)-1]
	last.Parts = t.Gap > SolvedGap
	if first := slices.IndexFunc(t.Points, func(p TracePoint) bool { return p.Parts }); first >= 0 {
		t.PartsAt = &first
	}
	return &t.Trace, nil
}

type tracer struct {
	Trace
	projector alfamove.Projector
	exact     []float64 // the unit exact direction at the last point
}

func (t *tracer) visit(at *surface.Point, advice *surface.Advice) error {
	if len(t.Points) > 0 {
		t.finishStep(at)
	}
	d, lambda, err := t.projector.Project(at.Frame.E(), at.Polytope.AppendRows(nil, at.Active))
	if err != nil {
		return err
	}
	t.exact = append(t.exact[:0], d...)
	p := TracePoint{
		U: slices.Clone(at.U), Objective: at.Polytope.Objective(at.U), Active: append([]int{}, at.Active...),
		Ranking: advice.AppendRanking([]int{}, at), Face: []int{}, ExactFace: []int{}, Looks: advice.Looks,
	}
	p.Optimal = vec.Normalize(t.exact) == 0
	p.Cosine = t.cosine(slices.Clone(advice.Direction))
	for a, i := range at.Active {
		if lambda[a] > 0 {
			p.ExactFace = append(p.ExactFace, i)
		}
	}
	t.Points = append(t.Points, p)
	return nil
}

// finishStep fills in what the next point tells of the step to it.
func (t *tracer) finishStep(next *surface.Point) {
	p := &t.Points[len(t.Points)-1]
	for _, i := range p.Active {
		if slices.Contains(next.Active, i) {
			p.Face = append(p.Face, i)
		}
	}
	step := slices.Clone(next.U)
	vec.AddScaled(step, -1, p.U)
	// A step that is lost in the rounding of u has no direction to compare.
	measurable := vec.Norm(step) > sameStepTol*vec.Norm(p.U)
	p.Parts = p.Rescued || measurable && t.cosine(step) < 1-sameStepTol
}

// cosine normalises d.
func (t *tracer) cosine(d []float64) float64 {
	vec.Normalize(d)
	return min(max(vec.Dot(d, t.exact), -1), 1)
}
