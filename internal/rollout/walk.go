package rollout

import (
	"time"

	"github.com/surfmove/surfmove/pkg/surface"
)

// A Walk is a walker whose policy may have to wait for a driver.
type Walk struct {
	surface.Walker
	// Cost adds up the work that went into its advice outside the calls of Advise: its share of each
	// batch, and the first making of an answer that was remembered.
	Cost time.Duration

	// Both are nil for a policy that answers at once.
	asker *asker
	queue *queue
}

// Advise asks the policy about a point, which need not be the walk's own. If it waits, the task must
// return to the driver, and then call Advise again with the same arguments.
func (w *Walk) Advise(at *surface.Point, advice *surface.Advice) (waits bool, err error) {
	a := w.asker
	switch {
	case a == nil:
		return false, w.Policy.Advise(at, advice)
	case a.open:
		a.remember(at.Active)
	case a.policy.Field.Radius == 0 && a.recall(at.Active):
		w.Cost += a.imaging
	default:
		started := time.Now()
		err = a.advise(at, advice)
		a.imaging = time.Since(started)
		if !a.open || a.policy.Field.Radius == 0 || !a.recall(at.Active) {
			return w.queue.add(a), err
		}
	}
	w.Cost += a.share
	err = a.advise(at, advice)
	return w.queue.add(a), err
}
