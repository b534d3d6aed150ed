package net

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// ErrDiverged is wrapped by the error for a loss or a weight that is no longer finite.
var ErrDiverged = errors.New("training diverged")

// A trainer is one call of Train.
type trainer struct {
	options *Options
	info    Info
	recipe  recipe
	feed    *feed
	engine  *engine
	// best holds the weights of the best epoch so far, in the CPU's memory.
	best  weights
	at    position
	saved time.Time // when the last checkpoint was written
}

// A position is a place between two steps.
type position struct {
	// Epoch counts from 0, Block is the first of the window, and Batch the next within it.
	Epoch, Block, Batch int
	// Tally covers the epoch so far.
	Tally tally
}

// Train fits a network to datasets with AdamW, and returns it with the weights
// of the epoch that did best on the problems held out for validation.
//
// It reads every pair once before it learns, and fails if a dataset is damaged.
// If ctx ends, it writes the checkpoint and returns ctx's error.
func Train(ctx context.Context, o Options) (m *Model, err error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	data, err := openCorpus(&o)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, data.close()) }()
	t := &trainer{options: &o}
	if err := t.plan(ctx, data); err != nil {
		return nil, err
	}
	if t.engine, err = newEngine(t.feed.arch, t.best.layout, t.recipe, t.feed.limits, &o); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, t.engine.close()) }()
	if err := t.start(ctx); err != nil {
		return nil, err
	}
	for t.at.Epoch < t.recipe.epochs {
		if err := t.epoch(ctx); err != nil {
			if errors.Is(err, ctx.Err()) {
				if failure := t.save(); failure != nil {
					return nil, failure
				}
			}
			return nil, err
		}
	}
	return newModel(t.info, t.feed.arch, t.best), nil
}

// plan chooses the network, surveys the data and settles the recipe.
func (t *trainer) plan(ctx context.Context, data *corpus) (err error) {
	o := t.options
	if t.info, err = o.network(data.field); err != nil {
		return err
	}
	arch, l, err := design(&t.info)
	if err != nil {
		return err
	}
	t.feed = &feed{corpus: data, arch: arch, seed: o.Seed, fresh: o.Fresh, budget: o.BufferBytes}
	if err := t.feed.survey(ctx, func(done float64) { o.Progress(Progress{Done: done}) }); err != nil {
		return err
	}
	t.recipe = arch.defaults().adjust(o, t.feed.training)
	t.best = l.random(newRandom(o.Seed, weightStream, 0, 0))
	t.info.Training = Training{
		Data: data.sources(), Epochs: t.recipe.epochs, Batch: t.recipe.batch, Rate: t.recipe.rate,
		Seed: o.Seed, Fresh: o.Fresh, Pairs: t.feed.training, ValidationPairs: len(t.feed.validation.examples),
		Augmented: t.recipe.augments && slices.ContainsFunc(data.sets, func(s *source) bool { return s.symmetric }),
	}
	return nil
}

// start gives the engine its first weights: a checkpoint's, a model's or random ones.
func (t *trainer) start(ctx context.Context) error {
	if t.saved = time.Now(); t.options.Checkpoint != "" {
		removeUnfinished(t.options.Checkpoint)
	}
	if resumed, err := t.resume(); resumed || err != nil {
		return err
	}
	if from := t.options.From; from != nil {
		copy(t.best.buf.Floats(), from.weights.buf.Floats())
	} else {
		var sample []example
		for block := 0; len(sample) == 0; { // the survey found some
			var err error
			if sample, block, err = t.feed.window(ctx, 0, block); err != nil {
				return err
			}
		}
		t.feed.arch.initialise(t.best, sample)
	}
	t.engine.dev.Upload(t.engine.weights.buf, t.best.buf.Floats())
	return t.engine.dev.Err()
}

// epoch runs from t.at to the end of its epoch.
func (t *trainer) epoch(ctx context.Context) error {
	at, blocks := &t.at, len(t.feed.blocks)
	for at.Block < blocks {
		examples, next, err := t.feed.window(ctx, at.Epoch, at.Block)
		if err != nil {
			return err
		}
		batches := t.feed.arch.batches(examples, t.recipe.batch, newRandom(t.options.Seed, batchStream, at.Epoch, at.Block))
		for at.Batch < len(batches) {
			if err := ctx.Err(); err != nil {
				return err
			}
			block := float64(at.Block) + float64(next-at.Block)*float64(at.Batch)/float64(len(batches))
			done := (float64(at.Epoch) + block/float64(blocks)) / float64(t.recipe.epochs)
			if err := t.step(batches[at.Batch], done); err != nil {
				return err
			}
		}
		at.Block, at.Batch = next, 0
	}
	return t.validate()
}

func (t *trainer) step(batch []example, done float64) error {
	record := &t.info.Training
	record.Steps++
	record.Samples += int64(len(batch))
	sums, err := t.engine.step(batch, record.Steps, t.recipe.rateAt(done))
	if err != nil {
		return err
	}
	if err := t.checkLoss(sums); err != nil {
		return err
	}
	t.at.Tally.add(sums)
	t.at.Batch++
	t.options.Progress(Progress{t.at.Epoch + 1, t.recipe.epochs, done, record.Curve})
	if time.Since(t.saved) >= t.options.CheckpointEvery {
		return t.save()
	}
	return nil
}

func (t *trainer) checkLoss(sums tally) error {
	if sum := sums.Loss + sums.Cosine; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return t.diverged("the loss is NaN or infinite")
	}
	return nil
}

func (t *trainer) diverged(symptom string) error {
	return fmt.Errorf("%w: %s at step %d, in epoch %d; try a learning rate below %g",
		ErrDiverged, symptom, t.info.Training.Steps, t.at.Epoch+1, t.recipe.rate)
}

// validate ends an epoch: it extends the curve and keeps the weights if they are the best.
func (t *trainer) validate() error {
	var sums tally
	examples := slices.Clone(t.feed.validation.examples)
	for _, batch := range t.feed.arch.batches(examples, t.recipe.batch, nil) {
		part, err := t.engine.measure(batch)
		if err != nil {
			return err
		}
		sums.add(part)
	}
	if err := t.checkLoss(sums); err != nil {
		return err
	}
	record, pairs := &t.info.Training, float64(sums.Pairs)
	epoch := Epoch{t.at.Epoch + 1, t.at.Tally.Loss / float64(max(1, t.at.Tally.Pairs)), sums.Loss / pairs, sums.Cosine / pairs}
	if record.BestEpoch == 0 || epoch.ValidationLoss < record.Best().ValidationLoss {
		record.BestEpoch = epoch.Epoch
		if err := t.download(t.best.buf.Floats(), t.engine.weights.buf); err != nil {
			return err
		}
	}
	record.Curve = append(record.Curve, epoch)
	t.at = position{Epoch: epoch.Epoch}
	t.options.Progress(Progress{epoch.Epoch, record.Epochs, float64(epoch.Epoch) / float64(record.Epochs), record.Curve})
	return nil
}
