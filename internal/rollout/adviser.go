package rollout

import (
	"time"

	"github.com/surfmove/surfmove/pkg/surface"
)

// An Adviser asks a policy for one task, and may have to wait for the driver.
type Adviser struct {
	Policy surface.Policy
	// Cost adds up the work that went into its advice outside the calls of Advise: its share of each
	// batch, and the first making of advice that was remembered.
	Cost time.Duration

	// Both are nil for a policy that answers at once.
	asker *asker
	queue *queue
	// memory is nil for a policy that must be asked at every point.
	memory *memory
	// making is the time that a recall of the advice under way would save.
	making time.Duration
}

var epoch = time.Now()

// Clock reads the monotonic clock alone, in half the time of time.Now.
func Clock() time.Duration { return time.Since(epoch) }

// Advise asks the policy about a point. If it waits, the task must
// return to the driver, and then call Advise again with the same arguments.
func (ad *Adviser) Advise(at *surface.Point, advice *surface.Advice) (waits bool, err error) {
	a, m := ad.asker, ad.memory
	resumes := a != nil && a.open
	if resumes {
		ad.Cost, ad.making = ad.Cost+a.share, ad.making+a.share
	} else {
		ad.making = 0
	}
	var image []float32
	switch {
	case m == nil:
		waits, err = ad.ask(at, advice)
	case m.byImage:
		waits, err = ad.ask(at, advice)
		image = a.Image
		if waits && ad.recall(at, image, advice) {
			a.open = false
			return false, nil
		}
	case !resumes && ad.recall(at, nil, advice):
		return false, nil
	default:
		started := Clock()
		waits, err = ad.ask(at, advice)
		ad.making += Clock() - started
	}
	if waits {
		ad.queue.questions = append(ad.queue.questions, &a.Question)
	} else if m != nil && err == nil {
		m.remember(at.Active, image, advice, ad.making)
	}
	return waits, err
}

func (ad *Adviser) ask(at *surface.Point, advice *surface.Advice) (waits bool, err error) {
	if ad.asker == nil {
		return false, ad.Policy.Advise(at, advice)
	}
	err = ad.asker.advise(at, advice)
	return ad.asker.open, err
}

func (ad *Adviser) recall(at *surface.Point, image []float32, advice *surface.Advice) bool {
	cost, ok := ad.memory.recall(at.Active, image, advice)
	ad.Cost += cost
	return ok
}
