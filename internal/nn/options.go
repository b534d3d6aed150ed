package nn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Options say what [Train] does. Package net explains each, in its public copy of this type.
type Options struct {
	Data             []string
	Arch             string
	Hidden, Channels []int
	Rounds, Layers   int
	From             *Model
	Epochs           int
	Batch            int
	Rate             float64
	Seed             uint64
	Fresh            bool
	Problems         problems.Set
	NoAugment        bool
	Device           string
	Threads          int
	BufferBytes      int64
	Checkpoint       string
	CheckpointEvery  time.Duration
	Resume           bool
	Progress         func(Progress)
	Warn             func(string)
}

// Progress says how far [Train] has come.
type Progress struct {
	Epoch, Epochs int
	Done          float64
	Curve         []Epoch
}

const (
	defaultBufferBytes = 512 << 20
	maxBatch           = 1 << 16
	maxEpochs          = 100_000
	maxThreads         = 1024
	// The default number of epochs rises to at most maxDefaultEpochs for small
	// data, and falls for large data to stay within about maxDefaultSteps.
	maxDefaultEpochs = 200
	maxDefaultSteps  = 500_000
)

// complete checks o and fills in the defaults that do not depend on the data.
func (o *Options) complete() error {
	switch {
	case len(o.Data) == 0:
		return errors.New("no dataset to train on")
	case o.Epochs < 0 || o.Epochs > maxEpochs:
		return fmt.Errorf("%d epochs; the number must be from 1 to %d", o.Epochs, maxEpochs)
	case o.Batch < 0 || o.Batch > maxBatch:
		return fmt.Errorf("a batch of %d; it must be from 1 to %d", o.Batch, maxBatch)
	case o.Rate < 0 || math.IsNaN(o.Rate) || math.IsInf(o.Rate, 0):
		return fmt.Errorf("a learning rate of %g; it must be positive and finite", o.Rate)
	case o.Threads < 0 || o.BufferBytes < 0 || o.CheckpointEvery < 0:
		return errors.New("the threads, the buffer size and the checkpoint interval cannot be negative")
	case o.Resume && o.Checkpoint == "":
		return errors.New("there is no checkpoint file to resume from")
	}
	o.Threads = min(parallel.Threads(o.Threads), maxThreads)
	o.BufferBytes = cmp.Or(o.BufferBytes, defaultBufferBytes)
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, time.Minute)
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	return nil
}

// Network describes the network that [Train] would fit to images of the given field, or says why
// there is none.
func (o Options) Network(spec field.Spec) (Info, error) {
	info, err := o.network(spec)
	if err == nil {
		_, _, err = Design(&info)
	}
	return info, err
}

func (o *Options) network(spec field.Spec) (Info, error) {
	if o.From == nil {
		info := Info{Arch: cmp.Or(o.Arch, DefaultArch(spec)), Field: spec, Hidden: o.Hidden, Channels: o.Channels, Rounds: o.Rounds, Layers: o.Layers}
		return info.clone(), nil
	}
	info := o.From.Info()
	switch {
	case info.Field != spec && info.Field.Kind == field.Whole && spec.Kind == field.Whole:
		return Info{}, fmt.Errorf("in the model to continue, %d numbers vary and the dimension is %d, but in the data %d vary and it is %d",
			info.Field.Numbers, info.Field.Dim, spec.Numbers, spec.Dim)
	case info.Field != spec && !o.From.AnyField():
		return Info{}, fmt.Errorf("the model to continue reads the field %v, but the data have %v", info.Field, spec)
	case o.Arch != "" && o.Arch != info.Arch:
		return Info{}, fmt.Errorf("the model to continue is %s, and cannot become %s", info.Arch, o.Arch)
	case len(o.Hidden) > 0 && !slices.Equal(o.Hidden, info.Hidden), len(o.Channels) > 0 && !slices.Equal(o.Channels, info.Channels):
		return Info{}, errors.New("the widths of the model to continue cannot change")
	case o.Layers != 0 && o.Layers != info.Layers:
		return Info{}, errors.New("the layers of the model to continue cannot change")
	}
	info.Field = spec
	info.Rounds = cmp.Or(o.Rounds, info.Rounds)
	info.Earlier, info.Training = append(info.Earlier, info.Training), Training{}
	return info, nil
}

// adjust returns h with o's settings, for so many training pairs.
func (h Hyperparameters) adjust(o *Options, pairs int64) Hyperparameters {
	h.Batch, h.Rate = cmp.Or(o.Batch, h.Batch), cmp.Or(o.Rate, h.Rate)
	steps := int(pairs/int64(h.Batch)) + 1
	h.Epochs = max(h.Epochs, min(CeilDiv(h.MinSteps, steps), maxDefaultEpochs))
	h.Epochs = cmp.Or(o.Epochs, min(h.Epochs, CeilDiv(maxDefaultSteps, steps)))
	return h
}

// rateAt returns the learning rate when the given share of training is done: a
// linear rise to the peak, then half a cosine down to zero.
func (h Hyperparameters) rateAt(done float64) float64 {
	const warmUp, start = 0.1, 0.04
	if done < warmUp {
		return h.Rate * (start + (1-start)*done/warmUp)
	}
	return h.Rate * (1 + math.Cos(math.Pi*(done-warmUp)/(1-warmUp))) / 2
}
