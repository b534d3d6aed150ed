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
)

// Options say what [Train] does. Only Data is needed: zero values choose
// defaults that suit the architecture and the amount of data.
type Options struct {
	// Data holds the folders of one or more datasets with the same field. A graph network
	// takes any mixture of mosaics and facets.
	Data []string
	// Arch is "mlp", "cnn", "facet" or "graph". The default is facet for the facets
	// field, graph for a mosaic and mlp for the others.
	Arch string
	// Hidden, Channels, Rounds and Layers size the network, as in [Info].
	Hidden, Channels []int
	Rounds, Layers   int
	// From is a model to go on from, in place of random weights.
	From *Model

	Epochs int
	// Batch is the number of pairs in a step.
	Batch int
	// Rate is the peak of the one-cycle learning rate.
	Rate float64
	// Seed decides the starting weights, the order of the pairs and their augmentation.
	Seed uint64
	// Fresh gives every epoch after the first newly generated problems, as many
	// as the datasets hold and with their settings. Datasets made from files or
	// by a model are repeated.
	Fresh bool
	// NoAugment keeps images as they are, even where their family is symmetric.
	NoAugment bool

	// Device is "cpu", "cuda" or "cuda:N".
	Device string
	// Threads is the most threads to use; the default is all. The weights are
	// the same from run to run for the same number, on the same kind of device.
	Threads int
	// BufferBytes bounds the shuffle buffer. The default is 512 MiB.
	BufferBytes int64

	// Checkpoint, unless empty, is a file that Train replaces with its state
	// every CheckpointEvery (by default a minute), and when its context ends.
	// Remove it once the model is saved.
	Checkpoint      string
	CheckpointEvery time.Duration
	// Resume goes on from Checkpoint, if that file exists.
	Resume bool

	// Progress, unless nil, is called on Train's goroutine, often.
	Progress func(Progress)
	// Warn, unless nil, is told what makes the result mean less than it seems to.
	Warn func(string)
}

// Progress says how far [Train] has come.
type Progress struct {
	// Epoch is the current epoch, from 1 to Epochs, or 0 while the data is checked.
	Epoch, Epochs int
	// Done is the share of all training that is done, or of the data checked.
	Done float64
	// Curve holds the finished epochs. It must not be changed.
	Curve []Epoch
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
