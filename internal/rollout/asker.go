package rollout

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// An asker turns one point at a time into questions, and their answers into advice. Whenever begin
// or resume asks, the Question must be answered and resume called.
type asker struct {
	Question
	policy *Policy
	// reader is nil for a network that gives directions.
	reader *surface.ImageReader
}

func newAsker(p *Policy) *asker {
	if p.reader == nil {
		return &asker{policy: p}
	}
	return &asker{policy: p, reader: p.reader.Clone()}
}

func (a *asker) begin(at *surface.Point, advice *surface.Advice) (asks bool, err error) {
	a.Walk, a.Step, a.Dim = at.Walk, at.Step, at.Polytope.Dim()
	if a.reader != nil {
		return a.askScores(a.reader.Begin(at, advice))
	}
	if a.Dim < 2 && a.policy.options.Field.Dim == 0 {
		copy(advice.Direction, at.Frame.E()) // a line has no field, and only one way up
		return false, nil
	}
	f, err := a.policy.fields.For(a.Dim)
	if err != nil {
		return false, err
	}
	a.Answer = vec.Resize(a.Answer, a.Dim)
	a.Image, err = f.AppendImage(a.Image[:0], &at.View)
	return err == nil, err
}

func (a *asker) resume(at *surface.Point, advice *surface.Advice) (asks bool, err error) {
	if a.reader != nil {
		return a.askScores(a.reader.Resume(at, advice))
	}
	at.Frame.From(advice.Direction, a.Answer)
	advice.Pixels = len(a.Image)
	return false, nil
}

// askScores passes on the reader's question, if it has one.
func (a *asker) askScores(asks bool, err error) (bool, error) {
	if asks {
		scores, normals := a.reader.Rows()
		a.Answer, a.Image = scores, vec.AppendRounded(a.Image[:0], normals)
	}
	return asks, err
}
