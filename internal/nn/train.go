package nn

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/version"
)

// ErrDiverged is wrapped by the error for a loss or a weight that is no longer finite.
var ErrDiverged = errors.New("training diverged")

// A trainer is one call of Train.
type trainer struct {
	options *Options
	info    Info
	hyper   Hyperparameters
	loader  *loader
	engine  *Engine
	// best holds the weights of the best epoch so far, in the CPU's memory.
	best  Weights
	at    position
	saved time.Time // when the last checkpoint was written
}

// A position is a place between two steps.
type position struct {
	// Epoch counts from 0, Block is the first of the window, and Batch the next within it.
	Epoch, Block, Batch int
	// Totals covers the epoch so far. Its key is that of checkpoints of format 1.
	Totals Totals `json:"Tally"`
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
	if err := TakesDim(t.info.Arch, t.loader.limits.Dim); err != nil {
		return nil, err
	}
	t.engine, err = NewEngine(t.loader.arch, t.best.Layout, t.hyper, t.loader.limits, &o)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, t.engine.Close()) }()
	if err := t.start(ctx); err != nil {
		return nil, err
	}
	for t.at.Epoch < t.hyper.Epochs {
		if err := t.epoch(ctx); err != nil {
			if errors.Is(err, ctx.Err()) {
				if failure := t.save(); failure != nil {
					return nil, failure
				}
			}
			return nil, err
		}
	}
	if record := &t.info.Training; record.BestEpoch == 0 {
		o.Warn(fmt.Sprintf("no epoch did better than the model that it started from (epoch 0, validation loss %.4f), so its weights are kept; try a learning rate below %g",
			record.Start.ValidationLoss, record.Rate))
	}
	if warning := t.info.Training.learnedByHeart(); warning != "" && t.info.Jump != nil {
		o.Warn(warning)
	}
	t.info.Program = version.Running()
	return NewModel(t.info, t.loader.arch, t.best)
}

// learnedByHeart says so if the validation loss has doubled since the best epoch.
func (t Training) learnedByHeart() string {
	if t.BestEpoch == 0 || t.Curve[len(t.Curve)-1].ValidationLoss <= 2*t.Best().ValidationLoss {
		return ""
	}
	return fmt.Sprintf("the validation loss more than doubled after epoch %d, whose weights are kept: the network learned its instances by heart, and more of them would make it better", t.BestEpoch)
}

// plan chooses the network, scans the data and settles the hyperparameters.
func (t *trainer) plan(ctx context.Context, data *corpus) (err error) {
	o := t.options
	if err := alignMatrices(data.sets, o.From); err != nil {
		return err
	}
	t.info, err = o.network(data.sets[0].settings.Field)
	if err != nil {
		return err
	}
	if t.info.Field.Kind == field.Whole && t.info.Jump == nil {
		t.info.Jump, err = data.survey(ctx)
		if err != nil {
			return err
		}
	}
	arch, l, err := Design(&t.info)
	if err != nil {
		return err
	}
	if err := bindSources(data.sets, &t.info, arch, o.Warn); err != nil {
		return err
	}
	t.loader = &loader{corpus: data, arch: arch, seed: o.Seed, fresh: o.Fresh, budget: o.BufferBytes, split: newSplit(data)}
	if len(t.loader.split.files) > 0 && o.resumesSplitByWalks() {
		clear(t.loader.split.files)
	}
	if err := t.loader.prescan(ctx, func(done float64) { o.Progress(Progress{Done: done}) }); err != nil {
		return err
	}
	leak, err := t.loader.leakWarning(ctx)
	if err != nil {
		return err
	}
	if leak != "" {
		o.Warn(leak)
	}
	t.hyper = arch.Defaults().adjust(o, t.loader.training)
	t.best = l.Random(newRandom(o.Seed, weightStream, 0, 0))
	t.info.Training = o.record(data.sets, t.hyper, t.loader.training)
	t.info.Training.ValidationPairs, t.info.Training.HeldOutFiles = t.loader.validation.len(), t.loader.heldOutFiles()
	if files := t.loader.files(); len(files) > 0 {
		t.info.Training.Files = files
	}
	return nil
}

// start gives the engine its first weights: a checkpoint's, a model's or random ones.
func (t *trainer) start(ctx context.Context) error {
	t.saved = time.Now()
	if t.options.Checkpoint != "" {
		removeUnfinished(t.options.Checkpoint)
	}
	resumed, err := t.resume()
	if resumed || err != nil {
		return err
	}
	if from := t.options.From; from != nil {
		copy(t.best.Buf.Floats(), from.weights.Buf.Floats())
		if err := t.engine.SetWeights(t.best); err != nil {
			return err
		}
		t.info.Training.Start, err = t.measure()
		return err
	}
	var sample []Example
	for block := 0; len(sample) == 0; { // the prescan found some
		sample, block, err = t.loader.window(ctx, 0, block)
		if err != nil {
			return err
		}
	}
	t.loader.arch.Initialise(t.best, sample)
	return t.engine.SetWeights(t.best)
}

// epoch runs from t.at to the end of its epoch.
func (t *trainer) epoch(ctx context.Context) error {
	at, blocks := &t.at, len(t.loader.blocks)
	for at.Block < blocks {
		examples, next, err := t.loader.window(ctx, at.Epoch, at.Block)
		if err != nil {
			return err
		}
		batches := t.loader.arch.Batches(examples, t.hyper.Batch, newRandom(t.options.Seed, batchStream, at.Epoch, at.Block))
		for at.Batch < len(batches) {
			if err := ctx.Err(); err != nil {
				return err
			}
			block := float64(at.Block) + float64(next-at.Block)*float64(at.Batch)/float64(len(batches))
			done := (float64(at.Epoch) + block/float64(blocks)) / float64(t.hyper.Epochs)
			if err := t.step(batches[at.Batch], done); err != nil {
				return err
			}
		}
		at.Block, at.Batch = next, 0
	}
	return t.validate()
}

func (t *trainer) step(batch []Example, done float64) error {
	record := &t.info.Training
	record.Steps++
	record.Samples += int64(len(batch))
	sums, err := t.engine.Step(batch, record.Steps, t.hyper.rateAt(done))
	if err != nil {
		return err
	}
	if err := t.checkLoss(sums); err != nil {
		return err
	}
	t.at.Totals.add(sums)
	t.at.Batch++
	t.options.Progress(Progress{t.at.Epoch + 1, t.hyper.Epochs, done, record.Curve})
	if time.Since(t.saved) >= t.options.CheckpointEvery {
		return t.save()
	}
	return nil
}

func (t *trainer) checkLoss(sums Totals) error {
	if sum := sums.Loss + sums.Cosine; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return t.diverged("the loss is NaN or infinite")
	}
	return nil
}

func (t *trainer) diverged(symptom string) error {
	return fmt.Errorf("%w: %s at step %d, in epoch %d; try a learning rate below %g",
		ErrDiverged, symptom, t.info.Training.Steps, t.at.Epoch+1, t.hyper.Rate)
}

// measure returns the validation figures of the engine's weights.
func (t *trainer) measure() (Epoch, error) {
	var sums Totals
	examples := t.loader.validation.examples(nil)
	for _, batch := range t.loader.arch.Batches(examples, t.hyper.Batch, nil) {
		part, err := t.engine.Measure(batch)
		if err != nil {
			return Epoch{}, err
		}
		sums.add(part)
	}
	pairs := float64(sums.Pairs)
	return Epoch{ValidationLoss: sums.Loss / pairs, ValidationCosine: sums.Cosine / pairs}, t.checkLoss(sums)
}

// validate ends an epoch: it extends the curve and keeps the weights if they are the best.
func (t *trainer) validate() error {
	epoch, err := t.measure()
	if err != nil {
		return err
	}
	epoch.Epoch, epoch.TrainLoss = t.at.Epoch+1, t.at.Totals.Loss/float64(max(1, t.at.Totals.Pairs))
	record := &t.info.Training
	if best := record.Best(); best == (Epoch{}) || epoch.ValidationLoss < best.ValidationLoss {
		record.BestEpoch = epoch.Epoch
		if err := t.download(t.best.Buf.Floats(), t.engine.weights.Buf); err != nil {
			return err
		}
	}
	record.Curve = append(record.Curve, epoch)
	t.at = position{Epoch: epoch.Epoch}
	t.options.Progress(Progress{epoch.Epoch, record.Epochs, float64(epoch.Epoch) / float64(record.Epochs), record.Curve})
	return nil
}
