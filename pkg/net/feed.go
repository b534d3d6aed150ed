package net

import (
	"context"
	"errors"
	"slices"

	"github.com/surfmove/surfmove/internal/seed"
)

const (
	// One problem in validationRun is held out, or fewer from large data.
	validationRun = 20
	// validationPairs and validationBytes bound what is held out. That many
	// pairs give a mean cosine to about 0.001.
	validationPairs = 1 << 15
	validationBytes = 64 << 20
)

// A feed turns a corpus into batches within a bounded buffer. An epoch takes
// the blocks in a random order, fills the buffer with the next few, and
// shuffles the pairs of that window. The batches of a window are a pure
// function of the seed, the epoch and the window's first block, which is what
// lets a checkpoint resume exactly.
type feed struct {
	*corpus
	arch   architecture
	seed   uint64
	fresh  bool
	budget int64
	// thinning is such that one run of problems in so many has a held-out one.
	thinning int64

	// What survey finds.
	validation store
	training   int64 // pairs
	limits     batchLimits
	fits       bool // whether one window holds everything

	buffer   store
	resident bool // whether the buffer does hold everything
	shuffled []example
}

// heldOut says whether a problem belongs to validation. It depends on the
// problem's index alone, so datasets that share problems agree, and it picks
// at random within a run because families and dimensions may take turns.
func (f *feed) heldOut(problem int64) bool {
	run, pick := problem/validationRun, uint64(0)
	if run > 0 { // even two problems leave one for each side
		pick = seed.Mix(uint64(run)) % validationRun
	}
	return run%f.thinning == 0 && uint64(problem%validationRun) == pick
}

// survey reads all the data once, so that damage shows before any training,
// and sets the validation pairs aside. report gets the share read.
func (f *feed) survey(ctx context.Context, report func(float64)) error {
	for f.thinning = 1; f.pairs/validationRun/f.thinning > validationPairs; {
		f.thinning *= 2
	}
	var bytes int64
	read := 0
	_, err := f.scan(ctx, f.blocks, 0, func(problem int64, e *example) {
		if !f.arch.uses(e) {
			return
		}
		f.limits.dim, f.limits.active = max(f.limits.dim, int(e.dim)), max(f.limits.active, int(e.active))
		if !f.heldOut(problem) {
			f.training++
			bytes += e.bytes()
		} else if f.validation.bytes < validationBytes {
			f.validation.add(e)
		}
	}, func() bool {
		read++
		report(float64(read) / float64(len(f.blocks)))
		return false
	})
	if err != nil {
		return err
	}
	if f.training == 0 || len(f.validation.examples) == 0 {
		return errors.New("too little data: training and validation each need a problem with a step to learn; generate more problems")
	}
	f.fits = bytes < f.budget
	return nil
}

// window loads the window that starts at the given block of an epoch's order.
// It returns its shuffled examples, good until the next call, and the block after it.
func (f *feed) window(ctx context.Context, epoch, first int) (examples []example, next int, err error) {
	edition := 0
	if f.fresh {
		edition = epoch
	}
	whole := f.fits && edition == 0
	next = len(f.blocks)
	if !whole || !f.resident {
		order := slices.Clone(f.blocks)
		if !whole {
			shuffle(order, newRandom(f.seed, blockStream, epoch, 0))
		}
		f.buffer.reset()
		f.resident = false
		n, err := f.scan(ctx, order[first:], edition, f.admit, func() bool { return f.buffer.bytes >= f.budget })
		if err != nil {
			return nil, 0, err
		}
		next, f.resident = first+n, whole
	}
	f.shuffled = append(f.shuffled[:0], f.buffer.examples...)
	shuffle(f.shuffled, newRandom(f.seed, shuffleStream, epoch, first))
	return f.shuffled, next, nil
}

// admit buffers a training pair. A fresh one may exceed the limits that the
// replicas were built for, and is then left out.
func (f *feed) admit(problem int64, e *example) {
	if f.arch.uses(e) && !f.heldOut(problem) && int(e.dim) <= f.limits.dim && int(e.active) <= f.limits.active {
		f.buffer.add(e)
	}
}
