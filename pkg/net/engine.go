package net

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/kernel"
)

// AdamW's usual constants, but for a shorter memory of the second moment, which
// keeps the peak of the schedule stable.
const (
	adamBeta1   = 0.9
	adamBeta2   = 0.99
	adamEpsilon = 1e-8
)

// An engine takes optimiser steps. Each replica computes the gradient of its
// share of a batch; then each sums and applies its share of the gradient, in a
// fixed order, so that the result depends on the number of replicas but not on
// their timing.
type engine struct {
	recipe   recipe
	seed     uint64
	replicas []*replica
	crew     *crew
	dev      kernel.Device // the first replica's, which owns the shared buffers
	weights  weights
	// first and second are Adam's moments.
	first, second kernel.Buffer
	// squares[i] is the squared norm of replica i's share of the gradient.
	squares kernel.Buffer
}

type replica struct {
	*graph
	learner
	source rand.PCG
	rng    *rand.Rand
	sums   [2]float32
}

// A tally sums losses and cosines over pairs.
type tally struct {
	Loss, Cosine float64
	Pairs        int64
}

func (t *tally) add(u tally) { *t = tally{t.Loss + u.Loss, t.Cosine + u.Cosine, t.Pairs + u.Pairs} }

// newEngine opens the device and builds the replicas. The weights start at zero.
func newEngine(arch architecture, l *layout, r recipe, limits batchLimits, o *Options) (*engine, error) {
	limits.examples = r.batch
	if err := checkMemory(arch, l, limits); err != nil {
		return nil, err
	}
	devices, err := openDevices(o.Device, max(1, min(o.Threads, r.batch/r.minPart)))
	if err != nil {
		return nil, err
	}
	dev := devices[0]
	e := &engine{
		recipe: r, seed: o.Seed, dev: dev, crew: newCrew(len(devices)),
		weights: weights{l, dev.Alloc(l.size)},
		first:   dev.Alloc(l.learned), second: dev.Alloc(l.learned), squares: dev.Alloc(len(devices)),
	}
	limits.examples = ceilDiv(r.batch, len(devices))
	for _, dev := range devices {
		rep := &replica{graph: newGraph(dev, e.weights, weights{l, dev.Alloc(l.learned)})}
		rep.rng = rand.New(&rep.source)
		e.replicas = append(e.replicas, rep)
		rep.learner = arch.build(rep.graph, limits)
		if err := rep.compile(rep.loss); err != nil {
			return nil, errors.Join(err, e.close())
		}
	}
	return e, nil
}

func (e *engine) close() error {
	e.crew.dismiss()
	var err error
	for _, r := range e.replicas {
		err = errors.Join(err, r.dev.Close())
	}
	return err
}

// share returns the bounds of the i-th of so many nearly equal parts of n things.
func share(n, i, parts int) (lo, hi int) { return n * i / parts, n * (i + 1) / parts }

// busy returns how many replicas get a part of the batch.
func (e *engine) busy(batch []example) int { return min(len(e.replicas), len(batch)) }

// runForward runs replica i on its part of batch.
func (e *engine) runForward(i int, batch []example, rng *rand.Rand) {
	lo, hi := share(len(batch), i, e.busy(batch))
	e.replicas[i].load(batch[lo:hi], batch, rng)
	replay(e.replicas[i].forward)
}

// step learns from batch as the given step, counted from 1, and returns the
// batch's tally before the update.
func (e *engine) step(batch []example, step int64, rate float64) (tally, error) {
	unbias1, unbias2 := 1-math.Pow(adamBeta1, float64(step)), math.Sqrt(1-math.Pow(adamBeta2, float64(step)))
	adam := kernel.AdamStep{
		Rate: float32(rate * unbias2 / unbias1), Epsilon: float32(adamEpsilon * unbias2),
		Beta1: adamBeta1, Beta2: adamBeta2, Keep: float32(1 - rate*e.recipe.decay), Clip: float32(e.recipe.clip),
	}
	busy := e.busy(batch)
	e.crew.run(func(i int) {
		r := e.replicas[i]
		if i < busy {
			r.source.Seed(streamSeed(e.seed, augmentStream, uint64(step), uint64(i)))
			e.runForward(i, batch, r.rng)
			replay(r.backward)
		}
		e.crew.meet()

		lo, hi := share(e.weights.learned/lineFloats, i, len(e.replicas))
		mine := func(b kernel.Buffer) kernel.Buffer { return b.Slice(lo*lineFloats, hi*lineFloats) }
		// Summing into its own gradient, if it has one, keeps the writes in this core's cache.
		own := i % busy
		sum := mine(e.replicas[own].grads.buf)
		for j, other := range e.replicas[:busy] {
			if j != own {
				r.dev.Add(sum, sum, mine(other.grads.buf))
			}
		}
		r.dev.SumSquares(e.squares.Slice(i, i+1), sum)
		e.crew.meet()

		r.dev.AdamW(mine(e.weights.buf), mine(e.first), mine(e.second), sum, e.squares, adam)
	})
	return e.collect(batch)
}

// measure returns the tally of batch without learning from it.
func (e *engine) measure(batch []example) (tally, error) {
	e.crew.run(func(i int) {
		if i < e.busy(batch) {
			e.runForward(i, batch, nil)
		}
	})
	return e.collect(batch)
}

func (e *engine) collect(batch []example) (tally, error) {
	t := tally{Pairs: int64(len(batch))}
	for _, r := range e.replicas[:e.busy(batch)] {
		r.dev.Download(r.sums[:], r.loss.buf)
		if err := r.dev.Err(); err != nil {
			return t, err
		}
		t.add(tally{Loss: float64(r.sums[0]), Cosine: float64(r.sums[1])})
	}
	return t, nil
}
