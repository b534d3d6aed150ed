package rollout

import (
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// mostAnswers bounds the search for an earlier answer, and mostPixels the images that are kept for it.
const mostAnswers, mostPixels = 256, 1 << 16

// An asker turns one point at a time into questions, and their answers into advice. The walks of one
// problem share most of their images, since they keep near the exact path, so it can remember answers.
type asker struct {
	Question
	policy  *Policy
	reader  surface.ImageReader
	open    bool // the Question waits for its answer
	answers []answer
}

type answer struct {
	active    []int
	image     []float32
	direction []float64
	cost
}

// A cost is the time to make an image, and its share of its batch.
type cost struct{ imaging, share time.Duration }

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

// key returns the image, or nothing for a field of radius 0, whose image follows from the active rows.
func (a *asker) key() []float32 {
	if a.policy.Field.Radius == 0 {
		return nil
	}
	return a.Image
}

// recall answers the question for these rows from memory, if it can.
func (a *asker) recall(active []int) bool {
	for i := range a.answers {
		if known := &a.answers[i]; slices.Equal(known.active, active) && slices.Equal(known.image, a.key()) {
			copy(a.Answer, known.direction)
			a.open, a.cost = true, known.cost
			return true
		}
	}
	return false
}

// remember keeps the answer of a stateless network. When there is no room, it replaces the last one:
// the first are those of the exact path.
func (a *asker) remember(active []int) {
	if !a.policy.Stateless || a.policy.Scores {
		return
	}
	if n := len(a.answers); n < mostAnswers && n*len(a.key()) < mostPixels {
		a.answers = slices.Grow(a.answers, 1)[:n+1]
	}
	last := &a.answers[len(a.answers)-1]
	*last = answer{append(last.active[:0], active...), append(last.image[:0], a.key()...), append(last.direction[:0], a.Answer...), a.cost}
}
