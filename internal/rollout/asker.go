package rollout

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// An asker turns one point at a time into questions, and their answers into advice.
type asker struct {
	Question
	policy *Policy
	reader surface.ImageReader
	open   bool // the Question waits for its answer
}

// advise begins with a point, or goes on if the question was open. It then has another, or the advice.
func (a *asker) advise(at *surface.Point, advice *surface.Advice) (err error) {
	a.Walk, a.Step, a.Dim = at.Walk, at.Step, at.Polytope.Dim()
	if a.policy.Fits != nil {
		if err := a.policy.Fits(a.Dim); err != nil {
			return err
		}
	}
	switch {
	case a.policy.Scores:
		read := a.reader.Begin
		if a.open {
			read = a.reader.Resume
		}
		a.open, err = read(at, advice)
		scores, normals := a.reader.Rows()
		a.Answer, a.Image = scores, vec.AppendRounded(a.Image[:0], normals)
	case a.open:
		at.Frame.From(advice.Direction, a.Answer)
		a.open, advice.Pixels = false, len(a.Image)
	case a.Dim < 2 && a.policy.Field.Dim == 0:
		copy(advice.Direction, at.Frame.E()) // a line has no field, and only one way up
	default:
		a.Field, err = a.policy.fields.For(a.Dim)
		if err == nil {
			a.Image, err = a.Field.AppendImage(a.Image[:0], &at.View)
		}
		a.open, a.Answer = err == nil, vec.Resize(a.Answer, a.Dim)
	}
	return err
}
