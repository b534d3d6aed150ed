package nn

import (
	"context"
	"errors"
	"slices"
)

// A loader turns a corpus into batches within a bounded buffer. An epoch takes
// the blocks in a random order, fills the buffer with the next few, and
// shuffles the pairs of that window. The batches of a window are a pure
// function of the seed, the epoch and the window's first block, which is what
// lets a checkpoint resume exactly.
type loader struct {
	*corpus
	arch   Architecture
	seed   uint64
	fresh  bool
	budget int64
	split  split

	// What prescan finds.
	validation store
	training   int64 // pairs
	limits     Limits
	fits       bool // whether one window holds everything

	buffer   store
	resident bool // whether the buffer does hold everything
	shuffled []Example
}

// prescan reads all the data once, so that damage shows before any training,
// and sets the validation pairs aside. report gets the share read.
func (l *loader) prescan(ctx context.Context, report func(float64)) error {
	var bytes int64
	read := 0
	_, err := l.scan(ctx, l.blocks, 0, func(set *source, e *Example) {
		l.limits.widen(e)
		if !l.split.heldOut(set, e.Problem) {
			l.training++
			bytes += e.bytes()
		} else if l.validation.bytes < validationBytes && l.split.validates(set, e.Problem) {
			l.validation.add(e)
		}
	}, func() bool {
		read++
		report(float64(read) / float64(len(l.blocks)))
		return false
	})
	if err != nil {
		return err
	}
	if l.training == 0 || l.validation.len() == 0 {
		switch {
		case len(l.split.files) > 0:
			// The files on one side have nothing to learn, as a box has nothing to rank.
			clear(l.split.files)
		case l.split.turn < validationRun && slices.ContainsFunc(l.sets, func(s *source) bool { return s.settings.Instances != nil }):
			l.split.turn++
		default:
			return errors.New("too little data: training and validation each need a problem with a step to learn; generate more problems")
		}
		l.training = 0
		l.validation.reset()
		return l.prescan(ctx, report)
	}
	l.fits = bytes < l.budget
	return nil
}

// window loads the window that starts at the given block of an epoch's order.
// It returns its shuffled examples, good until the next call, and the block after it.
func (l *loader) window(ctx context.Context, epoch, first int) (examples []Example, next int, err error) {
	generation := 0
	if l.fresh {
		generation = epoch
	}
	whole := l.fits && generation == 0
	next = len(l.blocks)
	if !whole || !l.resident {
		order := slices.Clone(l.blocks)
		if !whole {
			shuffle(order, newRandom(l.seed, blockStream, epoch, 0))
		}
		l.buffer.reset()
		l.resident = false
		n, err := l.scan(ctx, order[first:], generation, l.admit, func() bool { return l.buffer.bytes >= l.budget })
		if err != nil {
			return nil, 0, err
		}
		next, l.resident = first+n, whole
	}
	l.shuffled = l.buffer.examples(l.shuffled)
	shuffle(l.shuffled, newRandom(l.seed, shuffleStream, epoch, first))
	return l.shuffled, next, nil
}

// admit buffers a training pair. A fresh one may exceed the limits that the
// replicas were built for, and is then left out.
func (l *loader) admit(set *source, e *Example) {
	if !l.split.heldOut(set, e.Problem) && int(e.Dim) <= l.limits.Dim && int(e.Active) <= l.limits.Active {
		l.buffer.add(e)
	}
}
