package rollout

import (
	"slices"
	"time"

	"github.com/surfmove/surfmove/pkg/surface"
)

// mostAnswers bounds the search for an earlier answer, and mostPixels the images that are kept for it.
const mostAnswers, mostPixels = 256, 1 << 16

// A Walk is a walker whose policy may have to wait for a driver.
type Walk struct {
	surface.Walker
	// Cost adds up the work that went into its advice outside the calls of Advise: its share of each
	// batch, and the first making of an answer that was remembered. So a step is not timed as cheaper
	// than a walk without company could have it.
	Cost time.Duration

	// asker is nil for a policy that answers at once.
	asker *queuedAsker
}

// Advise asks the policy about a point, which need not be the walk's own. If it waits, the task must
// return to the driver, and then call Advise again with the same arguments.
func (w *Walk) Advise(at *surface.Point, advice *surface.Advice) (waits bool, err error) {
	a := w.asker
	switch {
	case a == nil:
		return false, w.Policy.Advise(at, advice)
	case a.waits:
		w.Cost += a.share
		a.remember(at.Active)
		a.waits, err = a.resume(at, advice)
	default:
		a.waits, err = w.beginOrRecall(at, advice)
	}
	if a.waits {
		a.queue.askers = append(a.queue.askers, a)
	}
	return a.waits, err
}

func (w *Walk) beginOrRecall(at *surface.Point, advice *surface.Advice) (asks bool, err error) {
	a := w.asker
	if a.policy.options.Field.Radius == 0 && a.recall(at.Active) {
		w.Cost += a.imaging + a.share
		return a.resume(at, advice)
	}
	started := time.Now()
	asks, err = a.begin(at, advice)
	a.imaging = time.Since(started)
	if asks && a.policy.options.Field.Radius != 0 && a.recall(at.Active) {
		w.Cost += a.share
		return a.resume(at, advice)
	}
	return asks, err
}

// A queuedAsker is a policy as the walks of one task ask it. On one problem they share most of their
// images, since they keep near the exact path, so it remembers the answers of a stateless network.
type queuedAsker struct {
	*asker
	task  int
	queue *queue
	waits bool
	cost
	answers []answer
}

// A cost is the time to make an image, and its share of its batch.
type cost struct{ imaging, share time.Duration }

type answer struct {
	active    []int
	image     []float32
	direction []float64
	cost
}

// key returns the image, or nothing for a field of radius 0, whose image follows from the active rows.
func (a *queuedAsker) key() []float32 {
	if a.policy.options.Field.Radius == 0 {
		return nil
	}
	return a.Image
}

// recall sets the Answer and its cost, if they are known.
func (a *queuedAsker) recall(active []int) bool {
	key := a.key()
	for i := range a.answers {
		if known := &a.answers[i]; slices.Equal(known.active, active) && slices.Equal(known.image, key) {
			copy(a.Answer, known.direction)
			a.cost = known.cost
			return true
		}
	}
	return false
}

// remember keeps the Answer. When there is no room, it replaces the last one: the first are those of
// the exact path.
func (a *queuedAsker) remember(active []int) {
	if o := &a.policy.options; !o.Stateless || o.Scores {
		return
	}
	key := a.key()
	if n := len(a.answers); n < mostAnswers && n*len(key) < mostPixels {
		a.answers = slices.Grow(a.answers, 1)[:n+1]
	}
	last := &a.answers[len(a.answers)-1]
	*last = answer{append(last.active[:0], active...), append(last.image[:0], key...), append(last.direction[:0], a.Answer...), a.cost}
}
