package nn

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// AdamW's usual constants, but for a shorter memory of the second moment, which
// keeps the peak of the schedule stable.
const (
	adamBeta1   = 0.9
	adamBeta2   = 0.99
	adamEpsilon = 1e-8
)

// An Engine takes optimiser steps. Each replica computes the gradient of its
// share of a batch; then each sums and applies its share of the gradient, in a
// fixed order, so that the result depends on the number of replicas but not on
// their timing.
type Engine struct {
	hyper    Hyperparameters
	seed     uint64
	replicas []*replica
	workers  *workerPool
	dev      kernel.Device // the first replica's, which owns the shared buffers
	weights  Weights
	// first and second are Adam's moments.
	first, second kernel.Buffer
	// squares[i] is the squared norm of replica i's share of the gradient.
	squares kernel.Buffer
}

type replica struct {
	*Graph
	Learner
	source rand.PCG
	rng    *rand.Rand
	sums   [2]float32
}

// Totals are the sums of losses and cosines over pairs.
type Totals struct {
	Loss, Cosine float64
	Pairs        int64
}

func (t *Totals) add(u Totals) { *t = Totals{t.Loss + u.Loss, t.Cosine + u.Cosine, t.Pairs + u.Pairs} }

// NewEngine opens the device and builds the replicas. The weights start at zero.
func NewEngine(arch Architecture, l *Layout, h Hyperparameters, limits Limits, o *Options) (*Engine, error) {
	limits.Examples = h.Batch
	if err := checkMemory(arch, l, limits); err != nil {
		return nil, err
	}
	devices, err := openDevices(o.Device, max(1, min(o.Threads, h.Batch/h.MinPart)))
	if err != nil {
		return nil, err
	}
	dev := devices[0]
	e := &Engine{
		hyper: h, seed: o.Seed, dev: dev, workers: newWorkerPool(len(devices)),
		weights: Weights{l, dev.Alloc(l.size)},
		first:   dev.Alloc(l.learned), second: dev.Alloc(l.learned), squares: dev.Alloc(len(devices)),
	}
	limits.Examples = CeilDiv(h.Batch, len(devices))
	for _, dev := range devices {
		rep := &replica{Graph: NewGraph(dev, e.weights, Weights{l, dev.Alloc(l.learned)})}
		rep.rng = rand.New(&rep.source)
		e.replicas = append(e.replicas, rep)
		rep.Learner = arch.Build(rep.Graph, limits)
		if err := rep.Compile(rep.Loss); err != nil {
			return nil, errors.Join(err, e.Close())
		}
	}
	return e, nil
}

// SetWeights uploads w, which is in the CPU's memory.
func (e *Engine) SetWeights(w Weights) error {
	e.dev.Upload(e.weights.Buf, w.Buf.Floats())
	return e.dev.Err()
}

// Close stops the workers and closes the devices.
func (e *Engine) Close() error {
	e.workers.close()
	var err error
	for _, r := range e.replicas {
		err = errors.Join(err, r.Dev.Close())
	}
	return err
}

// partition returns the bounds of the i-th of so many nearly equal parts of n things.
func partition(n, i, parts int) (lo, hi int) { return n * i / parts, n * (i + 1) / parts }

// busy returns how many replicas get a part of the batch.
func (e *Engine) busy(batch []Example) int { return min(len(e.replicas), len(batch)) }

// runForward runs replica i on its part of batch.
func (e *Engine) runForward(i int, batch []Example, rng *rand.Rand) {
	lo, hi := partition(len(batch), i, e.busy(batch))
	e.replicas[i].Load(batch[lo:hi], batch, rng)
	e.replicas[i].Forward()
}

// Step learns from batch as the given step, counted from 1, and returns the
// batch's totals before the update.
func (e *Engine) Step(batch []Example, step int64, rate float64) (Totals, error) {
	unbias1, unbias2 := 1-math.Pow(adamBeta1, float64(step)), math.Sqrt(1-math.Pow(adamBeta2, float64(step)))
	adam := kernel.AdamStep{
		Rate: float32(rate * unbias2 / unbias1), Epsilon: float32(adamEpsilon * unbias2),
		Beta1: adamBeta1, Beta2: adamBeta2, Keep: float32(1 - rate*e.hyper.Decay), Clip: float32(e.hyper.Clip),
	}
	busy := e.busy(batch)
	e.workers.run(func(i int) {
		r := e.replicas[i]
		if i < busy {
			r.source.Seed(streamSeed(e.seed, augmentStream, uint64(step), uint64(i)))
			e.runForward(i, batch, r.rng)
			r.Backward()
		}
		e.workers.barrier()

		lo, hi := partition(e.weights.learned/LineFloats, i, len(e.replicas))
		mine := func(b kernel.Buffer) kernel.Buffer { return b.Slice(lo*LineFloats, hi*LineFloats) }
		// Summing into its own gradient, if it has one, keeps the writes in this core's cache.
		own := i % busy
		sum := mine(e.replicas[own].Grads.Buf)
		for j, other := range e.replicas[:busy] {
			if j != own {
				r.Dev.Add(sum, sum, mine(other.Grads.Buf))
			}
		}
		r.Dev.SumSquares(e.squares.Slice(i, i+1), sum)
		e.workers.barrier()

		r.Dev.AdamW(mine(e.weights.Buf), mine(e.first), mine(e.second), sum, e.squares, adam)
	})
	return e.collect(batch)
}

// Measure returns the totals of batch without learning from it.
func (e *Engine) Measure(batch []Example) (Totals, error) {
	e.workers.run(func(i int) {
		if i < e.busy(batch) {
			e.runForward(i, batch, nil)
		}
	})
	return e.collect(batch)
}

func (e *Engine) collect(batch []Example) (Totals, error) {
	t := Totals{Pairs: int64(len(batch))}
	for _, r := range e.replicas[:e.busy(batch)] {
		r.Dev.Download(r.sums[:], r.Loss.Buf)
		if err := r.Dev.Err(); err != nil {
			return t, err
		}
		t.add(Totals{Loss: float64(r.sums[0]), Cosine: float64(r.sums[1])})
	}
	return t, nil
}
